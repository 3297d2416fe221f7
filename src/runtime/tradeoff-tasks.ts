// Joins the searches of tradeoff/ to the attacker of check/leak/ and to full protection, which it may not import.
import { leakProver } from "../check/leak/prover.js";
import { hasCases } from "../domain/cases.js";
import type { TradeoffModel } from "../domain/plan.js";
import type { Channel, FrontierEvent, FrontierJob, PlanEvent, PlanJob } from "../domain/search.js";
import { searchFullProtection } from "../search/full/search.js";
import { searchStanding } from "../search/standing/search.js";
import { searchFrontier } from "../search/tradeoff/frontier.js";
import { searchTradeoff, type Tools } from "../search/tradeoff/search.js";
import type { Solver } from "../solver/solver.js";

export function planTask(job: PlanJob, solver: Solver, channel: Channel<PlanEvent>): void {
  searchTradeoff(job, toolsFor(job.model as TradeoffModel, solver), channel);
}

export function frontierTask(job: FrontierJob, solver: Solver, channel: Channel<FrontierEvent>): void {
  searchFrontier(job, toolsFor(job.model, solver), channel);
}

export function toolsFor(model: TradeoffModel, solver: Solver): Tools {
  return {
    solver,
    proverFor: (threat) => leakProver(threat, model, solver),
    searchFull: (job, channel) =>
      (hasCases(job.scenario) ? searchStanding : searchFullProtection)(job, solver, channel),
  };
}
