import { groupBy } from "../../../domain/group-by.js";
import { howManyFit } from "../../../domain/instance.js";
import type { PlanJob } from "../../../domain/search.js";
import type { Counts } from "../../../formulate/sites.js";
import type { TradeoffContext } from "../context.js";
import { PARAMETERS } from "../parameters.js";

/** Hands in an earlier plan, as far as its filters still fit their sites, with the leak that it has now. */
export function startFromGiven(context: TradeoffContext, { placements, quotas }: NonNullable<PlanJob["start"]>): void {
  const { network, cases, archive } = context;
  // A start has no routes, and arc-path's quotas need them.
  if (network.model === "arc-path") return;
  const { scenario, sites } = network.instance;
  const byNode = groupBy(placements, ({ node }) => node);
  const counts: Counts = new Map();
  for (const [node, { offers, room, runningCounts }] of sites.entries()) {
    const here = byNode.get(scenario.nodes[node].id);
    if (!here) continue;
    let left = room;
    const added = offers.map(({ filter, uses }) => {
      const had = here.find((each) => each.filter === scenario.filters[filter].id)?.count ?? 0;
      const count = Math.max(0, Math.min(had - (runningCounts?.[filter] ?? 0), howManyFit(left, uses)));
      left = left.map((amount, resource) => amount - count * uses[resource]);
      return count;
    });
    counts.set(node, added);
  }
  const own = cases.threats.find((threat) => threat.network.threatId === undefined);
  const seconds = PARAMETERS.schedule.exactLeakTime * context.secondsLeft();
  archive.submit({ counts, quotas: own?.quotaIndex.quotasOf(quotas) ?? [] }, seconds);
}
