import FlatQueue from "flatqueue";
import { type Graph, type IndexedAttack, type Instance, NO_LOSS } from "../../../domain/instance.js";
import { ArcMask } from "../../../graph/arc-mask.js";
import { reversed } from "../../../graph/hops.js";
import type { WeakRoute } from "../../common/reasons.js";

/** A state of the tree from the sources, and the next one on the route in the tree from the targets. */
type Join = { out: number; back: number; total: number };

const NONE = -1;

const WORK_PER_STATE = 0.12;

/** Dijkstra's algorithm on two copies of the network. State 2v + 1 is node v once the toll of one site has been skipped. */
class LossyTree {
  readonly distance: Float64Array;
  /** In order of distance. */
  readonly settled: number[] = [];
  private readonly previous: Int32Array;
  private readonly touched: number[] = [];
  private readonly heap = new FlatQueue<number>();

  readonly mask: ArcMask;

  /** Only the nodes that have a loss can be skipped. */
  constructor(
    private readonly graph: Graph,
    private readonly lossOf: Int32Array,
  ) {
    this.mask = new ArcMask(graph);
    this.distance = new Float64Array(2 * graph.nodeCount).fill(Infinity);
    this.previous = new Int32Array(2 * graph.nodeCount);
  }

  /** Reaches all that is nearer than `limit`. Each hop costs `step` more. It ends at the first state of a node in `ends`. */
  grow(
    starts: number[],
    arcs: Int32Array | undefined,
    toll: Float64Array,
    step: number,
    limit: number,
    maySkip: boolean,
    ends?: Set<number>,
  ): number {
    const { distance, previous, touched, settled, heap, lossOf } = this;
    const usable = this.mask.of(arcs);
    const { first, head } = this.graph;
    for (const state of touched) distance[state] = Infinity;
    touched.length = settled.length = 0;
    heap.clear();
    const reach = (state: number, total: number, from: number): void => {
      if (total >= limit || total >= distance[state] || total >= distance[state & ~1]) return;
      if (distance[state] === Infinity) touched.push(state);
      distance[state] = total;
      previous[state] = from;
      heap.push(state, total);
    };
    for (const node of starts) {
      reach(2 * node, toll[node], NONE);
      if (maySkip && toll[node] > 0 && lossOf[node] !== NO_LOSS) reach(2 * node + 1, 0, NONE);
    }
    while (heap.length > 0) {
      const total = heap.peekValue() as number;
      const state = heap.pop() as number;
      if (total > distance[state]) continue;
      settled.push(state);
      if (ends?.has(state >> 1)) return state;
      const skipped = state & 1;
      for (let arc = first[state >> 1]; arc < first[(state >> 1) + 1]; arc++) {
        const next = head[arc];
        if (usable[arc] === 0) continue;
        reach(2 * next + skipped, total + step + toll[next], state);
        if (maySkip && skipped === 0 && toll[next] > 0 && lossOf[next] !== NO_LOSS)
          reach(2 * next + 1, total + step, state);
      }
    }
    return NONE;
  }

  /** The nodes from the state back to a start, and the one that was skipped. */
  trace(end: number): { nodes: number[]; skipped: number } {
    const nodes: number[] = [];
    let skipped = NONE;
    for (let state = end; state !== NONE; state = this.previous[state]) {
      nodes.push(state >> 1);
      if (state & 1) skipped = state >> 1;
    }
    return { nodes, skipped };
  }
}

/** Finds routes whose tolls add up to less than a limit, after the worst loss where the plan must survive one. */
export class WeakRoutes {
  /** In rough microseconds. */
  work = 0;
  private readonly forward: LossyTree;
  private readonly backward: LossyTree;
  private readonly groups: number[];

  constructor(private readonly instance: Instance) {
    this.forward = new LossyTree(instance.graph, instance.lossOf);
    this.backward = new LossyTree(reversed(instance.graph), instance.lossOf);
    this.groups = [...instance.losses.keys()].filter((loss) => instance.losses[loss].length > 1);
  }

  /** The weakest first. With `intact`, nothing is lost. */
  weakest(attack: IndexedAttack, toll: Float64Array, step: number, limit: number, intact = false): WeakRoute[] {
    const ends = new Set(attack.targets);

    const search = (maySkip: boolean, loss: number): WeakRoute[] => {
      const end = this.forward.grow(attack.sources, attack.arcs, toll, step, limit, maySkip, ends);
      this.work += 1 + WORK_PER_STATE * this.forward.settled.length;
      if (end === NONE) return [];
      const { nodes, skipped } = this.forward.trace(end);
      return [{ route: nodes.reverse(), loss: this.lossWith(skipped, loss), total: this.forward.distance[end] }];
    };
    return (intact ? search(false, NO_LOSS) : this.inEachLoss(toll, search)).sort((a, b) => a.total - b.total);
  }

  /** The weakest route through each node that no weaker one has passed. */
  many(attack: IndexedAttack, toll: Float64Array, step: number, limit: number): WeakRoute[] {
    const { forward, backward } = this;
    return this.inEachLoss(toll, (maySkip, loss) => {
      forward.grow(attack.sources, attack.arcs, toll, step, limit, maySkip);
      backward.grow(attack.targets, attack.arcs, toll, step, limit, maySkip);
      this.work += 1 + 2 * WORK_PER_STATE * (forward.settled.length + backward.settled.length);
      const joins = this.joinsBelow(attack, step, limit);
      const passed = new Set<number>();
      const routes: WeakRoute[] = [];
      for (const { out, back, total } of joins) {
        if (passed.has(out)) continue;
        const [before, after] = [forward.trace(out), backward.trace(back)];
        const route = [...before.nodes.reverse(), ...after.nodes];
        const skipped = Math.max(before.skipped, after.skipped);
        let layer = 0;
        for (const node of route) {
          if (node === skipped) layer = 1;
          passed.add(2 * node + layer);
        }
        // A route that keeps away from a lost risk group is as weak without the loss.
        if (loss !== NO_LOSS && !route.some((node) => this.instance.lossOf[node] === loss)) continue;
        routes.push({ route, loss: this.lossWith(skipped, loss), total });
      }
      return routes;
    });
  }

  /** Arcs at which the two trees meet, and targets that the first reaches, with at most one toll skipped in all. */
  private joinsBelow({ targets, arcs }: IndexedAttack, step: number, limit: number): Join[] {
    const { forward, backward } = this;
    const { first, head } = this.instance.graph;
    const ends = new Set(targets);
    const usable = forward.mask.of(arcs);
    const joins: Join[] = [];
    for (const out of forward.settled) {
      const node = out >> 1;
      let [back, rest] = [NONE, ends.has(node) ? 0 : Infinity];
      for (let arc = first[node]; arc < first[node + 1]; arc++) {
        for (let state = 2 * head[arc]; state <= 2 * head[arc] + 1 - (out & 1); state++) {
          if (usable[arc] === 0 || step + backward.distance[state] >= rest) continue;
          back = state;
          rest = step + backward.distance[state];
        }
      }
      if (forward.distance[out] + rest < limit) joins.push({ out, back, total: forward.distance[out] + rest });
    }
    return joins.sort((a, b) => a.total - b.total);
  }

  /** One search covers the loss of any one site. A risk group with several tolls needs its own. */
  private inEachLoss(toll: Float64Array, search: (maySkip: boolean, loss: number) => WeakRoute[]): WeakRoute[] {
    const routes = search(this.instance.losses.length > 0, NO_LOSS);
    for (const loss of this.groups) {
      const paying = this.instance.losses[loss].filter((node) => toll[node] > 0);
      if (paying.length < 2) continue;
      const tolls = paying.map((node) => toll[node]);
      for (const node of paying) toll[node] = 0;
      routes.push(...search(false, loss));
      for (const [at, node] of paying.entries()) toll[node] = tolls[at];
    }
    return routes;
  }

  private lossWith(skipped: number, otherwise: number): number {
    return skipped === NONE ? otherwise : this.instance.lossOf[skipped];
  }
}
