import type { SharingInstance } from "../../../domain/instance.js";
import type { MinCutFinder } from "../../../graph/min-cut.js";
import { LEAST_SITE_PRICE } from "../../common/sites/prices.js";

const NO_KIND = -1;

/** The price of one filter's time, by node and type. A node's price for an attack is the least of price / φ[n,k]. */
export class TypePrices {
  private readonly prices: Float64Array;
  private readonly types: number;
  /** The kind whose prices the cut finder holds, and 1 / φ for it by filter index. */
  private kind = NO_KIND;
  private readonly timePerMbps: Float64Array;

  /** Every price starts at Infinity. */
  constructor(
    private readonly instance: SharingInstance,
    private readonly minCuts: MinCutFinder,
  ) {
    this.types = instance.scenario.filters.length;
    this.prices = new Float64Array(instance.sites.length * this.types).fill(Infinity);
    this.timePerMbps = new Float64Array(this.types);
  }

  set(node: number, filter: number, price: number): void {
    this.prices[node * this.types + filter] = price;
    if (this.kind !== NO_KIND) this.pass(node);
  }

  /** Prices an unused site: its offers at a multiple of their price, and the types that already run at nothing. */
  setOffers(node: number, factor = 1): void {
    const { offers, runningCounts = [] } = this.instance.sites[node];
    for (const { filter, price } of offers) this.set(node, filter, factor * price);
    for (let filter = 0; filter < runningCounts.length; filter++)
      if (runningCounts[filter] > 0) this.set(node, filter, 0);
  }

  /** Gives the cut finder every node's price for one Mbps of the attack. */
  setFor(attack: number): void {
    const { kinds, sites } = this.instance;
    if (this.kind === kinds.kindOf[attack]) return;
    this.kind = kinds.kindOf[attack];
    this.timePerMbps.set(kinds.stopped[this.kind].map((rate) => 1 / rate));
    for (let node = 0; node < sites.length; node++) this.pass(node);
  }

  /** To be called when something else may have set the cut finder's prices. */
  forget(): void {
    this.kind = NO_KIND;
  }

  private pass(node: number): void {
    const { prices, types, timePerMbps } = this;
    let least = Infinity;
    for (let filter = 0; filter < types; filter++) {
      // A free type that does not stop the traffic gives NaN, which is never less.
      const price = prices[node * types + filter] * timePerMbps[filter];
      if (price < least) least = price;
    }
    this.minCuts.setPrice(node, Math.max(least, LEAST_SITE_PRICE));
  }
}
