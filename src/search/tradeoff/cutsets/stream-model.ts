import { FINEST_TOLERANCE } from "../../../domain/tolerances.js";
import { CapacityRows } from "../../../formulate/capacity-rows.js";
import { type Counts, FilterCounts } from "../../../formulate/sites.js";
import { LinearModel, type Row, type Variable } from "../../../solver/linear-model.js";
import type { Session } from "../../../solver/solver.js";
import { BarrierLp } from "../../common/barriers/barrier-lp.js";
import type { Case } from "../cases/case.js";
import type { ScaledNetwork } from "../network/scaled-network.js";
import { type Cutset, holdsUnder, type Layers, type Stream, type StreamBarrier } from "./cutsets.js";
import type { PricedGoal } from "./goal.js";

/** The filters at a site, by offer, where they are not to change. An empty list holds it at none. */
export type Held = (node: number) => number[] | undefined;

/** The streams of several cases over the same filters, with a price on the largest of their leaks. */
export class StreamModel {
  readonly model = new LinearModel();
  readonly counts: FilterCounts;
  readonly budgetRow?: Row;
  private readonly cases = new Map<Case, StreamRows>();
  private readonly leak: Variable;

  constructor(
    { instance }: ScaledNetwork,
    readonly goal: PricedGoal,
    public held: Held = () => undefined,
  ) {
    const { model } = this;
    this.leak = model.addVariable({ cost: goal.leakPrice });
    if (goal.budget < Infinity) this.budgetRow = model.atMost([], goal.budget);
    this.counts = new FilterCounts(model, instance, (node, counts) => {
      const fixed = this.held(node);
      for (const [offer, count] of counts.entries()) {
        const variable = model.variables[count];
        if (fixed) variable.lower = variable.upper = fixed[offer] ?? 0;
        if (this.budgetRow !== undefined && variable.cost > 0) model.addTerm(this.budgetRow, [count, variable.cost]);
      }
    });
  }

  rowsOf(each: Case): StreamRows {
    const { model, cases } = this;
    if (!cases.has(each)) {
      const lp = new BarrierLp<Stream>(model, new CapacityRows(model, each.network.instance, this.counts));
      cases.set(each, new StreamRows(model, each.network, lp, model.atMost([[this.leak, -1]], this.goal.freeLeak)));
    }
    return cases.get(each) as StreamRows;
  }

  /** Those of the sites that have any. */
  countsIn(values: Float64Array): Counts {
    const all = [...this.counts.valuesIn(values)];
    return new Map(all.filter(([, counts]) => counts.some((count) => count > FINEST_TOLERANCE)));
  }

  /** Whether the case has, or could be given, filters at this node. */
  canUse({ network }: Case, node: number): boolean {
    if (network.hostable[node] === 0) return false;
    return network.instance.sites[node].running > 0 || (this.held(node)?.some((count) => count > 0) ?? true);
  }
}

interface StreamVariables {
  row: Row;
  /** Barriers that differ only in their arcs share a column. */
  columns: Map<StreamBarrier, Variable>;
  reserve?: Variable;
  /** Those that the reserve covers so far. */
  losses: Set<number>;
}

/** One case's streams as the demands of a barrier programme. What falls short of a stream joins `leakRow`. */
export class StreamRows {
  private readonly streams = new Map<Stream, StreamVariables>();
  private readonly arcLeaks = new Map<number, Variable>();

  constructor(
    private readonly model: LinearModel,
    private readonly network: ScaledNetwork,
    readonly lp: BarrierLp<Stream>,
    readonly leakRow: Row,
  ) {}

  /** What its barriers filter and what leaks add up to the stream. Streams on one arc share that arc's leak. */
  of(stream: Stream): StreamVariables {
    const { model, arcLeaks } = this;
    const { arc, rate } = stream;
    let variables = this.streams.get(stream);
    if (variables) return variables;
    let leak = arc === undefined ? undefined : arcLeaks.get(arc);
    if (leak === undefined) {
      leak = model.addVariable();
      model.addTerm(this.leakRow, [leak, 1]);
      if (arc !== undefined) arcLeaks.set(arc, leak);
    }
    const part = arc === undefined ? 1 : rate / this.network.capacity[arc];
    variables = { row: model.atLeast([[leak, part]], rate), columns: new Map(), losses: new Set() };
    this.lp.addDemand(stream, variables.row);
    this.streams.set(stream, variables);
    return variables;
  }

  /** Returns whether the barrier is new. It must hold under the stream's present cutset. */
  addBarrier(stream: Stream, barrier: StreamBarrier, session?: Session): boolean {
    const { columns } = this.of(stream);
    if (columns.has(barrier)) return false;
    const twin = [...columns].find(
      ([{ sites }]) => sites.length === barrier.sites.length && `${sites}` === `${barrier.sites}`,
    );
    if (twin) session?.setBounds(twin[1], 0, Infinity);
    columns.set(barrier, twin?.[1] ?? (this.lp.addBarrier(stream, barrier.sites) as Variable));
    return true;
  }

  /**
   * Lets a stream survive the loss of any of these sites with no new quotas. It filters a reserve r beyond its rate:
   * Σ y[b] − r + leak ≥ ψ, and r ≥ Σ y[b] over the barriers b that the loss meets. Streams do not share reserves, so this
   * asks for more than it must, but it needs no rows for the cases of losses.
   */
  keepReserve(stream: Stream, sites: number[]): void {
    const { losses, lossOf } = this.network.instance;
    const own = this.of(stream);
    if (own.reserve === undefined) {
      own.reserve = this.model.addVariable();
      this.model.addTerm(own.row, [own.reserve, -1]);
    }
    for (const loss of sites.map((node) => lossOf[node])) {
      if (!own.losses.has(loss)) this.lp.addGroupRow(losses[loss], new Map([[stream, 1]]), [[own.reserve, -1]], 0);
      own.losses.add(loss);
    }
  }

  /** The stream must be filtered, by those of its barriers that hold under the cutset. */
  require(stream: Stream, cutset: Cutset, session: Session): void {
    const { row, columns } = this.of(stream);
    session.setRowBounds(row, stream.rate, Infinity);
    const open = this.columnsUnder(stream, cutset);
    for (const column of columns.values()) {
      const upper = open.has(column) ? Infinity : 0;
      if (this.model.variables[column].upper !== upper) session.setBounds(column, 0, upper);
    }
  }

  release({ streams }: Cutset, session: Session): void {
    for (const stream of streams) session.setRowBounds(this.of(stream).row, 0, Infinity);
  }

  layersOf(stream: Stream, cutset: Cutset, values: Float64Array): Layers {
    const used = [...this.columnsUnder(stream, cutset)].filter(([column]) => values[column] > FINEST_TOLERANCE);
    return new Map(used.map(([column, barrier]) => [barrier, values[column]]));
  }

  private columnsUnder(stream: Stream, cutset: Cutset): Map<Variable, StreamBarrier> {
    const open = new Map<Variable, StreamBarrier>();
    for (const [barrier, column] of this.of(stream).columns) if (holdsUnder(barrier, cutset)) open.set(column, barrier);
    return open;
  }
}
