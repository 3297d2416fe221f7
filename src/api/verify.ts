import { checkProtection } from "../check/protection.js";
import type { LeastFilteredRoute } from "../check/routes.js";
import { checkSites } from "../check/sites.js";
import { STATED_OBJECTIVE_ERROR } from "../check/tolerances.js";
import { InputError, LimitError } from "../domain/errors.js";
import { formatNumber, formatRate } from "../domain/format.js";
import { type Model, modelOf, objectiveOf, type PlanInput } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";
import { KILOBIT, LONG_SUM_ERROR } from "../domain/tolerances.js";
import { checkOptions, RUN_RULES } from "./arguments/options.js";
import { checkPlan } from "./arguments/plan.js";
import { judgePromise } from "./leak-promise.js";

export interface VerifyOptions {
  /** In seconds, for the attacker's model. The default is 60. A `full` plan needs none. */
  timeLimit?: number;
  signal?: AbortSignal;
}

export interface Verdict {
  valid: boolean;
  model: Model;
  faults: string[];
  cost: number;
  /** No routing leaks more. Absent where the plan was too faulty to work it out. */
  leak?: number;
  /** For `full`: each attack's least-filtered route. */
  routes: LeastFilteredRoute[];
}

/** Checks a plan's resources, cost, quotas and leak. It does not check the bound. */
export async function verify(given: Scenario, plan: PlanInput, options: VerifyOptions = {}): Promise<Verdict> {
  const scenario = checkPlan(given, plan);
  checkOptions(options, RUN_RULES);
  const model = modelOf({ ...plan, quotas: plan.quotas ?? [] });
  if (model === "full" && !plan.quotas && plan.placements.length > 0) {
    throw new InputError(
      "The plan has no quotas, so it promises nothing to verify. Use `scrubplan assess` for filters alone.",
    );
  }
  const { faults, cost } = checkSites(scenario, { ...plan, model });
  const verdict = { model, cost, routes: [] };
  if (model === "full") {
    const { faults: holes, leak, routes } = checkProtection(scenario, plan.quotas ?? []);
    faults.push(...holes, ...goalFaults(plan, cost, leak));
    return { valid: faults.length === 0, ...verdict, faults, leak, routes };
  }
  if (faults.length > 0) return { valid: false, ...verdict, faults };
  const leak = await checkLeak(scenario, { ...plan, model }, options, faults);
  faults.push(...goalFaults(plan, cost, plan.leak ?? leak));
  return { valid: faults.length === 0, ...verdict, faults, leak };
}

async function checkLeak(
  scenario: Scenario,
  plan: PlanInput,
  options: VerifyOptions,
  faults: string[],
): Promise<number> {
  const { assess } = await import("./assess.js");
  const assessment = await assess(scenario, plan, { timeLimit: options.timeLimit, signal: options.signal });
  const { leak, reached } = assessment;
  const promised = plan.leak ?? Infinity;
  const finding = judgePromise(promised, assessment);
  if (finding.state === "broken") faults.push(finding.fault);
  if (finding.state === "open") {
    throw new LimitError(
      `Time ran out with the worst leak between ${formatRate(reached)} and ${formatRate(leak)}, so the promise of ` +
        `${formatRate(promised)} is neither proved nor broken. Raise --time-limit.`,
    );
  }
  return leak;
}

export function goalFaults({ goal, objective, model }: PlanInput, cost: number, leak: number): string[] {
  if (!goal) return [];
  const faults: string[] = [];
  if (goal.kind === "budget" && cost > goal.value * (1 + LONG_SUM_ERROR)) {
    faults.push(`The plan costs ${formatNumber(cost)}, above its budget of ${formatNumber(goal.value)}.`);
  }
  if (goal.kind === "max-leak" && model !== "full" && leak > goal.value + KILOBIT) {
    faults.push(`The plan leaks ${formatRate(leak)}, above its limit of ${formatRate(goal.value)}.`);
  }
  const actual = objectiveOf(goal, cost, leak);
  if (objective !== undefined && Math.abs(objective - actual) > STATED_OBJECTIVE_ERROR * Math.max(1, actual)) {
    faults.push(
      `The plan states an objective of ${formatNumber(objective)}, but its cost and leak give ${formatNumber(actual)}.`,
    );
  }
  return faults;
}
