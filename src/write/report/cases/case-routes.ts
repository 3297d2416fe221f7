import { graphOf } from "../../../check/graph/graph.js";
import { ShortestPaths } from "../../../check/graph/shortest-paths.js";
import { missingFrom } from "../../../check/tolerances.js";
import { type ArcFinder, arcFinder } from "../../../domain/arc-sets/arcs.js";
import { toBits } from "../../../domain/routing.js";
import type { DrawnPath, NetworkData } from "../data.js";

/** The least-filtered routes from some sources. */
export interface CaseRoutes {
  /** Infinity where there is no route. */
  filtered(target: number): number;
  /** What is left of `sent` along the route, if there is one. */
  path(target: number, sent: number): Omit<DrawnPath, "attack"> | undefined;
}

/** Finds routes with `tolls`, which are what each node stops. Each search replaces the one before. */
export function routeFinder(
  network: NetworkData,
): (sources: number[], tolls: [node: number, rate: number][]) => CaseRoutes {
  const { arcs, takenBy } = arcsIn(network);
  const search = new ShortestPaths(graphOf(network.nodes.length, arcs));
  const toll = new Float64Array(network.nodes.length);
  return (sources, tolls) => {
    toll.fill(0);
    for (const [node, rate] of tolls) toll[node] += rate;
    if (!takenBy) search.run(sources, (node) => toll[node]);
    // Under igp each target has arcs of its own, and so a search of its own.
    const filtered = (target: number): number => {
      const taken = takenBy && new Set(takenBy(sources, target));
      if (taken) search.run(sources, (node, arc) => (arc < 0 || taken.has(arc) ? toll[node] : Infinity));
      return search.distance[target];
    };
    return {
      filtered,
      path(target, sent) {
        if (filtered(target) === Infinity) return undefined;
        const route = search.nodesTo(target);
        return { route, sent, left: route.map((node) => toBits(missingFrom(sent, search.distance[node]))) };
      },
    };
  };
}

interface Arcs {
  arcs: { from: number; to: number; metric: number }[];
  /** Set under `routing: igp`. */
  takenBy?: ArcFinder;
}

const known = new WeakMap<NetworkData, Arcs>();

/** The page works out an attack's arcs when they are wanted, since it could not hold those of every case. */
export function arcsIn(network: NetworkData): Arcs {
  const { nodes, links, directed, igp } = network;
  if (!known.has(network)) {
    const arcs = links.flatMap(([from, to], link) => {
      const [metric = 1, back = metric] = igp?.metrics[link] ?? [];
      return [{ from, to, metric }, ...(directed ? [] : [{ from: to, to: from, metric: back }])];
    });
    known.set(network, {
      arcs,
      takenBy: igp && arcFinder({ nodes, directed, routing: "igp", failures: igp.failures }, arcs),
    });
  }
  return known.get(network) as Arcs;
}
