import { DEFAULT_TIME_LIMIT } from "../domain/defaults.js";
import type { PlanInput, PlanResult } from "../domain/plan.js";
import type { Frontier } from "../domain/results/assessment.js";
import type { Scenario } from "../domain/scenario.js";
import type { CheckedPlan } from "../write/report/checked-plan.js";
import { reportDocument } from "../write/report/document.js";
import { frontierStatement } from "../write/report/statements/frontier.js";
import { noPlanView, planView } from "../write/report/views/views.js";
import { checkOptions, FLAG, RUN_RULES, TEXT } from "./arguments/options.js";
import { checkResult } from "./arguments/plan.js";
import { checkForReport, FailedCheck } from "./judging/report-check.js";

export interface ReportOptions {
  /** Shown at the top of the page and in its tab. */
  title?: string;
  /**
   * Says that the result comes straight from `plan` or `frontier` for this scenario, so that its bound, or that there
   * is no plan, is shown as proved. Otherwise the page gives these as the plan file's claims.
   */
  solved?: boolean;
  /** In seconds, for finding the worst routings. The default is 60. A `full` plan needs none. */
  timeLimit?: number;
  /** Aborting gives the page with what is proved so far. */
  signal?: AbortSignal;
}

/** One HTML page that works offline. A plan that does not belong to the scenario, or fails its check, is refused. */
export async function report(
  given: Scenario,
  result: PlanInput | PlanResult | Frontier,
  options: ReportOptions = {},
): Promise<string> {
  const scenario = checkResult(given, result);
  checkOptions(options, { ...RUN_RULES, title: TEXT, solved: FLAG });
  const { title, solved = false, timeLimit = DEFAULT_TIME_LIMIT, signal } = options;
  if (isFrontier(result)) {
    const plans = await checkFrontier(scenario, result, { solved, timeLimit, signal });
    const views = plans.map((checked, index) => {
      const view = planView(scenario, checked, plans.length);
      view.statement.status = `Plan ${index + 1} of ${plans.length}: ${view.statement.status.toLowerCase()}`;
      return view;
    });
    return reportDocument(scenario, {
      title,
      views,
      frontier: { overview: frontierStatement(scenario, result, plans), bounds: result.bounds ?? [], solved },
    });
  }
  if (result.status === "infeasible" || result.status === "unknown") {
    return reportDocument(scenario, { title, views: [noPlanView(scenario, result, solved)] });
  }
  const checked = await checkForReport(scenario, result, { solved, timeLimit, signal });
  return reportDocument(scenario, { title, views: [planView(scenario, checked)] });
}

/** A caller's own field may be called `points` too. */
function isFrontier(result: PlanInput | PlanResult | Frontier): result is Frontier {
  const { placements, status } = result as Partial<Pick<PlanInput, "placements"> & Pick<PlanResult, "status">>;
  return !placements && status !== "infeasible" && status !== "unknown";
}

async function checkFrontier(
  scenario: Scenario,
  { points, threats, survive }: Frontier,
  options: ReportOptions & { timeLimit: number },
): Promise<CheckedPlan[]> {
  const deadline = Date.now() + 1000 * options.timeLimit;
  const plans: CheckedPlan[] = [];
  for (const [index, point] of points.entries()) {
    // Most points need far less than an even share, so each may take up to two.
    const timeLimit = Math.max(0, (deadline - Date.now()) / 1000) * (2 / (points.length - index + 1));
    try {
      // One page shows one set of attacks and cases.
      plans.push(
        await checkForReport(scenario, { ...point, attacks: undefined, threats, survive }, { ...options, timeLimit }),
      );
    } catch (error) {
      if (!(error instanceof FailedCheck)) throw error;
      throw new FailedCheck(error.faults.map(({ message }) => ({ message: `Plan ${index + 1}: ${message}` })));
    }
  }
  return plans.sort((a, b) => a.cost - b.cost);
}
