import { arcsOf } from "../domain/arc-sets/arcs.js";
import type { Overload, PlanInput } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";

/** The overloads of a plan that has passed its check, the dearest first. */
export function pricedOverloads(
  scenario: Scenario,
  { overloads = [] }: PlanInput,
): (Overload & { spare: number; price: number })[] {
  if (overloads.length === 0) return [];
  const { nodes } = scenario;
  const arcs = new Map(arcsOf(scenario).map((arc) => [JSON.stringify([nodes[arc.from].id, nodes[arc.to].id]), arc]));
  return overloads
    .flatMap((overload) => {
      const arc = arcs.get(JSON.stringify([overload.from, overload.to]));
      return arc ? { ...overload, spare: arc.spare, price: arc.penalty * overload.rate } : [];
    })
    .sort((a, b) => b.price - a.price);
}
