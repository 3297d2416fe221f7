import { hasCases, isOpen, threatsOf } from "../../../domain/cases.js";
import { sharesTime } from "../../../domain/packets.js";
import type { Infeasible, LinkUpgrade, Reason, Unknown } from "../../../domain/plan.js";
import type { Scenario } from "../../../domain/scenario.js";
import { formatNumber, formatResources } from "../../../domain/text/format.js";
import { pricedOverloads } from "../../overloads.js";
import { printable } from "../../terminal-text.js";
import { standingData } from "../cases/standing-data.js";
import type { CheckedPlan } from "../checked-plan.js";
import type { DrawnPath, FaultData, RoutingData, View } from "../data.js";
import { sum } from "../path-flows.js";
import { boundOf } from "../statements/bounds.js";
import { noPlanStatement } from "../statements/no-plan.js";
import { planStatement } from "../statements/plan.js";
import { linkData } from "./link-data.js";
import { indexAmong, lookupOf } from "./lookup.js";
import { routingData } from "./routing-data.js";
import { sitesOf } from "./site-data.js";

const NO_ROUTING: RoutingData = { routing: "none", pathFlows: [], bottlenecks: [] };

/** `plans` is how many share the page. */
export function planView(scenario: Scenario, given: CheckedPlan, plans = 1): View {
  const checked = { ...given, overloadPrice: sum(pricedOverloads(scenario, given.plan), ({ price }) => price) };
  const { plan, model, cost, leak } = checked;
  const sites = sitesOf(scenario, checked);
  const standing = hasCases(scenario) ? standingData(scenario, checked, plans) : undefined;
  const { exposed, loads, overflowing } = linkData(scenario, { ...plan, model });
  return {
    ...(standing ? NO_ROUTING : routingOf(scenario, checked)),
    statement: planStatement(scenario, checked, sites, overflowing),
    point: { cost, leak, gap: boundOf(checked)?.gap },
    sites,
    sharesTime: sharesTime(scenario) || undefined,
    exposed,
    loads,
    standing,
  };
}

function routingOf(scenario: Scenario, { routes, assessment }: CheckedPlan): RoutingData {
  const { node, attack } = lookupOf(scenario);
  if (!routes) return assessment ? routingData(assessment, node, attack) : NO_ROUTING;
  const pathFlows = routes.flatMap(({ attack: id, route, left }): DrawnPath[] => {
    if (route.length === 0) return [];
    // The check has passed, so what is left at the target is only rounding.
    const stopped = left.map((rate) => (rate <= left[left.length - 1] ? 0 : rate));
    return [{ attack: attack(id), route: route.map(node), sent: scenario.attacks[attack(id)].rate, left: stopped }];
  });
  return { routing: "least-filtered", pathFlows, bottlenecks: [] };
}

export function noPlanView(scenario: Scenario, result: Infeasible | Unknown, solved: boolean): View {
  const view: View = { ...NO_ROUTING, statement: noPlanStatement(scenario, result, solved), sites: [], exposed: [] };
  if (result.status === "unknown") return view;
  const { node } = lookupOf(scenario);
  const expansion = result.reason.expansion?.sites.map((site) => ({
    node: node(site.node),
    capacity: site.capacity,
    filters: `${formatNumber(site.count)} × ${printable(site.filter)}`,
    resources: printable(formatResources(site.resources)),
  }));
  return { ...view, expansion, fault: faultOf(scenario, result.reason) };
}

function faultOf(scenario: Scenario, reason: Reason): FaultData {
  const { attacks, nodes, route, threat: id, lost, links = [], upgrades = [] } = reason;
  const blamed: (Pick<LinkUpgrade, "from" | "to"> & Partial<LinkUpgrade>)[] = upgrades.length > 0 ? upgrades : links;
  const { node } = lookupOf(scenario);
  const described = (route ?? nodes).map(node).map((index) => {
    const amounts = Object.entries(scenario.nodes[index].resources).filter(([, amount]) => amount > 0);
    const resources = amounts.map(([name, amount]) => `${formatNumber(amount)} ${printable(name)}`).join(", ");
    return { node: index, resources: resources || "no resources" };
  });
  const threats = threatsOf(scenario);
  const index = id === undefined ? undefined : indexAmong(threats, "threat")(id);
  const threat = index === undefined ? { attacks: scenario.attacks } : threats[index];
  return {
    attacks: isOpen(threat) ? [] : attacks.map(indexAmong(threat.attacks, "attack")),
    nodes: described,
    isRoute: route !== undefined,
    links: blamed.map(({ from, to, bandwidth, before = [] }) => ({
      from: node(from),
      to: node(to),
      bandwidth,
      before: before.map(node),
    })),
    threat: index,
    lost: lost?.map(node),
  };
}
