import { type Instance, isSharing } from "../../domain/instance.js";
import { routedAttacks } from "../../graph/hops.js";
import { MinCutFinder } from "../../graph/min-cut.js";
import { RouteFinder } from "../../graph/shortest-route.js";
import type { Solver } from "../../solver/solver.js";
import { type Protection, type QuotaTable, withFilters } from "../common/barriers/allocation.js";
import type { Incumbent } from "../common/incumbent.js";
import { CostCurves } from "../common/sites/cost-curve.js";
import type { Mix } from "../common/sites/filter-mixes.js";
import { MixFinder } from "./sharing/mix-finder.js";

/** The data and tools that all parts of the search for full protection share. */
export interface FullContext {
  instance: Instance;
  solver: Solver;
  incumbent: Incumbent;
  curves: CostCurves;
  /** Where filters share their time, it takes the place of `curves`. */
  sharing?: MixFinder;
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
  const sharing = isSharing(instance) ? new MixFinder(instance) : undefined;
  return { instance, solver, incumbent, curves, sharing, minCuts, routes, activeAttacks };
}

/** The cheapest known filters for the quotas, unless some site cannot hold them. `mixes` are more to choose from. */
export function protectionFor(
  { curves, sharing }: FullContext,
  quotas: QuotaTable,
  mixes?: Map<number, Mix>,
): Protection | undefined {
  if (!sharing) return withFilters(quotas, curves, mixes);
  const counts = sharing.countsFor(quotas, (node) => mixes?.get(node)?.counts);
  return counts && { counts, quotas };
}

/** The attacks with those of one kind together, which then share one setting of the prices. */
export function inOrderOfKind({ kinds }: Instance, attacks: number[]): number[] {
  return kinds ? attacks.toSorted((a, b) => kinds.kindOf[a] - kinds.kindOf[b]) : attacks;
}
