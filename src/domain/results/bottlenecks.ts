import { isOpen, threatsOf } from "../cases.js";
import { groupBy } from "../group-by.js";
import { quotaTraffic, stoppedBy, type Traffic, trafficOf } from "../packets.js";
import { placementKey } from "../placements.js";
import type { Bottleneck, Plan } from "../plan.js";
import type { Filter, Scenario } from "../scenario.js";

/** Shares are given to a hundredth of a percent, and two that are then equal run out together. */
const SHARE_STEPS = 1e4;

type Shares = Pick<Bottleneck, "bits" | "packets">;

/** For each placement that has work in some case: the most that it uses of its two limits, and which runs out. */
export function bottlenecksOf(
  scenario: Scenario,
  { model, placements, quotas, cases = [] }: Pick<Plan, "model" | "placements" | "quotas" | "cases">,
): Bottleneck[] {
  const types = new Map(scenario.filters.map((filter) => [filter.id, filter]));
  const peaks = new Map(
    placements.map((placement) => [
      placementKey(placement),
      { ...placement, type: types.get(placement.filter) as Filter, bits: 0, packets: 0 },
    ]),
  );
  const carry = (key: string, loads: { rate: number; traffic: Traffic }[]): void => {
    const peak = peaks.get(key);
    if (!peak) return;
    const { capacity, packets = Infinity } = peak.type;
    const sum: Shares = { bits: 0, packets: 0 };
    for (const { rate, traffic } of loads) {
      sum.bits += rate / capacity;
      sum.packets += (rate * 1e6) / 8 / traffic.packetSize / packets;
    }
    peak.bits = Math.max(peak.bits, sum.bits / peak.count);
    peak.packets = Math.max(peak.packets, sum.packets / peak.count);
  };

  const casesOf = groupBy([{ threat: undefined, quotas }, ...cases], ({ threat }) => threat);
  for (const threat of threatsOf(scenario)) {
    if (isOpen(threat)) {
      const traffic = trafficOf(threat);
      for (const [key, { count, type }] of peaks) {
        carry(key, [{ rate: Math.min(threat.rate, count * stoppedBy(type, traffic)), traffic }]);
      }
      continue;
    }
    const trafficFor = quotaTraffic(threat.attacks, model);
    for (const each of casesOf.get(threat.id) ?? []) {
      for (const [key, here] of groupBy(each.quotas, placementKey)) {
        carry(
          key,
          here.map((quota) => ({ rate: quota.rate, traffic: trafficFor(quota) })),
        );
      }
    }
  }
  return [...peaks.values()]
    .filter(({ bits }) => bits > 0)
    .map(({ node, filter, ...peak }) => {
      const [bits, packets] = [peak.bits, peak.packets].map((share) => Math.round(share * SHARE_STEPS) / SHARE_STEPS);
      const larger = peak.packets > peak.bits ? "packets" : "bits";
      return { node, filter, limit: bits === packets && bits > 0 ? "both" : larger, bits, packets };
    });
}
