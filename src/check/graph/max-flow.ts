import type { Graph } from "./graph.js";

/** Maximum flows from the nodes' supplies. Paths are sought backward from the sinks, since a source is usually near. */
export class MaxFlow {
  /** After a flow that reached no limit: the nodes behind the least cut. */
  behind: number[] = [];
  /** The arcs that it may still look at. Once they run out, a flow counts as reaching its limit. */
  work = Infinity;
  private readonly flow: Float64Array;
  private readonly seen: Int32Array;
  /** By node: the arc toward a sink, or its complement where the path runs against that arc's flow. */
  private readonly via: Int32Array;
  private stamp = 0;

  /** `capacity` is by arc. Less room than `noise` counts as none. */
  constructor(
    private readonly graph: Graph,
    private readonly capacity: number[],
    private readonly noise: number,
  ) {
    this.flow = new Float64Array(capacity.length);
    this.seen = new Int32Array(graph.leaving.length);
    this.via = new Int32Array(graph.leaving.length);
  }

  /** The most that can reach the sinks without passing the node `barred`, or `limit` if that is less. */
  run(supply: (node: number) => number, sinks: number[], limit = Infinity, barred?: number): number {
    if (this.work < 0) return limit;
    const { flow, via, graph } = this;
    const drawn = new Map<number, number>();
    const unsent = (node: number): number => supply(node) - (drawn.get(node) ?? 0);
    flow.fill(0);
    // Clearing an array is far quicker than walking it.
    this.work -= flow.length / 32;
    for (let total = 0; total < limit && this.work >= 0; ) {
      const source = this.nearestSource(unsent, sinks, barred);
      if (source === undefined) return total;
      const path: number[] = [];
      for (let node = source; !sinks.includes(node); ) {
        path.push(via[node]);
        node = via[node] >= 0 ? graph.arcs[via[node]].to : graph.arcs[~via[node]].from;
      }
      const sent = path.reduce((least, step) => Math.min(least, this.room(step)), unsent(source));
      for (const step of path) flow[step >= 0 ? step : ~step] += step >= 0 ? sent : -sent;
      drawn.set(source, sent + (drawn.get(source) ?? 0));
      total += sent;
    }
    return limit;
  }

  private room(step: number): number {
    return step >= 0 ? this.capacity[step] - this.flow[step] : this.flow[~step];
  }

  private nearestSource(unsent: (node: number) => number, sinks: number[], barred?: number): number | undefined {
    const { seen, noise, graph } = this;
    const stamp = ++this.stamp;
    for (const node of [...sinks, barred ?? sinks[0]]) seen[node] = stamp;
    this.behind = [...sinks];
    const reach = (node: number, step: number): void => {
      if (seen[node] === stamp || this.room(step) <= noise) return;
      seen[node] = stamp;
      this.via[node] = step;
      this.behind.push(node);
    };
    for (const node of this.behind) {
      if (unsent(node) > noise) return node;
      this.work -= graph.entering[node].length + graph.leaving[node].length;
      for (const arc of graph.entering[node]) reach(graph.arcs[arc].from, arc);
      for (const arc of graph.leaving[node]) reach(graph.arcs[arc].to, ~arc);
    }
    return undefined;
  }
}
