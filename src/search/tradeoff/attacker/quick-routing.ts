import type { Instance } from "../../../domain/instance.js";
import type { Quota, TradeoffModel } from "../../../domain/plan.js";
import type { PathFlow } from "../../../domain/routing.js";
import { NEAR_ZERO } from "../../../domain/tolerances.js";
import { Random } from "../../common/random.js";
import { WorkMeter } from "../../common/work-meter.js";
import type { TradeoffContext } from "../context.js";
import { QuotaIndex, type Quotas } from "../network/quota-index.js";
import { type ScaledNetwork, scaledNetworksOf } from "../network/scaled-network.js";
import { NOISE } from "../network/units.js";
import { RoutingHeuristic } from "./routing-heuristic.js";

/** A routing that leaks much, to show while the exact attacker works or where it cannot finish. */
export function quickRouting(instance: Instance, model: TradeoffModel, named: Quota[], seconds: number): PathFlow[] {
  const [network] = scaledNetworksOf(instance, model);
  const end = performance.now() + 1000 * seconds;
  const tools = { network, quotaIndex: new QuotaIndex(network), random: new Random(0), meter: new WorkMeter() };
  return routingAgainst(tools, named, { runs: 30, tries: 40, isOver: () => performance.now() >= end });
}

/** The best routing of one plain run of the heuristic and some that reroute. */
export function routingAgainst(
  { network, quotaIndex, random, meter }: Pick<TradeoffContext, "network" | "quotaIndex" | "random" | "meter">,
  named: Quota[],
  { runs, tries, isOver }: { runs: number; tries: number; isOver?(): boolean },
): PathFlow[] {
  // The exact arc-path attacker has a routing from its first step.
  if (network.model === "arc-path") return [];
  const quotas = quotaIndex.quotasOf(named);
  const heuristic = new RoutingHeuristic(network, quotaIndex, random, meter);
  let best = { leak: heuristic.run(quotas, 0, 0), flows: heuristic.flows() };
  for (let run = 0; run < runs && !isOver?.(); run++) {
    const leak = heuristic.run(quotas, tries, (run % 3) / 3);
    if (leak > best.leak) best = { leak, flows: heuristic.flows() };
  }
  return [...best.flows].flatMap(([commodity, loads]) =>
    pathFlowsWithin(network, quotaIndex, quotas, commodity, loads),
  );
}

/** Sends along the loaded arcs, one path at a time. The first paths through a node use up its quota. */
function pathFlowsWithin(
  network: ScaledNetwork,
  quotaIndex: QuotaIndex,
  quotas: Quotas,
  commodity: number,
  loads: Map<number, number>,
): PathFlow[] {
  const { entryVertex, leaving, head, attacks, rateUnit, commodities } = network;
  const tolls = new Map([...quotaIndex.owners[commodity].cells].map(([node, cell]) => [node, quotas[cell] ?? 0]));
  const pathFlows: PathFlow[] = [];
  for (const attack of commodities[commodity].attacks) {
    const { source, target, rate } = attacks[attack];
    for (let unsent = rate; unsent > NOISE; ) {
      const [vertices, arcs] = [[entryVertex[source]], [] as number[]];
      let [sent, taken] = [unsent, 0];
      for (let vertex = vertices[0]; ; vertices.push(vertex)) {
        taken += tolls.get(vertex) ?? 0;
        const arc = leaving[vertex].find((arc) => (loads.get(arc) ?? 0) > NOISE && !vertices.includes(head[arc]));
        if (arc === undefined) break;
        sent = Math.min(sent, taken + (loads.get(arc) ?? 0));
        arcs.push(arc);
        vertex = head[arc];
      }
      if (vertices.at(-1) !== target) sent = Math.min(sent, taken);
      if (sent <= NOISE || (arcs.length === 0 && vertices[0] !== target)) break;
      unsent -= sent;
      const pathFlow: PathFlow = { attack, nodes: [], sent: sent * rateUnit, left: [] };
      for (let [hop, left] = [0, sent]; hop < vertices.length && left > 0; hop++) {
        const stopped = Math.min(left, tolls.get(vertices[hop]) ?? 0);
        if (stopped > 0) tolls.set(vertices[hop], (tolls.get(vertices[hop]) ?? 0) - stopped);
        left = left - stopped > NEAR_ZERO ? left - stopped : 0;
        if (hop < arcs.length) loads.set(arcs[hop], (loads.get(arcs[hop]) ?? 0) - left);
        if (vertices[hop] >= entryVertex.length) continue;
        pathFlow.nodes.push(vertices[hop]);
        pathFlow.left.push(left * rateUnit);
      }
      pathFlows.push(pathFlow);
    }
  }
  return pathFlows;
}
