import { groupBy } from "../../domain/group-by.js";
import type { LimitTraffic } from "../../domain/site-protocol.js";

/** What one site's counters show of one limit. */
export interface Counted {
  node: string;
  target: string;
  vector?: string;
  droppedMbps: number;
  droppedPps: number;
  passedMbps: number;
}

/** Over less time, a few packets would look like a flood. */
const SHORTEST_SECONDS = 0.1;

/** Adds up the reports of each site's agents. */
export function countedOf(reports: (LimitTraffic & { node: string })[]): Counted[] {
  const groups = groupBy(reports, ({ node, target, vector }) => JSON.stringify([node, target, vector]));
  return [...groups.values()].map((group) => {
    const [{ node, target, vector }] = group;
    const perSecond = (key: "droppedBytes" | "droppedPackets" | "passedBytes"): number =>
      group.reduce((sum, report) => sum + report[key] / Math.max(SHORTEST_SECONDS, report.seconds), 0);
    return {
      node,
      target,
      vector,
      droppedMbps: (perSecond("droppedBytes") * 8) / 1e6,
      droppedPps: perSecond("droppedPackets"),
      passedMbps: (perSecond("passedBytes") * 8) / 1e6,
    };
  });
}

/**
 * The least that must have arrived for one limit, by all of its sites' counters. No packet is dropped twice, but what one
 * site passes another may drop.
 */
export function arrivedMbps(sites: Counted[]): number {
  return Math.max(droppedMbps(sites), ...sites.map((site) => site.droppedMbps + site.passedMbps));
}

export function droppedMbps(sites: Counted[]): number {
  return sites.reduce((sum, site) => sum + site.droppedMbps, 0);
}
