import type { PlanInput } from "../../domain/plan.js";
import { modelOf } from "../../domain/plan.js";
import { toBits } from "../../domain/routing.js";
import type { Scenario } from "../../domain/scenario.js";
import { KILOBIT } from "../../domain/tolerances.js";
import { defenceOf } from "../leak/defence.js";
import { arcsOf, arcsToward } from "./arcs.js";
import { inflowFinder } from "./inflow.js";
import { type Commodity, offeredTraffic } from "./offered.js";

/** A direction of a link that attack traffic may fill before it is filtered. */
export interface ExposedLink {
  from: string;
  to: string;
  bandwidth: number;
  /** The most that can be offered to it. */
  offered: number;
}

/**
 * The links that a plan does not keep clear, the most overloaded first. Each is judged alone, on the routing that is worst
 * for it, and by an estimate from above: in doubt a link is listed. The plan must fit the scenario.
 */
export function exposedLinks(scenario: Scenario, plan: PlanInput): ExposedLink[] {
  const { nodes, links, attacks } = scenario;
  const total = attacks.reduce((sum, { rate }) => sum + rate, 0);
  if (!links.some(({ bandwidth = Infinity }) => bandwidth <= total + KILOBIT)) return [];
  const indexes = new Map(nodes.map(({ id }, index) => [id, index]));
  const indexOf = (id: string): number => indexes.get(id) as number;
  const arcs = arcsOf(scenario, indexOf);

  const offered = arcs.tail.map(() => 0);
  const supply = nodes.map(() => 0);
  for (const [target, commodities] of commoditiesByTarget(scenario, plan, indexOf)) {
    const usable = arcsToward(arcs, target);
    for (const commodity of commodities) {
      for (const [node, rate] of commodity.rates) supply[node] += rate;
      const rates = offeredTraffic(arcs, usable, commodity);
      for (let arc = 0; arc < rates.length; arc++) offered[arc] += rates[arc];
    }
  }

  // So far, traffic that can come by several ways was counted on each, and commodities did not share the links.
  const carried = offered.map((rate, arc) => Math.min(rate, arcs.bandwidth[arc]));
  const inflow = inflowFinder(arcs, carried, supply);
  const fills = (rate: number, bandwidth: number): boolean => rate > 0 && rate >= bandwidth - KILOBIT;
  return [...offered.keys()]
    .filter((arc) => fills(offered[arc], arcs.bandwidth[arc]))
    .sort((a, b) => offered[b] / arcs.bandwidth[b] - offered[a] / arcs.bandwidth[a])
    .map((arc) => ({
      from: nodes[arcs.tail[arc]].id,
      to: nodes[arcs.head[arc]].id,
      bandwidth: arcs.bandwidth[arc],
      offered: toBits(inflow(arc, offered[arc])),
    }))
    .filter((link) => fills(link.offered, link.bandwidth))
    .sort((a, b) => b.offered / b.bandwidth - a.offered / a.bandwidth);
}

/** An `arc-path` plan is taken as it would be deployed, with its quotas merged by target. */
function commoditiesByTarget(
  scenario: Scenario,
  plan: PlanInput,
  indexOf: (id: string) => number,
): Map<number, Commodity[]> {
  const { model, quotas } = defenceOf(scenario, plan, modelOf(plan) === "arc-path" ? "pooled" : undefined);
  const add = (amounts: Map<number, number> | undefined, node: string, rate: number): void => {
    amounts?.set(indexOf(node), rate + (amounts.get(indexOf(node)) ?? 0));
  };
  const byKey = new Map<string | undefined, Commodity>();
  const byTarget = new Map(scenario.attacks.map(({ target }): [number, Commodity[]] => [indexOf(target), []]));
  for (const { id, source, target, rate } of scenario.attacks) {
    const key = model === "pooled" ? target : id;
    if (!byKey.has(key)) {
      const commodity = { rates: new Map(), quotas: new Map() };
      byKey.set(key, commodity);
      byTarget.get(indexOf(target))?.push(commodity);
    }
    if (source !== target) add(byKey.get(key)?.rates, source, rate);
  }
  for (const { node, attack, target, rate } of quotas) {
    add(byKey.get(model === "pooled" ? target : attack)?.quotas, node, rate);
  }
  return byTarget;
}
