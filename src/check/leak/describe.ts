import type { TradeoffModel } from "../../domain/plan.js";
import type { Assessment } from "../../domain/results/assessment.js";
import { toBits, type WorstCase } from "../../domain/routing.js";
import type { Scenario } from "../../domain/scenario.js";
import { addTo } from "../graph/graph.js";
import { closeEnough, NEARLY_FULL } from "../tolerances.js";

/** A worst case in the scenario's own names, with what it leaks at each target and the load that it puts on the network. */
export function describeWorstCase(
  scenario: Scenario,
  model: TradeoffModel,
  { leak, reached, pathFlows }: WorstCase,
): Omit<Assessment, "judged" | "stats"> {
  const [rates, leaks] = [new Map<string, number>(), new Map<string, number>()];
  for (const { target, rate } of scenario.attacks) addTo(rates, target, rate);
  const nodeLoads = scenario.nodes.map(() => 0);
  const linkLoads = new Map<string, number>();
  const linkKey = (from: string, to: string): string => JSON.stringify([from, to]);
  const routes = pathFlows.map(({ attack, nodes, sent, left }) => {
    const route = nodes.map((node) => scenario.nodes[node].id);
    nodes.forEach((node, hop) => {
      // In arc-path, filtered traffic loads the whole route.
      const arriving = hop === 0 || model === "arc-path" ? sent : left[hop - 1];
      nodeLoads[node] += arriving;
      if (hop > 0) addTo(linkLoads, linkKey(route[hop - 1], route[hop]), arriving);
    });
    const { id, target } = scenario.attacks[attack];
    const arrives = left[left.length - 1];
    addTo(leaks, target, arrives);
    return { attack: id, route, sent: toBits(sent), left: left.map(toBits), leak: toBits(arrives) };
  });

  const fills = (load: number, limit = Infinity): boolean => load >= limit * (1 - NEARLY_FULL);
  const directions = scenario.links.flatMap((link) =>
    scenario.directed ? [link] : [link, { ...link, from: link.to, to: link.from }],
  );
  return {
    version: 1,
    model,
    status: statusOf({ leak, reached }),
    leak,
    reached,
    targets: [...rates].map(([target, attacked]) => ({
      target,
      attacked: toBits(attacked),
      leak: toBits(leaks.get(target) ?? 0),
    })),
    routes: routes.filter(({ sent }) => sent > 0),
    links: directions.flatMap(({ from, to, bandwidth }) => {
      const load = toBits(linkLoads.get(linkKey(from, to)) ?? 0);
      const limit = bandwidth === undefined ? {} : { bandwidth };
      return load > 0 ? [{ from, to, load, ...limit, full: fills(load, bandwidth) }] : [];
    }),
    nodes: scenario.nodes.flatMap(({ id, forwarding }, node) => {
      const load = toBits(nodeLoads[node]);
      return load > 0 && forwarding !== undefined
        ? [{ node: id, load, forwarding, full: fills(load, forwarding) }]
        : [];
    }),
  };
}

export function statusOf({ leak, reached }: Pick<WorstCase, "leak" | "reached">): Assessment["status"] {
  return leak - reached <= closeEnough(leak) ? "optimal" : "feasible";
}
