import { groupBy } from "../domain/group-by.js";
import { placementKey } from "../domain/placements.js";
import { modelOf, type Placement, type PlanInput } from "../domain/plan.js";
import { type Filter, type NetworkNode, nodeName, ownValue, priceAt, type Scenario } from "../domain/scenario.js";
import { formatNumber } from "../domain/text/format.js";
import { SUM_ERROR } from "../domain/tolerances.js";
import { matchCases } from "./cases/case-list.js";
import { type CaseId, inCase } from "./cases/case-name.js";
import { type CaseQuotas, type Catalogue, loadChecker, quotaNameFaults } from "./quotas.js";
import { RESOURCE_ERROR, STATED_COST_ERROR } from "./tolerances.js";

/** Checks all of a plan but its leak: names, resources, each case's quotas against the filters, and the stated cost. */
export function checkSites(scenario: Scenario, plan: PlanInput): { faults: string[]; cost: number } {
  const catalogue: Catalogue = {
    nodes: new Map(scenario.nodes.map((node) => [node.id, node])),
    filters: new Map(scenario.filters.map((filter) => [filter.id, filter])),
  };
  const model = modelOf(plan);
  const { matched, faults: unmatched } = matchCases(scenario, catalogue.nodes, plan.cases ?? []);
  const cases: (CaseQuotas & CaseId)[] = [{ attacks: scenario.attacks, quotas: plan.quotas ?? [] }, ...matched];
  const name = (id: string): string => nodeName(catalogue.nodes.get(id) as NetworkNode);
  const inEveryCase = (check: (of: CaseQuotas) => string[]): string[] =>
    cases.flatMap((each) => [...new Set(check(each))].map((fault) => inCase(each, name, fault)));
  const unknownNames = [
    ...[...plan.placements, ...(plan.added ?? [])].flatMap((placement) => placementFaults(catalogue, placement)),
    ...unmatched,
    ...inEveryCase((each) => quotaNameFaults(scenario, catalogue, model, each)),
  ];
  if (unknownNames.length > 0) return { faults: [...new Set(unknownNames)], cost: 0 };

  let cost = 0;
  for (const { node, filter, count } of plan.added ?? plan.placements) {
    cost += count * priceAt(catalogue.filters.get(filter) as Filter, catalogue.nodes.get(node) as NetworkNode);
  }
  const faults = [
    ...resourceFaults(catalogue, plan.placements),
    ...inEveryCase(loadChecker(scenario, catalogue, model, plan.placements)),
    ...addedFaults(plan),
  ];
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

function resourceFaults({ nodes, filters }: Catalogue, placements: Placement[]): string[] {
  const faults: string[] = [];
  for (const [id, placed] of groupBy(placements, ({ node }) => node)) {
    const node = nodes.get(id) as NetworkNode;
    if (node.transit && placed.some(({ count }) => count > 0)) {
      faults.push(`Filters are placed at ${nodeName(node)}, which hosts none.`);
    }
    const used = new Map<string, number>();
    for (const { filter, count } of placed) {
      const { uses } = filters.get(filter) as Filter;
      for (const [name, use] of Object.entries(uses)) used.set(name, (used.get(name) ?? 0) + count * use);
    }
    for (const [resource, amount] of used) {
      const has = ownValue(node.resources, resource) ?? 0;
      if (amount <= has + RESOURCE_ERROR + SUM_ERROR * has) continue;
      faults.push(
        `The filters at ${nodeName(node)} use ${formatNumber(amount)} ${resource}, but it has ${formatNumber(has)}.`,
      );
    }
  }
  return faults;
}

function addedFaults({ placements, added = [] }: PlanInput): string[] {
  const left = new Map<string, number>();
  const tally = (placement: Placement, sign: number): number => {
    const key = placementKey(placement);
    left.set(key, (left.get(key) ?? 0) + sign * placement.count);
    return left.get(key) ?? 0;
  };
  for (const placement of placements) tally(placement, 1);
  return added
    .filter((placement) => tally(placement, -1) < 0)
    .map(({ node, filter }) => `The plan adds more of "${filter}" at "${node}" than its placements hold.`);
}
