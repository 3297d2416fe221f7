import { FINEST_TOLERANCE, LP_TOLERANCE } from "../../../domain/tolerances.js";
import { addCounts } from "../../../formulate/sites.js";
import { LinearModel, type Row, type Term, type Variable } from "../../../solver/linear-model.js";
import type { Session, SolveOptions, SolveResult } from "../../../solver/solver.js";
import { Rounding } from "../../common/rounding.js";
import type { StandingContext } from "../context.js";
import { type CapacityCut, enoughFor } from "../cuts/cut-pool.js";
import { type Counts, filtersBySlot, nodeOfSlot, slotOf } from "../problem.js";

/** A cut of the pool, rounded by `unit` of its need, or as it is where that is 0. */
interface Choice {
  cut: number;
  unit: number;
  /** How far the point is from meeting it, for the size of its weights. */
  depth: number;
}

/** As a share of a row's need. */
const LEAST_VIOLATION = 1e-4;
/** Smaller weights, as a share of a row's need, are raised to this, which the solver can bear. */
const LEAST_WEIGHT = 1e-7;
/** A row that is not rounded is scaled to this need, so that it is of a size with those that are. */
const PLAIN_NEED = 16;
const MOST_UNITS = 6;
const MOST_IDLE_SOLVES = 4;
const WORK_PER_ENTRY = 0.05;

/** The choice of filters alone, held to some of the pool's cuts. It knows nothing of quotas, and is a relaxation. */
export class Master {
  readonly model = new LinearModel();
  private readonly session: Session;
  private readonly sites = new Map<number, Variable[]>();
  private readonly rows = new Map<string, { row: Row; idle: number }>();

  constructor(private readonly context: StandingContext) {
    this.session = context.solver.open(this.model);
  }

  get size(): number {
    return this.rows.size;
  }

  solve(options: SolveOptions): SolveResult {
    return this.session.solve({ seconds: this.context.secondsLeft(), ...options });
  }

  countsOf(values: Float64Array, whole = false): Counts {
    const counts: Counts = new Map();
    for (const [node, variables] of this.sites) {
      const here = variables.map((variable) =>
        Math.max(0, whole ? Math.round(values[variable] ?? 0) : (values[variable] ?? 0)),
      );
      if (here.some((count) => count > FINEST_TOLERANCE)) counts.set(node, here);
    }
    return counts;
  }

  /** Adds up to `most` cuts of the pool that the counts break, the deepest first, each in its best rounding. */
  tighten(counts: Counts, most: number, leastViolation = LEAST_VIOLATION): number {
    const { pool, problem, meter } = this.context;
    const placed = filtersBySlot(problem, counts, LP_TOLERANCE);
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
        lower * (1 + LEAST_VIOLATION);
      held.idle = duals?.[held.row] !== 0 || isTight() ? 0 : held.idle + 1;
      if (held.idle > MOST_IDLE_SOLVES && this.rows.delete(key)) stale.push(held.row);
    }
    this.session.dropRows(stale);
  }

  dispose(): void {
    this.session.dispose();
  }

  /** What is left of a cut's need after the running filters. */
  private needOf(cut: CapacityCut): number {
    let left = enoughFor(cut.need);
    for (let at = 0; at < cut.slots.length; at++) left -= this.runningIn(cut, at);
    return left;
  }

  private runningIn({ slots, weights, ceilings }: CapacityCut, at: number): number {
    return Math.min(ceilings[at], weights[at] * this.context.problem.slots[slots[at]].running);
  }

  /** What one more filter can add to a cut. */
  private weightIn(cut: CapacityCut, at: number, filter: number): number {
    const { filters } = this.context.problem.instance.scenario;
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
    let [met, largest] = [0, 0];
    for (let at = 0; at < cut.slots.length; at++) {
      const pairs = placed.get(cut.slots[at]);
      for (let pair = 0; pairs && pair < pairs.length; pair += 2) {
        const weight = Math.min(need, this.weightIn(cut, at, pairs[pair]));
        weights.push(weight);
        counts.push(pairs[pair + 1]);
        met += weight * pairs[pair + 1];
        largest = Math.max(largest, weight);
      }
    }
    if (met >= need + largest) return undefined;
    const spread = Math.sqrt(cut.slots.length + 1);
    let best = met < need * (1 - leastViolation) ? { unit: 0, depth: (need - met) / spread } : undefined;
    const units = new Set(
      weights.length > 0 ? weights : [cut.weights[0] * this.context.problem.instance.scenario.filters[0]?.capacity],
    );
    for (const unit of [...units].sort((a, b) => b - a).slice(0, MOST_UNITS)) {
      if (!(unit > LEAST_WEIGHT * need)) continue;
      const rounding = new Rounding(need, unit);
      let missing = rounding.needed;
      for (let at = 0; at < weights.length; at++) missing -= rounding.of(weights[at]) * counts[at];
      const depth = (missing * need) / rounding.needed / spread;
      if (missing > Math.max(leastViolation, LP_TOLERANCE) * rounding.needed && depth >= (best?.depth ?? 0))
        best = { unit, depth };
    }
    return best;
  }

  private add(index: number, unit: number): void {
    const { problem, pool } = this.context;
    const cut = pool.cuts[index];
    const need = this.needOf(cut);
    const rounding = unit > 0 ? new Rounding(need, unit) : undefined;
    const needed = rounding?.needed ?? PLAIN_NEED;
    const terms: Term[] = [];
    cut.slots.forEach((slot, at) => {
      const node = nodeOfSlot(problem, slot);
      problem.instance.sites[node].offers.forEach(({ filter }, offer) => {
        if (slotOf(problem, node, filter) !== slot) return;
        const weight = this.weightIn(cut, at, filter);
        const scaled = rounding ? rounding.of(weight) : PLAIN_NEED * Math.min(1, weight / need);
        terms.push([this.site(node)[offer], Math.max(scaled, LEAST_WEIGHT * Math.min(needed, 1))]);
      });
    });
    this.rows.set(`${index}:${unit}`, { row: this.model.atLeast(terms, needed), idle: 0 });
  }

  private site(node: number): Variable[] {
    const { instance, demand } = this.context.problem;
    const counts = this.sites.get(node) ?? addCounts(this.model, instance, node, demand);
    this.sites.set(node, counts);
    return counts;
  }
}
