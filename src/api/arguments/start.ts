import type { PlanInput } from "../../domain/plan.js";
import type { Scenario } from "../../domain/scenario.js";
import type { PlanJob } from "../../domain/search.js";
import { checkPlacements } from "./plan.js";

/** What the search can use of an earlier plan. The scenario may have changed since, so what it lacks is dropped. */
export function checkStart(start: PlanInput, { nodes, filters, attacks }: Scenario): PlanJob["start"] {
  const placements = checkPlacements("start", start);
  const [isNode, isFilter, isAttack] = [nodes, filters, attacks].map((entries) => {
    const ids = new Set<unknown>(entries.map(({ id }) => id));
    return (id: unknown): boolean => ids.has(id);
  });
  const quotas = (Array.isArray(start.quotas) ? start.quotas : [])
    .filter((quota) => isNode(quota?.node) && Number.isFinite(quota.rate) && quota.rate > 0)
    .filter(({ attack, target }) => (attack === undefined ? isNode(target) : isAttack(attack)))
    .filter(({ filter, route }) => route === undefined && (filter === undefined || isFilter(filter)))
    .map(({ node, attack, target, vector, filter, rate }) => ({ node, attack, target, vector, filter, rate }));
  const isWhole = (count: number): boolean => Number.isInteger(count) && count > 0;
  return {
    placements: placements.filter(({ node, filter, count }) => isNode(node) && isFilter(filter) && isWhole(count)),
    quotas,
  };
}
