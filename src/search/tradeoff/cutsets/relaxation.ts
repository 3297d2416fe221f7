import { groupBy } from "../../../domain/group-by.js";
import { MIP_TOLERANCE } from "../../../domain/tolerances.js";
import type { Counts } from "../../../formulate/sites.js";
import type { Session } from "../../../solver/solver.js";
import type { Case } from "../cases/case.js";
import type { Steps, TradeoffContext } from "../context.js";
import { PARAMETERS } from "../parameters.js";
import { type Cutset, knownBarriers, remember, type Stream, type StreamBarrier } from "./cutsets.js";
import { DualPrices } from "./dual-prices.js";
import type { PricedGoal } from "./goal.js";
import { type CasePlan, type CutsetPlan, loadsOf } from "./plan.js";
import { proposalsFor } from "./proposals.js";
import { type Held, StreamModel } from "./stream-model.js";

export interface PricedPlan extends CutsetPlan {
  prices: DualPrices;
}

/** How a loss is met: by what each stream keeps in reserve, or as a case with quotas of its own. */
export type Survival = "reserves" | "cases";

/** Other cutsets for some commodities, by case. */
export type Change = Map<Case, Cutset[]>;

/** In rough microseconds: for each site that is priced, and each stream of a solution. */
const WORK = { site: 0.2, stream: 3 };

/** The best fractional plan for given cutsets, by column generation on one warm linear programme. */
export class CutsetRelaxation {
  readonly cutsets = new Map<Case, Cutset[]>();
  private readonly streamModel: StreamModel;
  private readonly session: Session;
  private readonly survival?: Survival;
  private isWarm = false;

  /** It starts from the cutsets and barriers of `start`. */
  constructor(
    private readonly context: TradeoffContext,
    goal: PricedGoal,
    start: Map<Case, CasePlan>,
    survival: Survival,
    held?: Held,
  ) {
    this.survival = context.network.instance.losses.length > 0 ? survival : undefined;
    this.streamModel = new StreamModel(context.network, goal, held);
    this.session = context.solver.open(this.streamModel.model);
    for (const [each, plan] of start) this.addCase(each, plan);
  }

  get size(): number {
    return this.streamModel.model.variables.length;
  }

  /** Returns the change that undoes it. */
  use(change: Change): Change {
    const undoing: Change = new Map();
    for (const [each, cutsets] of change) {
      const own = this.cutsets.get(each) as Cutset[];
      const replaced = cutsets.map(({ commodity }) => own[commodity]);
      undoing.set(each, replaced);
      for (const cutset of replaced) this.streamModel.rowsOf(each).release(cutset, this.session);
      for (const cutset of cutsets) {
        own[cutset.commodity] = cutset;
        this.addCutset(each, cutset);
      }
    }
    return undoing;
  }

  /**
   * Generates barriers for the `priced` cutsets, and adds the losses that they call for. Gives nothing if that cannot
   * bring the value below `cutoff`.
   */
  *solve(cutoff = Infinity, priced: Change = this.cutsets): Steps<PricedPlan | undefined> {
    const { streamModel, context } = this;
    const { mostRounds, leastSaving } = PARAMETERS.pricing;
    for (let round = 0; context.secondsLeft() > 0; round++) {
      yield;
      const options = { relaxed: true, incremental: this.isWarm, seconds: context.secondsLeft() };
      const { values, duals, reducedCosts, objective } = this.session.solve(options);
      if (!values || !duals || !reducedCosts) return undefined;
      this.isWarm = true;
      const prices = new DualPrices(streamModel, this.cutsets, duals, reducedCosts);
      let saving = 0;
      for (const [each, cutsets] of round < mostRounds ? priced : []) {
        if (prices.shares.has(each)) saving += this.addCheapBarriers(each, cutsets, prices);
      }
      if (objective - saving > cutoff) return undefined;
      if (saving > leastSaving * objective) continue;
      if (objective > cutoff) return undefined;
      const { cases, missing } = this.casesIn(values);
      if (missing.size === 0) return { value: objective, counts: streamModel.countsIn(values), cases, prices };
      for (const each of missing) this.addCase(each, cases.get(context.cases.of(each.threat)) as CasePlan);
    }
    return undefined;
  }

  hold(node: number, counts: number[]): void {
    const { streamModel, session } = this;
    const { held } = streamModel;
    streamModel.held = (other) => (other === node ? counts : held(other));
    for (const [offer, count] of streamModel.counts.at(node).entries())
      session.setBounds(count, counts[offer] ?? 0, counts[offer] ?? 0);
  }

  /** Offers a commodity more of the barriers that it has met. */
  widen(each: Case, commodity: number, most: number): void {
    for (const [other, cutsets] of this.cutsets)
      if (other.threat === each.threat) this.addCutset(other, cutsets[commodity], most);
  }

  /** Whole filters from a short search by the solver, at sites whose loss is covered. It ends the relaxation's use. */
  wholeCounts(cutoff: number): Counts | undefined {
    const { streamModel, session, context } = this;
    const { mostBranches, gap, timeShare } = PARAMETERS.wholeFilters;
    const covered = new Set([...this.cutsets.keys()].flatMap(({ network }) => network.lost));
    for (const [node, counts] of this.survival === "cases" ? streamModel.counts.byNode : []) {
      if (!covered.has(node) && !streamModel.held(node)) for (const count of counts) session.setBounds(count, 0, 0);
    }
    const seconds = timeShare * context.secondsInAll();
    const { values } = session.solve({ seconds, cutoff, mostBranches, gap, effort: "light" });
    return values && streamModel.countsIn(values.map(Math.round));
  }

  dispose(): void {
    this.session.dispose();
  }

  /** Returns the most that they could save. */
  private addCheapBarriers(each: Case, cutsets: Cutset[], prices: DualPrices): number {
    const { barriers } = proposalsFor(this.context, each.threat);
    const { lp } = this.streamModel.rowsOf(each);
    const scale = prices.scaleOf(each);
    let saving = 0;
    for (const [usage, alike] of groupBy(cutsets, ({ commodity }) => each.network.commodities[commodity].usage)) {
      barriers.usePrices(prices.of(each, usage));
      this.context.meter.add(WORK.site * each.network.instance.sites.length);
      for (const cutset of alike) {
        for (const stream of cutset.streams) {
          const worth = (prices.worthOf(each, stream) / scale) * (1 - MIP_TOLERANCE);
          if (worth <= MIP_TOLERANCE) continue;
          const surcharges = lp.surcharges(stream, prices.duals).map((one) => ({ ...one, price: one.price / scale }));
          const found = barriers.cheapestFor(stream, cutset, worth, surcharges);
          if (found && this.addBarrier(each, stream, found.barrier))
            saving += (worth - found.price) * scale * stream.rate;
        }
      }
    }
    return saving;
  }

  /** The plans of the cases that the solution needs, and the losses that it needs and does not hold. */
  private casesIn(values: Float64Array): { cases: Map<Case, CasePlan>; missing: Set<Case> } {
    const { context } = this;
    const [cases, missing] = [new Map<Case, CasePlan>(), new Set<Case>()];
    for (const threat of context.cases.threats) {
      const intact = this.planOf(context.cases.of(threat), values);
      cases.set(context.cases.of(threat), intact);
      for (const node of this.survival === "cases" ? loadsOf(intact).keys() : []) {
        const loss = context.cases.of(threat, node);
        if (!this.cutsets.has(loss)) missing.add(loss);
        else if (!cases.has(loss)) cases.set(loss, this.planOf(loss, values));
      }
    }
    return { cases, missing };
  }

  private planOf(each: Case, values: Float64Array): CasePlan {
    const plan: CasePlan = { cutsets: [...(this.cutsets.get(each) as Cutset[])], layers: new Map() };
    for (const cutset of plan.cutsets) {
      for (const stream of cutset.streams) {
        const layers = this.streamModel.rowsOf(each).layersOf(stream, cutset, values);
        for (const barrier of layers.keys()) remember(stream, barrier);
        plan.layers.set(stream, layers);
      }
    }
    this.context.meter.add(WORK.stream * plan.layers.size);
    return plan;
  }

  private addCase(each: Case, { cutsets, layers }: CasePlan): void {
    this.cutsets.set(each, [...cutsets]);
    for (const cutset of cutsets) {
      this.addCutset(each, cutset);
      for (const stream of cutset.streams) {
        for (const barrier of layers.get(stream)?.keys() ?? []) this.addBarrier(each, stream, barrier);
      }
    }
  }

  private addCutset(each: Case, cutset: Cutset, most = PARAMETERS.pricing.barriersToStart): void {
    for (const stream of cutset.streams) {
      this.streamModel.rowsOf(each).require(stream, cutset, this.session);
      const usable = knownBarriers(stream, cutset).filter((barrier) => this.canUse(each, barrier));
      for (const barrier of usable.slice(-most)) this.addBarrier(each, stream, barrier);
    }
  }

  private addBarrier(each: Case, stream: Stream, barrier: StreamBarrier): boolean {
    const rows = this.streamModel.rowsOf(each);
    if (!this.canUse(each, barrier) || !rows.addBarrier(stream, barrier, this.session)) return false;
    if (this.survival === "reserves") rows.keepReserve(stream, barrier.sites);
    return true;
  }

  private canUse(each: Case, { sites }: StreamBarrier): boolean {
    return sites.every((node) => this.streamModel.canUse(each, node));
  }
}
