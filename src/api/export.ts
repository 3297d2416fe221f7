import type { PlanInput } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";
import { remainderOf } from "./arguments/options.js";
import { checkPlan } from "./arguments/plan.js";
import { checkScenario } from "./arguments/scenario.js";
import { deployable } from "./exports/deployable.js";
import { checkExportOptions, type Exported, type ExportOptions } from "./exports/export-options.js";
import { solverFile } from "./exports/solver-file.js";
import { judgedPlan } from "./judging/judged-plan.js";

export type { Exported, ExportFormat, ExportOptions } from "./exports/export-options.js";

/**
 * A plan as Kubernetes manifests or as a table, or a model as a file for another solver. `lp` and `mps` need no plan
 * for the `full` model. A plan that fails its check is refused.
 */
export async function exportPlan(
  given: Scenario,
  plan: PlanInput | undefined,
  options: ExportOptions,
): Promise<Exported> {
  const scenario = plan === undefined || plan === null ? checkScenario(given) : checkPlan(given, plan);
  checkExportOptions(plan, options);
  const run = remainderOf(options);
  if (!plan) return solverFile(scenario, plan, options, run);
  const judged = await judgedPlan(given, plan, run());
  // Filters that stand by are exported without limits, but the attacker faces what they stop.
  const exported = ["kubernetes", "csv"].includes(options.format)
    ? await deployable(scenario, plan, options, run)
    : await solverFile(scenario, judged.plan, options, run);
  return { ...exported, warnings: [...exported.warnings, ...judged.judgement.warnings] };
}
