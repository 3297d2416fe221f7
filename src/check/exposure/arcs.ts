import type { Scenario } from "../../domain/scenario.js";

/** The directions in which links carry traffic. Nodes are indexes into the scenario. */
export interface Arcs {
  tail: number[];
  head: number[];
  /** Infinity where unlimited. */
  bandwidth: number[];
  /** The arc that runs the other way, or -1. */
  reverse: number[];
  /** By node. */
  leaving: number[][];
  entering: number[][];
}

export function arcsOf({ nodes, links, directed }: Scenario, indexOf: (id: string) => number): Arcs {
  const lists = (): number[][] => nodes.map(() => []);
  const arcs: Arcs = { tail: [], head: [], bandwidth: [], reverse: [], leaving: lists(), entering: lists() };
  const byEnds = new Map<number, number>();
  const add = (tail: number, head: number, bandwidth: number): void => {
    const arc = arcs.tail.push(tail) - 1;
    arcs.head.push(head);
    arcs.bandwidth.push(bandwidth);
    arcs.leaving[tail].push(arc);
    arcs.entering[head].push(arc);
    byEnds.set(tail * nodes.length + head, arc);
  };
  for (const { from, to, bandwidth = Infinity } of links) {
    if (bandwidth === 0) continue;
    add(indexOf(from), indexOf(to), bandwidth);
    if (!directed) add(indexOf(to), indexOf(from), bandwidth);
  }
  arcs.reverse = arcs.tail.map((tail, arc) => byEnds.get(arcs.head[arc] * nodes.length + tail) ?? -1);
  return arcs;
}

/** Marks the arcs after which a route can go on to the target. A route ends there, and meets no node twice. */
export function arcsToward(arcs: Arcs, target: number): Uint8Array {
  const reaching = new Set([target]);
  for (const node of reaching) for (const arc of arcs.entering[node]) reaching.add(arcs.tail[arc]);
  const gate = gatesTo(arcs, target);
  const usable = new Uint8Array(arcs.tail.length);
  arcs.tail.forEach((tail, arc) => {
    if (tail !== target && reaching.has(arcs.head[arc]) && gate[arcs.head[arc]] !== tail) usable[arc] = 1;
  });
  return usable;
}

/** For each node, the nearest that lies on all its ways to the target, by Hopcroft and Tarjan's low points. */
function gatesTo({ tail, head, leaving, entering }: Arcs, target: number): Int32Array {
  const [rank, low, parent, tried] = [0, 0, 0, 0].map(() => new Int32Array(leaving.length));
  const order = [target];
  rank[target] = low[target] = 1;
  parent[target] = -1;
  for (let node = target; node >= 0; ) {
    const at = tried[node]++;
    const outward = leaving[node].length;
    if (at === outward + entering[node].length) {
      if (node !== target) low[parent[node]] = Math.min(low[parent[node]], low[node]);
      node = parent[node];
      continue;
    }
    const next = at < outward ? head[leaving[node][at]] : tail[entering[node][at - outward]];
    if (rank[next] > 0) low[node] = Math.min(low[node], rank[next]);
    else {
      rank[next] = low[next] = order.push(next);
      parent[next] = node;
      node = next;
    }
  }
  const gate = new Int32Array(leaving.length).fill(-1);
  for (const node of order.slice(1)) gate[node] = low[node] >= rank[parent[node]] ? parent[node] : gate[parent[node]];
  return gate;
}
