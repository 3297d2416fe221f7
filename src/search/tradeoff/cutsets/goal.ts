import { unitPrice } from "../../common/sites/prices.js";
import type { ScaledNetwork } from "../network/scaled-network.js";
import type { Objective } from "../objective.js";
import { PARAMETERS } from "../parameters.js";

/** A goal in units of cost: minimise cost + leakPrice × (the leak beyond `freeLeak`), within the budget. */
export interface PricedGoal {
  leakPrice: number;
  freeLeak: number;
  budget: number;
  /** The lowest price above 0 at which any site filters one unit of rate. Barriers are priced in multiples of it. */
  priceUnit: number;
}

export function pricedGoalOf(objective: Objective, { instance }: ScaledNetwork): PricedGoal {
  const { costWeight, leakWeight, budget, maxLeak } = objective;
  const prices = instance.sites
    .map(({ offers }) => unitPrice({ offers, running: 0 }))
    .filter((price) => price > 0 && price < Infinity);
  const priceUnit = prices.reduce((least, price) => Math.min(least, price), prices[0] ?? 1);
  const dearest = prices.reduce((most, price) => Math.max(most, price), priceUnit);
  const penalty = costWeight > 0 && maxLeak === Infinity ? leakWeight / costWeight : Infinity;
  const leakPrice = Math.min(penalty, PARAMETERS.cutsets.leakFirst * dearest);
  return { leakPrice, freeLeak: maxLeak < Infinity ? maxLeak : 0, budget, priceUnit };
}
