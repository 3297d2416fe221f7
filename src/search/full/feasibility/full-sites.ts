import { linkAt, nodeOfSlot } from "../../../domain/instance.js";
import { LP_TOLERANCE, NEAR_ZERO } from "../../../domain/tolerances.js";
import type { CountBounds, Counts } from "../../../formulate/sites.js";
import { type Allocation, quotasOf } from "../../common/barriers/allocation.js";
import { allocationOf, type Supply, supplyOf } from "../../common/barriers/deal.js";
import { COUNT_TOLERANCE, Dealer, type PricedDeal } from "../../common/barriers/dealer.js";
import type { Overflow } from "../../common/reasons.js";
import { fitsSite, roundedUp } from "../../common/sites/filter-mixes.js";
import { withPricesTimes } from "../../common/sites/prices.js";
import { loadsByKind } from "../../common/sites/time-share.js";
import type { FullContext } from "../context.js";
import { type CountChoice, sidesOf } from "../master/branching.js";

/** `counts` has the sites whose filters could not be found from the allocation alone. */
export interface Fit {
  allocation: Allocation;
  counts: Counts;
}

/**
 * Decides whether attacks fit when every site is filled with filters, whatever the cost. Each site then has its largest
 * mix, and whole numbers play no part. With time sharing no one mix is the largest, so the dealer chooses fractions of
 * filters, and a depth-first search branches on those.
 */
export class FullSites {
  private readonly dealer: Dealer;
  private readonly supply: Supply;
  /** By node, how many overflows have named it. Those named most are settled first. */
  private readonly failures = new Map<number, number>();
  /** The search stops when this many seconds are left. */
  private end = 0;

  /** `filling` is from then on the last way to fill the sites that was found. It need not stop all of each attack. */
  constructor(
    private readonly context: FullContext,
    public filling: Allocation,
  ) {
    const { instance, curves, sharing } = context;
    const tools = { ...context, secondsLeft: () => context.secondsLeft() - this.end };
    this.dealer = new Dealer(withPricesTimes(instance, 0), instance.attacks, tools, { buys: sharing !== undefined });
    this.supply = sharing ? supplyOf(instance) : Float64Array.from(instance.sites, (_, node) => curves.mostAt(node));
  }

  /** Undefined if time runs out. */
  fit(attacks: number[], seconds = Infinity): Fit | Overflow | undefined {
    this.end = Math.max(0, this.context.secondsLeft() - seconds);
    this.dealer.learn(this.filling);
    const chosen = new Set(attacks);
    return this.search(
      this.context.instance.attacks.map(({ rate }, at) => (chosen.has(at) ? rate : 0)),
      [],
    );
  }

  dispose(): void {
    this.dealer.dispose();
  }

  private search(rates: number[], limits: CountBounds[]): Fit | Overflow | undefined {
    const { instance, sharing, incumbent } = this.context;
    const deal = incumbent.isOver() ? undefined : this.dealer.deal(this.supply, { rates, limits });
    if (!deal) return undefined;
    const allocation = allocationOf(instance, instance.attacks, deal);
    this.filling = allocation;
    if (deal.short.size > 0) return this.overflowOf(deal);
    const counts: Counts = new Map();
    if (!sharing) return { allocation, counts };
    const loads = [...loadsByKind(sharing.instance.kinds, quotasOf(allocation))].filter(
      ([node]) => !linkAt(instance, node),
    );
    for (const [node, own] of loads.sort(([a], [b]) => (this.failures.get(b) ?? 0) - (this.failures.get(a) ?? 0))) {
      const fractions = (deal.counts.get(node) ?? []).map((count, offer) => {
        const { lower, upper } = boundsOf(limits, node, offer);
        return Math.max(lower, Math.min(upper, count));
      });
      const mix = sharing.cheapest(node, own, roundedUp(instance.sites[node], fractions));
      const distances = fractions.map((count) => Math.abs(count - Math.round(count)));
      const offer = distances.indexOf(Math.max(...distances));
      if (!mix && distances[offer] > COUNT_TOLERANCE)
        return this.branch(rates, limits, { node, offer, count: fractions[offer] });
      counts.set(node, mix ?? fractions.map(Math.round));
    }
    return { allocation, counts };
  }

  private overflowOf({ short, worth, prices }: PricedDeal): Overflow {
    const full = [...prices]
      .filter(([, price]) => price > NEAR_ZERO)
      .map(([slot]) => nodeOfSlot(this.context.instance, slot));
    for (const node of new Set(full)) this.failures.set(node, 1 + (this.failures.get(node) ?? 0));
    return {
      attacks: [...worth.keys()].filter((attack) => worth[attack] > LP_TOLERANCE),
      sites: [...new Set(full)].sort((a, b) => a - b),
      shortfall: [...short.values()].reduce((sum, rest) => sum + rest, 0),
    };
  }

  /** An overflow holds whatever the counts at sites that it does not name, so the other side is then not tried. */
  private branch(rates: number[], limits: CountBounds[], choice: CountChoice): Fit | Overflow | undefined {
    const site = this.context.instance.sites[choice.node];
    const overflows: Overflow[] = [];
    for (const side of sidesOf(choice)) {
      const narrowed = [...limits, side];
      if (
        !fitsSite(
          site,
          site.offers.map((_, offer) => boundsOf(narrowed, choice.node, offer).lower),
        )
      )
        continue;
      const result = this.search(rates, narrowed);
      if (!result || "allocation" in result || !result.sites.includes(choice.node)) return result;
      overflows.push(result);
    }
    const union = (field: "attacks" | "sites"): number[] =>
      [...new Set(overflows.flatMap((overflow) => overflow[field]))].sort((a, b) => a - b);
    return {
      attacks: union("attacks"),
      sites: union("sites"),
      shortfall: Math.min(...overflows.map(({ shortfall }) => shortfall)),
    };
  }
}

function boundsOf(limits: CountBounds[], node: number, offer: number): { lower: number; upper: number } {
  const own = limits.filter((limit) => limit.node === node && limit.offer === offer);
  return { lower: Math.max(0, ...own.map(({ lower }) => lower)), upper: Math.min(...own.map(({ upper }) => upper)) };
}
