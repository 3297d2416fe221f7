import { FINEST_TOLERANCE, MIP_TOLERANCE } from "../../domain/tolerances.js";
import { compactModel, compactRows } from "../../formulate/compact.js";
import type { StandingContext } from "./context.js";
import { STANDING } from "./parameters.js";
import { type Plans, wholeCounts } from "./plans.js";

/** Hands the compact model to the solver, untuned. Returns false if it has no solution that holds. */
export function solveCompact(context: StandingContext, plans: Plans): boolean {
  const { incumbent } = plans;
  const { instance } = context;
  if (incumbent.refusesModelOf((2 + instance.scenario.filters.length) * compactRows(instance))) return true;
  const { model, counts } = compactModel(instance);
  const reserve = STANDING.solveCompact.dealingShare * context.secondsLeft();
  // The second is for an optimum that leans on the solver's tolerance for whole numbers.
  for (const tolerance of [MIP_TOLERANCE, FINEST_TOLERANCE]) {
    const { status, values, bound, branchNodes } = context.solver.solve(model, {
      seconds: context.secondsLeft() - reserve,
      tolerance,
      gap: incumbent.job.gap,
      onProgress(sofar) {
        incumbent.prove(sofar);
        return false;
      },
    });
    incumbent.count({ branchNodes });
    if (values) plans.try(wholeCounts(instance, counts.valuesIn(values)));
    incumbent.prove(bound);
    if (status === "stopped" || incumbent.cost < Infinity) return true;
    if (status === "infeasible") break;
  }
  return false;
}
