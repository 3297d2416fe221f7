import type { Row, Term, Variable } from "../../../solver/linear-model.js";
import type { Outcome, Session, Solver } from "../../../solver/solver.js";
import type { Fact, Plane } from "../cuts/envelope.js";
import type { Reply } from "../cuts/funnel.js";
import type { Aim } from "../objective.js";
import type { Slots } from "../quota-index.js";
import type { Arena } from "../scaled-network.js";
import { type Count, DefenderModel, type Point } from "./defender-model.js";

/** A plane below a reply's leak. */
export interface Cut extends Plane {
  reply: Reply;
}

/** A range for a number of filters. */
export interface Limit {
  count: Count;
  lower: number;
  upper: number;
}

export interface Solved extends Point {
  objective: number;
  /** The cuts that hold the optimum up, with their duals. */
  binding: Map<Cut, number>;
}

const IDLE_SOLVES = 16;
const TINY_WEIGHT = 1e-6;
/** Dropped rows and unused quotas still cost time, so the programme is made afresh after this many new rows. */
const ROWS_PER_MODEL = 3000;

/** One warm linear programme, whose cuts, facts and limits change as the search moves about. */
export class Relaxation {
  private defender: DefenderModel;
  private session: Session;
  private readonly cuts = new Map<Cut, { row: Row; lastUsed: number }>();
  private readonly facts = new Map<Fact, Row>();
  private limits: Limit[] = [];
  /** The counts that a limit has narrowed, with their own upper bounds. */
  private readonly narrowed = new Map<Variable, number>();
  private rowsAdded = 0;
  solves = 0;

  constructor(
    private readonly arena: Arena,
    private readonly slots: Slots,
    private readonly aim: Aim,
    private readonly solver: Solver,
  ) {
    this.defender = new DefenderModel(arena, slots, aim);
    this.session = solver.open(this.defender.model);
  }

  /** H + Σ weight·q ≥ constant. */
  add(cut: Cut): void {
    const row = this.cuts.get(cut)?.row ?? this.rowFor(cut);
    this.cuts.set(cut, { row, lastUsed: this.solves });
  }

  /** Makes these the only facts and limits, and drops the cuts that rest on others. */
  moveTo(facts: Fact[], limits: Limit[]): void {
    const { defender, session, narrowed } = this;
    const { model } = defender;
    const holding = new Set(facts);
    const stale: Row[] = [];
    for (const [fact, row] of this.facts) if (!holding.has(fact) && this.facts.delete(fact)) stale.push(row);
    session.dropRows([...stale, ...this.forget((cut) => !cut.needs.every((fact) => holding.has(fact)))]);
    for (const fact of facts.filter((fact) => !this.facts.has(fact))) {
      const terms = defender.quotaTerms([...fact.slots]);
      this.facts.set(fact, fact.side === "most" ? model.atMost(terms, fact.level) : model.atLeast(terms, fact.level));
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
    this.session.dropRows(this.forget((_, lastUsed) => lastUsed < this.solves - IDLE_SOLVES));
  }

  solve(seconds: number): Solved | "infeasible" | "stopped" {
    if (this.rowsAdded > ROWS_PER_MODEL) this.rebuild();
    const { status, values, duals, objective } = this.run(seconds);
    this.solves++;
    if (!values || !duals) return status === "infeasible" ? status : "stopped";
    const binding = new Map<Cut, number>();
    for (const [cut, held] of this.cuts) {
      if (duals[held.row] <= 1e-11) continue;
      held.lastUsed = this.solves;
      binding.set(cut, duals[held.row]);
    }
    const point = this.defender.pointOf(values);
    const { costWeight, leakWeight, quotaCost } = this.aim;
    return { ...point, objective: quotaCost ? costWeight * point.cost + leakWeight * point.leak : objective, binding };
  }

  /** The two sides of the count that it is best to round first, the nearer one first. None if all are whole. */
  roundings(point: Point): Limit[] {
    return this.allRoundings(point)[0] ?? [];
  }

  allRoundings(point: Point): Limit[][] {
    return this.defender.fractions(point).map(({ count, value }) => {
      const down = { count, lower: 0, upper: Math.floor(value) };
      const up = { count, lower: Math.ceil(value), upper: Infinity };
      return value % 1 > 0.5 ? [up, down] : [down, up];
    });
  }

  dispose(): void {
    this.session.dispose();
  }

  /** A warm start can lead the solver into numerical trouble that a cold one avoids. */
  private run(seconds: number): Pick<Outcome, "status" | "values" | "duals" | "objective"> {
    for (let attempt = 0; attempt < 2; attempt++) {
      const tolerance = this.arena.lopsided && attempt === 0 ? 1e-10 : undefined;
      try {
        const outcome = this.session.solve({ relaxed: true, seconds, tolerance });
        if (outcome.status !== "stopped") return outcome;
      } catch (error) {
        if ((error as Error).name !== "HighsError") throw error;
      }
      this.rebuild();
    }
    return { status: "stopped", objective: Infinity };
  }

  private rebuild(): void {
    this.session.dispose();
    this.defender = new DefenderModel(this.arena, this.slots, this.aim);
    this.session = this.solver.open(this.defender.model);
    for (const [cut, held] of this.cuts) held.row = this.rowFor(cut);
    const facts = [...this.facts.keys()];
    this.facts.clear();
    this.narrowed.clear();
    this.moveTo(facts, this.limits);
    this.rowsAdded = 0;
  }

  /** The solver copes badly with a tiny weight, so such a quota is taken to be as large as it can be. */
  private rowFor({ constant, slots, weights }: Cut): Row {
    const { defender } = this;
    const terms: Term[] = [[defender.leak, 1]];
    let least = constant;
    slots.forEach((slot, at) => {
      if (weights[at] < TINY_WEIGHT) least -= weights[at] * this.slots.most[slot];
      else terms.push([defender.quota(slot), weights[at]]);
    });
    this.rowsAdded++;
    return defender.model.atLeast(terms, least);
  }

  private forget(unwanted: (cut: Cut, lastUsed: number) => boolean): Row[] {
    const rows: Row[] = [];
    for (const [cut, { row, lastUsed }] of this.cuts)
      if (unwanted(cut, lastUsed) && this.cuts.delete(cut)) rows.push(row);
    return rows;
  }
}
