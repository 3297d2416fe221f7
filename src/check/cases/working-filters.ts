import { stoppedBy, type Traffic } from "../../domain/packets.js";
import type { Placement, Quota } from "../../domain/plan.js";
import type { Scenario } from "../../domain/scenario.js";

/** An open threat has no quotas in a plan: every filter stops all of it that it can. These stand for them. */
export function workingQuotas({ filters }: Scenario, placements: Placement[], traffic: Traffic): Quota[] {
  const stops = new Map(filters.map((filter) => [filter.id, stoppedBy(filter, traffic)]));
  return placements
    .map(({ node, filter, count }) => ({ node, filter, rate: count * (stops.get(filter) ?? 0) }))
    .filter(({ rate }) => rate > 0);
}
