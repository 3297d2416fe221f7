import type { Instance } from "../../domain/instance.js";
import { routedAttacks } from "../../graph/hops.js";
import { MinCutFinder } from "../../graph/min-cut.js";
import { RouteFinder } from "../../graph/shortest-route.js";
import type { Solver } from "../../solver/solver.js";
import type { Incumbent } from "./incumbent.js";
import { CostCurves } from "./sites/cost-curve.js";

/** The data and tools that all parts of the search for full protection share. */
export interface FullContext {
  instance: Instance;
  solver: Solver;
  incumbent: Incumbent;
  curves: CostCurves;
  /** Shared, so whoever uses it sets every price first. */
  minCuts: MinCutFinder;
  routes: RouteFinder;
  /** The attacks that have a rate and can reach their target. The others need nothing. */
  activeAttacks: number[];
}

export function createContext(solver: Solver, incumbent: Incumbent): FullContext {
  const { instance } = incumbent;
  const minCuts = new MinCutFinder(instance.graph);
  const activeAttacks = routedAttacks(instance);
  const [curves, routes] = [new CostCurves(instance, solver), new RouteFinder(instance.graph)];
  return { instance, solver, incumbent, curves, minCuts, routes, activeAttacks };
}
