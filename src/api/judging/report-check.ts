import { inCase } from "../../check/cases/case-name.js";
import { checkSites } from "../../check/sites.js";
import { InputError } from "../../domain/errors.js";
import type { PlanInput } from "../../domain/plan.js";
import { modelOf } from "../../domain/plan.js";
import { nodeNamer, type Scenario } from "../../domain/scenario.js";
import type { CheckedPlan } from "../../write/report/checked-plan.js";
import { goalFaults, type VerifyOptions, verifyJudged } from "../verify.js";
import { judgedPlan } from "./judged-plan.js";
import { judgePromise } from "./leak-promise.js";

/** A plan that was read, but does not keep its promise. The command exits 1, as `verify` does. */
export class FailedCheck extends InputError {}

function refuse(faults: string[]): void {
  if (faults.length > 0) throw new FailedCheck(faults.map((message) => ({ message })));
}

/** Refuses what `verify` refuses. Where time runs out, it falls back on the leak that is proved by then. */
export async function checkForReport(
  scenario: Scenario,
  saved: PlanInput,
  { solved = false, ...options }: VerifyOptions & { solved?: boolean },
): Promise<CheckedPlan> {
  const judged = await judgedPlan(scenario, saved, options);
  const { plan } = judged;
  const model = (plan.quotas ?? plan.cases) ? modelOf(plan) : "pooled";
  if (model === "full") {
    const { faults, cost, routes, weakestRoutes } = await verifyJudged(judged);
    refuse(faults);
    return { plan, model, cost, leak: 0, solved, routes, weakestRoutes };
  }
  const { faults, cost } = checkSites(scenario, { ...plan, model });
  refuse(faults);

  const { assessJudged } = await import("../assess.js");
  const assessment = await assessJudged({ ...judged, plan: { ...plan, model } });
  const stated = plan.leak ?? assessment.leak;
  const finding = judgePromise(stated, assessment);
  if (finding.state === "broken") refuse([inCase(assessment, nodeNamer(scenario), finding.fault)]);
  refuse(goalFaults(plan, cost, stated));
  const hasRouting = assessment.status === "optimal" || assessment.routes.length > 0;
  const checked = {
    plan,
    model,
    cost,
    solved,
    cases: assessment.cases,
    assessment: hasRouting ? assessment : undefined,
  };
  if (solved || finding.state === "proved") return { ...checked, leak: stated };
  return { ...checked, leak: assessment.leak, unconfirmedLeak: stated };
}
