import { graphOf } from "../../../domain/instance.js";
import { MinCutFinder } from "../../../graph/min-cut.js";
import type { Surcharge } from "../../common/barriers/barrier-finder.js";
import type { ScaledNetwork } from "../network/scaled-network.js";
import { type Cutset, remember, type Stream, type StreamBarrier } from "./cutsets.js";

/** Keeps a free site or a full arc out of barriers that do not need it. */
const LEAST_PRICE = 1e-9;

/** What one unit of rate costs, in multiples of the goal's `priceUnit`. */
export interface Prices {
  /** By node. */
  sites: Float64Array;
  leak: number;
}

/** Traffic for one target: a commodity, or all of them that share it. */
export interface Origin {
  target: number;
  supplies: Map<number, number>;
}

/**
 * Least cuts that may hold sites, arcs and sources. Each arc that can fill, and each source of each origin, is a node of
 * its own in the graph that is searched. Every price starts at Infinity.
 */
export class CutFinder {
  /** The arcs that are narrower than the traffic of some origin. */
  readonly narrow: number[] = [];
  private readonly finder: MinCutFinder;
  private readonly nodeOfArc: Int32Array;
  private readonly vertexCount: number;
  /** By origin: the node that feeds its sources, whose nodes follow it. */
  private readonly roots: number[] = [];

  constructor(
    private readonly network: ScaledNetwork,
    private readonly origins: Origin[],
  ) {
    const { leaving, tail, head, capacity } = network;
    const rates = origins.map(({ supplies }) => [...supplies.values()].reduce((sum, rate) => sum + rate, 0));
    const largest = rates.reduce((most, rate) => Math.max(most, rate), 0);
    const edges: { from: number; to: number }[] = [];
    this.vertexCount = leaving.length;
    this.nodeOfArc = new Int32Array(tail.length).fill(-1);
    let nodes = leaving.length;
    tail.forEach((from, arc) => {
      if (capacity[arc] >= largest) edges.push({ from, to: head[arc] });
      else if (capacity[arc] > 0) {
        this.narrow.push(arc);
        this.nodeOfArc[arc] = nodes;
        edges.push({ from, to: nodes }, { from: nodes++, to: head[arc] });
      }
    });
    for (const { supplies } of origins) {
      const root = nodes++;
      this.roots.push(root);
      for (const vertex of supplies.keys()) edges.push({ from: root, to: nodes }, { from: nodes++, to: vertex });
    }
    this.finder = new MinCutFinder(graphOf(nodes, edges));
  }

  /** Rough microseconds spent so far. */
  get work(): number {
    return this.finder.work;
  }

  canFill(arc: number): boolean {
    return this.nodeOfArc[arc] >= 0;
  }

  usePrices({ sites }: Prices): void {
    for (let node = 0; node < sites.length; node++) this.finder.setPrice(node, Math.max(sites[node], LEAST_PRICE));
  }

  setArcPrice(arc: number, price: number): void {
    this.finder.setPrice(this.nodeOfArc[arc], Math.max(price, LEAST_PRICE));
  }

  /** Does the work with these arcs at no price. */
  whileFull<Result>(arcs: Set<number>, work: () => Result): Result {
    for (const arc of arcs) this.setArcPrice(arc, 0);
    const result = work();
    for (const arc of arcs) this.setArcPrice(arc, Infinity);
    return result;
  }

  /** The cheapest barrier between a vertex and a target, if it costs less than `limit`. */
  barrier(vertex: number, target: number, limit: number): { price: number; barrier?: StreamBarrier } {
    const { price, nodes } = this.finder.find(vertex, target, limit);
    return nodes ? { price, barrier: this.barrierOf(nodes) } : { price: limit };
  }

  /** The same for a stream, which remembers it. Each site of a surcharge costs that much more. */
  cheapestFor(
    stream: Stream,
    cutset: Cutset,
    limit: number,
    surcharges: Surcharge[] = [],
  ): { price: number; barrier: StreamBarrier } | undefined {
    const { finder } = this;
    const { target } = this.network.commodities[cutset.commodity];
    const raised = surcharges.flatMap(({ sites, price }) => sites.map((node) => [node, finder.priceOf(node), price]));
    for (const [node, before, more] of raised) finder.setPrice(node, before + more);
    const { price, barrier } = this.whileFull(cutset.arcs, () => this.barrier(stream.vertex, target, limit));
    for (const [node, before] of raised) finder.setPrice(node, before);
    return barrier && { price, barrier: remember(stream, barrier) };
  }

  /** The cheapest cut between an origin's sources and its target. A source that is in it pays `weigh`. */
  cut(origin: number, weigh: (vertex: number, rate: number) => number): StreamBarrier | undefined {
    const { target, supplies } = this.origins[origin];
    let [node, all] = [this.roots[origin], 1];
    for (const [vertex, rate] of supplies) {
      const weight = Math.max(weigh(vertex, rate), LEAST_PRICE);
      this.finder.setPrice(++node, weight);
      all += weight;
    }
    const { nodes } = this.finder.find(this.roots[origin], target, all);
    return nodes && this.barrierOf(nodes);
  }

  private barrierOf(nodes: number[]): StreamBarrier {
    const { vertexCount, narrow } = this;
    const arcs = nodes.filter((node) => node >= vertexCount && node < vertexCount + narrow.length);
    return {
      sites: nodes.filter((node) => node < vertexCount).sort((a, b) => a - b),
      arcs: arcs.map((node) => narrow[node - vertexCount]),
    };
  }
}
