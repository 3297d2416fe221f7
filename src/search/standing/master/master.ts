import { nodeOfSlot, slotOf } from "../../../domain/instance.js";
import { FINEST_TOLERANCE, LP_TOLERANCE } from "../../../domain/tolerances.js";
import { type Counts, FilterCounts } from "../../../formulate/sites.js";
import { LinearModel, type Row, type Term } from "../../../solver/linear-model.js";
import type { Session, SolveOptions, SolveResult } from "../../../solver/solver.js";
import { Rounding } from "../../common/rounding.js";
import { filtersBySlot, type StandingContext } from "../context.js";
import { type CapacityCut, leastThatMeets } from "../cuts/cut-pool.js";
import { STANDING } from "../parameters.js";

/** A cut of the pool, rounded by `unit` of its need, or as it is where that is 0. */
interface Choice {
  cut: number;
  unit: number;
  /** How far the point is from meeting it, for the size of its weights. */
  depth: number;
}

/** Smaller weights, as a share of a row's need, are raised to this, which the solver can bear. */
const LEAST_WEIGHT = 1e-7;
/** A row that is not rounded is scaled to this need, so that it is of a size with those that are. */
const PLAIN_NEED = 16;
const WORK_PER_ENTRY = 0.05;

/** The choice of filters alone, held to some of the pool's cuts. It knows nothing of quotas, and is a relaxation. */
export class Master {
  readonly model = new LinearModel();
  private readonly session: Session;
  private readonly counts: FilterCounts;
  private readonly rows = new Map<string, { row: Row; idle: number }>();

  constructor(private readonly context: StandingContext) {
    this.session = context.solver.open(this.model);
    this.counts = new FilterCounts(this.model, context.instance);
  }

  solve(options: SolveOptions): SolveResult {
    return this.session.solve({ seconds: this.context.secondsLeft(), ...options });
  }

  countsOf(values: Float64Array): Counts {
    const counts = [...this.counts.valuesIn(values)].filter(([, mix]) => mix.some((count) => count > FINEST_TOLERANCE));
    return new Map(counts.map(([node, mix]) => [node, mix.map((count) => Math.max(0, count))]));
  }

  /** Adds up to `most` cuts of the pool that the counts break, the deepest first, each in its best rounding. */
  tighten(counts: Counts, most: number, leastViolation = STANDING.master.leastViolation): number {
    const { pool, instance, meter } = this.context;
    const placed = filtersBySlot(instance, counts, LP_TOLERANCE);
    const choices: Choice[] = [];
    pool.cuts.forEach((cut, index) => {
      meter.add(WORK_PER_ENTRY * cut.slots.length);
      const choice = this.deepest(cut, placed, leastViolation);
      if (choice && !this.rows.has(`${index}:${choice.unit}`)) choices.push({ ...choice, cut: index });
    });
    const chosen = choices.sort((a, b) => b.depth - a.depth).slice(0, most);
    for (const { cut, unit } of chosen) this.add(cut, unit);
    return chosen.length;
  }

  /** Keeps the programme small. A cut that is needed again comes back from the pool. */
  dropIdle({ values, duals }: SolveResult): void {
    const stale: Row[] = [];
    for (const [key, held] of this.rows) {
      const { terms, lower } = this.model.constraints[held.row];
      const isTight = () =>
        terms.reduce((sum, [variable, weight]) => sum + weight * (values?.[variable] ?? 0), 0) <
        lower * (1 + STANDING.master.leastViolation);
      held.idle = duals?.[held.row] !== 0 || isTight() ? 0 : held.idle + 1;
      if (held.idle > STANDING.master.mostIdleSolves && this.rows.delete(key)) stale.push(held.row);
    }
    this.session.dropRows(stale);
  }

  dispose(): void {
    this.session.dispose();
  }

  /** What is left of a cut's need after the running filters. */
  private needOf(cut: CapacityCut): number {
    let left = leastThatMeets(cut.need);
    for (let at = 0; at < cut.slots.length; at++) left -= this.runningIn(cut, at);
    return left;
  }

  private runningIn({ slots, weights, ceilings }: CapacityCut, at: number): number {
    return Math.min(ceilings[at], weights[at] * this.context.instance.slots[slots[at]].running);
  }

  /** What one more filter can add to a cut, or one more Mbps of overload. */
  private weightIn(cut: CapacityCut, at: number, filter: number): number {
    const { filters } = this.context.instance.scenario;
    if (filter === filters.length) return cut.weights[at];
    const alone = cut.gains?.[at * filters.length + filter] ?? cut.weights[at] * filters[filter].capacity;
    return Math.min(alone, cut.ceilings[at] - this.runningIn(cut, at));
  }

  /** `placed` is from `filtersBySlot`. */
  private deepest(
    cut: CapacityCut,
    placed: Map<number, number[]>,
    leastViolation: number,
  ): Omit<Choice, "cut"> | undefined {
    const need = this.needOf(cut);
    if (need <= 0) return undefined;
    const [weights, counts]: number[][] = [[], []];
    const overload = this.context.instance.scenario.filters.length;
    let [met, largest, divisible] = [0, 0, 0];
    for (let at = 0; at < cut.slots.length; at++) {
      const pairs = placed.get(cut.slots[at]);
      for (let pair = 0; pairs && pair < pairs.length; pair += 2) {
        if (pairs[pair] === overload) {
          divisible += cut.weights[at] * pairs[pair + 1];
          continue;
        }
        const weight = Math.min(need, this.weightIn(cut, at, pairs[pair]));
        weights.push(weight);
        counts.push(pairs[pair + 1]);
        met += weight * pairs[pair + 1];
        largest = Math.max(largest, weight);
      }
    }
    met += divisible;
    if (met >= need + largest) return undefined;
    const spread = Math.sqrt(cut.slots.length + 1);
    let best = met < need * (1 - leastViolation) ? { unit: 0, depth: (need - met) / spread } : undefined;
    const units = new Set(
      weights.length > 0 ? weights : [cut.weights[0] * this.context.instance.scenario.filters[0]?.capacity],
    );
    for (const unit of [...units].sort((a, b) => b - a).slice(0, STANDING.master.mostUnits)) {
      if (!(unit > LEAST_WEIGHT * need)) continue;
      const rounding = new Rounding(need, unit);
      let missing = rounding.needed - rounding.ofDivisible(divisible);
      for (let at = 0; at < weights.length; at++) missing -= rounding.of(weights[at]) * counts[at];
      const depth = (missing * need) / rounding.needed / spread;
      if (missing > Math.max(leastViolation, LP_TOLERANCE) * rounding.needed && depth >= (best?.depth ?? 0))
        best = { unit, depth };
    }
    return best;
  }

  private add(index: number, unit: number): void {
    const { instance, pool } = this.context;
    const cut = pool.cuts[index];
    const need = this.needOf(cut);
    const rounding = unit > 0 ? new Rounding(need, unit) : undefined;
    const needed = rounding?.needed ?? PLAIN_NEED;
    const terms: Term[] = [];
    cut.slots.forEach((slot, at) => {
      const node = nodeOfSlot(instance, slot);
      instance.sites[node].offers.forEach(({ filter, divisible }, offer) => {
        if (slotOf(instance, node, filter) !== slot) return;
        const weight = this.weightIn(cut, at, filter);
        const whole = rounding ? rounding.of(weight) : PLAIN_NEED * Math.min(1, weight / need);
        const fraction = rounding ? rounding.ofDivisible(weight) : (PLAIN_NEED * weight) / need;
        terms.push([
          this.counts.at(node)[offer],
          Math.max(divisible ? fraction : whole, LEAST_WEIGHT * Math.min(needed, 1)),
        ]);
      });
    });
    this.rows.set(`${index}:${unit}`, { row: this.model.atLeast(terms, needed), idle: 0 });
  }
}
