import { attackerModel } from "../check/leak/attacker-model.js";
import { defenceOf } from "../check/leak/defence.js";
import { checkSites } from "../check/sites.js";
import { DEFAULT_TIME_LIMIT } from "../domain/defaults.js";
import { InputError, LimitError } from "../domain/errors.js";
import { formatNumber, formatRate } from "../domain/format.js";
import { indexScenario } from "../domain/instance.js";
import type { Placement, PlanInput } from "../domain/plan.js";
import { modelOf } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";
import { compactModel } from "../search/full/mip/compact.js";
import type { LinearModel } from "../solver/linear-model.js";
import { manifests } from "../write/export/kubernetes/manifests.js";
import { lpFile } from "../write/export/lp-file.js";
import { mpsFile } from "../write/export/mps-file.js";
import { rolloutOf } from "../write/export/rollout.js";
import { rolloutCsv } from "../write/export/rollout-csv.js";
import { checkPlan } from "./arguments/plan.js";
import { checkScenario } from "./arguments/scenario.js";
import { assess } from "./assess.js";
import { checkExportOptions, type Exported, type ExportOptions } from "./export-options.js";
import { verify } from "./verify.js";

export type { Exported, ExportFormat, ExportOptions } from "./export-options.js";

const MOST_ROWS = 2_000_000;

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
  const { format } = options;
  if (plan && (format === "kubernetes" || format === "csv")) return deployable(scenario, plan, options);

  const warnings: string[] = [];
  try {
    if (plan) await checked(scenario, plan, options);
  } catch (error) {
    // A leak that cannot be settled in time is the very reason to turn to another solver.
    if (!(error instanceof LimitError)) throw error;
    warnings.push(error.message);
  }
  const full = !plan || (options.model ?? modelOf(plan)) === "full";
  const model = full ? protectionModel(scenario, plan) : attackerModel(scenario, facing(scenario, plan, options));
  // Solvers refuse a file without a variable or without a row.
  if (model.constraints.length === 0) model.exactly([[model.addVariable({ name: "unused_column" }), 1]], 0);
  const comments = full
    ? ["scrubplan: full protection, compact model. The minimum is the least cost. Rates are in Mbps."]
    : ["scrubplan: the attacker against a plan. The minimum is minus the leak, in Mbps."];
  return { text: (format === "lp" ? lpFile : mpsFile)(model, comments), warnings };
}

async function deployable(scenario: Scenario, plan: PlanInput, options: ExportOptions): Promise<Exported> {
  const { format, namespace, name, stopFirst, timeLimit = DEFAULT_TIME_LIMIT, signal } = options;
  const started = performance.now();
  const warnings: string[] = [];
  let model = modelOf(plan);
  let leak = await checked(scenario, plan, options);
  if (leak === undefined || model === "arc-path") {
    const left = Math.max(0, timeLimit - (performance.now() - started) / 1e3);
    const pooled = await assess(scenario, plan, { model: "pooled", timeLimit: left, signal });
    const cause =
      leak === undefined
        ? "The plan has no quotas, so each site is split among the targets by their attack rates."
        : `A filter cannot tell routes apart, so this arc-path plan's leak of ${formatRate(leak)} does not carry over.`;
    warnings.push(`${cause} Deployed, it leaks at most ${formatRate(pooled.leak)}, its leak as pooled.`);
    [model, leak] = ["pooled", pooled.leak];
  }
  const sites = rolloutOf(scenario, plan, defenceOf(scenario, plan, "pooled").quotas);
  if (format === "csv") return { text: rolloutCsv(sites), leak, warnings };
  const hasInventory = scenario.nodes.some(({ servers }) => servers);
  const written = manifests(sites, {
    model,
    leak,
    leftOutShare: plan.leftOutShare,
    hasInventory,
    namespace,
    name,
    stopFirst,
  });
  return { text: written.text, leak, warnings: [...warnings, ...written.warnings] };
}

/** Throws unless the plan is sound. Gives its proved leak, if it has quotas to promise one. */
async function checked(scenario: Scenario, plan: PlanInput, options: ExportOptions): Promise<number | undefined> {
  const promises = plan.quotas !== undefined || plan.leak !== undefined;
  const { faults, leak } = promises
    ? await verify(scenario, { ...plan, model: modelOf(plan) }, options)
    : { ...checkSites(scenario, plan), leak: undefined };
  if (faults.length === 0) return plan.quotas && leak;
  const refusal = "The plan fails its check against this scenario, so nothing was exported. Plan again.";
  throw new InputError([...faults, refusal].map((message) => ({ message })));
}

function facing(scenario: Scenario, plan: PlanInput, { model }: ExportOptions): PlanInput {
  return { placements: plan.placements, ...defenceOf(scenario, plan, model === "full" ? undefined : model) };
}

/** Filters that ran before the plan was made stay free, so that the minimum compares with the plan's cost. */
function protectionModel(scenario: Scenario, plan: PlanInput | undefined): LinearModel {
  const running: Placement[] = plan?.added
    ? rolloutOf(scenario, plan, []).flatMap(({ node, groups }) =>
        groups.map(({ filter, count, added }) => ({ node: node.id, filter: filter.id, count: count - added })),
      )
    : [];
  const instance = indexScenario(scenario, running);
  const rows = instance.attacks.length * Math.max(instance.graph.head.length, instance.graph.nodeCount);
  if (rows <= MOST_ROWS) return compactModel(instance);
  throw new LimitError(
    `The compact model would have about ${formatNumber(rows)} rows, and at most ${formatNumber(MOST_ROWS)} are ` +
      "written. Export a scenario with fewer attacks.",
  );
}
