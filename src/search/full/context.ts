import type { Instance } from "../../domain/instance.js";
import { UNREACHED } from "../../graph/hops.js";
import { CutFinder } from "../../graph/min-cut.js";
import { RouteFinder } from "../../graph/shortest-route.js";
import type { Solver } from "../../solver/solver.js";
import type { Scoreboard } from "./incumbent.js";
import { SiteMenus } from "./sites/cost-curve.js";

/** What every part of the search for full protection works with. */
export interface Workshop {
  instance: Instance;
  solver: Solver;
  board: Scoreboard;
  menus: SiteMenus;
  /** Shared, so whoever uses it sets every price first. */
  cuts: CutFinder;
  routes: RouteFinder;
  /** The attacks that have a rate and can reach their target. The others need nothing. */
  threats: number[];
}

export function openWorkshop(solver: Solver, board: Scoreboard): Workshop {
  const { instance } = board;
  const cuts = new CutFinder(instance.graph);
  const threats = [...instance.attacks.keys()].filter((attack) => {
    const { source, target, rate } = instance.attacks[attack];
    return rate > 0 && cuts.hopsTo(target)[source] !== UNREACHED;
  });
  const [menus, routes] = [new SiteMenus(instance, solver), new RouteFinder(instance.graph)];
  return { instance, solver, board, menus, cuts, routes, threats };
}
