import type { Case } from "../cases/case.js";
import type { Steps, TradeoffContext } from "../context.js";
import { PARAMETERS } from "../parameters.js";
import type { Cutset } from "./cutsets.js";
import type { DualPrices } from "./dual-prices.js";
import { type CasePlan, type CutsetPlan, loadsOf } from "./plan.js";
import { proposalsFor } from "./proposals.js";
import type { Change, CutsetRelaxation, PricedPlan } from "./relaxation.js";

/** One commodity of one case. */
export interface Focus {
  of: Case;
  commodity: number;
}

/** In rough microseconds, for a proposal. */
const WORK_PER_ARC = 0.5;

/** Random changes of a plan: other cutsets, and sites to fill anew. */
export class Moves {
  /** How often each change has been proposed. */
  private readonly tries = new Map<string, number>();

  constructor(private readonly context: TradeoffContext) {}

  /** Mostly in a case that binds. */
  focusOf({ prices, cases }: PricedPlan): Focus {
    const { random } = this.context;
    const binding = [...cases.keys()].filter((each) => prices.shares.has(each));
    const among = binding.length > 0 && random.next() < PARAMETERS.moves.inBindingCase ? binding : [...cases.keys()];
    const of = among[random.below(among.length)];
    return { of, commodity: random.below(of.network.commodities.length) };
  }

  /** Tries other cutsets, and keeps them in the relaxation if they bring it below `cutoff`. */
  *tryCutsets(
    relaxation: CutsetRelaxation,
    { prices }: PricedPlan,
    { of, commodity }: Focus,
    cutoff: number,
  ): Steps<PricedPlan | undefined> {
    const { context } = this;
    const proposals = proposalsFor(context, of.threat);
    const own = prices.of(of, of.network.commodities[commodity].usage);
    context.meter.add(WORK_PER_ARC * of.network.tail.length);
    const cutsets = proposals.next((relaxation.cutsets.get(of) as Cutset[])[commodity], own);
    const isForAll = context.random.next() < PARAMETERS.moves.forAllLosses;
    const change: Change = new Map();
    for (const [each, before] of relaxation.cutsets) {
      if (isForAll ? each.threat !== of.threat : each !== of) continue;
      const others = cutsets.filter((cutset) => cutset.key !== before[cutset.commodity].key);
      if (others.length > 0) change.set(each, others);
    }
    const key = `${[...change.keys()].map(({ serial }) => serial)} ${cutsets.length} ${cutsets[0].key}`;
    if (change.size === 0 || !this.isDue(key)) return undefined;
    for (const cutset of cutsets) proposals.findBarriers(cutset, own);
    const undoing = relaxation.use(change);
    const solution = yield* relaxation.solve(cutoff, change);
    if (!solution) relaxation.use(undoing);
    return solution;
  }

  /** Sites of the focus in the plan, then those of commodities that share one, and then any. */
  freeSites({ cases, counts }: CutsetPlan, { of, commodity }: Focus): Set<number> {
    const { random } = this.context;
    const sitesOf = (plan: CasePlan, at: number): number[] => [...loadsOf(plan, plan.cutsets[at].streams).keys()];
    const size = 2 + random.below(PARAMETERS.moves.mostFreeSites - 1);
    const free = new Set<number>();
    const widen = (sites: number[]): void => {
      for (const node of random.shuffled(sites)) if (free.size < size) free.add(node);
    };
    widen(sitesOf(cases.get(of) as CasePlan, commodity));
    const others = [...cases.values()].flatMap((plan) => plan.cutsets.map((_, at) => sitesOf(plan, at)));
    for (const sites of random.shuffled(others)) if (sites.some((node) => free.has(node))) widen(sites);
    widen([...counts.keys()]);
    return free;
  }

  /** Finds barriers that the relaxation had no reason to: with noise, with the plan's sites cheap, and with one barred. */
  sampleBarriers({ cases, counts }: CutsetPlan, { of, commodity }: Focus, listPrices: DualPrices): void {
    const { context } = this;
    const { random } = context;
    const proposals = proposalsFor(context, of.threat);
    const plan = cases.get(of) as CasePlan;
    const cutset = plan.cutsets[commodity];
    const used = [...loadsOf(plan, cutset.streams).keys()];
    for (let left = random.below(PARAMETERS.moves.mostSamples + 1); left > 0; left--) {
      const prices = listPrices.of(of, of.network.commodities[commodity].usage);
      for (const node of counts.keys()) prices.sites[node] *= 2 * random.next() ** 2;
      if (used.length > 0) prices.sites[used[random.below(used.length)]] = Infinity;
      proposals.barriers.usePrices(prices);
      proposals.findBarriers(cutset, prices);
    }
  }

  /** A change is tried the 1st, 4th, 9th, … time that it is proposed, so one that keeps failing costs ever less. */
  private isDue(key: string): boolean {
    const count = (this.tries.get(key) ?? 0) + 1;
    this.tries.set(key, count);
    return Number.isInteger(Math.sqrt(count));
  }
}
