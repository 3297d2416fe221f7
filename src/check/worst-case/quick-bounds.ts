// Bounds on a case's leak that need no solver.
import { type AttackSet, isOpen, listedQuotas } from "../../domain/cases.js";
import { destinationKey, trafficOf } from "../../domain/packets.js";
import type { Quota } from "../../domain/plan.js";
import { toBits } from "../../domain/routing.js";
import type { OpenThreat, Scenario } from "../../domain/scenario.js";
import { incidentRoutes } from "../cases/incident-routes.js";
import { workingQuotas } from "../cases/working-filters.js";
import { addTo } from "../graph/graph.js";
import { ShortestPaths } from "../graph/shortest-paths.js";
import { afterLeastFiltering, type Commodity, commoditiesOf, mergeUnfiltered } from "../leak/commodities.js";
import type { Defence } from "../leak/defence.js";
import { boundAtTargets } from "../leak/flow-attacker.js";
import { networkOf } from "../leak/network.js";
import { Routes } from "../routes.js";
import type { DefendedCases } from "./defended-cases.js";

/** Gives a bound for each loss of a threat, from a few searches for them all. It is Infinity where there is no quick one. */
export function threatBounder(cases: DefendedCases): (threat: number) => number[] {
  const { scenario, plan, threats, losses, model } = cases;
  const routes = new Routes(scenario);
  const boundOfAll = ({ id, attacks }: AttackSet): number => {
    if (model !== "node-arc") return Infinity;
    const { weakest, leak } = incidentRoutes(routes, { id, attacks }, listedQuotas(plan, id), losses.slice(1));
    // The route of an attack that falls short with nothing lost is not that of its worst loss.
    if (leak > 0) return Infinity;
    return attacks.reduce((sum, { rate }, at) => sum + Math.max(0, rate - weakest[at].filtered), 0);
  };
  return (index) => {
    const threat = threats[index];
    return isOpen(threat) ? openThreatBounds(cases, routes, threat) : Array(losses.length).fill(boundOfAll(threat));
  };
}

/** A route that passes a lost site met at least the least filtering of any route through it, and loses at most all. */
function openThreatBounds({ scenario, plan, losses }: DefendedCases, routes: Routes, threat: OpenThreat): number[] {
  const { indexOf, graph } = routes;
  const tolls = routes.tollsOf(workingQuotas(scenario, plan.placements, trafficOf(threat)));
  const toll = (node: number): number => tolls.get(node) ?? 0;
  const before = new ShortestPaths(graph).run(threat.sources.map(indexOf), toll).distance;
  const behind = new ShortestPaths(graph, "against").run(threat.targets.map(indexOf), toll).distance;
  const intact = threat.targets.reduce((least, target) => Math.min(least, before[indexOf(target)]), Infinity);
  return losses.map((lost) => {
    const sites = lost.map(indexOf);
    const through = sites.reduce((least, site) => Math.min(least, before[site] + behind[site] - toll(site)), Infinity);
    const held = sites.reduce((sum, site) => sum + toll(site), 0);
    return Math.max(0, threat.rate - Math.min(intact, through - held));
  });
}

/** Gives a bound for each case of one threat, from least-filtered routes. Quotas that it has seen need no new search. */
export function caseBounder(scenario: Scenario): (defence: Defence) => number {
  const network = networkOf(scenario);
  const seen = new Map<string, Commodity>();
  return ({ model, quotas }) => {
    const remains = commoditiesOf(network, model === "pooled", quotas).map((commodity, index, all) => {
      if (all.length === 1) return afterLeastFiltering(network, commodity);
      const key = `${index} ${[...commodity.quotas]}`;
      const left = seen.get(key) ?? afterLeastFiltering(network, commodity);
      seen.set(key, left);
      return left;
    });
    return toBits(boundAtTargets(network, mergeUnfiltered(remains.filter(({ ingresses }) => ingresses.length > 0))));
  };
}

/** The quotas that `after` lacks of `before`. Each Mbps that is taken from a quota adds at most that to the leak. */
export function quotasTaken(before: Defence, after: Defence): number {
  const keyOf = (quota: Quota): string =>
    JSON.stringify([quota.node, before.model === "pooled" ? destinationKey(quota) : quota.attack, quota.route]);
  // Most of a loss's quotas are the intact ones themselves.
  const unmatched = new Set(after.quotas);
  const taken = new Map<string, number>();
  for (const quota of before.quotas) if (!unmatched.delete(quota)) addTo(taken, keyOf(quota), quota.rate);
  for (const quota of unmatched) addTo(taken, keyOf(quota), -quota.rate);
  return [...taken.values()].reduce((sum, rate) => sum + Math.max(0, rate), 0);
}
