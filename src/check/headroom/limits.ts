import { groupBy } from "../../domain/group-by.js";
import { sharesTime, stoppedBy, type Traffic } from "../../domain/packets.js";
import type { Placement } from "../../domain/plan.js";
import type { WeakSpot } from "../../domain/results/headroom.js";
import type { Filter, Scenario } from "../../domain/scenario.js";

/**
 * Says what runs out at some nodes after a loss: packets, if they hold any working filter there below its capacity.
 * It says nothing where filters differ in capacity alone, or where there is no filter but one would help.
 */
export function limitFinder(
  scenario: Scenario,
  placements: Placement[],
): (nodes: string[], lost: string[], traffic: Traffic[]) => Pick<WeakSpot, "limit"> {
  if (!sharesTime(scenario)) return () => ({});
  const types = new Map(scenario.filters.map((filter) => [filter.id, filter]));
  const placedAt = groupBy(
    placements.filter(({ count }) => count > 0),
    ({ node }) => node,
  );
  return (nodes, lost, traffic) => {
    const placed = nodes.flatMap((node) => (lost.includes(node) ? [] : (placedAt.get(node) ?? [])));
    const working = [...new Set(placed.map(({ filter }) => types.get(filter) as Filter))];
    const candidates = working.length > 0 ? working : scenario.filters;
    if (traffic.some((each) => candidates.every((filter) => stoppedBy(filter, each) === 0))) return { limit: "vector" };
    if (working.length === 0) return {};
    const isHeld = (filter: Filter): boolean =>
      traffic.map((each) => stoppedBy(filter, each)).some((rate) => rate > 0 && rate < filter.capacity);
    return { limit: working.some(isHeld) ? "packets" : "bits" };
  };
}
