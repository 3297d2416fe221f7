import type { Instance } from "../../../domain/instance.js";
import type { Quota, TradeoffModel } from "../../../domain/plan.js";
import type { Strand } from "../../../domain/routing.js";
import { type Quotas, Slots } from "../quota-index.js";
import { seededRandom } from "../random.js";
import { type Arena, arenaOf, NOISE } from "../scaled-network.js";
import { Raider } from "./routing-heuristic.js";

/** A routing that leaks much, to show while the exact attacker works or where it cannot finish. */
export function quickRouting(instance: Instance, model: TradeoffModel, named: Quota[], seconds: number): Strand[] {
  // The exact arc-path attacker has a routing from its first step.
  if (model === "arc-path") return [];
  const arena = arenaOf(instance, model);
  const slots = new Slots(arena);
  const quotas = slots.quotasOf(named);
  const raider = new Raider(arena, slots, seededRandom(0));
  const end = performance.now() + 1000 * seconds;
  let best = { leak: raider.raid(quotas, 0, 0), flows: raider.flows() };
  for (let raid = 0; raid < 30 && performance.now() < end; raid++) {
    const leak = raider.raid(quotas, 40, (raid % 3) / 3);
    if (leak > best.leak) best = { leak, flows: raider.flows() };
  }
  return [...best.flows].flatMap(([stream, loads]) => strandsWithin(arena, slots, quotas, stream, loads));
}

/** Sends along the loaded arcs, one path at a time. The first paths through a node use up its quota. */
function strandsWithin(
  arena: Arena,
  slots: Slots,
  quotas: Quotas,
  stream: number,
  loads: Map<number, number>,
): Strand[] {
  const { gate, leaving, head, instance, rateUnit, streams } = arena;
  const tolls = new Map([...slots.owners[stream].slots].map(([node, slot]) => [node, quotas[slot] ?? 0]));
  const strands: Strand[] = [];
  for (const attack of streams[stream].attacks) {
    const { source, target, rate } = instance.attacks[attack];
    for (let unsent = rate; unsent > NOISE; ) {
      const [vertices, arcs] = [[gate[source]], [] as number[]];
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
      const strand: Strand = { attack, nodes: [], sent: sent * rateUnit, left: [] };
      for (let [hop, left] = [0, sent]; hop < vertices.length && left > 0; hop++) {
        const stopped = Math.min(left, tolls.get(vertices[hop]) ?? 0);
        if (stopped > 0) tolls.set(vertices[hop], (tolls.get(vertices[hop]) ?? 0) - stopped);
        left = left - stopped > 1e-12 ? left - stopped : 0;
        if (hop < arcs.length) loads.set(arcs[hop], (loads.get(arcs[hop]) ?? 0) - left);
        if (vertices[hop] >= gate.length) continue;
        strand.nodes.push(vertices[hop]);
        strand.left.push(left * rateUnit);
      }
      strands.push(strand);
    }
  }
  return strands;
}
