import { exposedLinks } from "../../check/exposure/exposed-links.js";
import { InputError } from "../../domain/errors.js";
import { formatNumber, formatResources } from "../../domain/format.js";
import type { Infeasible, Placement, Unknown } from "../../domain/plan.js";
import { type Filter, priceAt, type Scenario } from "../../domain/scenario.js";
import { printable } from "../terminal-text.js";
import { boundOf } from "./bounds.js";
import type { CheckedPlan } from "./checked-plan.js";
import type { Bottleneck, DrawnPath, SiteData, View } from "./data.js";
import { sum } from "./path-flows.js";
import { noPlanStatement, planStatement } from "./statements.js";

type IndexOf = (id: string) => number;

/** The index of an id. One that the scenario lacks is refused. */
export function lookupOf(scenario: Scenario): Record<"node" | "attack" | "filter", IndexOf> {
  const among = (items: { id: string }[], kind: string): IndexOf => {
    const indexes = new Map(items.map(({ id }, index) => [id, index]));
    return (id) => {
      const index = indexes.get(id);
      if (index !== undefined) return index;
      throw new InputError(`The scenario has no ${kind} "${id}". Give the scenario that the plan was made for.`);
    };
  };
  return {
    node: among(scenario.nodes, "node"),
    attack: among(scenario.attacks, "attack"),
    filter: among(scenario.filters, "filter"),
  };
}

export function planView(scenario: Scenario, checked: CheckedPlan): View {
  const { node, attack } = lookupOf(scenario);
  const { routes, assessment, cost, leak } = checked;
  const sites = sitesOf(scenario, checked);
  const leastFiltered = routes?.flatMap(({ attack: id, route, left }): DrawnPath[] => {
    if (route.length === 0) return [];
    // The check has passed, so what is left at the target is only rounding.
    const stopped = left.map((rate) => (rate <= left[left.length - 1] ? 0 : rate));
    return [{ attack: attack(id), route: route.map(node), sent: scenario.attacks[attack(id)].rate, left: stopped }];
  });
  const worst = assessment?.routes.map(
    ({ attack: id, route, sent, left }): DrawnPath => ({
      attack: attack(id),
      route: route.map(node),
      sent: toBits(sent),
      left: left.map(toBits),
    }),
  );
  const bottlenecks: Bottleneck[] = [
    ...(assessment?.links ?? [])
      .filter(({ full }) => full)
      .map(({ from, to, load, bandwidth = load }) => ({ from: node(from), to: node(to), limit: bandwidth })),
    ...(assessment?.nodes ?? [])
      .filter(({ full }) => full)
      .map(({ node: id, forwarding }) => ({ from: node(id), limit: forwarding })),
  ];
  let routing: View["routing"] = routes ? "least-filtered" : "none";
  if (assessment) routing = assessment.status === "optimal" ? "worst" : "worst-found";
  const exposed = exposedLinks(scenario, { ...checked.plan, model: checked.model }).map((link) => ({
    ...link,
    from: node(link.from),
    to: node(link.to),
  }));
  return {
    routing,
    statement: planStatement(scenario, checked, sites, exposed.length),
    point: { cost, leak, gap: boundOf(checked)?.gap },
    sites,
    pathFlows: leastFiltered ?? worst ?? [],
    bottlenecks,
    exposed,
  };
}

export function noPlanView(scenario: Scenario, result: Infeasible | Unknown, solved: boolean): View {
  const statement = noPlanStatement(scenario, result, solved);
  const view: View = { routing: "none", statement, sites: [], pathFlows: [], bottlenecks: [], exposed: [] };
  if (result.status === "unknown") return view;
  const { node, attack } = lookupOf(scenario);
  const { attacks, nodes, route } = result.reason;
  const described = (route ?? nodes).map(node).map((index) => {
    const amounts = Object.entries(scenario.nodes[index].resources).filter(([, amount]) => amount > 0);
    const resources = amounts.map(([name, amount]) => `${formatNumber(amount)} ${printable(name)}`).join(", ");
    return { node: index, resources: resources || "no resources" };
  });
  const expansion = result.reason.expansion?.sites.map((site) => ({
    node: node(site.node),
    capacity: site.capacity,
    filters: `${formatNumber(site.count)} × ${printable(site.filter)}`,
    resources: printable(formatResources(site.resources)),
  }));
  return {
    ...view,
    expansion,
    fault: { attacks: attacks.map(attack), nodes: described, isRoute: route !== undefined },
  };
}

/** Rounds to 1 bit/s, which hides a solver's noise and keeps the page small. */
function toBits(rate: number): number {
  return Math.round(rate * 1e6) / 1e6;
}

/** Largest capacity first. */
function sitesOf(scenario: Scenario, { plan }: CheckedPlan): SiteData[] {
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
  const quotas = new Map<number, Map<number, number>>();
  for (const quota of plan.quotas ?? []) {
    const target = node(quota.target ?? scenario.attacks[attack(quota.attack ?? "")].target);
    const rates = quotas.get(node(quota.node)) ?? new Map<number, number>();
    quotas.set(node(quota.node), rates.set(target, toBits((rates.get(target) ?? 0) + quota.rate)));
  }
  const [added, idle] = [byNode(plan.added), byNode(plan.idle)];
  return [...byNode(plan.placements)]
    .map(([site, counts]): SiteData => {
      const paidFor = plan.added ? (added.get(site) ?? []) : counts;
      return {
        node: site,
        ...summary(counts),
        capacity: sum([...counts], ([{ capacity }, count]) => capacity * count),
        cost: sum([...paidFor], ([type, count]) => priceAt(type, scenario.nodes[site]) * count),
        quotas: plan.quotas && [...(quotas.get(site) ?? [])].sort((a, b) => b[1] - a[1]),
        added: plan.added && summary(added.get(site)),
        idle: plan.idle && summary(idle.get(site)),
      };
    })
    .sort((a, b) => b.capacity - a.capacity);
}
