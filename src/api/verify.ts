import { inCase } from "../check/cases/case-name.js";
import { priceOverloads } from "../check/cases/link-loads.js";
import { checkCases } from "../check/cases/protection.js";
import { leastFilteredRoutes, Routes } from "../check/routes.js";
import { checkSites } from "../check/sites.js";
import { allowedLeak, STATED_OBJECTIVE_ERROR } from "../check/tolerances.js";
import type { Verdict } from "../check/verdict.js";
import { hasCases, isOpen, threatsOf } from "../domain/cases.js";
import { InputError, LimitError } from "../domain/errors.js";
import { groupBy } from "../domain/group-by.js";
import { modelOf, objectiveOf, type PlanInput } from "../domain/plan.js";
import type { AssessedCase } from "../domain/results/assessment.js";
import { nodeNamer, type Scenario } from "../domain/scenario.js";
import { formatNumber, formatRate } from "../domain/text/format.js";
import { KILOBIT, LONG_SUM_ERROR } from "../domain/tolerances.js";
import { type JudgedPlan, type JudgeOptions, judgedPlan } from "./judging/judged-plan.js";
import { judgePromise } from "./judging/leak-promise.js";

/** The time limit is for the attacker's model, which a `full` plan does not need. */
export type VerifyOptions = JudgeOptions;

export type { Verdict };

type Findings = Omit<Verdict, "valid" | "model" | "cost" | "judged"> & Partial<Pick<Verdict, "judged">>;

const MADE_WITHOUT_CASES =
  "The plan lists no cases, so it was not made for the scenario's threats or losses, but it is judged against them. " +
  "To cover them, plan again with it as `existing`.";

/** Checks a plan's resources, cost, quotas and leak, in every case. It does not check the bound. */
export async function verify(scenario: Scenario, plan: PlanInput, options: VerifyOptions = {}): Promise<Verdict> {
  return verifyJudged(await judgedPlan(scenario, plan, options));
}

export async function verifyJudged(input: JudgedPlan): Promise<Verdict> {
  const { scenario, plan, saved, judgement: judged } = input;
  const model = modelOf({ ...plan, quotas: plan.quotas ?? [] });
  const needsQuotas = !scenario.threats?.length || !threatsOf(scenario).every(isOpen);
  if (model === "full" && needsQuotas && !plan.quotas && !plan.cases && plan.placements.length > 0) {
    throw new InputError(
      "The plan has no quotas, so it promises nothing to verify. Use `scrubplan assess` or `headroom` for filters alone.",
    );
  }
  const { faults: misfits, cost } = checkSites(scenario, { ...plan, model });
  // Routes for a threat or a loss are sought only among filters that fit the scenario.
  if (misfits.length > 0 && (model !== "full" || hasCases(scenario))) {
    return { valid: false, model, judged, cost, routes: [], faults: misfits };
  }
  const routes = new Routes(scenario);
  const found = model === "full" ? checkRoutes(routes, plan) : await checkLeak({ ...input, plan: { ...plan, model } });
  const outgrown = found.faults.length > 0 && hasCases(scenario) && saved.quotas && !saved.cases;
  const leak = model === "full" ? found.leak : (plan.leak ?? found.leak);
  const overloads = priceOverloads(routes, plan.overloads);
  const misstated = overloads.faults.length > 0 ? [] : goalFaults(plan, cost, leak ?? 0, overloads.price);
  const faults = [...new Set([...misfits, ...found.faults, ...overloads.faults, ...misstated])];
  if (outgrown) faults.push(MADE_WITHOUT_CASES);
  return { valid: faults.length === 0, model, judged, cost, ...found, faults };
}

function checkRoutes(routes: Routes, plan: PlanInput): Findings {
  const { scenario } = routes;
  const { faults, leak, threats, loads } = checkCases(routes, plan, !hasCases(scenario));
  return {
    faults,
    leak,
    routes: leastFilteredRoutes(routes, plan.quotas ?? []),
    ...(hasCases(scenario) && { weakestRoutes: threats }),
    ...(routes.withLinks && { overloadedLinks: loads.above((arc) => routes.graph.arcs[arc].spare) }),
  };
}

async function checkLeak(input: JudgedPlan): Promise<Findings> {
  const { scenario, plan } = input;
  const { assessJudged } = await import("./assess.js");
  const harmless = plan.leak === undefined ? 0 : allowedLeak(plan.leak);
  const assessment = await assessJudged(
    input,
    undefined,
    hasCases(scenario) || plan.certificates ? harmless : undefined,
  );
  const { leak, reached, cases, judged } = assessment;
  const promised = plan.leak ?? Infinity;
  if (judgePromise(promised, assessment).state === "open") {
    const open =
      `Time ran out with the worst leak between ${formatRate(reached)} and ${formatRate(leak)}, so the promise of ` +
      `${formatRate(promised)} is neither proved nor broken. Raise \`timeLimit\`.`;
    throw new LimitError(inCase(cases?.[0] ?? {}, nodeNamer(scenario), open));
  }
  const byThreat = [
    ...groupBy<Omit<AssessedCase, "rate">, string | undefined>(cases ?? [assessment], ({ threat }) => threat).values(),
  ];
  const faults = byThreat.flatMap((all) => {
    const worst = all.reduce((a, b) => (b.reached > a.reached ? b : a));
    const finding = judgePromise(promised, worst);
    return finding.state === "broken" ? [inCase(worst, nodeNamer(scenario), finding.fault)] : [];
  });
  return {
    faults,
    leak,
    judged,
    routes: [],
    ...(cases && { worstCases: byThreat.map(([worst]) => worst as AssessedCase) }),
  };
}

export function goalFaults(
  { goal, objective, model }: PlanInput,
  cost: number,
  leak: number,
  overloadPrice = 0,
): string[] {
  if (!goal) return [];
  const faults: string[] = [];
  if (goal.kind === "budget" && cost > goal.value * (1 + LONG_SUM_ERROR)) {
    faults.push(`The plan costs ${formatNumber(cost)}, above its budget of ${formatNumber(goal.value)}.`);
  }
  if (goal.kind === "max-leak" && model !== "full" && leak > goal.value + KILOBIT) {
    faults.push(`The plan leaks ${formatRate(leak)}, above its limit of ${formatRate(goal.value)}.`);
  }
  const actual = objectiveOf(goal, cost, leak) + overloadPrice;
  if (objective !== undefined && Math.abs(objective - actual) > STATED_OBJECTIVE_ERROR * Math.max(1, actual)) {
    const parts = overloadPrice > 0 ? "cost and overloads" : "cost and leak";
    faults.push(
      `The plan states an objective of ${formatNumber(objective)}, but its ${parts} give ${formatNumber(actual)}.`,
    );
  }
  return faults;
}
