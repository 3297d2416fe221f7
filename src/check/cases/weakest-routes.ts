import { lossesOf } from "../../domain/cases.js";
import type { Traffic } from "../../domain/packets.js";
import type { Placement } from "../../domain/plan.js";
import type { OpenThreat, Scenario } from "../../domain/scenario.js";
import { type Length, ShortestPaths } from "../graph/shortest-paths.js";
import { Routes, without } from "../routes.js";
import { workingQuotas } from "./working-filters.js";

export interface WeakestRoute {
  target: string;
  /** What the working filters on `route` stop together, in Mbps. Infinity where no source can reach the target. */
  filtered: number;
  /** Node ids from a source to the target. Empty where there is no route. */
  route: string[];
  /** The loss that leaves so little. Empty where no loss makes it less. */
  lost: string[];
}

/** Sees each search on the arcs of one target, with the loss on the way to each node. */
export type SearchWatcher = (search: ShortestPaths, lostBefore: (node: number) => string[], target: number) => void;

interface Wanted {
  /** Routes that meet this much are not sought, and count as no route. */
  enough?: number;
  /** With it, no loss is passed over. */
  onSearch?: SearchWatcher;
}

/**
 * Gives, for each target, the route from any source that meets the least filtering, with every filter stopping all
 * that it can, after the worst loss that `survive` allows.
 */
export function weakestRouteFinder(
  scenario: Scenario,
  placements: Placement[],
  routes = new Routes(scenario, false),
): (ends: Pick<OpenThreat, "sources" | "targets">, traffic: Traffic, wanted?: Wanted) => WeakestRoute[] {
  const { indexOf, graph, search: intact } = routes;
  const afterLoss = new ShortestPaths(graph);
  const losses = lossesOf(scenario, placements);
  const singles = losses.filter((lost) => lost.length === 1).map(([site]) => indexOf(site));
  const groups = losses.filter((lost) => lost.length > 1);

  return (ends, traffic, { enough = Infinity, onSearch } = {}) => {
    const sources = ends.sources.map(indexOf);
    const tolls = routes.tollsOf(workingQuotas(scenario, placements, traffic));
    const searchFor = (ids: string[]): WeakestRoute[] => {
      const targets = ids.map(indexOf);
      const weakest = ids.map((target): WeakestRoute => ({ target, filtered: Infinity, route: [], lost: [] }));
      const keep = (
        search: ShortestPaths,
        lostBefore: (node: number) => string[],
        routeTo = search.nodesTo.bind(search),
      ) => {
        onSearch?.(search, lostBefore, targets[0]);
        targets.forEach((target, at) => {
          const filtered = search.distance[target];
          if (filtered >= Math.min(enough, weakest[at].filtered)) return;
          weakest[at] = { target: ids[at], filtered, route: routes.idsOf(routeTo(target)), lost: lostBefore(target) };
        });
      };
      const length = routes.lengths(sources, targets[0], tolls);
      keep(intact.run(sources, length, groups.length > 0 ? Infinity : enough), () => []);

      // One search finds the worst loss of any single site: each is a start, at what routes meet before it.
      const before = (site: number): number => intact.distance[graph.arcs[intact.via[site]]?.from] ?? 0;
      const onward: Length = (node, arc) => (arc < 0 ? before(node) : length(node, arc));
      const starts = singles.filter((site) => intact.distance[site] < Infinity);
      const siteBefore = (node: number): number => afterLoss.nodesTo(node)[0];
      keep(
        afterLoss.run(starts, onward, enough),
        (node) => routes.idsOf([siteBefore(node)]),
        (node) => [...intact.nodesTo(siteBefore(node)), ...afterLoss.nodesTo(node).slice(1)],
      );

      for (const lost of groups) {
        // A loss takes no more from a route than its filters stop, so most groups need no search.
        const sites = lost.map(indexOf);
        const held = sites.reduce((sum, site) => sum + (tolls.get(site) ?? 0), 0);
        let limit = onSearch ? enough : 0;
        weakest.forEach(({ filtered }, at) => {
          const toBeat = Math.min(filtered, enough);
          if (intact.distance[targets[at]] - held < toBeat) limit = Math.max(limit, toBeat);
        });
        if (limit === 0) continue;
        keep(afterLoss.run(sources, routes.lengths(sources, targets[0], without(tolls, sites)), limit), () => lost);
      }
      return weakest;
    };
    // Where targets have no arcs of their own, one search serves them all.
    return routes.arcsFor ? ends.targets.flatMap((target) => searchFor([target])) : searchFor(ends.targets);
  };
}
