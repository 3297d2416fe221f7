import { graphOf } from "../../../check/graph/graph.js";
import { ShortestPaths } from "../../../check/graph/shortest-paths.js";
import { missingFrom } from "../../../check/tolerances.js";
import { toBits } from "../../../domain/routing.js";
import type { DrawnPath, NetworkData } from "../data.js";

/** The least-filtered routes from some sources. */
export interface Routes {
  /** Infinity where there is no route. */
  filtered(target: number): number;
  /** What is left of `sent` along the route, if there is one. */
  path(target: number, sent: number): Omit<DrawnPath, "attack"> | undefined;
}

/** Finds routes with `tolls`, which are what each node stops. Each search replaces the one before. */
export function routeFinder({
  nodes,
  links,
  directed,
}: NetworkData): (sources: number[], tolls: [node: number, rate: number][]) => Routes {
  const arcs = links.flatMap(([from, to]) => [{ from, to }, ...(directed ? [] : [{ from: to, to: from }])]);
  const search = new ShortestPaths(graphOf(nodes.length, arcs));
  const toll = new Float64Array(nodes.length);
  const routes: Routes = {
    filtered: (target) => search.distance[target],
    path(target, sent) {
      if (search.distance[target] === Infinity) return undefined;
      const route = search.nodesTo(target);
      return { route, sent, left: route.map((node) => toBits(missingFrom(sent, search.distance[node]))) };
    },
  };
  return (sources, tolls) => {
    toll.fill(0);
    for (const [node, rate] of tolls) toll[node] += rate;
    search.run(sources, (node) => toll[node]);
    return routes;
  };
}
