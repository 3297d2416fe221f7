import type { CapacityRows } from "../../../formulate/capacity-rows.js";
import type { LinearModel, Row, Term, Variable } from "../../../solver/linear-model.js";
import type { Session } from "../../../solver/solver.js";
import type { Barrier } from "./allocation.js";
import type { Surcharge } from "./barrier-finder.js";

/** Traffic to be stopped: an attack, or a part of one. */
export interface Demand {
  usage: number[];
}

export interface Column {
  barrier: Barrier;
  variable: Variable;
}

/** A row that counts the rate on those barriers that touch any of some sites. */
export interface GroupRow<Stopped> {
  row: Row;
  sites: number[];
  /** What one unit of each demand's rate counts for. */
  weights: Map<Stopped, number>;
}

interface DemandRows<Stopped> {
  row: Row;
  scale: number;
  columns: Map<string, Column>;
  groups: GroupRow<Stopped>[];
}

/**
 * The barriers of one case, as the columns of a linear programme. Each stops a part of one demand, and loads all of its
 * sites with that part. The caller states the demands' own rows, and so what it costs to fall short.
 */
export class BarrierLp<Stopped extends Demand> {
  /** How many columns it has. */
  size = 0;
  private readonly demands = new Map<Stopped, DemandRows<Stopped>>();

  constructor(
    private readonly model: LinearModel,
    readonly capacity: CapacityRows,
  ) {}

  /** The demand's columns join `row` with a coefficient of 1, and stop `scale` of its rate for each unit. */
  addDemand(demand: Stopped, row: Row, scale = 1): void {
    this.demands.set(demand, { row, scale, columns: new Map(), groups: [] });
  }

  rowOf(demand: Stopped): Row | undefined {
    return this.demands.get(demand)?.row;
  }

  columnsOf(demand: Stopped): Column[] {
    return [...this.of(demand).columns.values()];
  }

  /** Gives nothing if the barrier is known. */
  addBarrier(demand: Stopped, barrier: Barrier): Variable | undefined {
    const { model } = this;
    const { row, scale, columns, groups } = this.of(demand);
    const key = String(barrier);
    if (columns.has(key)) return undefined;
    const loads = barrier.map((node) => this.capacity.loadAt(node, demand.usage));
    const variable = model.addVariable();
    columns.set(key, { barrier, variable });
    this.size++;
    model.addTerm(row, [variable, 1]);
    for (const load of loads) model.addTerm(load.row, [variable, scale * load.coefficient]);
    for (const group of groups) {
      if (touches(barrier, group.sites))
        model.addTerm(group.row, [variable, scale * (group.weights.get(demand) as number)]);
    }
    return variable;
  }

  /** The weighted rate on the barriers that touch the sites, with the other terms, is at most `upper`. */
  addGroupRow(sites: number[], weights: Map<Stopped, number>, others: Term[], upper: number): GroupRow<Stopped> {
    const terms: Term[] = [];
    for (const [demand, weight] of weights) {
      const { columns, scale } = this.of(demand);
      for (const { barrier, variable } of columns.values())
        if (touches(barrier, sites)) terms.push([variable, scale * weight]);
    }
    const group = { row: this.model.atMost([...terms, ...others], upper), sites, weights };
    for (const demand of weights.keys()) this.of(demand).groups.push(group);
    return group;
  }

  dropGroupRows(session: Session, stale: Set<GroupRow<Stopped>>): void {
    session.dropRows([...stale].map(({ row }) => row));
    for (const rows of this.demands.values()) rows.groups = rows.groups.filter((group) => !stale.has(group));
  }

  /** What the duals of the group rows add to a barrier's price, for one unit of the demand's rate. */
  surcharges(demand: Stopped, duals: Float64Array): Surcharge[] {
    return this.of(demand)
      .groups.filter(({ row }) => duals[row] < 0)
      .map(({ row, sites, weights }) => ({ sites, price: -duals[row] * (weights.get(demand) as number) }));
  }

  private of(demand: Stopped): DemandRows<Stopped> {
    return this.demands.get(demand) as DemandRows<Stopped>;
  }
}

function touches(barrier: Barrier, sites: number[]): boolean {
  return barrier.some((node) => sites.includes(node));
}
