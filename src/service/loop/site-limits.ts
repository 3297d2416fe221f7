// From quotas by attack to shares by match, and from those to the limits that an agent gets.
import { groupBy } from "../../domain/group-by.js";
import { destinationKey, sharesTime } from "../../domain/packets.js";
import type { SiteLimits } from "../../domain/site-protocol.js";
import { type Limit, replicaLimits, upToBits } from "../../write/export/rollout.js";
import type { Network } from "../network.js";
import type { LivePlan } from "./allocate.js";
import type { Match } from "./demand.js";
import { type Handout, type Share, shareKey, type Wanted } from "./handover.js";

/** Quotas for traffic that `matches` lacks are not handed out. */
export function wantedOf({ scenario, plan }: LivePlan, matches: Map<string, Match>): Wanted {
  const byType = sharesTime(scenario);
  const matchOf = new Map<string | undefined, Match | undefined>(
    scenario.attacks.map((attack) => [attack.id, matches.get(destinationKey(attack))]),
  );
  const quotasAt = groupBy(plan.quotas, ({ node }) => node);
  const sites: Wanted["sites"] = new Map();
  for (const [node, placements] of groupBy(plan.placements, ({ node }) => node)) {
    const parts = (quotasAt.get(node) ?? []).flatMap(({ attack, filter, rate }): Share | [] => {
      const match = matchOf.get(attack);
      return match && rate > 0 ? { match, filter: byType ? filter : undefined, rate } : [];
    });
    const shares = [...groupBy(parts, shareKey).values()].map((all) => ({ ...all[0], rate: upToBits(sumOf(all)) }));
    sites.set(node, { placements, shares });
  }
  return { scenario, matches, sites };
}

export function limitsOf({ scenario, nodes }: Network, id: string, handout: Handout): SiteLimits["filters"] {
  const node = nodes.get(id);
  if (!node) return [];
  const groups = handout.placements.flatMap(({ filter: type, count }) =>
    scenario.filters.filter(({ id }) => id === type).map((filter) => ({ filter, count, added: 0 })),
  );
  const limits = [...groupBy(handout.shares, ({ match }) => destinationKey(match)).values()].map((shares): Limit => {
    const { target, prefixes, ...traffic } = shares[0].match;
    return {
      destination: { ...traffic, target: { id: target, prefixes, resources: {} } },
      rate: sumOf(shares),
      byFilter: sharesTime(scenario) ? new Map(shares.map(({ filter = "", rate }) => [filter, rate])) : undefined,
    };
  });
  const capacity = groups.reduce((sum, { filter, count }) => sum + filter.capacity * count, 0);
  const site = { node, groups, capacity, limits };
  return groups.map((group) => ({ filter: group.filter.id, count: group.count, limits: replicaLimits(site, group) }));
}

export function sumOf(shares: Share[]): number {
  return shares.reduce((sum, { rate }) => sum + rate, 0);
}
