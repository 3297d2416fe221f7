import { FINEST_TOLERANCE, LP_TOLERANCE } from "../../../domain/tolerances.js";
import { CapacityRows } from "../../../formulate/capacity-rows.js";
import { FilterCounts } from "../../../formulate/sites.js";
import { LinearModel, type Row, type Term, type Variable } from "../../../solver/linear-model.js";
import type { QuotaIndex, Quotas } from "../network/quota-index.js";
import type { ScaledNetwork } from "../network/scaled-network.js";
import type { Objective } from "../objective.js";

/** A total adds up the tolerance of many counts, so a smaller fraction of it is not branched on. */
const LEAST_TOTAL_FRACTION = 1e-5;

/** Filters and quotas, in scaled units. Counts may be fractions until the end. */
export interface DefenderPoint {
  /** By node, then by offer. */
  counts: Map<number, number[]>;
  /** By price. A limit can hold one above the sum of `counts`, with the rest at sites that have not joined. */
  totals: Map<number, number>;
  quotas: Quotas;
  /** What the model that made the point takes the leak to be. */
  leak: number;
}

/** A number of filters: those of one offer at a node, or all that have one price. */
export type Count = { node: number; offer: number } | { price: number };

type Counted = { count: Count; value: number };

/** The defender's side of every model: filters, quotas and the leak. Sites and quotas join as rows come to need them. */
export class DefenderModel {
  readonly model = new LinearModel();
  readonly leak: Variable;
  private readonly counts: FilterCounts;
  private readonly capacityRows = new Map<QuotaIndex, CapacityRows>();
  /** By price: how many filters have it. Branching on these settles the cost sooner than branching on sites. */
  private readonly totals = new Map<number, { count: Variable; row: Row }>();
  private readonly quotas = new Map<number, Variable>();
  private readonly budgetRow?: Row;

  constructor(
    private readonly network: ScaledNetwork,
    private readonly quotaIndex: QuotaIndex,
    private readonly objective: Objective,
  ) {
    this.leak = this.model.addVariable({
      cost: objective.leakWeight,
      upper: Math.min(objective.maxLeak, network.totalRate),
    });
    if (objective.budget < Infinity) this.budgetRow = this.model.atMost([], objective.budget);
    this.counts = new FilterCounts(this.model, network.instance, (_, counts) => this.price(counts));
  }

  quota(cell: number): Variable {
    let quota = this.quotas.get(cell);
    if (quota !== undefined) return quota;
    const [node, most] = [this.quotaIndex.nodeOf[cell], this.quotaIndex.most[cell]];
    const counts = this.counts.at(node);
    const load = this.rowsOf(this.quotaIndex.indexOf[cell]).loadAt(node, this.quotaIndex.commodityOf(cell).usage);
    quota = this.model.addVariable({ upper: most });
    this.quotas.set(cell, quota);
    this.model.addTerm(load.row, [quota, load.coefficient]);
    // A filter larger than the commodity is of no more use to it: q[v,k] ≤ Σₙ min(φₙ, ψₖ)·x[v,n].
    const { offers, running } = this.quotaIndex.siteOf(cell);
    if (running < most && offers.some(({ capacity }) => capacity > most)) {
      const useful = offers.map(({ capacity }, offer): Term => [counts[offer], -Math.min(capacity, most - running)]);
      this.model.atMost([[quota, 1], ...useful.filter(([, stops]) => stops < 0)], running);
    }
    return quota;
  }

  quotaTerms(cells: number[], coefficient = 1): Term[] {
    return cells.map((cell) => [this.quota(cell), coefficient]);
  }

  pointOf(values: Float64Array): DefenderPoint {
    const quotas: Quotas = this.quotaIndex.nodeOf.map(() => 0);
    for (const [cell, variable] of this.quotas)
      if (values[variable] > FINEST_TOLERANCE) quotas[cell] = values[variable];
    const counts = new Map<number, number[]>();
    for (const [node, site] of this.counts.byNode) {
      if (!site.some((variable) => values[variable] > FINEST_TOLERANCE)) continue;
      const here = site.map((variable) => {
        const { lower, upper } = this.model.variables[variable];
        return Math.min(upper, Math.max(lower, values[variable]));
      });
      counts.set(node, here);
    }
    const totals = new Map([...this.totals].map(([price, { count }]) => [price, values[count]]));
    return { counts, totals, quotas, leak: values[this.leak] };
  }

  count(count: Count): Variable {
    return "price" in count ? this.total(count.price).count : this.counts.at(count.node)[count.offer];
  }

  /** The counts that are not whole: totals first, then sites, the most fractional first. */
  fractions({ counts, totals }: DefenderPoint): Counted[] {
    const atSites = [...counts].flatMap(([node, here]) =>
      here.map((value, offer) => ({ count: { node, offer }, value })),
    );
    const off = (value: number): number => Math.abs(value - Math.round(value));
    const sorted = (all: Counted[]): Counted[] =>
      all
        .filter(({ value }) => off(value) > (this.network.illScaled ? FINEST_TOLERANCE : LP_TOLERANCE))
        .sort((a, b) => off(b.value) - off(a.value));
    const broken = sorted(atSites);
    const inAll = [...totals].map(([price, value]) => ({ count: { price }, value }));
    return broken.length > 0
      ? [...sorted(inAll.filter(({ value }) => off(value) > LEAST_TOTAL_FRACTION)), ...broken]
      : [];
  }

  private total(price: number): { count: Variable; row: Row } {
    let total = this.totals.get(price);
    if (total) return total;
    const count = this.model.addVariable();
    // Sites that have not joined yet could make up a total that those here cannot, at the same price.
    const elsewhere = this.model.addVariable({ cost: price * this.objective.costWeight });
    if (this.budgetRow !== undefined && price > 0) this.model.addTerm(this.budgetRow, [elsewhere, price]);
    total = { count, row: this.model.exactly([[count, -1]], 0) };
    this.model.addTerm(total.row, [elsewhere, 1]);
    this.totals.set(price, total);
    return total;
  }

  private rowsOf(index: QuotaIndex): CapacityRows {
    const rows = this.capacityRows.get(index) ?? new CapacityRows(this.model, this.network.instance, this.counts);
    this.capacityRows.set(index, rows);
    return rows;
  }

  /** For the counts of a site that has just joined. */
  private price(counts: Variable[]): void {
    const { model, objective } = this;
    for (const count of counts) {
      const price = model.variables[count].cost;
      model.variables[count].cost = price * objective.costWeight;
      if (this.budgetRow !== undefined && price > 0) model.addTerm(this.budgetRow, [count, price]);
      model.addTerm(this.total(price).row, [count, 1]);
    }
  }
}
