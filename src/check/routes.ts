import { type Arc, type ArcFinder, arcFinder, arcsOf, isRouted } from "../domain/arc-sets/arcs.js";
import { isOpen, threatsOf } from "../domain/cases.js";
import { groupBy } from "../domain/group-by.js";
import type { Quota } from "../domain/plan.js";
import { toBits } from "../domain/routing.js";
import { type Attack, type Scenario, sourcesOf } from "../domain/scenario.js";
import { addTo, type Graph, graphOf, nodeIndexer } from "./graph/graph.js";
import { type Length, ShortestPaths } from "./graph/shortest-paths.js";

export interface LeastFilteredRoute {
  attack: string;
  /** Node ids from source to target. Empty when the attack cannot reach its target. */
  route: string[];
  /** The attack's quotas along the route, added up. */
  filtered: number;
  /** The rate that is left after each node of `route`. */
  left: number[];
}

/** What each node filters of one attack, by node index. */
export type Tolls = Map<number, number>;

/** The routes that a scenario's attacks may take. Keep one for many checks, since it remembers each attack's arcs. */
export class Routes {
  readonly graph: Graph<Arc>;
  readonly indexOf: (id: string) => number;
  /** Set where each attack has arcs of its own. Otherwise it may take any. */
  readonly arcsFor?: ArcFinder;
  readonly search: ShortestPaths;
  private readonly backward: ShortestPaths;
  /** By arc: the number of the last call of `lengths` that allowed it. */
  private readonly allowed: Int32Array;
  private calls = 0;
  private unprepared?: Attack[];

  /** `withLinks` is whether checks also work out what each link may be offered. */
  constructor(
    readonly scenario: Scenario,
    readonly withLinks = scenario.protect === "links",
  ) {
    this.graph = graphOf(scenario.nodes.length, arcsOf(scenario));
    this.indexOf = nodeIndexer(scenario);
    if (withLinks || isRouted(scenario)) this.arcsFor = arcFinder(scenario, this.graph.arcs);
    this.search = new ShortestPaths(this.graph);
    this.backward = new ShortestPaths(this.graph, "against");
    this.allowed = new Int32Array(this.graph.arcs.length);
  }

  /** Finds the arcs of the scenario's attacks until a moment of `performance.now()`. Returns whether it has them all. */
  prepare(until = Infinity): boolean {
    if (!this.arcsFor) return true;
    // The arcs of attacks on one target come from one tree.
    this.unprepared ??= threatsOf(this.scenario)
      .flatMap((threat) =>
        isOpen(threat) ? threat.targets.map((target) => ({ ...threat, source: "", target })) : threat.attacks,
      )
      .sort((a, b) => this.indexOf(a.target) - this.indexOf(b.target));
    while (this.unprepared.length > 0 && performance.now() < until) {
      const attack = this.unprepared.pop() as Attack;
      this.arcsFor(sourcesOf(attack).map(this.indexOf), this.indexOf(attack.target));
    }
    return this.unprepared.length === 0;
  }

  idsOf(nodes: number[]): string[] {
    return nodes.map((node) => this.scenario.nodes[node].id);
  }

  tollsOf(quotas: Quota[] = []): Tolls {
    const tolls: Tolls = new Map();
    for (const { node, rate } of quotas) addTo(tolls, this.indexOf(node), rate);
    return tolls;
  }

  /** Lengths that add up the tolls on the routes of one attack. They hold until the next call. */
  lengths(sources: number[], target: number, tolls: Tolls): Length {
    if (!this.arcsFor) return (node) => tolls.get(node) ?? 0;
    const call = ++this.calls;
    for (const arc of this.arcsFor(sources, target)) this.allowed[arc] = call;
    return (node, arc) => (arc < 0 || this.allowed[arc] === call ? (tolls.get(node) ?? 0) : Infinity);
  }

  /** Visits each arc of the last `lengths` with what a search leaves of the rate there: max(0, ψ − d[u]), if any. */
  eachOffer({ reached, distance }: ShortestPaths, rate: number, visit: (arc: number, left: number) => void): void {
    for (const node of reached) {
      if (distance[node] >= rate) continue;
      for (const arc of this.graph.leaving[node])
        if (this.allowed[arc] === this.calls) visit(arc, rate - distance[node]);
    }
  }

  /** The least-filtered route of an attack. It is empty where no route meets less than `enough`. */
  leastFiltered(attack: Attack, tolls: Tolls, enough = Infinity): { route: number[]; filtered: number } {
    const [sources, target] = [sourcesOf(attack).map(this.indexOf), this.indexOf(attack.target)];
    const none = { route: [], filtered: Infinity };
    if (!this.arcsFor && enough < Infinity && this.provesEnough(sources, target, tolls, enough)) return none;
    const search = this.search.start(sources, this.lengths(sources, target, tolls));
    // Links need every node that some of the attack gets past.
    const least = this.withLinks ? attack.rate : 0;
    while (search.radius < Math.max(least, Math.min(enough, search.distance[target]))) search.step();
    const filtered = search.distance[target];
    return filtered < enough ? { route: search.nodesTo(target), filtered } : none;
  }

  /**
   * Until searches from the two ends meet, every route pays both their radii. Quotas lie near the ends, so this seldom
   * sees much of a large network. False means only that they met too soon.
   */
  private provesEnough(sources: number[], target: number, tolls: Tolls, enough: number): boolean {
    const [forward, backward] = [this.search, this.backward];
    let met = sources.includes(target);
    const toward =
      (other: ShortestPaths): Length =>
      (node, arc) => {
        met ||= arc >= 0 && other.distance[node] < Infinity;
        return tolls.get(node) ?? 0;
      };
    forward.start(sources, toward(backward));
    backward.start([target], toward(forward));
    for (let turn = 0; !met && forward.radius + backward.radius < enough; turn++)
      (turn % 2 ? backward : forward).step();
    return !met;
  }
}

/** For each of the scenario's own attacks, the route on which it meets the least filtering. */
export function leastFilteredRoutes(routes: Routes, quotas: Quota[]): LeastFilteredRoute[] {
  const quotasOf = groupBy(quotas, ({ attack }) => attack);
  return routes.scenario.attacks.map((attack) => {
    const { route } = routes.leastFiltered(attack, routes.tollsOf(quotasOf.get(attack.id)));
    const met = route.map((node) => routes.search.distance[node]);
    const left = met.map((filtered) => toBits(attack.rate - filtered));
    return { attack: attack.id, route: routes.idsOf(route), filtered: met.at(-1) ?? 0, left };
  });
}

/** The tolls that are left once the filters of some sites are lost. */
export function without(tolls: Tolls, sites: number[]): Tolls {
  return sites.some((site) => tolls.has(site)) ? new Map([...tolls].filter(([node]) => !sites.includes(node))) : tolls;
}
