import { defenceOf } from "../check/leak/defence.js";
import { describeWorstCase } from "../check/leak/describe.js";
import { checkSites } from "../check/sites.js";
import type { Assessment } from "../domain/assessment.js";
import { DEFAULT_TIME_LIMIT } from "../domain/defaults.js";
import type { PlanInput, TradeoffModel } from "../domain/plan.js";
import { toBits, type WorstCase } from "../domain/routing.js";
import type { Scenario } from "../domain/scenario.js";
import { solvedPart } from "../domain/scenario-fields.js";
import { runOnThreads } from "../runtime/threads.js";
import type { AssessJob } from "../runtime/tradeoff-tasks.js";
import { checkOptions, RUN_RULES, refuse, TRADEOFF_MODEL } from "./arguments/options.js";
import { checkPlan } from "./arguments/plan.js";

export interface AssessOptions {
  /** The default is the plan's own. `pooled` merges any plan's quotas by target, as deployed filters do. */
  model?: TradeoffModel;
  /** In seconds. The default is 60. */
  timeLimit?: number;
  /** Aborting ends the search with the bound and the routing found so far. */
  signal?: AbortSignal;
}

/** The worst case against a plan: a leak that no routing exceeds, and the worst routing found. */
export async function assess(given: Scenario, plan: PlanInput, options: AssessOptions = {}): Promise<Assessment> {
  const started = performance.now();
  const scenario = solvedPart(checkPlan(given, plan));
  checkOptions(options, { ...RUN_RULES, model: TRADEOFF_MODEL });
  const { model, timeLimit = DEFAULT_TIME_LIMIT, signal } = options;
  // A stated cost has no bearing on the leak, and prices may have changed since the plan was made.
  const misfits = checkSites(scenario, { ...plan, cost: undefined }).faults;
  refuse(misfits.map((fault) => `The plan does not fit the scenario. ${fault} Correct one or the other.`));

  // A caller's own fields stay behind, since not every value can be sent to a thread.
  const quotas = plan.quotas?.map(({ node, attack, target, route, rate }) => ({ node, attack, target, route, rate }));
  const defence = defenceOf(scenario, { ...plan, quotas }, model);
  const everything = toBits(scenario.attacks.reduce((sum, { rate }) => sum + rate, 0));
  let worst: WorstCase = { leak: everything, reached: 0, pathFlows: [] };
  await runOnThreads<WorstCase>({
    task: "assess",
    input: { scenario, defence } satisfies AssessJob,
    threads: 1,
    deadline: Date.now() + 1000 * timeLimit,
    signal,
    onEvent(found) {
      const { reached, pathFlows } = found.reached >= worst.reached ? found : worst;
      worst = { leak: Math.max(reached, Math.min(worst.leak, found.leak)), reached, pathFlows };
    },
  });
  const seconds = Math.round(performance.now() - started) / 1000;
  return { ...describeWorstCase(scenario, defence.model, worst), stats: { seconds } };
}
