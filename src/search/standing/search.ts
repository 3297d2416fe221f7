import type { Channel, PlanEvent, PlanJob } from "../../domain/search.js";
import type { Solver } from "../../solver/solver.js";
import { Incumbent } from "../common/incumbent.js";
import { suggestRemedy } from "../common/remedies.js";
import { leastFilteringCost } from "../common/sites/prices.js";
import { AutoSearch } from "./auto.js";
import { type StandingContext, withContext } from "./context.js";
import { Separation } from "./cuts/separation.js";
import { Plans } from "./plans.js";
import { rivalMixesReason } from "./reasons/rival-mixes.js";
import { reportShortage } from "./reasons/shortage.js";
import { solveCompact } from "./solve-compact.js";

/** Sends ever better `full` plans and bounds for a scenario with threats or losses, or the reason that it has no plan. */
export function searchStanding(job: PlanJob, solver: Solver, channel: Channel<PlanEvent>): void {
  suggestRemedy(search(job, solver, channel), solver, search);
}

function search(job: PlanJob, solver: Solver, channel: Channel<PlanEvent>): Incumbent {
  const incumbent = new Incumbent(job, channel);
  withContext(
    incumbent.instance,
    solver,
    () => channel.secondsLeft(),
    (context) => searchIn(context, incumbent),
  );
  return incumbent;
}

function searchIn(context: StandingContext, incumbent: Incumbent): void {
  const separation = new Separation(context);
  const plans = new Plans(context, separation, incumbent);
  // Where the compact model has no solution, the default method's cuts tell why.
  if (incumbent.job.method === "compact" && solveCompact(context, plans)) return;
  const auto = new AutoSearch(context, separation, plans);
  if (incumbent.channel.thread > 0) {
    auto.help();
    return;
  }
  incumbent.prove(leastFilteringCost(context.instance));
  if (!auto.start() && reportShortage(context, (reason) => incumbent.reportInfeasible(reason))) return;
  if (auto.prove() === "none" && incumbent.cost === Infinity) incumbent.reportInfeasible(rivalMixesReason(context));
}
