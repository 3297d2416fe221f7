import type { PathFlow } from "../../../domain/routing.js";
import { type AttackerResponse, Funnel, type Group } from "../funnels/funnel.js";
import { type FunnelGraph, reduced } from "../funnels/funnel-reduction.js";
import { type QuotaIndex, sumOver } from "../network/quota-index.js";
import { arcsAlong, type ScaledNetwork } from "../network/scaled-network.js";
import { NOISE } from "../network/units.js";

/** By commodity: the load on each arc that it uses. A commodity that leaks nothing is absent. */
export type Flows = Map<number, Map<number, number>>;

const KNOWN_FUNNELS = 5000;

/** Turns routings into responses. Equal funnels are one object, so that each is measured only once. */
export class ResponseBuilder {
  private readonly funnels = new Map<string, Funnel>();

  constructor(
    private readonly network: ScaledNetwork,
    private readonly quotaIndex: QuotaIndex,
  ) {}

  /** In arc-path a route leaks its flow less its quotas, which is a funnel of one group. */
  ofRoutes(routes: { commodity: number; nodes: number[]; flow: number }[]): AttackerResponse {
    return routes.map(({ commodity, nodes, flow }) => {
      const group = this.groupOf([this.quotaIndex.routeOwner(commodity, nodes)], nodes, flow);
      return this.shared({ groups: [group], arcs: [] });
    });
  }

  flowsOf(pathFlows: PathFlow[]): Flows {
    const flows: Flows = new Map();
    for (const { attack, nodes, sent, left } of pathFlows) {
      const commodity = this.network.commodityOf[attack];
      const loads = flows.get(commodity) ?? new Map<number, number>();
      flows.set(commodity, loads);
      for (const { arc, hop } of arcsAlong(this.network, nodes)) {
        loads.set(arc, (loads.get(arc) ?? 0) + (hop > 0 ? left[hop - 1] : sent) / this.network.rateUnit);
      }
    }
    return flows;
  }

  /** Each arc's whole capacity is shared among the commodities that use it, so the shares fit every link and node. */
  ofFlows(flows: Flows, bundles = [...flows.keys()].map((commodity) => [commodity])): AttackerResponse {
    const { capacity, commodities } = this.network;
    const totals = new Map<number, { load: number; wanted: number }>();
    for (const [commodity, loads] of flows) {
      for (const [arc, load] of loads) {
        const total = totals.get(arc) ?? { load: 0, wanted: 0 };
        total.load += load;
        total.wanted += Math.max(0, commodities[commodity].rate - load);
        totals.set(arc, total);
      }
    }
    return bundles.map((bundle) => {
      const shares = new Map<number, number>();
      for (const commodity of bundle) {
        for (const [arc, load] of flows.get(commodity) ?? []) {
          const { load: all, wanted } = totals.get(arc) as { load: number; wanted: number };
          const part = wanted > NOISE ? Math.min(1, (capacity[arc] - all) / wanted) : 0;
          const share =
            all >= capacity[arc]
              ? (load * capacity[arc]) / all
              : load + part * Math.max(0, commodities[commodity].rate - load);
          shares.set(arc, (shares.get(arc) ?? 0) + share);
        }
      }
      return this.shared(reduced(this.graphOf(bundle, shares)));
    });
  }

  /**
   * Commodities for one target that share an arc, as one funnel. Merging their quotas never raises the leak, so it is a
   * valid response, and one in which they can take over each other's share. Nothing if no two commodities meet.
   */
  bundled(flows: Flows): AttackerResponse | undefined {
    const { commodities, capacity } = this.network;
    const bundleOf = new Map([...flows.keys()].map((commodity) => [commodity, [commodity]]));
    const firstUsers = new Map<number, number>();
    for (const [commodity, loads] of flows) {
      for (const arc of loads.keys()) {
        const key = commodities[commodity].target * capacity.length + arc;
        const first = firstUsers.get(key) ?? commodity;
        firstUsers.set(key, first);
        const [own, other] = [bundleOf.get(commodity) ?? [], bundleOf.get(first) ?? []];
        if (own === other || capacity[arc] >= this.network.totalRate) continue;
        other.push(...own);
        for (const member of own) bundleOf.set(member, other);
      }
    }
    const bundles = [...new Set(bundleOf.values())];
    return bundles.length < flows.size ? this.ofFlows(flows, bundles) : undefined;
  }

  /** Only what leads to the target is kept, and only the quotas that their own commodity can reach. */
  private graphOf(bundle: number[], shares: Map<number, number>): FunnelGraph {
    const { entering, leaving, tail, head, commodities } = this.network;
    const { target } = commodities[bundle[0]];
    const reachable = bundle.map((commodity) => {
      const reached = new Set(commodities[commodity].supplies.keys());
      for (const vertex of reached) for (const arc of leaving[vertex]) if (shares.has(arc)) reached.add(head[arc]);
      return reached;
    });
    const indexes = new Map([[target, 0]]);
    const graph: FunnelGraph = { groups: [], arcs: [] };
    for (const [vertex, to] of indexes) {
      const present = bundle.filter((_, at) => reachable[at].has(vertex));
      const supply = present.reduce((sum, commodity) => sum + (commodities[commodity].supplies.get(vertex) ?? 0), 0);
      graph.groups.push(this.groupOf(present, [vertex], supply));
      for (const arc of entering[vertex]) {
        const capacity = shares.get(arc) ?? 0;
        if (capacity <= 0 || tail[arc] === target) continue;
        if (!indexes.has(tail[arc])) indexes.set(tail[arc], indexes.size);
        graph.arcs.push({ from: indexes.get(tail[arc]) as number, to, capacity });
      }
    }
    return graph;
  }

  private groupOf(owners: number[], vertices: number[], supply: number): Group {
    const { hostable } = this.network;
    const group: Group = { cells: [], supply, most: 0 };
    for (const vertex of vertices.filter((vertex) => hostable[vertex] > 0)) {
      const here = owners.map((owner) => this.quotaIndex.cell(owner, vertex));
      group.cells.push(...here);
      group.most += Math.min(hostable[vertex], sumOver(here, this.quotaIndex.most));
    }
    return group;
  }

  private shared({ groups, arcs }: FunnelGraph): Funnel {
    const names = groups.map(({ cells, supply }) => `${cells.sort((a, b) => a - b)}+${supply.toFixed(9)}`);
    const key = [...names, ...arcs.map(({ from, to, capacity }) => `${from}>${to}:${capacity.toFixed(9)}`)].join(" ");
    const funnel = this.funnels.get(key) ?? new Funnel(groups, arcs);
    if (this.funnels.size >= KNOWN_FUNNELS) this.funnels.clear();
    this.funnels.set(key, funnel);
    return funnel;
  }
}
