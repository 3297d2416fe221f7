import FlatQueue from "flatqueue";
import type { Graph } from "./graph.js";

/** What it costs to reach a node by an arc, which is -1 at a start. Infinity bars the step. */
export type Length = (node: number, arc: number) => number;

/** Dijkstra's algorithm, along the arcs or against them. Each search replaces the one before, and costs only what it sees. */
export class ShortestPaths {
  /** By node. It is final up to `radius`, and Infinity where the node is not reached. */
  readonly distance: Float64Array;
  /** By node: the arc that reached it, or -1 at a start. */
  readonly via: Int32Array;
  reached: number[] = [];
  /** The distance of the next node to expand. Infinity once there is none. */
  radius = Infinity;
  private length: Length = () => 0;
  private readonly heap = new FlatQueue<number>();
  /** The nodes at `radius`. Most steps cost nothing, and those skip the heap. */
  private level: number[] = [];
  private expanded = 0;

  constructor(
    private readonly graph: Graph,
    private readonly direction: "along" | "against" = "along",
  ) {
    this.distance = new Float64Array(graph.leaving.length).fill(Infinity);
    this.via = new Int32Array(graph.leaving.length);
  }

  /** Finds every distance below `limit`. */
  run(starts: number[], length: Length, limit = Infinity): this {
    this.start(starts, length);
    while (this.radius < limit) this.step();
    return this;
  }

  start(starts: number[], length: Length): this {
    for (const node of this.reached) this.distance[node] = Infinity;
    this.heap.clear();
    this.length = length;
    [this.reached, this.level] = [[], []];
    this.expanded = this.radius = 0;
    for (const node of starts) this.reach(node, -1);
    this.findNext();
    return this;
  }

  /** Expands one node. */
  step(): void {
    const { arcs, leaving, entering } = this.graph;
    const node = this.level[this.expanded++];
    if (this.direction === "along") for (const arc of leaving[node]) this.reach(arcs[arc].to, arc);
    else for (const arc of entering[node]) this.reach(arcs[arc].from, arc);
    this.findNext();
  }

  /** The nodes from a start to one that was reached. */
  nodesTo(end: number): number[] {
    const nodes = [end];
    for (let node = end; this.via[node] >= 0; nodes.push(node)) {
      node = this.graph.arcs[this.via[node]][this.direction === "along" ? "from" : "to"];
    }
    return nodes.reverse();
  }

  private reach(node: number, arc: number): void {
    const { distance, radius } = this;
    if (distance[node] <= radius) return;
    const total = radius + this.length(node, arc);
    if (total >= distance[node]) return;
    if (distance[node] === Infinity) this.reached.push(node);
    distance[node] = total;
    this.via[node] = arc;
    if (total > radius) this.heap.push(node, total);
    else this.level.push(node);
  }

  private findNext(): void {
    while (this.expanded === this.level.length) {
      this.radius = this.heap.peekValue() ?? Infinity;
      const node = this.heap.pop();
      if (node === undefined) return;
      if (this.distance[node] === this.radius) this.level.push(node);
    }
  }
}
