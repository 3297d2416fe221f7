// What must be added to a scenario that has no plan.
//
// Suppose that, with every site full, an allocation leaves u[k] of each attack k unfiltered. Then u[k] more capacity at a
// node that lies on all of k's routes completes it. For the allocation that leaves the least, no smaller sum will do: a
// site's dual price need never pass 1, the price of an unfiltered Mbps, so one more Mbps anywhere saves at most one.
import type { Graph } from "../../../domain/instance.js";
import type { Expansion, SiteExpansion } from "../../../domain/plan.js";
import { ownValue, priceAt } from "../../../domain/scenario.js";
import { LOAD_SLACK } from "../../../domain/tolerances.js";
import type { Allocation } from "../../common/barriers/allocation.js";
import type { WeakRoute } from "../../common/reasons.js";
import { RESOURCE_DECIMALS } from "../../common/remedies.js";
import { largestMix } from "../../common/sites/filter-mixes.js";
import type { FullContext } from "../context.js";

/**
 * For a way to fill the sites, which `isLeast` if none leaves less unfiltered. The argument above needs filters that are
 * all alike, and one source and one target to each attack. Without a filter type, nothing would help.
 */
export function leastExpansion(
  context: FullContext,
  filling: Allocation,
  isLeast: boolean,
  weakRoutes = new Map<number, WeakRoute>(),
): { expansion?: Expansion } {
  const { scenario, attacks, kinds } = context.instance;
  if (kinds || scenario.filters.length === 0 || attacks.some(({ sources, arcs }) => arcs || sources.length > 1))
    return {};
  const unfiltered = new Map<number, number>();
  // No attack can do with less than its weakest route lacks, so a filling that leaves only that much is the least too.
  let meetsFloors = true;
  attacks.forEach(({ rate: whole }, attack) => {
    const left = filling[attack].reduce((sum, { rate }) => sum - rate, whole);
    const floor = whole - (weakRoutes.get(attack)?.total ?? whole);
    if (left > floor + LOAD_SLACK) meetsFloors = false;
    if (left > LOAD_SLACK || floor > 0) unfiltered.set(attack, Math.max(left, floor));
  });
  const sites = [...sitesFor(context, unfiltered)].sort(([a, more], [b, less]) => less - more || a - b);
  return {
    expansion: {
      least: isLeast || meetsFloors,
      sites: sites.map(([node, capacity]) => siteExpansion(context, node, capacity)),
    },
  };
}

/** Gathers the capacity on few sites, so that little is lost to whole filters. Sites that hold filters today go first. */
function sitesFor({ instance, curves, routes }: FullContext, unfiltered: Map<number, number>): Map<number, number> {
  const noTolls = new Float64Array(instance.graph.nodeCount);
  const served = new Map<number, number>();
  const choices = [...unfiltered].map(([attack, rate]) => {
    const nodes = unavoidable(instance.graph, routes.find(instance.attacks[attack], noTolls).route);
    for (const node of nodes) served.set(node, rate + (served.get(node) ?? 0));
    const hosts = nodes.filter((node) => curves.mostAt(node) > 0);
    return { rate, nodes: hosts.length > 0 ? hosts : nodes };
  });
  const sites = new Map<number, number>();
  for (const { rate, nodes } of choices) {
    const most = nodes.reduce((most, node) => Math.max(most, served.get(node) ?? 0), 0);
    const best = nodes.filter((node) => served.get(node) === most);
    const site = best.find((node) => sites.has(node)) ?? best[0];
    sites.set(site, rate + (sites.get(site) ?? 0));
  }
  return sites;
}

/** The nodes of a route that no detour between its ends passes by. */
function unavoidable({ first, head }: Graph, route: number[]): number[] {
  const positions = new Map(route.map((node, position) => [node, position]));
  const seen = new Set(route);
  let furthest = 0;
  return route.filter((start, position) => {
    const isPassed = furthest > position;
    const queue = [start];
    for (const node of queue) {
      for (const next of head.subarray(first[node], first[node + 1])) {
        furthest = Math.max(furthest, positions.get(next) ?? 0);
        if (!seen.has(next)) queue.push(next);
        seen.add(next);
      }
    }
    return !isPassed;
  });
}

/** The cheapest filters of one type for the capacity, and the resources that they need beyond what a full site has left. */
function siteExpansion({ instance, curves, solver }: FullContext, node: number, capacity: number): SiteExpansion {
  const [site, { nodes, filters }] = [instance.sites[node], instance.scenario];
  const [{ filter, count }] = filters
    .map((filter) => {
      const count = Math.max(1, Math.ceil((capacity - LOAD_SLACK) / filter.capacity));
      return { filter, count, cost: count * priceAt(filter, nodes[node]) };
    })
    .sort((a, b) => a.cost - b.cost || a.count * a.filter.capacity - b.count * b.filter.capacity);
  const { counts } = largestMix(site, curves.demand, solver);
  const resources = instance.resources.map((name, resource): [string, number] => {
    const used = site.offers.reduce((sum, { uses }, offer) => sum + counts[offer] * uses[resource], 0);
    const missing = used + count * (ownValue(filter.uses, name) ?? 0) - site.room[resource];
    return [name, Number(missing.toFixed(RESOURCE_DECIMALS))];
  });
  return {
    node: nodes[node].id,
    capacity: Number(capacity.toFixed(6)),
    filter: filter.id,
    count,
    resources: Object.fromEntries(resources.filter(([, amount]) => amount > 0)),
  };
}
