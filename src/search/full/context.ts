import { type Instance, isSharing } from "../../domain/instance.js";
import { RouteFinder } from "../../graph/shortest-route.js";
import type { Solver } from "../../solver/solver.js";
import { BarrierFinder } from "../common/barriers/barrier-finder.js";
import type { DealingTools } from "../common/barriers/dealer.js";
import type { Incumbent } from "../common/incumbent.js";
import { CostCurves } from "../common/sites/cost-curve.js";
import { MixFinder } from "./sharing/mix-finder.js";

/** The data and tools that all parts of the search for full protection share. */
export interface FullContext extends DealingTools {
  instance: Instance;
  incumbent: Incumbent;
  curves: CostCurves;
  /** Where filters share their time, it takes the place of `curves` at every site but a link. */
  sharing?: MixFinder;
  routes: RouteFinder;
}

export function createContext(solver: Solver, incumbent: Incumbent): FullContext {
  const { instance, channel } = incumbent;
  return {
    instance,
    solver,
    incumbent,
    curves: new CostCurves(instance, solver),
    sharing: isSharing(instance) ? new MixFinder(instance) : undefined,
    finder: new BarrierFinder(instance),
    routes: new RouteFinder(instance.graph),
    secondsLeft: () => channel.secondsLeft(),
  };
}
