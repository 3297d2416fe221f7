import { addTo, graphOf, nodeIndexer } from "../../check/graph/graph.js";
import { MaxFlow } from "../../check/graph/max-flow.js";
import { arcsOf } from "../../domain/arc-sets/arcs.js";
import { groupBy } from "../../domain/group-by.js";
import type { Plan } from "../../domain/plan.js";
import { type Scenario, sourcesOf } from "../../domain/scenario.js";
import { LOAD_SLACK } from "../../domain/tolerances.js";

/** Arcs to look at: about a tenth of a second. Sites that are left after that count as getting all that is sent. */
const WORK = 3e6;

/**
 * By node id: the most that a site may have to filter of the scenario's own attacks. A trade-off plan deals spare
 * capacity as quotas too, so there each target's quota counts only as far as links can bring its traffic to the site.
 */
export function siteLoads(scenario: Scenario, { model, quotas }: Plan): Map<string, number> {
  const loads = new Map<string, number>();
  if (model === "full") {
    for (const { node, rate } of quotas) addTo(loads, node, rate);
    return loads;
  }
  const indexOf = nodeIndexer(scenario);
  const graph = graphOf(scenario.nodes.length, arcsOf(scenario));
  let work = WORK;
  const reachOf = (target?: string): ((site: string, most: number) => number) => {
    const supply = new Map<number, number>();
    const attacks = scenario.attacks.filter((attack) => (target ?? attack.target) === attack.target);
    for (const attack of attacks) for (const source of sourcesOf(attack)) addTo(supply, indexOf(source), attack.rate);
    const sent = attacks.reduce((sum, { rate }) => sum + rate, 0);
    const end = target === undefined ? -1 : indexOf(target);
    // Traffic goes no further than its target.
    const bandwidths = work > 0 ? graph.arcs.map(({ from, bandwidth }) => (from === end ? 0 : bandwidth)) : [];
    const flow = new MaxFlow(graph, bandwidths, LOAD_SLACK);
    work -= bandwidths.length;
    return (site, most) => {
      flow.work = bandwidths.length < graph.arcs.length ? -1 : work;
      const reach = flow.run((node) => supply.get(node) ?? 0, [indexOf(site)], Math.min(most, sent));
      work = flow.work;
      return reach;
    };
  };
  const targets = new Map(scenario.attacks.map(({ id, target }) => [id, target]));
  for (const [target, dealt] of groupBy(quotas, ({ attack = "", target }) => target ?? targets.get(attack))) {
    const [reach, bySite] = [reachOf(target), new Map<string, number>()];
    for (const { node, rate } of dealt) addTo(bySite, node, rate);
    for (const [site, quota] of bySite) addTo(loads, site, reach(site, quota));
  }
  const reach = reachOf();
  for (const [site, load] of loads) loads.set(site, reach(site, load));
  return loads;
}
