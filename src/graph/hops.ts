import type { Graph, Instance } from "../domain/instance.js";

export const UNREACHED = -1;

/** `positions` gives each arc's number in the reversed graph. */
export function reversed({ nodeCount, first, head }: Graph): Graph & { positions: Int32Array } {
  const starts = new Int32Array(nodeCount + 1);
  for (let arc = 0; arc < head.length; arc++) starts[head[arc] + 1]++;
  for (let node = 0; node < nodeCount; node++) starts[node + 1] += starts[node];
  const [next, tails, positions] = [starts.slice(), new Int32Array(head.length), new Int32Array(head.length)];
  for (let node = 0; node < nodeCount; node++) {
    for (let arc = first[node]; arc < first[node + 1]; arc++) {
      positions[arc] = next[head[arc]]++;
      tails[positions[arc]] = node;
    }
  }
  return { nodeCount, first: starts, head: tails, positions };
}

/** The attacks that have a rate and can reach their target. Most do so through the first target, which one search shows. */
export function routedAttacks({ graph, attacks }: Pick<Instance, "graph" | "attacks">): number[] {
  if (attacks.length === 0) return [];
  const backwards = reversed(graph);
  const [fromHub, toHub] = [graph, backwards].map((arcs) => hopsFrom(arcs, attacks[0].target));
  return [...attacks.keys()].filter((attack) => {
    const { sources, target, rate } = attacks[attack];
    const reaches = (hops: Int32Array): boolean => sources.some((source) => hops[source] !== UNREACHED);
    return rate > 0 && ((fromHub[target] !== UNREACHED && reaches(toHub)) || reaches(hopsFrom(backwards, target)));
  });
}

/** The fewest hops from `start` to each node. */
export function hopsFrom({ nodeCount, first, head }: Graph, start: number): Int32Array {
  const hops = new Int32Array(nodeCount).fill(UNREACHED);
  const queue = new Int32Array(nodeCount);
  hops[start] = 0;
  queue[0] = start;
  for (let read = 0, size = 1; read < size; read++) {
    const node = queue[read];
    for (let arc = first[node]; arc < first[node + 1]; arc++) {
      if (hops[head[arc]] !== UNREACHED) continue;
      hops[head[arc]] = hops[node] + 1;
      queue[size++] = head[arc];
    }
  }
  return hops;
}
