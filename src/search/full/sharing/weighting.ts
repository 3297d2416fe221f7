import type { TrafficKinds } from "../../../domain/instance.js";
import { LONG_SUM_ERROR } from "../../../domain/tolerances.js";
import { leastPerMbps } from "../../common/sites/prices.js";
import type { Loads, TimeShare } from "../../common/sites/time-share.js";

/**
 * One scale for all kinds of traffic and all filter types, with wⱼ·φ[n,j] ≤ aₙ. Loads that fit a site then obey
 * Σⱼ wⱼ·load[j] ≤ Σₙ aₙ·x[n], and loads that do not fit break that for some weighting.
 */
export interface Weighting {
  /** w, by kind. The least that is not 0 is 1, so weighted loads are still about Mbps. */
  weights: number[];
  /** a, by filter index. */
  capacities: number[];
}

/** Weighs each kind by the least that its time costs, at these prices by filter index. */
export function weightingAt({ stopped }: TrafficKinds, prices: number[]): Weighting {
  const costs = stopped.map((rates) => leastPerMbps(prices, rates));
  const unit = costs.reduce((least, cost) => (cost > 0 ? Math.min(least, cost) : least), Infinity);
  const weights = costs.map((cost) => cost / unit);
  return { weights, capacities: capacitiesFor(stopped, [...weights.entries()], prices.length) };
}

/** Weighs each kind that the type stops by the time that it takes of it. This is exact for a site with no other type. */
export function weightingByTime(kinds: TrafficKinds, filter: number, types: number): Weighting {
  const times = kinds.stopped.map((rates, kind): [number, number] => [kind, rates[filter] > 0 ? 1 / rates[filter] : 0]);
  return weightingAt(kinds, capacitiesFor(kinds.stopped, times, types));
}

/** A weighting by which the loads are too much for `counts`, from the share that failed. */
export function weightingAgainst(
  kinds: TrafficKinds,
  loads: Loads,
  counts: number[],
  { prices }: TimeShare,
): Weighting {
  const { stopped } = kinds;
  const present = (kind: number): number[] => stopped[kind].map((rate, filter) => (counts[filter] > 0 ? rate : 0));
  const unstopped = [...loads.keys()].find((kind) => present(kind).every((rate) => rate === 0));
  if (unstopped !== undefined) return weightingAt(kinds, stopped[unstopped]);
  const costs = [...loads.keys()].map((kind): [number, number] => [kind, leastPerMbps(prices, present(kind))]);
  return weightingAt(kinds, capacitiesFor(stopped, costs, counts.length));
}

export function areAlike(a: Weighting, b: Weighting): boolean {
  return a.capacities.every((own, filter) => Math.abs(own - b.capacities[filter]) <= LONG_SUM_ERROR * own);
}

export function weightedLoad({ weights }: Weighting, loads: Loads): number {
  let sum = 0;
  for (const [kind, load] of loads) sum += weights[kind] * load;
  return sum;
}

function capacitiesFor(stopped: number[][], weights: [kind: number, weight: number][], types: number): number[] {
  return Array.from({ length: types }, (_, filter) =>
    weights.reduce((most, [kind, weight]) => Math.max(most, weight * stopped[kind][filter]), 0),
  );
}
