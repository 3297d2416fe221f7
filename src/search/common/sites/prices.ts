import { type Instance, runningFor, type Site } from "../../../domain/instance.js";
import { LOAD_SLACK } from "../../../domain/tolerances.js";

/** Relative. How far a product of two short decimals is from its exact value. */
const DECIMAL_ERROR = 1e-14;

/** Keeps a free site from joining barriers that do not need it. */
export const LEAST_SITE_PRICE = 1e-10;

/** The least that one more Mbps can cost at an unused site. */
export function unitPrice({ offers, running }: Pick<Site, "offers" | "running">): number {
  if (running > 0) return 0;
  let least = Infinity;
  for (const { price, capacity } of offers) least = Math.min(least, price / capacity);
  return least;
}

/** A bound on any plan for attacks that have routes: each is filtered at least once, by running filters or at the lowest price. */
export function leastFilteringCost(instance: Instance, routed: number[]): number {
  const { sites, attacks, kinds } = instance;
  if (kinds) {
    const prices = lowestPrices(instance);
    const running = sites.reduce((sum, site) => sum + runningFor(site, prices), 0);
    const perMbps = kinds.stopped.map((stopped) => leastPerMbps(prices, stopped));
    const costOf = (attack: number): number => (attacks[attack].rate - LOAD_SLACK) * perMbps[kinds.kindOf[attack]];
    return Math.max(
      0,
      routed.reduce((sum, attack) => sum + costOf(attack), -running),
    );
  }
  const running = sites.reduce((sum, site) => sum + site.running, 0);
  const price = sites.reduce((least, { offers }) => Math.min(least, unitPrice({ offers, running: 0 })), Infinity);
  const rest = routed.reduce((sum, attack) => sum + attacks[attack].rate - LOAD_SLACK, -running);
  return rest > 0 ? rest * price : 0;
}

/** By filter index, the lowest price at any site. A type that fits nowhere gets the highest of the others. */
export function lowestPrices({ sites, scenario }: Instance): number[] {
  const prices = scenario.filters.map(() => Infinity);
  for (const { offers } of sites)
    for (const { filter, price } of offers) prices[filter] = Math.min(prices[filter], price);
  const highest = Math.max(0, ...prices.filter((price) => price < Infinity));
  return prices.map((price) => Math.min(price, highest));
}

/** The least of aₙ / φₙ over the types that stop the traffic, or 0 if none does. Both lists are by filter index. */
export function leastPerMbps(prices: number[], stopped: number[]): number {
  const least = Math.min(...stopped.map((rate, filter) => (rate > 0 ? prices[filter] / rate : Infinity)));
  return least < Infinity ? least : 0;
}

/** An amount that divides every price, and so every cost. */
export function costStep({ sites }: Instance): number {
  return commonStep(sites.flatMap(({ offers }) => offers.map(({ price }) => price)));
}

/** The largest amount that divides them all. 0 if there is none with up to six decimals. */
export function commonStep(amounts: number[]): number {
  const distinct = [...new Set(amounts)];
  for (let scale = 1; scale <= 1e6; scale *= 10) {
    const whole = distinct.map((amount) => Math.round(amount * scale));
    if (distinct.every((amount, at) => Math.abs(amount * scale - whole[at]) <= DECIMAL_ERROR * whole[at])) {
      return whole.reduce(greatestCommonDivisor, 0) / scale;
    }
  }
  return 0;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** A power of two that brings prices to about 1 per Mbps, whatever the currency: the solver's tolerances are absolute. */
export function priceScale({ sites }: Instance): number {
  let [cheapest, dearest] = [Infinity, 0];
  for (const { offers } of sites) {
    for (const { price, capacity } of offers) {
      if (price > 0) cheapest = Math.min(cheapest, price / capacity);
      dearest = Math.max(dearest, price);
    }
  }
  return dearest > 0 ? 2 ** Math.round(Math.log2(Math.min(1 / cheapest, 1e6 / dearest))) : 1;
}

export function withPricesTimes<Priced extends Instance>(instance: Priced, scale: number): Priced {
  const sites = instance.sites.map((site) => ({
    ...site,
    offers: site.offers.map((offer) => ({ ...offer, price: offer.price * scale })),
  }));
  return { ...instance, sites };
}
