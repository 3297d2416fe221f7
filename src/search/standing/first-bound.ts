import { LOAD_SLACK } from "../../domain/tolerances.js";
import { unitPrice } from "../common/sites/prices.js";
import type { Flood, StandingProblem } from "./problem.js";

/** A bound that needs no solver: an incident's attacks are each filtered once, by running filters or at the lowest price. */
export function firstBound({ slots, pools, threats }: StandingProblem): number {
  const lowest = new Array<number>(pools).fill(Infinity);
  slots.forEach(({ offers }, slot) => {
    lowest[slot % pools] = Math.min(lowest[slot % pools], unitPrice({ offers, running: 0 }));
  });
  const prices = lowest.map((price) => (price < Infinity ? price : 0));
  const running = slots.reduce((sum, site, slot) => sum + site.running * prices[slot % pools], 0);
  const costOf = ({ rate, usage }: Flood): number => {
    const each = Math.min(...usage.map((use, pool) => (use < Infinity ? use * prices[pool] : Infinity)));
    return each < Infinity ? Math.max(0, rate - 10 * LOAD_SLACK) * each : 0;
  };
  const incidents = threats.filter(({ isOpen }) => !isOpen);
  return Math.max(0, ...incidents.map(({ floods }) => floods.reduce((sum, flood) => sum + costOf(flood), -running)));
}
