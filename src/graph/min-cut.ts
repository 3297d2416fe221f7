import type { Graph, RouteSet } from "../domain/instance.js";
import { hopsFrom, reversed } from "./hops.js";

/** Hop counts are kept for as many targets as fit in this many entries. */
const HOP_CACHE_ENTRIES = 1 << 23;
/** Guided search finds long detours, which can make a flow converge slowly. After this many it turns breadth-first. */
const GUIDED_PATHS = 64;
const PATHS_KEPT = 32;
const MOST_PAIRS = 10_001;
/** A path is wide if it can carry this share of the flow that is still missing. */
const WIDE_SHARE = 0.25;
/** Below this share of the limit, paths of any width are taken. */
const NARROWEST_SHARE = 1e-3;
/** Less room than this is rounding, given prices of about 1. */
const LEAST_RESIDUAL = 1e-12;
const NO_EDGE = -1;
const WORK_PER_CUT = 5;
const WORK_PER_STEP = 0.08;

export interface VertexCut {
  /** No set of nodes that meets every route is cheaper. */
  price: number;
  /** A cheapest such set, in rising order. Absent when the price is not below the limit. */
  nodes?: number[];
}

/**
 * Finds the cheapest set of nodes that meets every route, by maximum flow. Node v is an edge from 2v to 2v + 1.
 * Each path is sought from both ends, so the work depends on the smaller side of the cut, not on the network.
 */
export class MinCutFinder {
  /** All searching so far, in rough microseconds. It is counted and not timed, so that schedules can repeat. */
  work = 0;
  private readonly split: Graph;
  private readonly twin: Int32Array;
  private readonly capacity: Float64Array;
  private readonly residual: Float64Array;
  private readonly backwards: Graph;
  private readonly hopCache = new Map<number, Int32Array>();
  /** `stamp` where the search from the source has been, and its negative for the search from the target. */
  private readonly seen: Int32Array;
  private readonly via: Int32Array;
  /** The search from the source keeps a stack for each distance to the target: `top` of each, and what lies `ahead`. */
  private readonly top: Int32Array;
  private readonly topStamp: Int32Array;
  private readonly ahead: Int32Array;
  private readonly behind: Int32Array;
  private readonly beyondFullNodes: number[] = [];
  /** Prices change little between calls, so the paths that carried flow last time spare most searches. */
  private readonly knownPaths = new Map<number | RouteSet, Int32Array[]>();
  /** By arc of the graph, its edge. */
  private readonly edgeOfArc: Int32Array;
  private openArcs?: Int32Array;
  private stamp = 0;
  /** The mark of the search that ran out of places to go. */
  private exhausted = 0;

  /** Every price starts at Infinity. */
  constructor(graph: Graph) {
    const size = 2 * graph.nodeCount;
    const eachEdge = (visit: (from: number, to: number) => void): void => {
      for (let node = 0; node < graph.nodeCount; node++) visit(2 * node, 2 * node + 1);
      for (let node = 0; node < graph.nodeCount; node++) {
        for (let arc = graph.first[node]; arc < graph.first[node + 1]; arc++) visit(2 * node + 1, 2 * graph.head[arc]);
      }
    };
    const first = new Int32Array(size + 1);
    eachEdge((from, to) => {
      first[from + 1]++;
      first[to + 1]++;
    });
    for (let end = 0; end < size; end++) first[end + 1] += first[end];
    const [next, head] = [first.slice(), new Int32Array(first[size])];
    this.split = { nodeCount: size, first, head };
    this.twin = new Int32Array(head.length);
    this.capacity = new Float64Array(head.length);
    const edges: number[] = [];
    eachEdge((from, to) => {
      const [forward, backward] = [next[from]++, next[to]++];
      edges.push(forward);
      head[forward] = to;
      head[backward] = from;
      this.twin[forward] = backward;
      this.twin[backward] = forward;
      this.capacity[forward] = Infinity;
    });
    this.edgeOfArc = Int32Array.from(edges).slice(graph.nodeCount);
    this.residual = this.capacity.slice();
    this.backwards = reversed(graph);
    this.seen = new Int32Array(size);
    this.via = new Int32Array(size);
    this.top = new Int32Array(size + 2);
    this.topStamp = new Int32Array(size + 2);
    this.ahead = new Int32Array(size);
    this.behind = new Int32Array(size);
  }

  priceOf(node: number): number {
    return this.capacity[this.split.first[2 * node]];
  }

  setPrice(node: number, price: number): void {
    const edge = this.split.first[2 * node];
    this.capacity[edge] = this.residual[edge] = price;
  }

  /** The fewest hops from each node to the target. */
  hopsTo(target: number): Int32Array {
    let hops = this.hopCache.get(target);
    if (!hops) {
      if (this.hopCache.size * this.backwards.nodeCount > HOP_CACHE_ENTRIES) this.hopCache.clear();
      hops = hopsFrom(this.backwards, target);
      this.hopCache.set(target, hops);
    }
    return hops;
  }

  find(source: number, target: number, limit = Infinity): VertexCut {
    return this.across({ sources: [source], targets: [target] }, limit);
  }

  /**
   * There must be a route. The search ends early once the price is known to reach `limit`.
   * `loads` is given what passes each node in a flow of the cut's price, and that is then no more than the limit.
   */
  across(routes: RouteSet, limit = Infinity, loads?: Map<number, number>): VertexCut {
    const { sources, targets } = routes;
    const key = sources.length + targets.length > 2 ? routes : sources[0] * this.backwards.nodeCount + targets[0];
    const unused = this.knownPaths.get(key) ?? [];
    this.open(routes.arcs);
    const used: Int32Array[] = [];
    const cut: VertexCut = { price: 0 };
    const hops = this.hopsTo(targets[0]);
    // Wide paths go first: narrow ones leave slivers of capacity that each take a search of their own.
    let wide = limit < Infinity ? limit * WIDE_SHARE : LEAST_RESIDUAL;
    let searches = 0;
    this.work += WORK_PER_CUT;
    while (cut.price < limit) {
      wide = Math.max(LEAST_RESIDUAL, Math.min(wide, (limit - cut.price) * WIDE_SHARE));
      let path = this.takeOpen(unused, wide);
      if (!path) {
        const bridge = this.search(routes, wide, searches++ < GUIDED_PATHS ? hops : undefined);
        if (bridge === NO_EDGE && wide === LEAST_RESIDUAL) {
          cut.nodes = this.nodesOnTheCut();
          break;
        }
        if (bridge === NO_EDGE) {
          wide = wide > limit * NARROWEST_SHARE ? wide * WIDE_SHARE : LEAST_RESIDUAL;
          continue;
        }
        path = this.pathThrough(bridge);
      }
      used.push(path);
      const wanted = loads ? limit - cut.price : Infinity;
      const flow = this.augment(path, wanted);
      cut.price = loads && flow === wanted ? limit : cut.price + flow;
    }
    if (loads) for (const path of used) this.addLoads(path, loads);
    for (const path of used) this.clear(path);
    if (this.knownPaths.size < MOST_PAIRS) this.knownPaths.set(key, [...used, ...unused].slice(0, PATHS_KEPT));
    return cut;
  }

  /** Closes every arc but these. */
  private open(arcs: Int32Array | undefined): void {
    if (arcs === this.openArcs) return;
    const { capacity, residual, edgeOfArc } = this;
    for (const arc of this.openArcs ?? edgeOfArc.keys()) capacity[edgeOfArc[arc]] = residual[edgeOfArc[arc]] = 0;
    for (const arc of arcs ?? edgeOfArc.keys()) capacity[edgeOfArc[arc]] = residual[edgeOfArc[arc]] = Infinity;
    this.openArcs = arcs;
  }

  private takeOpen(paths: Int32Array[], wide: number): Int32Array | undefined {
    const { residual } = this;
    for (const path of paths) {
      let at = 0;
      while (at < path.length && residual[path[at]] > wide) at++;
      if (at === path.length) return paths.splice(paths.indexOf(path), 1)[0];
    }
    return undefined;
  }

  private addLoads(path: Int32Array, loads: Map<number, number>): void {
    for (const edge of path) {
      const node = this.split.head[edge] >> 1;
      const flow = this.residual[this.twin[this.split.first[2 * node]]];
      if (flow > 0) loads.set(node, flow);
    }
  }

  private augment(path: Int32Array, most: number): number {
    const { residual, twin } = this;
    let flow = most;
    for (let at = 0; at < path.length && flow > 0; at++) if (residual[path[at]] < flow) flow = residual[path[at]];
    if (flow === 0 || flow === Infinity) return flow;
    for (let at = 0; at < path.length; at++) {
      residual[path[at]] -= flow;
      residual[twin[path[at]]] += flow;
    }
    return flow;
  }

  private clear(path: Int32Array): void {
    const { residual, capacity, twin } = this;
    for (let at = 0; at < path.length; at++) {
      const edge = path[at];
      residual[edge] = capacity[edge];
      residual[twin[edge]] = capacity[twin[edge]];
    }
  }

  /** Returns the edge at which the two searches meet. If they never do, `beyondFullNodes` tells where they were stopped. */
  private search({ sources, targets }: RouteSet, wide: number, hops: Int32Array | undefined): number {
    const { residual, twin, seen, via, ahead, top, topStamp, behind, beyondFullNodes } = this;
    const { first, head } = this.split;
    if (this.stamp === 2 ** 30) {
      seen.fill(0);
      topStamp.fill(0);
      this.stamp = 0;
    }
    const stamp = ++this.stamp;
    let waiting = sources.length;
    let rank = top.length;
    let read = 0;
    let size = 0;
    for (const source of sources) {
      const [start, itsRank] = [2 * source, hops ? hops[source] + 1 : 0];
      seen[start] = stamp;
      via[start] = NO_EDGE;
      ahead[start] = topStamp[itsRank] === stamp ? top[itsRank] : NO_EDGE;
      top[itsRank] = start;
      topStamp[itsRank] = stamp;
      rank = Math.min(rank, itsRank);
    }
    for (const target of targets) {
      seen[2 * target + 1] = -stamp;
      via[2 * target + 1] = NO_EDGE;
    }
    behind[size++] = 2 * targets[0] + 1;
    beyondFullNodes.length = 0;
    while (waiting > 0 && read < size) {
      while (topStamp[rank] !== stamp || top[rank] === NO_EDGE) rank++;
      const here = top[rank];
      const depth = rank + 1;
      top[rank] = ahead[here];
      waiting--;
      for (let edge = first[here]; edge < first[here + 1]; edge++) {
        const next = head[edge];
        if (seen[next] === stamp) continue;
        if (residual[edge] > wide) {
          if (seen[next] === -stamp) return edge;
          seen[next] = stamp;
          via[next] = edge;
          const itsRank = hops ? hops[next >> 1] + 1 : depth;
          ahead[next] = topStamp[itsRank] === stamp ? top[itsRank] : NO_EDGE;
          top[itsRank] = next;
          topStamp[itsRank] = stamp;
          if (itsRank < rank) rank = itsRank;
          waiting++;
        } else if (next === here + 1 && (next & 1) === 1) beyondFullNodes.push(next);
      }
      this.work += WORK_PER_STEP;
      // With several targets the cut is the one nearest to the sources, which holds no free target that it does not need.
      if (targets.length > 1) continue;
      const there = behind[read++];
      for (let edge = first[there]; edge < first[there + 1]; edge++) {
        const previous = head[edge];
        if (seen[previous] === -stamp) continue;
        if (residual[twin[edge]] > wide) {
          if (seen[previous] === stamp) return twin[edge];
          seen[previous] = -stamp;
          via[previous] = twin[edge];
          behind[size++] = previous;
        } else if (previous === there - 1 && (there & 1) === 1) beyondFullNodes.push(previous);
      }
    }
    this.exhausted = waiting === 0 ? stamp : -stamp;
    return NO_EDGE;
  }

  private nodesOnTheCut(): number[] {
    const { seen, exhausted } = this;
    const farEnd = exhausted > 0 ? 1 : 0;
    const nodes: number[] = [];
    for (const end of this.beyondFullNodes) if ((end & 1) === farEnd && seen[end] !== exhausted) nodes.push(end >> 1);
    return nodes.sort((a, b) => a - b);
  }

  private pathThrough(bridge: number): Int32Array {
    const { via, twin, behind: edges } = this;
    const { head } = this.split;
    let length = 0;
    for (let edge = bridge; edge !== NO_EDGE; edge = via[head[twin[edge]]]) edges[length++] = edge;
    for (let edge = via[head[bridge]]; edge !== NO_EDGE; edge = via[head[edge]]) edges[length++] = edge;
    return edges.slice(0, length);
  }
}
