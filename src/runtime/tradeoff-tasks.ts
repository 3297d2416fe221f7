// Joins the searches of tradeoff/ to the attacker of check/leak/, which may not import one another.
import type { Defence } from "../check/leak/defence.js";
import { leakProver } from "../check/leak/prover.js";
import { indexScenario } from "../domain/instance.js";
import type { TradeoffModel } from "../domain/plan.js";
import type { WorstCase } from "../domain/routing.js";
import type { Scenario } from "../domain/scenario.js";
import type { Channel, FrontierEvent, FrontierJob, PlanEvent, PlanJob } from "../domain/search.js";
import { quickRouting } from "../search/tradeoff/attacker/quick-routing.js";
import { searchFrontier } from "../search/tradeoff/frontier.js";
import { searchTradeoff, type Tools } from "../search/tradeoff/search.js";
import type { Solver } from "../solver/solver.js";

export interface AssessJob {
  scenario: Scenario;
  defence: Defence;
}

export function assessTask({ scenario, defence }: AssessJob, solver: Solver, channel: Channel<WorstCase>): void {
  const instance = indexScenario(scenario);
  const known = quickRouting(instance, defence.model, defence.quotas, Math.min(0.3, channel.secondsLeft() / 10));
  const prove = leakProver(instance, defence.model, solver);
  channel.send(
    prove(defence.quotas, { seconds: channel.secondsLeft(), known, onProgress: (sofar) => channel.send(sofar) }),
  );
}

export function planTask(job: PlanJob, solver: Solver, channel: Channel<PlanEvent>): void {
  searchTradeoff(job, toolsFor(job.model as TradeoffModel, solver), channel);
}

export function frontierTask(job: FrontierJob, solver: Solver, channel: Channel<FrontierEvent>): void {
  searchFrontier(job, toolsFor(job.model, solver), channel);
}

function toolsFor(model: TradeoffModel, solver: Solver): Tools {
  return { solver, proverFor: (instance) => leakProver(instance, model, solver) };
}
