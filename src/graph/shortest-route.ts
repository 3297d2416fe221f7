import FlatQueue from "flatqueue";
import type { Graph, RouteSet } from "../domain/instance.js";
import { ArcMask } from "./arc-mask.js";

/** Finds routes of least total toll, where tolls lie on nodes and both ends pay. It reuses its memory. */
export class RouteFinder {
  /** From the last search: the least toll up to and including each node that it reached. */
  readonly distance: Float64Array;
  private readonly previous: Int32Array;
  private readonly queue: Int32Array;
  private readonly heap = new FlatQueue<number>();
  private readonly mask: ArcMask;

  constructor(private readonly graph: Graph) {
    this.distance = new Float64Array(graph.nodeCount);
    this.previous = new Int32Array(graph.nodeCount);
    this.queue = new Int32Array(graph.nodeCount);
    this.mask = new ArcMask(graph);
  }

  /** The route has few hops between tolls. It is empty, and `total` is Infinity, if there is none. */
  find({ sources, targets, arcs }: RouteSet, toll: Float64Array): { total: number; route: number[] } {
    const { distance, previous, queue, heap } = this;
    const { first, head } = this.graph;
    const usable = this.mask.of(arcs);
    distance.fill(Infinity);
    heap.clear();
    for (const source of sources) {
      distance[source] = toll[source];
      previous[source] = -1;
      heap.push(source, toll[source]);
    }
    // A node's toll is the same by every way in, so it is first reached by the cheapest.
    while (heap.length > 0 && (targets.length > 1 || distance[targets[0]] === Infinity)) {
      queue[0] = heap.pop() as number;
      for (let read = 0, size = 1; read < size; read++) {
        const node = queue[read];
        for (let arc = first[node]; arc < first[node + 1]; arc++) {
          const next = head[arc];
          if (distance[next] < Infinity || usable[arc] === 0) continue;
          distance[next] = distance[node] + toll[next];
          previous[next] = node;
          if (toll[next] > 0) heap.push(next, distance[next]);
          else queue[size++] = next;
        }
      }
    }
    const target = targets.reduce((best, node) => (distance[node] < distance[best] ? node : best));
    const route: number[] = [];
    if (distance[target] < Infinity) for (let node = target; node >= 0; node = previous[node]) route.push(node);
    return { total: distance[target], route: route.reverse() };
  }
}
