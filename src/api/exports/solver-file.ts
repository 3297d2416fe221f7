import { attackerModel } from "../../check/leak/attacker-model.js";
import { DefendedCases } from "../../check/worst-case/defended-cases.js";
import { hasCases } from "../../domain/cases.js";
import { LimitError } from "../../domain/errors.js";
import { modelOf, type Placement, type PlanInput } from "../../domain/plan.js";
import type { Assessment } from "../../domain/results/assessment.js";
import type { Scenario } from "../../domain/scenario.js";
import { formatNumber, formatRate } from "../../domain/text/format.js";
import { compactModel, compactRows } from "../../formulate/compact.js";
import { protectionProblem } from "../../search/common/protection-problem.js";
import type { LinearModel } from "../../solver/linear-model.js";
import { scopeCaveats } from "../../write/caveats.js";
import { lpFile } from "../../write/export/lp-file.js";
import { mpsFile } from "../../write/export/mps-file.js";
import { rolloutOf } from "../../write/export/rollout.js";
import { caseText } from "../../write/export/standing/coverage-text.js";
import { assess } from "../assess.js";
import type { VerifyOptions } from "../verify.js";
import { checkedLeak } from "./checked-leak.js";
import { chosenCase } from "./chosen-case.js";
import { choosesCase, type Exported, type ExportOptions } from "./export-options.js";

const MOST_ROWS = 2_000_000;

interface Written {
  model: LinearModel;
  comments: string[];
  /** What the file leaves out. It is said in a comment and in a warning. */
  caveats: string[];
}

/** The model of full protection, or the attacker against a plan, as an LP or MPS file. `run` gives the time left. */
export async function solverFile(
  scenario: Scenario,
  plan: PlanInput | undefined,
  options: ExportOptions,
  run: () => VerifyOptions,
): Promise<Exported> {
  const unsettled: string[] = [];
  try {
    if (plan) await checkedLeak(scenario, plan, run());
  } catch (error) {
    // A leak that cannot be settled in time is the very reason to turn to another solver.
    if (!(error instanceof LimitError)) throw error;
    unsettled.push(error.message);
  }
  const full = !plan || (options.model ?? modelOf(plan)) === "full";
  const { model, comments, caveats } = full ? protection(scenario, plan) : await attacker(scenario, plan, options, run);
  // Solvers refuse a file without a variable or without a row.
  if (model.constraints.length === 0) model.exactly([[model.addVariable({ name: "unused_column" }), 1]], 0);
  const said = [...caveats, ...scopeCaveats(plan ?? {})];
  const write = options.format === "lp" ? lpFile : mpsFile;
  return { text: write(model, [...comments, ...said]), warnings: [...unsettled, ...said] };
}

/** Filters that ran before the plan was made stay free, so that the minimum compares with the plan's cost. */
function protection(scenario: Scenario, plan: PlanInput | undefined): Written {
  const running: Placement[] = plan?.added
    ? rolloutOf(scenario, plan, []).flatMap(({ node, groups }) =>
        groups.map(({ filter, count, added }) => ({ node: node.id, filter: filter.id, count: count - added })),
      )
    : [];
  const instance = protectionProblem(scenario, running);
  const standing = hasCases(scenario);
  const rows = compactRows(instance);
  if (rows > MOST_ROWS) {
    throw new LimitError(
      `The compact model would have about ${formatNumber(rows)} rows, and at most ${formatNumber(MOST_ROWS)} are ` +
        `written. Export a scenario with fewer attacks${standing ? " or threats" : ""}` +
        `${scenario.survive ? ", or without survive" : ""}.`,
    );
  }
  const comments = [
    "scrubplan: full protection, compact model. The minimum is the least cost. Rates are in Mbps.",
    ...(instance.links.length > 0
      ? ["q_link is what an attack may put on a link. The minimum includes the penalties for overloads."]
      : []),
    ...(standing ? ["One placement must hold in every case: each threat, and each loss that must be survived."] : []),
  ];
  return { model: compactModel(instance).model, comments, caveats: [] };
}

/** The attacker faces one case at a time, so a file holds one: the chosen one, or else the worst. */
async function attacker(
  whole: Scenario,
  plan: PlanInput,
  options: ExportOptions,
  run: () => VerifyOptions,
): Promise<Written> {
  const cases = new DefendedCases(whole, plan, options.model === "full" ? undefined : options.model);
  const seeksWorst = hasCases(whole) && !choosesCase(options);
  const worst = seeksWorst ? await assess(whole, plan, { model: cases.model, ...run() }) : undefined;
  const { threat: id, lost = [] } = worst ?? { ...options, lost: chosenCase(whole, plan, options).lost };
  const at = cases.threats.findIndex((threat) => threat.id === id);
  const { scenario, intact, after } = cases.defended(at);
  const held = `This file holds one case: ${caseText(whole, { threat: cases.threats[at], lost })}.`;
  return {
    model: attackerModel(scenario, { placements: plan.placements, ...(after(lost) ?? intact) }),
    comments: ["scrubplan: the attacker against a plan. The minimum is minus the leak, in Mbps."],
    caveats: hasCases(whole) ? [`${held} ${rankText(worst)}`] : [],
  };
}

function rankText(worst: Assessment | undefined): string {
  if (!worst) return "Another may leak more.";
  const rank =
    worst.status === "optimal"
      ? "No other leaks more."
      : `It is the worst that was found in time, and another may leak up to ${formatRate(worst.leak)}.`;
  return `${rank} Choose another with --threat, --no-threats or --lost.`;
}
