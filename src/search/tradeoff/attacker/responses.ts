import type { Strand } from "../../../domain/routing.js";
import { Funnel, type Group, type Reply } from "../cuts/funnel.js";
import { narrowed, type Sketch } from "../cuts/funnel-reduction.js";
import { type Slots, sumOver } from "../quota-index.js";
import { type Arena, arcsAlong, NOISE } from "../scaled-network.js";

/** By stream: the load on each arc that it uses. A stream that leaks nothing is absent. */
export type Flows = Map<number, Map<number, number>>;

const KNOWN_FUNNELS = 5000;

/** Turns routings into replies. Equal funnels are one object, so that each is measured only once. */
export class ReplyMaker {
  private readonly funnels = new Map<string, Funnel>();

  constructor(
    private readonly arena: Arena,
    private readonly slots: Slots,
  ) {}

  /** In arc-path a route leaks its flow less its quotas, which is a funnel of one group. */
  ofRoutes(routes: { stream: number; nodes: number[]; flow: number }[]): Reply {
    return routes.map(({ stream, nodes, flow }) => {
      const group = this.groupOf([this.slots.routeOwner(stream, nodes)], nodes, flow);
      return this.shared({ groups: [group], pipes: [] });
    });
  }

  flowsOf(strands: Strand[]): Flows {
    const flows: Flows = new Map();
    for (const { attack, nodes, sent, left } of strands) {
      const stream = this.arena.streamOf[attack];
      const loads = flows.get(stream) ?? new Map<number, number>();
      flows.set(stream, loads);
      for (const { arc, hop } of arcsAlong(this.arena, nodes)) {
        loads.set(arc, (loads.get(arc) ?? 0) + (hop > 0 ? left[hop - 1] : sent) / this.arena.rateUnit);
      }
    }
    return flows;
  }

  /** Each arc's whole capacity is shared among the streams that use it, so the shares fit every link and node. */
  ofFlows(flows: Flows, bundles = [...flows.keys()].map((stream) => [stream])): Reply {
    const { capacity, streams } = this.arena;
    const totals = new Map<number, { load: number; wanted: number }>();
    for (const [stream, loads] of flows) {
      for (const [arc, load] of loads) {
        const total = totals.get(arc) ?? { load: 0, wanted: 0 };
        total.load += load;
        total.wanted += Math.max(0, streams[stream].rate - load);
        totals.set(arc, total);
      }
    }
    return bundles.map((bundle) => {
      const shares = new Map<number, number>();
      for (const stream of bundle) {
        for (const [arc, load] of flows.get(stream) ?? []) {
          const { load: all, wanted } = totals.get(arc) as { load: number; wanted: number };
          const part = wanted > NOISE ? Math.min(1, (capacity[arc] - all) / wanted) : 0;
          const share =
            all >= capacity[arc]
              ? (load * capacity[arc]) / all
              : load + part * Math.max(0, streams[stream].rate - load);
          shares.set(arc, (shares.get(arc) ?? 0) + share);
        }
      }
      return this.shared(narrowed(this.sketchOf(bundle, shares)));
    });
  }

  /**
   * Streams for one target that share an arc, as one funnel. Merging their quotas never raises the leak, so it is a
   * valid reply, and one in which they can take over each other's share. Nothing if no two streams meet.
   */
  bundled(flows: Flows): Reply | undefined {
    const { streams, capacity } = this.arena;
    const bundleOf = new Map([...flows.keys()].map((stream) => [stream, [stream]]));
    const firstUsers = new Map<number, number>();
    for (const [stream, loads] of flows) {
      for (const arc of loads.keys()) {
        const key = streams[stream].target * capacity.length + arc;
        const first = firstUsers.get(key) ?? stream;
        firstUsers.set(key, first);
        const [own, other] = [bundleOf.get(stream) ?? [], bundleOf.get(first) ?? []];
        if (own === other || capacity[arc] >= this.arena.totalRate) continue;
        other.push(...own);
        for (const member of own) bundleOf.set(member, other);
      }
    }
    const bundles = [...new Set(bundleOf.values())];
    return bundles.length < flows.size ? this.ofFlows(flows, bundles) : undefined;
  }

  /** Only what leads to the target is kept, and only the quotas that their own stream can reach. */
  private sketchOf(bundle: number[], shares: Map<number, number>): Sketch {
    const { entering, leaving, tail, head, streams } = this.arena;
    const { target } = streams[bundle[0]];
    const reachable = bundle.map((stream) => {
      const reached = new Set(streams[stream].supplies.keys());
      for (const vertex of reached) for (const arc of leaving[vertex]) if (shares.has(arc)) reached.add(head[arc]);
      return reached;
    });
    const indexes = new Map([[target, 0]]);
    const sketch: Sketch = { groups: [], pipes: [] };
    for (const [vertex, to] of indexes) {
      const present = bundle.filter((_, at) => reachable[at].has(vertex));
      const supply = present.reduce((sum, stream) => sum + (streams[stream].supplies.get(vertex) ?? 0), 0);
      sketch.groups.push(this.groupOf(present, [vertex], supply));
      for (const arc of entering[vertex]) {
        const capacity = shares.get(arc) ?? 0;
        if (capacity <= 0 || tail[arc] === target) continue;
        if (!indexes.has(tail[arc])) indexes.set(tail[arc], indexes.size);
        sketch.pipes.push({ from: indexes.get(tail[arc]) as number, to, capacity });
      }
    }
    return sketch;
  }

  private groupOf(owners: number[], vertices: number[], supply: number): Group {
    const { hostable } = this.arena;
    const group: Group = { slots: [], supply, most: 0 };
    for (const vertex of vertices.filter((vertex) => hostable[vertex] > 0)) {
      const here = owners.map((owner) => this.slots.slot(owner, vertex));
      group.slots.push(...here);
      group.most += Math.min(hostable[vertex], sumOver(here, this.slots.most));
    }
    return group;
  }

  private shared({ groups, pipes }: Sketch): Funnel {
    const names = groups.map(({ slots, supply }) => `${slots.sort((a, b) => a - b)}+${supply.toFixed(9)}`);
    const key = [...names, ...pipes.map(({ from, to, capacity }) => `${from}>${to}:${capacity.toFixed(9)}`)].join(" ");
    const funnel = this.funnels.get(key) ?? new Funnel(groups, pipes);
    if (this.funnels.size >= KNOWN_FUNNELS) this.funnels.clear();
    this.funnels.set(key, funnel);
    return funnel;
  }
}
