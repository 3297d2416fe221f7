import { MIP_TOLERANCE, SEARCH_GAP } from "../../../domain/tolerances.js";
import type { Case } from "../cases/case.js";
import type { Steps, TradeoffContext } from "../context.js";
import type { Objective } from "../objective.js";
import { PARAMETERS } from "../parameters.js";
import { Descent } from "./descent.js";
import { DualPrices } from "./dual-prices.js";
import { type PricedGoal, pricedGoalOf } from "./goal.js";
import { Moves } from "./moves.js";
import { type CasePlan, type CutsetPlan, loadsOf, submit } from "./plan.js";
import { proposalsFor } from "./proposals.js";
import { CutsetRelaxation, type PricedPlan, type Survival } from "./relaxation.js";
import { roundSites } from "./site-rounding.js";
import { type Held, StreamModel } from "./stream-model.js";

/**
 * Finds plans by taking some links to be full. What a full link carries is then an attack of its own, behind the link,
 * so that for given cutsets the problem is full protection with a price on what falls short.
 */
export class CutsetSearch {
  /** Whether it can do no more. */
  hasEnded = false;
  private readonly goal: PricedGoal;
  private readonly listPrices: DualPrices;
  private readonly moves: Moves;
  private readonly descent: Descent;
  private readonly steps = this.run();
  private relaxation?: CutsetRelaxation;
  private survival: Survival = "reserves";
  /** The plan with whole filters that is being changed, and the turns since it last gained. */
  private plan?: PricedPlan;
  private idleTurns = 0;

  constructor(
    private readonly context: TradeoffContext,
    objective: Objective,
  ) {
    this.goal = pricedGoalOf(objective, context.network);
    this.listPrices = new DualPrices(new StreamModel(context.network, this.goal));
    this.moves = new Moves(context);
    this.descent = new Descent(context, this.goal, this.moves);
  }

  get hasPlan(): boolean {
    return this.plan !== undefined;
  }

  /** From 1 down toward 0: how likely more work is to pay. After the descent it wins back little but what rounding lost. */
  get promise(): number {
    const { halfLife, largeLoss, leastPromise } = PARAMETERS.cutsets;
    const { plan, descent } = this;
    const loss = plan && descent.relaxed && descent.hasEnded ? 1 - descent.relaxed.value / plan.value : largeLoss;
    const room = Math.min(1, Math.max(leastPromise, loss / largeLoss || 0));
    return room / (1 + this.idleTurns / halfLife);
  }

  /** Any better plan goes to the archive. */
  step(): void {
    this.hasEnded = this.steps.next().done ?? false;
  }

  dispose(): void {
    this.relaxation?.dispose();
    this.descent.dispose();
  }

  /** The descent takes turns with the work on whole filters. Once it has gained enough, its plan is rounded anew. */
  private *run(): Steps {
    const { descent } = this;
    const { meter } = this.context;
    const { worthRounding, leastTurn } = PARAMETERS.descent;
    yield* descent.start(this.listPrices);
    if (descent.relaxed && streamsAfterLosses(descent.relaxed) <= PARAMETERS.cutsets.mostStreams)
      this.survival = "cases";
    for (let rounded = Infinity; descent.relaxed; yield) {
      const [relaxed, before] = [descent.relaxed, meter.work];
      if (relaxed.value < rounded * (descent.hasEnded ? 1 : 1 - worthRounding)) {
        rounded = relaxed.value;
        yield* this.round(relaxed);
      } else if (this.plan) yield* this.improve(this.plan);
      else return;
      const end = meter.work + Math.max(leastTurn, meter.work - before);
      for (; !descent.hasEnded && meter.work < end; yield) yield* descent.step();
    }
  }

  /** Whole filters at the relaxation's own sites. Where each loss is a case, they shed the reserves that streams can share. */
  private *round({ counts, cases }: CutsetPlan): Steps {
    const relaxation = this.open(cases, (node) => (counts.has(node) ? undefined : []));
    this.adopt(yield* roundSites(this.context, this.goal, relaxation, this.cutoff));
  }

  /** Fills a few of the plan's sites anew, and maybe some that it does not use, under its own cutsets or others. */
  private *improve(plan: PricedPlan): Steps {
    const { moves } = this;
    const { random, cases, network } = this.context;
    const { barring, newSites, mostBarriers, mostProposals } = PARAMETERS.moves;
    this.idleTurns++;
    const focus = moves.focusOf(plan);
    const free = moves.freeSites(plan, focus);
    const barred = random.next() < barring ? [...free][0] : undefined;
    const bringsCases = this.survival === "cases" && network.instance.losses.length > 0;
    const unused = bringsCases && random.next() >= newSites ? [] : undefined;
    const held: Held = (node) =>
      node === barred ? [] : free.has(node) ? undefined : (plan.counts.get(node) ?? unused);
    moves.sampleBarriers(plan, focus, this.listPrices);
    const relaxation = this.open(plan.cases, held);
    relaxation.widen(focus.of, focus.commodity, 1 + random.below(mostBarriers));
    let relaxed = yield* relaxation.solve(plan.value * (1 + MIP_TOLERANCE));
    for (let proposal = random.below(mostProposals + 1); relaxed && proposal > 0; proposal--) {
      // Cutsets with a worse relaxation can still round better.
      const cutoff = relaxed.value + (plan.value - relaxed.value) * random.next() ** 3;
      const of: Case = relaxed.cases.has(focus.of) ? focus.of : cases.of(focus.of.threat);
      relaxed = (yield* moves.tryCutsets(relaxation, relaxed, { ...focus, of }, cutoff)) ?? relaxed;
    }
    if (!relaxed || relaxed.value > plan.value * (1 - PARAMETERS.pricing.leastSaving)) return;
    yield;
    const counts = relaxation.wholeCounts(this.cutoff);
    if (counts) this.adopt(yield* this.open(relaxed.cases, (node) => counts.get(node) ?? []).solve(this.cutoff));
  }

  /** A plan that is as good as the last is taken too, so that the search can cross a plateau. */
  private get cutoff(): number {
    return (this.plan?.value ?? Infinity) * (1 + SEARCH_GAP);
  }

  private adopt(plan: PricedPlan | undefined): void {
    const { context } = this;
    const last = this.plan?.value ?? Infinity;
    if (!plan) return;
    this.plan = plan;
    if (plan.value >= last * (1 - SEARCH_GAP)) return;
    this.idleTurns = 0;
    for (const [{ threat, network }, { cutsets }] of plan.cases) {
      if (network.lost.length === 0) proposalsFor(context, threat).latest = [...cutsets];
    }
    submit(context, plan);
  }

  private open(start: Map<Case, CasePlan>, held: Held): CutsetRelaxation {
    this.relaxation?.dispose();
    this.relaxation = new CutsetRelaxation(this.context, this.goal, start, this.survival, held);
    return this.relaxation;
  }
}

function streamsAfterLosses({ cases }: CutsetPlan): number {
  return [...cases.values()].reduce((sum, plan) => sum + plan.layers.size * loadsOf(plan).size, 0);
}
