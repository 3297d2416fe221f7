import FlatQueue from "flatqueue";
import type { Random } from "../../common/random.js";
import { type QuotaIndex, type Quotas, sumOver } from "../network/quota-index.js";
import { arcsAlong, type ScaledNetwork } from "../network/scaled-network.js";
import { NOISE } from "../network/units.js";
import { PARAMETERS } from "../parameters.js";

/** Breaks ties between routes of equal width. */
const HOP_PENALTY = 1e-3;

interface RouteFlow {
  commodity: number;
  nodes: number[];
  flow: number;
}

interface Option {
  commodity: number;
  nodes: number[];
  arcs: number[];
  quota: number;
}

/** A quick attacker for arc-path: it fills the route that leaks most, again and again. It proves nothing. */
export class ArcPathHeuristic {
  private readonly arcsByOwner: number[][] = [];

  constructor(
    private readonly network: ScaledNetwork,
    private readonly quotaIndex: QuotaIndex,
    private readonly random: Random,
  ) {}

  run(quotas: Quotas, tries: number): RouteFlow[] {
    const known = new Map<string, Option>();
    this.quotaIndex.owners.forEach(({ commodity, route: nodes, cells }, owner) => {
      if (!nodes) return;
      this.arcsByOwner[owner] ??= arcsAlong(this.network, nodes).map(({ arc }) => arc);
      const quota = sumOver([...cells.values()], quotas);
      known.set(`${commodity}:${nodes}`, { commodity, nodes, arcs: this.arcsByOwner[owner], quota });
    });
    let best = this.fill(known, true);
    for (let attempt = 0; attempt < tries; attempt++) {
      const other = this.fill(known, false);
      if (other.leak > best.leak) best = other;
    }
    return best.flows;
  }

  private fill(known: Map<string, Option>, exploring: boolean): { leak: number; flows: RouteFlow[] } {
    const free = this.network.capacity.slice();
    const unsent = this.network.commodities.map(({ rate }) => rate);
    const room = ({ commodity, arcs }: Option): number =>
      arcs.reduce((least, arc) => Math.min(least, free[arc]), unsent[commodity]);
    const [flows, thrift] = [[] as RouteFlow[], 3 * this.random.next()];
    let [options, leak] = [[...known.values()], 0];
    for (;;) {
      options = options.filter((option) => room(option) > option.quota + NOISE);
      for (let commodity = 0; commodity < unsent.length && exploring; commodity++) {
        if (options.some((option) => option.commodity === commodity && option.quota === 0)) continue;
        const found = this.newRoute(commodity, unsent[commodity], free, known);
        if (found) options.push(found);
      }
      let [best, most]: [Option | undefined, number] = [undefined, 0];
      for (const option of options) {
        const flow = room(option);
        const worth = flow ** 0.3 * (1 - option.quota / flow) ** (1 + thrift) * (1 + 0.3 * this.random.next());
        if (worth > most) [best, most] = [option, worth];
      }
      if (!best) return { leak, flows };
      const flow = room(best);
      for (const arc of best.arcs) free[arc] -= flow;
      unsent[best.commodity] -= flow;
      flows.push({ commodity: best.commodity, nodes: best.nodes, flow });
      leak += flow - best.quota;
    }
  }

  /** A wide route that is not known yet. Each known one that comes up loses a link, to force a detour. */
  private newRoute(
    commodity: number,
    rate: number,
    free: Float64Array,
    known: Map<string, Option>,
  ): Option | undefined {
    const barred = new Set<number>();
    for (let detour = 0; detour < PARAMETERS.responses.detours && rate > NOISE; detour++) {
      const arcs = this.widest(commodity, rate, free, barred);
      if (!arcs) {
        if (barred.size === 0) return undefined;
        barred.clear();
        continue;
      }
      const { source } = this.network.attacks[commodity];
      const reached = arcs.map((arc) => this.network.head[arc]);
      const nodes = [
        source,
        ...reached.filter((vertex) => vertex < this.network.entryVertex.length && vertex !== source),
      ];
      const key = `${commodity}:${nodes}`;
      if (!known.has(key)) return known.set(key, { commodity, nodes, arcs, quota: 0 }).get(key);
      barred.add(arcs[Math.floor(this.random.next() * arcs.length)]);
    }
    return undefined;
  }

  private widest(commodity: number, rate: number, free: Float64Array, barred: Set<number>): number[] | undefined {
    const { leaving, head, tail, entryVertex, attacks } = this.network;
    const { source, target } = attacks[commodity];
    const via = new Map([[entryVertex[source], -1]]);
    const queue = new FlatQueue<{ arc: number; width: number; hops: number }>();
    for (let [vertex, width, hops] = [entryVertex[source], rate, 0]; vertex !== target; ) {
      for (const arc of leaving[vertex]) {
        if (free[arc] <= NOISE || barred.has(arc) || via.has(head[arc])) continue;
        const step = { arc, width: Math.min(width, free[arc]), hops: hops + this.random.next() };
        queue.push(step, HOP_PENALTY * step.hops - Math.log(step.width));
      }
      let step = queue.pop();
      while (step && via.has(head[step.arc])) step = queue.pop();
      if (!step) return undefined;
      [vertex, width, hops] = [head[step.arc], step.width, step.hops];
      via.set(vertex, step.arc);
    }
    const arcs: number[] = [];
    for (let arc = via.get(target) ?? -1; arc >= 0; arc = via.get(tail[arc]) ?? -1) arcs.unshift(arc);
    return arcs;
  }
}
