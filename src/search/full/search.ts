import type { Channel, PlanEvent, PlanJob } from "../../domain/search.js";
import type { Solver } from "../../solver/solver.js";
import { Incumbent } from "../common/incumbent.js";
import { suggestRemedy } from "../common/remedies.js";
import { solveAuto } from "./auto.js";
import { createContext } from "./context.js";
import { solveCompact, solveExplicit, solveLazy } from "./mip/paper-methods.js";

const METHODS = { auto: solveAuto, lazy: solveLazy, explicit: solveExplicit, compact: solveCompact };

/** Sends ever better plans and bounds for the `full` model, or the reason that it has no plan. */
export function searchFullProtection(job: PlanJob, solver: Solver, channel: Channel<PlanEvent>): void {
  suggestRemedy(search(job, solver, channel), solver, search);
}

function search(job: PlanJob, solver: Solver, channel: Channel<PlanEvent>): Incumbent {
  const incumbent = new Incumbent(job, channel);
  METHODS[job.method](createContext(solver, incumbent));
  return incumbent;
}
