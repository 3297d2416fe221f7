import highsPackage, { type Highs, type HighsCallbackMap, type InitOptions, type Model } from "highs";
import { FINEST_TOLERANCE, LP_TOLERANCE, MIP_TOLERANCE } from "../domain/tolerances.js";
import type { LinearModel, Row, Term, Variable } from "./linear-model.js";
import type { Session, SolveOptions, SolveResult, Solver } from "./solver.js";

// The package's types describe its CommonJS build; its ES module exports the loader itself.
const loadHighs = highsPackage as unknown as (options?: InitOptions) => Promise<Highs>;

export async function loadSolver(): Promise<Solver> {
  const highs = await loadHighs({ print: () => {}, printErr: () => {} });
  const engine: Engine = { highs, running: false, work: 0 };
  return {
    get work() {
      return engine.work;
    },
    open: (model) => new HighsSession(engine, model),
    solve(model, options) {
      const session = new HighsSession(engine, model);
      try {
        return session.solve(options);
      } finally {
        session.dispose();
      }
    },
  };
}

/** One copy of HiGHS, which all its sessions share. */
interface Engine {
  highs: Highs;
  running: boolean;
  work: number;
}

/** A solve that fails numerically is tried again from nothing, and then by another method. */
const ATTEMPTS = ["as asked", "cold", "primal"] as const;
type Attempt = (typeof ATTEMPTS)[number];

/** In rough microseconds: for each call, each of its rows and variables, and each simplex iteration and branch. */
const WORK = { call: 150, entry: 1, iteration: 15, iterationPerRow: 0.06, search: 4000, branch: 600 };
const DROPPED = -1;
/** A time limit must be above 0. */
const LEAST_SECONDS = 1e-3;

class HighsSession implements Session {
  private readonly native: Model;
  /** Where HiGHS holds each row of the model. */
  private readonly rowPositions: number[] = [];
  private held = { variables: 0, rows: 0, lateTerms: 0 };
  private heldAsInteger = false;
  private readonly settings = new Map<string, number | string | boolean>();

  constructor(
    private readonly engine: Engine,
    private readonly model: LinearModel,
  ) {
    this.refuseNesting();
    this.native = engine.highs.createModel();
    this.native.options.set("output_flag", false);
  }

  solve(options: SolveOptions = {}): SolveResult {
    this.refuseNesting();
    if (this.model.variables.length === 0) return this.solveWithoutVariables(options);
    this.sync();
    const integer = !options.relaxed && this.model.variables.some((variable) => variable.integer);
    this.setIntegrality(integer);
    const end = performance.now() + 1000 * (options.seconds ?? Infinity);
    for (const attempt of ATTEMPTS) {
      this.configure({ ...options, seconds: (end - performance.now()) / 1000 }, integer, attempt);
      if (integer) this.setStart(options.start);
      else if (attempt !== "as asked") this.native.clearSolver();
      const result = this.run(options, integer);
      if (result && !(options.feasible && result.status === "infeasible")) return result;
    }
    return { status: "stopped", objective: Infinity, bound: -Infinity, branchNodes: 0 };
  }

  setBounds(variable: Variable, lower: number, upper: number): void {
    Object.assign(this.model.variables[variable], { lower, upper });
    if (variable < this.held.variables) this.native.changeColBounds(variable, lower, upper);
  }

  setRowBounds(row: Row, lower: number, upper: number): void {
    Object.assign(this.model.constraints[row], { lower, upper });
    if (this.rowPositions[row] >= 0) this.native.changeRowBounds(this.rowPositions[row], lower, upper);
  }

  dropRows(rows: Row[]): void {
    if (rows.length === 0) return;
    this.sync();
    const indices = Int32Array.from(rows, (row) => this.rowPositions[row]).sort();
    this.native.deleteRows({ kind: "set", indices });
    for (const row of rows) {
      this.rowPositions[row] = DROPPED;
      this.model.constraints[row] = { lower: -Infinity, upper: Infinity, terms: [] };
    }
    this.held.rows = 0;
    for (let row = 0; row < this.rowPositions.length; row++) {
      if (this.rowPositions[row] !== DROPPED) this.rowPositions[row] = this.held.rows++;
    }
  }

  dispose(): void {
    this.native.dispose();
  }

  /** A second solve inside a callback would corrupt the first one's memory. */
  private refuseNesting(): void {
    if (this.engine.running) throw new Error("The solver was called from inside one of its own callbacks.");
  }

  /** Nothing if the solver failed. */
  private run(options: SolveOptions, integer: boolean): SolveResult | undefined {
    this.native.zeroAllClocks();
    this.engine.running = true;
    try {
      const { modelStatus } = this.native.run(integer ? this.callbacks(options) : undefined);
      const result = this.result(modelStatus, integer, options.cutoff ?? Infinity);
      this.engine.work += this.workOf(integer, result?.branchNodes ?? 0);
      return result;
    } catch (error) {
      if ((error as Error).name === "HighsError") return undefined;
      throw error;
    } finally {
      this.engine.running = false;
    }
  }

  private workOf(integer: boolean, branches: number): number {
    const { rows, variables } = this.held;
    const iterations = Math.max(0, Number(this.native.info.get("simplex_iteration_count")));
    const simplex = WORK.entry * (rows + variables) + iterations * (WORK.iteration + WORK.iterationPerRow * rows);
    return WORK.call + (integer ? WORK.search + WORK.branch * branches + 4 * simplex : simplex);
  }

  /** Hands over what was added to the model since the last solve. */
  private sync(): void {
    const { variables, constraints, lateTerms } = this.model;
    const fresh = variables.slice(this.held.variables);
    const columns = fresh.map((): Term[] => []);
    for (const { row, term } of lateTerms.slice(this.held.lateTerms)) {
      const position = this.rowPositions[row] ?? DROPPED;
      if (position === DROPPED) continue;
      if (term[0] < this.held.variables) this.native.changeCoefficient(position, term[0], term[1]);
      else columns[term[0] - this.held.variables].push([position, term[1]]);
    }
    if (fresh.length > 0) {
      this.native.addCols({
        cost: Float64Array.from(fresh, ({ cost }) => cost),
        ...boundsOf(fresh),
        matrix: { format: "csc", numRows: this.held.rows, numCols: fresh.length, ...packed(columns) },
      });
    }
    const rows = constraints.slice(this.rowPositions.length);
    if (rows.length > 0) {
      const entries = packed(rows.map(({ terms }) => terms));
      this.native.addRows({
        ...boundsOf(rows),
        matrix: { format: "csr", numRows: rows.length, numCols: variables.length, ...entries },
      });
      for (const _ of rows) this.rowPositions.push(this.held.rows++);
    }
    this.held.variables = variables.length;
    this.held.lateTerms = lateTerms.length;
  }

  private setIntegrality(integer: boolean): void {
    if (integer) {
      const types = Int32Array.from(this.model.variables, (variable) => (variable.integer ? 1 : 0));
      this.native.changeColsIntegrality({ kind: "range", from: 0, to: types.length - 1 }, types);
    } else if (this.heldAsInteger) this.native.clearIntegrality();
    this.heldAsInteger = integer;
  }

  /**
   * HiGHS completes a fractional start, or the last relaxation's solution, by a search of part of the model, and reports
   * that part's bounds as if they were the whole's. So it is left no start but one of whole numbers.
   */
  private setStart(start: ArrayLike<number> | undefined): void {
    this.native.clearSolver();
    if (!start) return;
    const colValue = Float64Array.from(this.model.variables, ({ integer, lower, upper }, variable) =>
      integer ? Math.max(Math.ceil(lower), Math.min(Math.floor(upper), Math.round(start[variable]))) : start[variable],
    );
    this.native.setSolution({ colValue });
  }

  private configure(options: SolveOptions, integer: boolean, attempt: Attempt): void {
    const incremental = options.incremental && attempt === "as asked";
    const thorough = options.effort !== "light";
    const wanted = {
      time_limit: Math.min(1e9, Math.max(LEAST_SECONDS, options.seconds ?? Infinity)),
      primal_feasibility_tolerance: Math.min(LP_TOLERANCE, options.tolerance ?? 1),
      objective_bound: Math.min(1e30, options.cutoff ?? Infinity),
      // Strategy 0 lets HiGHS use the primal simplex after new columns; Devex weights need no rebuilding after new rows.
      simplex_strategy: attempt === "primal" ? 4 : incremental ? 0 : 1,
      simplex_dual_edge_weight_strategy: incremental ? 1 : -1,
      presolve: incremental || attempt === "primal" ? "off" : "choose",
      ...(integer && {
        mip_rel_gap: options.gap ?? 0,
        mip_abs_gap: options.absoluteGap ?? MIP_TOLERANCE,
        mip_feasibility_tolerance: options.tolerance ?? MIP_TOLERANCE,
        mip_max_nodes: options.mostBranches ?? 2 ** 31 - 1,
        mip_allow_restart: thorough,
        mip_heuristic_run_rins: thorough,
        mip_heuristic_run_rens: thorough,
        mip_heuristic_run_root_reduced_cost: thorough,
        mip_heuristic_run_feasibility_jump: thorough,
        mip_detect_symmetry: thorough,
      }),
    };
    for (const [name, value] of Object.entries(wanted)) {
      if (this.settings.get(name) !== value) this.native.options.set(name, value);
      this.settings.set(name, value);
    }
  }

  private callbacks({ onSolution, onProgress, cutoff = Infinity }: SolveOptions): HighsCallbackMap {
    const callbacks: { -readonly [Type in keyof HighsCallbackMap]: HighsCallbackMap[Type] } = {};
    const { mipImprovingSolution, mipInterrupt } = this.engine.highs.constants.callbackType;
    if (onSolution) {
      callbacks[mipImprovingSolution] = ({ data }) => {
        if (data.mip_solution) onSolution(data.mip_solution, data.objective_function_value ?? Infinity);
      };
    }
    if (onProgress) {
      callbacks[mipInterrupt] = (event) => {
        const bound = event.data.mip_dual_bound ?? -Infinity;
        if (onProgress(bound === Infinity ? -Infinity : Math.min(cutoff, bound))) event.interrupt();
      };
    }
    return callbacks;
  }

  private result(code: number, integer: boolean, cutoff: number): SolveResult | undefined {
    const { modelStatus, solutionStatus } = this.engine.highs.constants;
    const branchNodes = integer ? Math.max(0, Number(this.native.info.get("mip_node_count"))) : 0;
    const nothing: SolveResult = { status: "infeasible", objective: Infinity, bound: cutoff, branchNodes };
    // Every model here is bounded, so "unbounded or infeasible" is the latter.
    const empty: number[] = [modelStatus.infeasible, modelStatus.unboundedOrInfeasible, modelStatus.objectiveBound];
    if (empty.includes(code)) return nothing;
    const solved = code === modelStatus.optimal;
    const limits: number[] = [modelStatus.timeLimit, modelStatus.interrupted, modelStatus.solutionLimit];
    if (!solved && !limits.includes(code)) return undefined;

    const feasible = solved || this.native.info.get("primal_solution_status") === solutionStatus.feasible;
    const objective = feasible ? this.native.getObjectiveValue() : Infinity;
    const relaxedBound = solved ? objective : -Infinity;
    // Branches above the cutoff are never explored, so HiGHS's own bound holds only up to it.
    const bound = Math.min(cutoff, integer ? Number(this.native.info.get("mip_dual_bound")) : relaxedBound);
    if (solved && objective > cutoff) return { ...nothing, bound };
    const result: SolveResult = { status: solved ? "optimal" : "stopped", objective, bound, branchNodes };
    if (!feasible) return result;
    const { colValue, colDual, rowDual } = this.native.getSolution();
    result.values = colValue;
    if (solved && !integer) {
      result.reducedCosts = colDual;
      result.duals = new Float64Array(this.rowPositions.length);
      for (let row = 0; row < this.rowPositions.length; row++) {
        if (this.rowPositions[row] !== DROPPED) result.duals[row] = rowDual[this.rowPositions[row]];
      }
    }
    return result;
  }

  private solveWithoutVariables({ cutoff = Infinity }: SolveOptions): SolveResult {
    const { constraints } = this.model;
    if (cutoff < 0 || constraints.some(({ lower, upper }) => lower > FINEST_TOLERANCE || upper < -FINEST_TOLERANCE)) {
      return { status: "infeasible", objective: Infinity, bound: cutoff, branchNodes: 0 };
    }
    const [values, duals] = [new Float64Array(0), new Float64Array(constraints.length)];
    return { status: "optimal", values, duals, reducedCosts: values, objective: 0, bound: 0, branchNodes: 0 };
  }
}

function boundsOf(items: { lower: number; upper: number }[]): { lower: Float64Array; upper: Float64Array } {
  const [lower, upper] = [new Float64Array(items.length), new Float64Array(items.length)];
  items.forEach((item, index) => {
    lower[index] = item.lower;
    upper[index] = item.upper;
  });
  return { lower, upper };
}

function packed(lists: Term[][]): { starts: Int32Array; indices: Int32Array; values: Float64Array } {
  const starts = new Int32Array(lists.length + 1);
  for (let list = 0; list < lists.length; list++) starts[list + 1] = starts[list] + lists[list].length;
  const [indices, values] = [new Int32Array(starts[lists.length]), new Float64Array(starts[lists.length])];
  let next = 0;
  for (const terms of lists) {
    for (const term of terms) {
      indices[next] = term[0];
      values[next++] = term[1];
    }
  }
  return { starts, indices, values };
}
