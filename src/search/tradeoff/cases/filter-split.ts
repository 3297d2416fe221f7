import { toBits } from "../../../domain/routing.js";
import { LEAK_SLACK, UNDER_HALF_A_BIT } from "../../../domain/tolerances.js";
import { countsWith, shareTime } from "../../common/sites/time-share.js";
import type { ScaledNetwork } from "../network/scaled-network.js";

/** The Mbps of a commodity's quota that one filter type stops. */
interface Part {
  commodity: number;
  filter: number;
  rate: number;
}

/** Says which of a site's filter types stops each quota, or as much of it as they have time for. `wanted` is by commodity. */
export function splitAmongFilters(
  { instance, commodities }: ScaledNetwork,
  node: number,
  added: number[],
  wanted: Map<number, number>,
): Part[] {
  const { filters } = instance.scenario;
  const counts = countsWith(instance.sites[node], added, filters.length);
  const stopped = commodities.map(({ usage }) => usage.map((use, filter) => filters[filter].capacity / use));
  const loads = new Map([...wanted].filter(([at]) => stopped[at].some((rate, filter) => rate * counts[filter] > 0)));
  if (loads.size === 0) return [];
  const { shares } = shareTime({ kindOf: [], stopped }, loads, counts);
  return filters.flatMap(({ capacity }, filter) => {
    const parts = [...loads]
      .map(([commodity, load]) => ({ commodity, filter, rate: load * (shares.get(commodity)?.[filter] ?? 0) }))
      .map((part) => ({ ...part, rate: toBits(part.rate + UNDER_HALF_A_BIT) }))
      .filter(({ rate }) => rate > 0);
    // Rounding up a bit of small packets can take the time of many.
    const needs = parts.reduce((sum, { commodity, rate }) => sum + rate * commodities[commodity].usage[filter], 0);
    const has = counts[filter] * capacity;
    if (needs <= has + 5 * LEAK_SLACK) return parts;
    return parts
      .map((part) => ({ ...part, rate: toBits((part.rate * has) / needs - UNDER_HALF_A_BIT) }))
      .filter(({ rate }) => rate > 0);
  });
}
