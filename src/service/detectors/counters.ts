import { groupBy } from "../../domain/group-by.js";
import { destinationKey } from "../../domain/packets.js";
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

type Report = LimitTraffic & { node: string };

/** Over less time, a few packets would look like a flood. */
const SHORTEST_SECONDS = 0.1;

/** Adds up the reports of each site's agents. */
export function countedOf(reports: Report[]): Counted[] {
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

/** What all sites' counters show of one target and vector, in Mbps. */
export interface Totals {
  dropped: number;
  /** The least that must have arrived. */
  arrived: number;
}

/**
 * Adds up the sites' counters. No packet is dropped twice, but reports are of different moments, so traffic that moves is
 * in two of them for a while. A sum therefore shows what arrived only once it has lasted for `milliseconds`.
 */
export class CounterHistory {
  private sums = new Map<string, { at: number; mbps: number }[]>();

  constructor(private readonly milliseconds: number) {}

  /** By `destinationKey`. */
  read(reports: Report[]): Map<string, Totals> {
    const now = Date.now();
    const before = this.sums;
    this.sums = new Map();
    const totals = new Map<string, Totals>();
    for (const [key, all] of groupBy(reports, destinationKey)) {
      const each = all.flatMap((report) => countedOf([report]));
      const dropped = each.reduce((sum, { droppedMbps }) => sum + droppedMbps, 0);
      const sums = [...(before.get(key) ?? []), { at: now, mbps: dropped }];
      const start = sums.findLastIndex(({ at }) => at <= now - this.milliseconds);
      const recent = sums.slice(Math.max(0, start));
      this.sums.set(key, recent);
      const lasting = start < 0 ? 0 : recent.reduce((least, { mbps }) => Math.min(least, mbps), Infinity);
      // What one site passes another may drop, so that is never added across sites.
      const arrived = each.reduce((most, one) => Math.max(most, one.droppedMbps + one.passedMbps), lasting);
      totals.set(key, { dropped, arrived });
    }
    return totals;
  }
}
