import type { LinearModel, Row, Variable } from "./linear-model.js";

export interface SolveOptions {
  seconds?: number;
  /** Ignore integrality. Successive relaxed solves of a session start from the last basis. */
  relaxed?: boolean;
  /** This is one of many relaxed solves that each change the model a little. */
  incremental?: boolean;
  /** The relative gap at which to stop. The default is 0. */
  gap?: number;
  absoluteGap?: number;
  /** Look only for solutions below this. If there is none, the result is `infeasible` with this as its bound. */
  cutoff?: number;
  /** Some solution below the cutoff is known to exist, so a claim that there is none is a numerical failure. */
  feasible?: boolean;
  /** Stop after this many branches. Unlike a time limit, it gives the same result every time. */
  mostBranches?: number;
  /** How far a row or an integer may be off. */
  tolerance?: number;
  /** `light` skips restarts and sub-searches, which cost more than they save on small models. */
  effort?: "light" | "normal";
  /** A feasible value for every variable. */
  start?: ArrayLike<number>;
  /** The solver is not re-entrant: using it from either callback throws. */
  onSolution?(values: Float64Array, objective: number): void;
  /** Called often during branch and bound, with the proved bound. Return true to stop. */
  onProgress?(bound: number): boolean;
}

export interface SolveResult {
  /**
   * Why the solve ended. `optimal` is within the gap that was asked for, and `stopped` is a limit or a numerical
   * failure. Whether it has a solution is `values`.
   */
  status: "optimal" | "infeasible" | "stopped";
  values?: Float64Array;
  /** Infinity without a solution. */
  objective: number;
  /** Proved, to the solver's tolerances. -Infinity when nothing is known. */
  bound: number;
  /** Of a solved relaxation only. */
  duals?: Float64Array;
  reducedCosts?: Float64Array;
  branchNodes: number;
}

/** A model held by the solver. Variables, rows and terms added to the model are picked up by the next solve. */
export interface Session {
  solve(options?: SolveOptions): SolveResult;
  setBounds(variable: Variable, lower: number, upper: number): void;
  setRowBounds(row: Row, lower: number, upper: number): void;
  /** Takes rows out for good. Other rows keep their numbers. */
  dropRows(rows: Row[]): void;
  dispose(): void;
}

export interface Solver {
  /** All solving so far, in rough microseconds. It is counted and not timed, so that schedules can repeat. */
  readonly work: number;
  /** The caller must dispose of the session. */
  open(model: LinearModel): Session;
  solve(model: LinearModel, options?: SolveOptions): SolveResult;
}
