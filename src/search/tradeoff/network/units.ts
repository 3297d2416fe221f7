import type { Instance, Site } from "../../../domain/instance.js";
import { unitFor } from "../../../domain/routing.js";
import { LP_TOLERANCE, MIP_TOLERANCE } from "../../../domain/tolerances.js";

/** The search counts rates and prices in units that bring the largest of each near 1,000, which suits the solver. */
export interface Units {
  /** The Mbps in one unit of rate. */
  rateUnit: number;
  costUnit: number;
  /** Whether the attacks differ so much in size that the solver needs its tightest tolerance. */
  illScaled: boolean;
}

/** In units of rate: smaller amounts are the solver's noise. */
export const NOISE = LP_TOLERANCE;

export function unitsOf({ threats, sites }: Instance): Units {
  const rates = threats.flatMap(({ attacks }) => attacks.map(({ rate }) => rate));
  const largest = rates.reduce((most, rate) => Math.max(most, rate), 0);
  // A finer unit keeps a tiny attack above the solver's noise.
  const illScaled = rates.some((rate) => rate > 0 && rate < MIP_TOLERANCE * largest);
  const prices = sites.flatMap(({ offers }) => offers.map(({ price }) => price));
  return {
    rateUnit: unitFor(largest) / (illScaled ? 64 : 1),
    costUnit: unitFor(prices.reduce((most, price) => Math.max(most, price), 0)),
    illScaled,
  };
}

/** The instance with its sites in these units. No capacity in it is above `mostUseful`, which is in Mbps. */
export function withScaledSites(instance: Instance, { rateUnit, costUnit }: Units, mostUseful: number): Instance {
  const demand = mostUseful / rateUnit;
  const rate = (mbps: number): number => Math.min(mbps / rateUnit, demand);
  const scaled = (site: Site): Site => ({
    ...site,
    running: rate(site.running),
    offers: site.offers
      .map((offer) => ({ ...offer, capacity: rate(offer.capacity), price: offer.price / costUnit }))
      .filter(({ capacity }) => capacity > 0),
  });
  return { ...instance, demand, sites: instance.sites.map(scaled), slots: instance.slots.map(scaled) };
}
