// `routing: any`. A simple path crosses the biconnected blocks between its ends in order. It never returns to the node
// by which it entered a block, nor goes on inside a block from the node by which it must leave.

import { groupBy } from "../group-by.js";
import type { Adjacency, ArcMarker } from "./adjacency.js";

/** A depth-first forest of the links without their directions. A block is named by the first node found inside it. */
interface Blocks {
  /** By node. A block hangs from the parent of the node that names it. -1 at a root. */
  parent: Int32Array;
  /** By node: the block of the link to its parent. */
  blockOf: Int32Array;
  /** By node: when it was found. */
  order: Int32Array;
  arcsIn: Map<number, number[]>;
  /** Whether the arc's link is the only way between its ends. */
  isBridge(arc: number): boolean;
}

export function blockMarker(network: Adjacency, directed: boolean): ArcMarker {
  const { tail, head } = network;
  const blocks = blocksOf(network);
  return (sources, target, taken) => {
    // Sources that enter a block at the same node share the rest of the way. One-way links may still part them.
    const crossed = new Set<number>();
    for (const source of sources) {
      const arcs: number[] = [];
      for (const { block, first, last } of blocksBetween(blocks, source, target)) {
        if (crossed.has(first)) break;
        if (!directed) crossed.add(first);
        for (const arc of blocks.arcsIn.get(block) ?? []) if (head[arc] !== first && tail[arc] !== last) arcs.push(arc);
      }
      for (const arc of directed ? onWalks(network, arcs, source, target) : arcs) taken.add(arc);
    }
  };
}

export function blocksOf({ tail, head, out, into }: Adjacency): Blocks {
  const byNode = (): Int32Array => new Int32Array(out.length).fill(-1);
  const [parent, blockOf, order, low] = [byNode(), byNode(), byNode(), byNode()];
  const unseen = out.map((arcs, node) => [...arcs.map((arc) => head[arc]), ...into[node].map((arc) => tail[arc])]);
  const found: number[] = [];
  for (let root = 0; root < out.length; root++) {
    if (order[root] >= 0) continue;
    order[root] = low[root] = found.push(root) - 1;
    for (let node = root; node >= 0; ) {
      const next = unseen[node].pop();
      if (next === undefined) {
        if (node !== root) low[parent[node]] = Math.min(low[parent[node]], low[node]);
        node = parent[node];
      } else if (order[next] >= 0) low[node] = Math.min(low[node], order[next]);
      else {
        order[next] = low[next] = found.push(next) - 1;
        parent[next] = node;
        node = next;
      }
    }
  }
  for (const node of found) {
    if (parent[node] >= 0) blockOf[node] = low[node] >= order[parent[node]] ? node : blockOf[parent[node]];
  }
  const blockOfArc = tail.map((from, arc) => blockOf[order[from] > order[head[arc]] ? from : head[arc]]);
  const arcsIn = groupBy([...tail.keys()], (arc) => blockOfArc[arc]);
  // Any larger block holds a ring, of three links or more.
  const isBridge = (arc: number): boolean => (arcsIn.get(blockOfArc[arc]) as number[]).length <= 2;
  return { parent, blockOf, order, arcsIn, isBridge };
}

interface Crossing {
  block: number;
  first: number;
  last: number;
}

/** In order from the source. Empty where the two are not joined. */
export function blocksBetween({ parent, blockOf, order }: Blocks, source: number, target: number): Crossing[] {
  const [up, down]: Crossing[][] = [[], []];
  const depthOf = (node: number): number => (parent[node] < 0 ? -1 : order[blockOf[node]]);
  let [first, last] = [source, target];
  while (first !== last) {
    if (parent[first] < 0 && parent[last] < 0) return [];
    if (blockOf[first] === blockOf[last]) {
      up.push({ block: blockOf[first], first, last });
      break;
    }
    if (depthOf(first) > depthOf(last)) {
      up.push({ block: blockOf[first], first, last: parent[blockOf[first]] });
      first = parent[blockOf[first]];
    } else {
      down.push({ block: blockOf[last], first: parent[blockOf[last]], last });
      last = parent[blockOf[last]];
    }
  }
  return [...up, ...down.reverse()];
}

/** Those of `arcs` that lie on some walk over them from the source to the target. */
function onWalks({ tail, head, out, into }: Adjacency, arcs: number[], source: number, target: number): number[] {
  const usable = new Set(arcs);
  const reach = (start: number, steps: number[][], end: Int32Array): Set<number> => {
    const reached = new Set([start]);
    for (const node of reached) for (const arc of steps[node]) if (usable.has(arc)) reached.add(end[arc]);
    return reached;
  };
  const [after, before] = [reach(source, out, head), reach(target, into, tail)];
  return arcs.filter((arc) => after.has(tail[arc]) && before.has(head[arc]));
}
