// `routing: igp`. A failure that spares one of a source's shortest paths leaves its distance as it is, and so opens no
// new path. Only the links and nodes of one path need be failed, then. Each detour is found by A*, with the intact
// distances to the target as its estimate, which keeps the search close to that path.

import FlatQueue from "flatqueue";
import type { Adjacency, ArcMarker } from "./adjacency.js";
import { blocksBetween, blocksOf } from "./blocks.js";

/** As a share of a path's length. Sums of decimal metrics, such as 0.1 + 0.2 and 0.3, must tie. */
const TIE = 1e-13;
const NONE = -1;

export function shortestPathMarker(network: Adjacency, metric: Float64Array, failures: 0 | 1): ArcMarker {
  const paths = new ShortestPaths(network, metric);
  const blocks = blocksOf(network);
  return (sources, target, taken) => {
    paths.aimAt(target);
    for (const source of sources) {
      paths.mark(source, taken);
      if (failures === 0) continue;
      // There is no way round a node between two blocks, and a search would have to try the whole network to learn it.
      const cutNodes = new Set(blocksBetween(blocks, source, target).map(({ last }) => last));
      for (const arc of paths.onePathFrom(source)) {
        const node = network.head[arc];
        // The arc back can stay up, since no shortest path needs both.
        if (!blocks.isBridge(arc)) paths.mark(source, taken, { arc });
        if (!cutNodes.has(node)) paths.mark(source, taken, { node });
      }
    }
  };
}

class ShortestPaths {
  private target = NONE;
  /** By node, with nothing down: the distance to the target, and the first arc of a path that long. */
  private readonly left: Float64Array;
  private readonly nextArc: Int32Array;
  /** By node: the distance from the source. Infinity between searches. */
  private readonly gone: Float64Array;
  private readonly queue = new FlatQueue<number>();

  constructor(
    private readonly network: Adjacency,
    private readonly metric: Float64Array,
  ) {
    this.left = new Float64Array(network.out.length);
    this.nextArc = new Int32Array(network.out.length);
    this.gone = new Float64Array(network.out.length).fill(Infinity);
  }

  /** Dijkstra's algorithm, backward from the target. */
  aimAt(target: number): void {
    if (target === this.target) return;
    const { left, nextArc, metric, queue } = this;
    const { into, tail } = this.network;
    this.target = target;
    nextArc.fill(NONE);
    left.fill(Infinity);
    left[target] = 0;
    for (queue.push(target, 0); queue.length > 0; ) {
      const distance = queue.peekValue() as number;
      const node = queue.pop() as number;
      if (distance > left[node]) continue;
      for (const arc of into[node]) {
        if (distance + metric[arc] >= left[tail[arc]]) continue;
        left[tail[arc]] = distance + metric[arc];
        nextArc[tail[arc]] = arc;
        queue.push(tail[arc], left[tail[arc]]);
      }
    }
  }

  *onePathFrom(source: number): Generator<number> {
    for (let arc = this.nextArc[source]; arc !== NONE; arc = this.nextArc[this.network.head[arc]]) yield arc;
  }

  /** Takes the arcs of every shortest path from the source that avoids what is down. */
  mark(source: number, taken: Set<number>, { arc: downArc = NONE, node: downNode = NONE } = {}): void {
    const { gone, metric, target } = this;
    const { into, tail } = this.network;
    const touched = this.search(source, downArc, downNode);
    const slack = gone[target] * TIE;
    const onPaths = new Set(gone[target] < Infinity ? [target] : []);
    for (const node of onPaths) {
      if (node === source) continue;
      for (const arc of into[node]) {
        if (arc === downArc || tail[arc] === target || gone[tail[arc]] + metric[arc] > gone[node] + slack) continue;
        taken.add(arc);
        onPaths.add(tail[arc]);
      }
    }
    for (const node of touched) gone[node] = Infinity;
  }

  /** Sets `gone` for every node on a shortest path, and gives the nodes for which it set a value. */
  private search(source: number, downArc: number, downNode: number): number[] {
    const { left, gone, metric, queue, target } = this;
    const { out, head } = this.network;
    const touched = [source];
    gone[source] = 0;
    for (queue.push(source, left[source]); queue.length > 0; ) {
      const length = queue.peekValue() as number;
      if (length > gone[target] * (1 + TIE)) break;
      const node = queue.pop() as number;
      if (node === target || length > gone[node] + left[node]) continue;
      for (const arc of out[node]) {
        const [next, distance] = [head[arc], gone[node] + metric[arc]];
        if (distance >= gone[next] || arc === downArc || next === downNode || left[next] === Infinity) continue;
        gone[next] = distance;
        touched.push(next);
        queue.push(next, distance + left[next]);
      }
    }
    queue.clear();
    return touched;
  }
}
