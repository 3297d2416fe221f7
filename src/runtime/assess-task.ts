// Joins the attacker of check/ to a routing heuristic of the searches, which it may not import.
import type { CaseFinding } from "../check/worst-case/case-leaks.js";
import { CaseSearch, type CaseTools } from "../check/worst-case/case-search.js";
import { DefendedCases, type Deployed } from "../check/worst-case/defended-cases.js";
import { indexScenario } from "../domain/instance.js";
import type { TradeoffModel } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";
import type { Channel } from "../domain/search.js";
import { quickRouting } from "../search/tradeoff/attacker/quick-routing.js";
import type { Solver } from "../solver/solver.js";

export interface AssessJob {
  scenario: Scenario;
  plan: Deployed;
  model: TradeoffModel;
  /** Bounds that are proved already. */
  known: CaseFinding[];
  /** As for `CaseSearch`. */
  harmless?: number;
}

/** The heuristic only gives the exact attacker a start, so it gets little of the time. */
const HEURISTIC = { share: 0.1, mostSeconds: 0.3 };

export function assessTask(job: AssessJob, solver: Solver, channel: Channel<CaseFinding>): void {
  const firstRouting: CaseTools["firstRouting"] = (scenario, { model, quotas }, seconds) =>
    quickRouting(indexScenario(scenario), model, quotas, Math.min(HEURISTIC.mostSeconds, HEURISTIC.share * seconds));
  const cases = new DefendedCases(job.scenario, job.plan, job.model);
  new CaseSearch(cases, { solver, channel, firstRouting }, job.harmless).run(job.known);
}
