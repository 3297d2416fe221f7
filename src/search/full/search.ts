import type { Channel, PlanEvent, PlanJob } from "../../domain/search.js";
import type { Solver } from "../../solver/solver.js";
import { Incumbent } from "../common/incumbent.js";
import { solveAuto } from "./auto.js";
import { createContext } from "./context.js";
import { solveCompact, solveExplicit, solveLazy } from "./mip/paper-methods.js";

const METHODS = { auto: solveAuto, lazy: solveLazy, explicit: solveExplicit, compact: solveCompact };

/** Sends ever better plans and bounds for the `full` model, or the reason that it has no plan. */
export function searchFullProtection(job: PlanJob, solver: Solver, channel: Channel<PlanEvent>): void {
  const incumbent = new Incumbent(job, channel);
  METHODS[job.method](createContext(solver, incumbent));
}
