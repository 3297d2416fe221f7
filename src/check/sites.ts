import { formatNumber, formatRate } from "../domain/format.js";
import type { Placement, PlanInput, Quota } from "../domain/plan.js";
import { modelOf } from "../domain/plan.js";
import { type Filter, type NetworkNode, nodeName, ownValue, priceAt, type Scenario } from "../domain/scenario.js";
import { KILOBIT, SUM_ERROR } from "../domain/tolerances.js";
import { RESOURCE_ERROR, STATED_COST_ERROR } from "./tolerances.js";

interface Catalogue {
  nodes: Map<string, NetworkNode>;
  filters: Map<string, Filter>;
}

/** Checks all of a plan but its leak: names, resources, quotas against capacity, and the stated cost. */
export function checkSites(scenario: Scenario, plan: PlanInput): { faults: string[]; cost: number } {
  const catalogue: Catalogue = {
    nodes: new Map(scenario.nodes.map((node) => [node.id, node])),
    filters: new Map(scenario.filters.map((filter) => [filter.id, filter])),
  };
  const quotas = plan.quotas ?? [];
  const unknownNames = [
    ...[...plan.placements, ...(plan.added ?? [])].flatMap((placement) => placementFaults(catalogue, placement)),
    ...quotaFaults(scenario, catalogue, plan),
  ];
  if (unknownNames.length > 0) return { faults: [...new Set(unknownNames)], cost: 0 };

  let cost = 0;
  for (const { node, filter, count } of plan.added ?? plan.placements) {
    cost += count * priceAt(catalogue.filters.get(filter) as Filter, catalogue.nodes.get(node) as NetworkNode);
  }
  const faults = [...loadFaults(catalogue, plan.placements, quotas), ...addedFaults(plan)];
  if (plan.cost !== undefined && !(Math.abs(plan.cost - cost) <= STATED_COST_ERROR * Math.max(1, cost))) {
    faults.push(`The plan states a cost of ${formatNumber(plan.cost)}, but its filters cost ${formatNumber(cost)}.`);
  }
  return { faults, cost };
}

function placementFaults({ nodes, filters }: Catalogue, { node, filter, count }: Placement): string[] {
  if (!nodes.has(node)) return [`"${filter}" is placed at "${node}", which is not a node of the scenario.`];
  if (!filters.has(filter)) return [`"${filter}", placed at "${node}", is not a filter of the scenario.`];
  return Number.isInteger(count) && count >= 0 ? [] : [`${count} of "${filter}" at "${node}" is not a whole count.`];
}

function quotaFaults(scenario: Scenario, { nodes }: Catalogue, plan: PlanInput): string[] {
  const [model, quotas] = [modelOf(plan), plan.quotas ?? []];
  const attacks = new Set(scenario.attacks.map(({ id }) => id));
  return quotas.flatMap(({ node, attack, target, route, rate }) => {
    const place = `A quota at "${node}"`;
    if (!nodes.has(node)) return [`${place} is at no node of the scenario.`];
    if (!(rate >= 0 && rate < Infinity)) return [`${place} has a rate of ${rate}; it must be 0 or more.`];
    if (model === "pooled") {
      return target !== undefined && nodes.has(target) ? [] : [`${place} names no target of the scenario.`];
    }
    if (attack === undefined) return [`${place} names no attack.`];
    if (!attacks.has(attack)) return [`${place} is for "${attack}", which is not an attack of the scenario.`];
    if (model === "arc-path") return route?.includes(node) ? [] : [`${place} does not lie on its own route.`];
    return route ? [`${place} is tied to one route, which only an arc-path plan may do.`] : [];
  });
}

function loadFaults({ nodes, filters }: Catalogue, placements: Placement[], quotas: Quota[]): string[] {
  const sites = new Map<string, { used: Map<string, number>; capacity: number; given: number }>();
  for (const { node } of [...placements, ...quotas]) sites.set(node, { used: new Map(), capacity: 0, given: 0 });
  for (const { node, filter, count } of placements) {
    const [site, type] = [sites.get(node), filters.get(filter)];
    if (!site || !type) continue;
    site.capacity += count * type.capacity;
    for (const [name, use] of Object.entries(type.uses)) site.used.set(name, (site.used.get(name) ?? 0) + count * use);
  }
  for (const { node, rate } of quotas) {
    const site = sites.get(node);
    if (site) site.given += rate;
  }

  const faults: string[] = [];
  for (const [id, { used, capacity, given }] of sites) {
    const node = nodes.get(id) as NetworkNode;
    if (node.transit && capacity > 0) faults.push(`Filters are placed at ${nodeName(node)}, which hosts none.`);
    for (const [resource, amount] of used) {
      const has = ownValue(node.resources, resource) ?? 0;
      if (amount <= has + RESOURCE_ERROR + SUM_ERROR * has) continue;
      faults.push(
        `The filters at ${nodeName(node)} use ${formatNumber(amount)} ${resource}, but it has ${formatNumber(has)}.`,
      );
    }
    if (given > capacity + KILOBIT) {
      faults.push(
        `The quotas at ${nodeName(node)} add up to ${formatRate(given)}, but its filters stop ${formatRate(capacity)}.`,
      );
    }
  }
  return faults;
}

function addedFaults({ placements, added = [] }: PlanInput): string[] {
  const left = new Map<string, number>();
  const tally = ({ node, filter, count }: Placement, sign: number): number => {
    const key = JSON.stringify([node, filter]);
    left.set(key, (left.get(key) ?? 0) + sign * count);
    return left.get(key) ?? 0;
  };
  for (const placement of placements) tally(placement, 1);
  return added
    .filter((placement) => tally(placement, -1) < 0)
    .map(({ node, filter }) => `The plan adds more of "${filter}" at "${node}" than its placements hold.`);
}
