import { type IndexedAttack, type Instance, type Site, withSites } from "../../../domain/instance.js";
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

/** A bound that needs no solver: attacks that come together are each filtered once, by running filters or at the lowest price. */
export function leastFilteringCost({ scenario, slots, pools, threats }: Instance): number {
  const filtering = slots.slice(0, pools * scenario.nodes.length);
  const lowest = new Array<number>(pools).fill(Infinity);
  filtering.forEach(({ offers }, slot) => {
    lowest[slot % pools] = Math.min(lowest[slot % pools], unitPrice({ offers, running: 0 }));
  });
  const prices = lowest.map((price) => (price < Infinity ? price : 0));
  const running = filtering.reduce((sum, site, slot) => sum + site.running * prices[slot % pools], 0);
  const costOf = ({ rate, usage }: IndexedAttack): number => {
    const types = usage.slice(0, scenario.filters.length);
    const each = Math.min(...types.map((use, pool) => (use < Infinity ? use * prices[pool] : Infinity)));
    return each < Infinity ? Math.max(0, rate - 10 * LOAD_SLACK) * each : 0;
  };
  const incidents = threats.filter(({ isOpen }) => !isOpen);
  return Math.max(
    0,
    ...incidents.map(({ attacks }) => attacks.reduce((sum, attack) => sum + costOf(attack), -running)),
  );
}

/** The lowest price above 0 of a whole filter at these sites, or else 1. It is the scale of an annealing's temperature. */
export function cheapestPrice(sites: Pick<Site, "offers">[]): number {
  let cheapest = Infinity;
  for (const { offers } of sites) {
    for (const { price, divisible } of offers) if (price > 0 && !divisible) cheapest = Math.min(cheapest, price);
  }
  return cheapest < Infinity ? cheapest : 1;
}

/** By filter index, the lowest price at any site. A type that fits nowhere gets the highest of the others. */
export function lowestPrices({ sites, scenario }: Instance): number[] {
  const prices = scenario.filters.map(() => Infinity);
  for (const { offers } of sites.slice(0, scenario.nodes.length))
    for (const { filter, price } of offers) prices[filter] = Math.min(prices[filter], price);
  const highest = Math.max(0, ...prices.filter((price) => price < Infinity));
  return prices.map((price) => Math.min(price, highest));
}

/** The least of aₙ / φₙ over the types that stop the traffic, or 0 if none does. Both lists are by filter index. */
export function leastPerMbps(prices: number[], stopped: number[]): number {
  const least = Math.min(...stopped.map((rate, filter) => (rate > 0 ? prices[filter] / rate : Infinity)));
  return least < Infinity ? least : 0;
}

/** An amount that divides every price, and so every cost. 0 where an overload can have any cost. */
export function costStep({ sites }: Instance): number {
  if (sites.some(({ offers }) => offers[0]?.divisible)) return 0;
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
export function priceScale({ sites, scenario }: Instance): number {
  let [cheapest, dearest] = [Infinity, 0];
  for (const { offers } of sites.slice(0, scenario.nodes.length)) {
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
  return withSites(instance, sites);
}
