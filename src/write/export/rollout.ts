import { DEFAULT_PACKET_SIZE, destinationKey, sharesTime } from "../../domain/packets.js";
import type { PlanInput, Quota } from "../../domain/plan.js";
import type { Filter, NetworkNode, Scenario } from "../../domain/scenario.js";
import type { SiteLimit } from "../../domain/site-protocol.js";
import { type Destination, destinationsOf, keyOf } from "./destinations.js";

/** The filters of one type at one site. */
export interface FilterGroup {
  filter: Filter;
  count: number;
  /** Those that do not run yet. */
  added: number;
}

/** How much of one destination's attack traffic a site must be able to stop. */
export interface Limit {
  destination: Destination;
  rate: number;
  /** Each filter type's part, by its id. Absent where types differ only in capacity, and share in proportion to it. */
  byFilter?: Map<string, number>;
}

/** What a plan asks of one site. */
export interface SiteRollout {
  node: NetworkNode;
  groups: FilterGroup[];
  capacity: number;
  limits: Limit[];
}

/** The sites of a checked plan, in the scenario's order. `pooled` is its quotas by target, for the scenario's attacks. */
export function rolloutOf(scenario: Scenario, plan: PlanInput, pooled: Quota[]): SiteRollout[] {
  const counts = sumsOf(plan.placements.map(({ node, filter, count }) => [node, filter, count]));
  const added = plan.added ? sumsOf(plan.added.map(({ node, filter, count }) => [node, filter, count])) : counts;
  const limitsAt = sharesTime(scenario) ? limitsByFilter(scenario, pooled) : limitsByTarget(scenario, pooled);
  return scenario.nodes.flatMap((node) => {
    const at = (sums: typeof counts, key: string): number => sums.get(node.id)?.get(key) ?? 0;
    const groups = scenario.filters
      .map((filter) => ({ filter, count: at(counts, filter.id), added: at(added, filter.id) }))
      .filter(({ count }) => count > 0);
    if (groups.length === 0) return [];
    return {
      node,
      groups,
      capacity: groups.reduce((sum, { filter, count }) => sum + filter.capacity * count, 0),
      limits: limitsAt(node.id).filter(({ rate }) => rate > 0),
    };
  });
}

/** All of a target's traffic costs a filter the same time, so its quotas merge, whatever their vectors. */
function limitsByTarget({ nodes }: Scenario, pooled: Quota[]): (site: string) => Limit[] {
  const sums = sumsOf(pooled.map(({ node, target = "", rate }) => [node, target, rate]));
  const targetIds = new Set(pooled.map(({ target }) => target));
  const destinations = nodes.filter(({ id }) => targetIds.has(id)).map((target) => ({ target }));
  return (site) =>
    destinations.map((destination) => ({ destination, rate: sums.get(site)?.get(destination.target.id) ?? 0 }));
}

/** A bit takes more of a filter's time in one vector or type than in another, so only quotas alike in both merge. */
function limitsByFilter(scenario: Scenario, pooled: Quota[]): (site: string) => Limit[] {
  const place = (site: string, key: string): string => `${key}${site}`;
  const sums = sumsOf(
    pooled.map((quota) => [place(quota.node, destinationKey(quota)), quota.filter ?? "", quota.rate]),
  );
  const destinations = destinationsOf(scenario).map((destination) => ({ destination, key: keyOf(destination) }));
  return (site) =>
    destinations.flatMap(({ destination, key }) => {
      const byFilter = sums.get(place(site, key));
      return byFilter ? { destination, byFilter, rate: [...byFilter.values()].reduce((sum, part) => sum + part) } : [];
    });
}

/** The limits of each one of a group's filters. */
export function replicaLimits(site: SiteRollout, group: FilterGroup): SiteLimit[] {
  return site.limits.flatMap((limit) => {
    const { destination, rate, byFilter } = limit;
    const { target, vector, exceptVectors } = destination;
    const share = shareOf(site, limit, group, 1);
    if (byFilter && share === 0) return [];
    return {
      target: target.id,
      prefixes: target.prefixes ?? [],
      vector,
      exceptVectors,
      siteMbps: upToBits(rate),
      typeMbps: byFilter && upToBits(shareOf(site, limit, group)),
      replicaMbps: upToBits(share),
      // By bits alone, packets smaller than those planned for would take the time of the pod's other limits.
      replicaPps: group.filter.packets === undefined ? undefined : packetsIn(share, destination),
    };
  });
}

/** The part of a limit that falls to so many of a group's filters, in Mbps. */
export function shareOf(site: SiteRollout, limit: Limit, { filter, count }: FilterGroup, filters = count): number {
  if (!limit.byFilter) return (limit.rate * filters * filter.capacity) / site.capacity;
  return ((limit.byFilter.get(filter.id) ?? 0) * filters) / count;
}

/** The packets a second in so many Mbps of a destination's smallest packets, rounded up. */
export function packetsIn(rate: number, { packetSize = DEFAULT_PACKET_SIZE }: Destination): number {
  return Math.ceil(Number(((rate * 1e6) / 8 / packetSize).toPrecision(14)));
}

/** Rounds Mbps up to a whole bit/s, so that the parts of a limit never add up to less than it. */
export function upToBits(rate: number): number {
  return Math.max(0, Math.ceil(Number((rate * 1e6).toPrecision(14)))) / 1e6;
}

function sumsOf(entries: [place: string, key: string, amount: number][]): Map<string, Map<string, number>> {
  const sums = new Map<string, Map<string, number>>();
  for (const [place, key, amount] of entries) {
    const here = sums.get(place) ?? new Map<string, number>();
    sums.set(place, here.set(key, (here.get(key) ?? 0) + amount));
  }
  return sums;
}
