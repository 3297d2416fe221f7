import { defenceOf } from "../check/leak/defence.js";
import { describeWorstCase } from "../check/leak/describe.js";
import { checkSites } from "../check/sites.js";
import type { Assessment } from "../domain/assessment.js";
import { DEFAULT_TIME_LIMIT } from "../domain/defaults.js";
import { InputError } from "../domain/errors.js";
import { MODELS, type PlanInput, type TradeoffModel } from "../domain/plan.js";
import { toBits, type WorstCase } from "../domain/routing.js";
import type { Scenario } from "../domain/scenario.js";
import { runOnThreads } from "../runtime/threads.js";
import type { AssessJob } from "../runtime/tradeoff-tasks.js";

export interface AssessOptions {
  /** The default is the plan's own. `pooled` merges any plan's quotas by target, as deployed filters do. */
  model?: TradeoffModel;
  /** In seconds. The default is 60. */
  timeLimit?: number;
  /** Aborting ends the search with the bound and the routing found so far. */
  signal?: AbortSignal;
}

/** The worst case against a plan: a leak that no routing exceeds, and the worst routing found. */
export async function assess(scenario: Scenario, plan: PlanInput, options: AssessOptions = {}): Promise<Assessment> {
  const started = performance.now();
  const { model, timeLimit = DEFAULT_TIME_LIMIT, signal } = options;
  // A stated cost has no bearing on the leak, and prices may have changed since the plan was made.
  const misfits = checkSites(scenario, { ...plan, cost: undefined }).faults;
  const faults = [
    ...tradeoffOptionFaults(options),
    ...misfits.map((fault) => `The plan does not fit the scenario. ${fault} Correct one or the other.`),
  ];
  if (faults.length > 0) throw new InputError(faults.map((message) => ({ message })));

  const defence = defenceOf(scenario, plan, model);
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

export function tradeoffOptionFaults({ model, timeLimit }: AssessOptions): string[] {
  const models: string[] = MODELS.filter((name) => name !== "full");
  const faults: string[] = [];
  if (model !== undefined && !models.includes(model)) {
    faults.push(`The model "${model}" does not weigh a leak. Choose from ${models.join(", ")}.`);
  }
  if (timeLimit !== undefined && !(timeLimit >= 0)) {
    faults.push(`The time limit is ${timeLimit}. Give a number of seconds.`);
  }
  return faults;
}
