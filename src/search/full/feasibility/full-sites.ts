// The sites of the program that decides whether attacks fit, where filters cost nothing.
import type { SharingInstance } from "../../../domain/instance.js";
import { LP_TOLERANCE, NEAR_ZERO } from "../../../domain/tolerances.js";
import { SharedSites } from "../../../formulate/shared-sites.js";
import { canFilter } from "../../../formulate/sites.js";
import type { MinCutFinder } from "../../../graph/min-cut.js";
import type { LinearModel, Row, Variable } from "../../../solver/linear-model.js";
import { LEAST_SITE_PRICE, withPricesTimes } from "../../common/sites/prices.js";
import type { FullContext } from "../context.js";
import { TypePrices } from "../sharing/type-prices.js";

export interface FullSites {
  /** By node, how many of each offer are added, where that is a choice. */
  readonly counts: Map<number, Variable[]>;
  /** The row that the attack's load at the node joins, with a coefficient of 1. */
  loadRow(node: number, attack: number): Row;
  /** Reads a solution's dual prices. Returns the nodes that have one, since they are full. */
  takePrices(duals: Float64Array): number[];
  /** Makes sure that the cut finder has those prices, for one Mbps of the attack. */
  setPricesFor(attack: number): void;
}

/** Each site has its largest mix. */
export class PlainFullSites implements FullSites {
  readonly counts = new Map<number, Variable[]>();
  private readonly rows = new Map<number, Row>();

  constructor(
    private readonly model: LinearModel,
    private readonly context: FullContext,
  ) {}

  loadRow(node: number): Row {
    const row = this.rows.get(node) ?? this.model.atMost([], this.context.curves.mostAt(node));
    this.rows.set(node, row);
    return row;
  }

  takePrices(duals: Float64Array): number[] {
    const { instance, minCuts } = this.context;
    instance.sites.forEach((site, node) => {
      minCuts.setPrice(node, canFilter(site) ? LEAST_SITE_PRICE : Infinity);
    });
    for (const [node, row] of this.rows) minCuts.setPrice(node, Math.max(LEAST_SITE_PRICE, -duals[row]));
    return [...this.rows].filter(([, row]) => duals[row] < -LP_TOLERANCE).map(([node]) => node);
  }

  setPricesFor(): void {
    // Every attack has the prices that `takePrices` set.
  }
}

export class SharedFullSites extends SharedSites implements FullSites {
  private readonly prices: TypePrices;

  constructor(model: LinearModel, instance: SharingInstance, minCuts: MinCutFinder) {
    super(model, withPricesTimes(instance, 0));
    this.prices = new TypePrices(this.instance, minCuts);
    for (let node = 0; node < instance.sites.length; node++) this.prices.setOffers(node);
  }

  takePrices(duals: Float64Array): number[] {
    const { filters } = this.instance.scenario;
    const full = new Set<number>();
    this.prices.forget();
    for (const [node, rows] of this.timeRows) {
      for (const [filter, row] of rows) {
        this.prices.set(node, filter, Math.max(0, -duals[row] * filters[filter].capacity));
        if (duals[row] < -NEAR_ZERO) full.add(node);
      }
    }
    return [...full];
  }

  setPricesFor(attack: number): void {
    this.prices.setFor(attack);
  }
}
