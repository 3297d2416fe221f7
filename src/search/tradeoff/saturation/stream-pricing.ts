import { unitPrice } from "../../common/sites/prices.js";
import type { ScaledNetwork } from "../scaled-network.js";
import { CutFinder, type Origin } from "./cut-finder.js";
import { type Barrier, type Cutset, remember, type Stream } from "./cutsets.js";

/** What one unit of rate costs, in multiples of the lowest price at which any site filters it. */
export interface Prices {
  /** At the sites whose price is not their list price. */
  sites: Map<number, number>;
  leak: number;
}

/** Finds streams' cheapest barriers at given prices. */
export class StreamPricing {
  readonly finder: CutFinder;
  /** The cost that a price of 1 stands for. */
  readonly unit: number;
  /** The highest cost of filtering one unit at a site. */
  readonly dearest: number;
  /** By vertex: the price at a site with room to spare. */
  readonly listPrices: Float64Array;
  private changed: number[] = [];

  constructor(
    private readonly network: ScaledNetwork,
    origins: Origin[],
  ) {
    const { sites } = network.instance;
    const unitPrices = sites.map((site) => unitPrice({ ...site, running: 0 }));
    const least = unitPrices.reduce((least, price) => (price > 0 ? Math.min(least, price) : least), Infinity);
    this.unit = least < Infinity ? least : 1;
    this.dearest = unitPrices.reduce((most, price) => (price < Infinity ? Math.max(most, price) : most), this.unit);
    this.finder = new CutFinder(network, origins);
    this.listPrices = Float64Array.from(network.leaving, (_, vertex) =>
      vertex < sites.length ? unitPrice(sites[vertex]) / this.unit : Infinity,
    );
    for (const [vertex, price] of this.listPrices.entries()) this.finder.setSitePrice(vertex, price);
  }

  use(sites: Prices["sites"]): void {
    for (const vertex of this.changed) this.finder.setSitePrice(vertex, this.listPrices[vertex]);
    for (const [vertex, price] of sites) this.finder.setSitePrice(vertex, price);
    this.changed = [...sites.keys()];
  }

  /** Each stream remembers its cheapest barrier, and is visited with it, unless none costs less than its limit. */
  cheapest(
    cutset: Cutset,
    limitOf: (stream: Stream) => number,
    visit?: (stream: Stream, price: number, barrier: Barrier) => void,
  ): void {
    const { target } = this.network.commodities[cutset.commodity];
    this.finder.whileFull(cutset.arcs, () => {
      for (const stream of cutset.streams) {
        const { price, barrier } = this.finder.barrier(stream.vertex, target, limitOf(stream));
        const known = barrier && remember(stream, barrier);
        if (known) visit?.(stream, price, known);
      }
    });
  }
}
