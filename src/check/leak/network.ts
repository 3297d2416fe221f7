import { arcsOf } from "../../domain/arc-sets/arcs.js";
import type { Scenario } from "../../domain/scenario.js";
import { type Ends, type Graph, graphOf, nodeIndexer } from "../graph/graph.js";

export interface Arc extends Ends {
  bandwidth: number;
  /** The nodes in between, where the arc stands for a chain. */
  via: number[];
}

/** A scenario with its attacks by index. */
export interface Indexed {
  scenario: Scenario;
  indexOf(id: string): number;
  attacks: { source: number; target: number; rate: number }[];
}

/** A scenario as the attacker sees it. */
export interface Network extends Indexed, Graph<Arc> {
  /** By node. Infinity where unlimited. */
  forwarding: number[];
}

/** Each attack must have one source, as `withEntryNodes` sees to. */
export function indexed(scenario: Scenario): Indexed {
  const indexOf = nodeIndexer(scenario);
  const attacks = scenario.attacks.map(({ id, source, sources, target, rate }) => {
    if (sources) throw new Error(`The attacker was given the attack ${id} without a node before its sources.`);
    return { source: indexOf(source), target: indexOf(target), rate };
  });
  return { scenario, indexOf, attacks };
}

/** Links and nodes that carry nothing are left out. */
export function networkOf(scenario: Scenario): Network {
  const forwarding = scenario.nodes.map((node) => node.forwarding ?? Infinity);
  const arcs = arcsOf(scenario)
    .filter(({ from, to, bandwidth }) => Math.min(bandwidth, forwarding[from], forwarding[to]) > 0)
    .map(({ from, to, bandwidth }): Arc => ({ from, to, bandwidth, via: [] }));
  return { ...graphOf(forwarding.length, arcs), ...indexed(scenario), forwarding };
}

/** The same capacities between the `kept` nodes, without dead ends and with each chain as one arc. */
export function withoutChains(network: Network, kept: Set<number>): Network {
  const arcs = [...network.arcs];
  const gone = new Set<number>();
  const touching = network.leaving.map((leaving, node) => [...leaving, ...network.entering[node]]);
  const waiting = [...touching.keys()];
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    if (kept.has(node)) continue;
    const own = touching[node].filter((arc) => !gone.has(arc));
    touching[node] = own;
    const neighbours = new Set(own.map((arc) => (arcs[arc].from === node ? arcs[arc].to : arcs[arc].from)));
    const bypasses = neighbours.size > 2 ? undefined : bypassesOf(node, own, arcs, network.forwarding[node]);
    if (!bypasses) continue;
    for (const arc of own) gone.add(arc);
    for (const bypass of bypasses) {
      touching[bypass.from].push(arcs.length);
      touching[bypass.to].push(arcs.length);
      arcs.push(bypass);
    }
    waiting.push(...neighbours);
  }
  const remaining = arcs.filter((_, arc) => !gone.has(arc));
  return { ...network, ...graphOf(touching.length, remaining) };
}

/** Arcs that can replace a node, unless they would have to share a link or its forwarding. */
function bypassesOf(node: number, own: number[], arcs: Arc[], forwarding: number): Arc[] | undefined {
  const bypasses: Arc[] = [];
  for (const first of own.map((arc) => arcs[arc]).filter(({ to }) => to === node)) {
    for (const second of own.map((arc) => arcs[arc]).filter(({ from }) => from === node)) {
      if (first.from === second.to) continue;
      if (bypasses.some(({ from }) => from === first.from)) return undefined;
      const bandwidth = Math.min(first.bandwidth, second.bandwidth, forwarding);
      bypasses.push({ from: first.from, to: second.to, bandwidth, via: [...first.via, node, ...second.via] });
    }
  }
  return bypasses.reduce((sum, { bandwidth }) => sum + bandwidth, 0) <= forwarding ? bypasses : undefined;
}
