import { availableParallelism } from "node:os";
import { hasCases } from "../domain/cases.js";
import { DEFAULT_THREADS, DEFAULT_TIME_LIMIT } from "../domain/defaults.js";
import type { Plan, PlanResult } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";
import type { PlanEvent } from "../domain/search.js";
import { formatGap } from "../domain/text/format.js";
import { runOnThreads } from "../runtime/threads.js";
import { checkOptions, optionFault, refuse } from "./arguments/options.js";
import { checkFlows } from "./arguments/plan.js";
import { checkScenario } from "./arguments/scenario.js";
import { carriedWarnings, type PlanOptions, planJob } from "./plan-options.js";
import { ResultCollector } from "./results/result-collector.js";

export type { PlanOptions, Progress } from "./plan-options.js";

type Flows = NonNullable<PlanOptions["flows"]>;

/** Finds the best plan that the time allows, checked and with a proved bound, or the reason that there is none. */
export async function plan(scenario: Scenario, options: PlanOptions = {}): Promise<PlanResult> {
  const started = Date.now();
  checkOptions(options, {});
  const { flows, carryAttacks, onProgress } = options;
  const attacked = checkFlows(checkScenario(scenario), flows);
  const job = planJob(attacked, options);
  if (flows) await refuseUnmatched(flows, options.strict);
  const carried = {
    ...((flows || carryAttacks) && { attacks: job.scenario.attacks }),
    ...(flows && { leftOutShare: flows.leftOutShare }),
    ...carriedWarnings(attacked, options),
  };
  const deadline = started + 1000 * (options.timeLimit ?? DEFAULT_TIME_LIMIT);
  const threads = job.method === "auto" ? Math.min(options.threads ?? DEFAULT_THREADS, availableParallelism()) : 1;
  const collector = new ResultCollector(job, options.existing !== undefined);
  const bestPlan = (): Plan | undefined => {
    const best = collector.best();
    return best && { ...best, ...carried };
  };

  const { solveSeconds } = await runOnThreads<PlanEvent>({
    task: job.model !== "full" ? "tradeoff" : hasCases(job.scenario) ? "standing" : "full",
    input: job,
    threads,
    deadline,
    signal: options.signal,
    pool: options.pool,
    onEvent(event) {
      collector.record(event);
      onProgress?.(Object.defineProperty(collector.progress(), "plan", { get: bestPlan }));
    },
    isSettled: () => collector.isSettled(),
    timeToFinish: () => collector.checkTime,
  });
  return { ...collector.result(solveSeconds), ...carried };
}

async function refuseUnmatched({ records, unmatched, leftOutShare }: Flows, strict = false): Promise<void> {
  const { refuseUnknownExporters } = await import("../read/flows/attacks.js");
  if (records && unmatched) refuseUnknownExporters({ records, unmatched }, "flows");
  if (!strict || !leftOutShare) return;
  const remedy = "List its exporters and prefixes in the scenario, or lower `minRate`, or plan without `strict`.";
  const message = `${formatGap(leftOutShare)} of the flow export's traffic is in no attack. ${remedy}`;
  refuse([optionFault("flows", message, "traffic-left-out")]);
}
