import { FINEST_TOLERANCE, NEAR_ZERO } from "../../../domain/tolerances.js";
import type { Row, Term, Variable } from "../../../solver/linear-model.js";
import type { Session, SolveResult, Solver } from "../../../solver/solver.js";
import type { RoundedPlane } from "../cuts/rounding.js";
import type { BranchConstraint, Plane } from "../funnels/envelope.js";
import type { AttackerResponse } from "../funnels/funnel.js";
import type { QuotaIndex } from "../network/quota-index.js";
import type { ScaledNetwork } from "../network/scaled-network.js";
import type { Objective } from "../objective.js";
import { PARAMETERS } from "../parameters.js";
import { type Count, DefenderModel, type DefenderPoint } from "./defender-model.js";

/** A plane below a response's leak. */
export interface LeakCut extends RoundedPlane {
  response: AttackerResponse;
  /** The planes of the response's funnels, before any rounding. */
  planes: Plane[];
  /** It is below this many times the leak: once for each response that was added into it. */
  leaks: number;
}

/** A range for a number of filters. */
export interface CountRange {
  count: Count;
  lower: number;
  upper: number;
}

export interface RelaxedPoint extends DefenderPoint {
  objective: number;
  /** The cuts that bind at the optimum, with their duals. */
  binding: Map<LeakCut, number>;
}

/** A smaller weight is left out of a cut. */
const TINY_WEIGHT = 1e-6;

/** One warm linear programme, whose cuts, constraints and limits change as the search moves about. */
export class LeakRelaxation {
  private defender: DefenderModel;
  private session: Session;
  private readonly cuts = new Map<LeakCut, { row: Row; lastUsed: number }>();
  private readonly constraints = new Map<BranchConstraint, Row>();
  private limits: CountRange[] = [];
  /** The counts that a limit has narrowed, with their own upper bounds. */
  private readonly narrowed = new Map<Variable, number>();
  private rowsAdded = 0;
  solves = 0;

  constructor(
    private readonly network: ScaledNetwork,
    private readonly quotaIndex: QuotaIndex,
    private readonly objective: Objective,
    private readonly solver: Solver,
  ) {
    this.defender = new DefenderModel(network, quotaIndex, objective);
    this.session = solver.open(this.defender.model);
  }

  /** H + Σ weight·q ≥ constant. */
  add(cut: LeakCut): void {
    const row = this.cuts.get(cut)?.row ?? this.rowFor(cut);
    this.cuts.set(cut, { row, lastUsed: this.solves });
  }

  /** Makes these the only constraints and limits, and drops the cuts that rest on others. */
  moveTo(constraints: BranchConstraint[], limits: CountRange[]): void {
    const { defender, session, narrowed } = this;
    const { model } = defender;
    const holding = new Set(constraints);
    const stale: Row[] = [];
    for (const [constraint, row] of this.constraints)
      if (!holding.has(constraint) && this.constraints.delete(constraint)) stale.push(row);
    session.dropRows([...stale, ...this.forget((cut) => !cut.needs.every((constraint) => holding.has(constraint)))]);
    for (const constraint of constraints.filter((constraint) => !this.constraints.has(constraint))) {
      const terms = defender.quotaTerms([...constraint.cells]);
      this.constraints.set(
        constraint,
        constraint.side === "most" ? model.atMost(terms, constraint.level) : model.atLeast(terms, constraint.level),
      );
    }

    this.limits = limits;
    const ranges = new Map([...narrowed].map(([variable, upper]) => [variable, { lower: 0, upper }]));
    for (const { count, lower, upper } of limits) {
      const variable = defender.count(count);
      const range = ranges.get(variable) ?? { lower: 0, upper: model.variables[variable].upper };
      if (!narrowed.has(variable)) narrowed.set(variable, range.upper);
      ranges.set(variable, { lower: Math.max(lower, range.lower), upper: Math.min(upper, range.upper) });
    }
    for (const [variable, { lower, upper }] of ranges) {
      const now = model.variables[variable];
      if (now.lower !== lower || now.upper !== upper) session.setBounds(variable, lower, upper);
    }
  }

  dropCuts(): void {
    this.session.dropRows(this.forget(() => true));
  }

  /** Keeps the programme small. A cut that is needed again is made again. */
  dropIdleCuts(): void {
    this.session.dropRows(this.forget((_, lastUsed) => lastUsed < this.solves - PARAMETERS.tree.idleSolves));
  }

  solve(seconds: number): RelaxedPoint | "infeasible" | "stopped" {
    if (this.rowsAdded > PARAMETERS.tree.rowsPerModel) this.rebuild();
    const { status, values, duals, objective } = this.run(seconds);
    this.solves++;
    if (!values || !duals) return status === "infeasible" ? status : "stopped";
    const binding = new Map<LeakCut, number>();
    for (const [cut, held] of this.cuts) {
      if (duals[held.row] <= NEAR_ZERO) continue;
      held.lastUsed = this.solves;
      binding.set(cut, duals[held.row]);
    }
    return { ...this.defender.pointOf(values), objective, binding };
  }

  /** The two sides of the count that it is best to round first, the nearer one first. None if all are whole. */
  roundings(point: DefenderPoint): CountRange[] {
    return this.allRoundings(point)[0] ?? [];
  }

  allRoundings(point: DefenderPoint): CountRange[][] {
    return this.defender.fractions(point).map(({ count, value }) => {
      const down = { count, lower: 0, upper: Math.floor(value) };
      const up = { count, lower: Math.ceil(value), upper: Infinity };
      return value % 1 > 0.5 ? [up, down] : [down, up];
    });
  }

  dispose(): void {
    this.session.dispose();
  }

  /** The finest tolerance can be more than the solver manages. */
  private run(seconds: number): SolveResult {
    const fine = this.network.illScaled && this.session.solve({ relaxed: true, seconds, tolerance: FINEST_TOLERANCE });
    return fine && fine.status !== "stopped" ? fine : this.session.solve({ relaxed: true, seconds });
  }

  private rebuild(): void {
    this.session.dispose();
    this.defender = new DefenderModel(this.network, this.quotaIndex, this.objective);
    this.session = this.solver.open(this.defender.model);
    for (const [cut, held] of this.cuts) held.row = this.rowFor(cut);
    const constraints = [...this.constraints.keys()];
    this.constraints.clear();
    this.narrowed.clear();
    this.moveTo(constraints, this.limits);
    this.rowsAdded = 0;
  }

  /** The solver copes badly with a tiny weight, so such a quota is taken to be as large as it can be. */
  private rowFor({ constant, cells, weights, filters, leaks }: LeakCut): Row {
    const { defender } = this;
    const terms: Term[] = [[defender.leak, leaks]];
    let least = constant;
    cells.forEach((cell, at) => {
      if (weights[at] < TINY_WEIGHT) least -= weights[at] * this.quotaIndex.most[cell];
      else terms.push([defender.quota(cell), weights[at]]);
    });
    for (const [node, each] of filters ?? []) {
      each.forEach(
        (weight, offer) => void terms.push([defender.count({ node, offer }), Math.max(weight, TINY_WEIGHT)]),
      );
    }
    this.rowsAdded++;
    return defender.model.atLeast(terms, least);
  }

  private forget(unwanted: (cut: LeakCut, lastUsed: number) => boolean): Row[] {
    const rows: Row[] = [];
    for (const [cut, { row, lastUsed }] of this.cuts)
      if (unwanted(cut, lastUsed) && this.cuts.delete(cut)) rows.push(row);
    return rows;
  }
}
