import { hasCases } from "../../../domain/cases.js";
import { groupBy } from "../../../domain/group-by.js";
import { mergePlacements } from "../../../domain/placements.js";
import type { Placement } from "../../../domain/plan.js";
import { bottlenecksOf } from "../../../domain/results/bottlenecks.js";
import { type Filter, priceAt, type Scenario } from "../../../domain/scenario.js";
import { formatNumber } from "../../../domain/text/format.js";
import { limitsText } from "../../limits-text.js";
import { printable } from "../../terminal-text.js";
import type { CheckedPlan } from "../checked-plan.js";
import type { SiteData } from "../data.js";
import { sum } from "../path-flows.js";
import { siteQuotas } from "../site-quotas.js";
import { lookupOf } from "./lookup.js";

/** Largest capacity first. A standing plan's quotas belong to its cases. */
export function sitesOf(scenario: Scenario, { plan, model }: CheckedPlan): SiteData[] {
  const { node, attack, filter } = lookupOf(scenario);
  const byNode = (placements: Placement[] = []): Map<number, Map<Filter, number>> => {
    const groups = new Map<number, Map<Filter, number>>();
    for (const placement of placements.filter(({ count }) => count > 0)) {
      const [site, type] = [node(placement.node), scenario.filters[filter(placement.filter)]];
      const counts = groups.get(site) ?? new Map<Filter, number>();
      groups.set(site, counts.set(type, (counts.get(type) ?? 0) + placement.count));
    }
    return groups;
  };
  const summary = (counts = new Map<Filter, number>()): { filters: string; count: number } => ({
    filters: [...counts].map(([{ id }, count]) => `${formatNumber(count)} × ${printable(id)}`).join(", "),
    count: sum([...counts], ([, count]) => count),
  });
  const listed = hasCases(scenario) ? undefined : plan.quotas;
  const quotas = siteQuotas(
    (listed ?? []).map((quota) => {
      const { target = "", vector } = model === "pooled" ? quota : scenario.attacks[attack(quota.attack ?? "")];
      return {
        node: node(quota.node),
        target: node(target),
        vector: vector && printable(vector),
        filter: quota.filter && printable(quota.filter),
        rate: quota.rate,
      };
    }),
  );
  const countsPackets = scenario.filters.some(({ packets }) => packets !== undefined);
  const dealt = { ...plan, model, placements: mergePlacements(scenario, plan.placements), quotas: plan.quotas ?? [] };
  const limits = groupBy(countsPackets ? bottlenecksOf(scenario, dealt) : [], (each) => node(each.node));
  const [added, idle] = [byNode(plan.added), byNode(plan.idle)];
  return [...byNode(plan.placements)]
    .map(([site, counts]): SiteData => {
      const paidFor = plan.added ? (added.get(site) ?? []) : counts;
      return {
        node: site,
        ...summary(counts),
        capacity: sum([...counts], ([{ capacity }, count]) => capacity * count),
        cost: sum([...paidFor], ([type, count]) => priceAt(type, scenario.nodes[site]) * count),
        quotas: listed && (quotas.get(site) ?? []),
        limit: printable(limitsText(limits.get(site) ?? [])) || undefined,
        added: plan.added && summary(added.get(site)),
        idle: plan.idle && summary(idle.get(site)),
      };
    })
    .sort((a, b) => b.capacity - a.capacity);
}
