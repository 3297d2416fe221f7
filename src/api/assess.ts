import { inCase } from "../check/cases/case-name.js";
import { checkSites } from "../check/sites.js";
import { allowedLeak } from "../check/tolerances.js";
import { type CaseFinding, CaseLeaks } from "../check/worst-case/case-leaks.js";
import { DefendedCases, type Deployed } from "../check/worst-case/defended-cases.js";
import { describeCases } from "../check/worst-case/describe-cases.js";
import { certifiedCases } from "../check/worst-case/proofs.js";
import { scopeOf } from "../domain/carried-input.js";
import { modelOf, type PlanInput, type Quota, type TradeoffModel } from "../domain/plan.js";
import type { Assessment } from "../domain/results/assessment.js";
import { nodeNamer, type Scenario } from "../domain/scenario.js";
import { solvedPart } from "../domain/scenario-fields.js";
import type { AssessJob } from "../runtime/assess-task.js";
import { runOnThreads } from "../runtime/threads.js";
import { checkOptions, oneOf, refuse, TRADEOFF_MODEL } from "./arguments/options.js";
import { type JudgedPlan, type JudgeOptions, judgedPlan } from "./judging/judged-plan.js";

/** Aborting ends the search with the bound and the routing found so far. */
export interface AssessOptions extends JudgeOptions {
  /** The default is the plan's own. `pooled` merges any plan's quotas by target and vector, as deployed filters do. */
  model?: TradeoffModel;
  /** The attacker takes any route. Where the scenario or the plan says `igp`, this must ask for that. */
  routing?: "any";
  /** The attacker is after the targets alone. Where links are protected, this must ask for that. */
  protect?: "targets";
}

const RULES = {
  model: TRADEOFF_MODEL,
  routing: oneOf("The routing", ["any"]),
  protect: oneOf("What to protect", ["targets"]),
};

/** The worst case against a plan: a leak that no routing exceeds, and the worst routing found. */
export async function assess(scenario: Scenario, plan: PlanInput, options: AssessOptions = {}): Promise<Assessment> {
  return assessJudged(await judgedForAssessment(scenario, plan, options), options.model);
}

export function judgedForAssessment(scenario: Scenario, plan: PlanInput, options: AssessOptions): Promise<JudgedPlan> {
  checkOptions(options, RULES);
  const { routing, protect } = options;
  const widened = routing || protect ? { ...plan, ...scopeOf({ routing, protect }), overloads: undefined } : plan;
  return judgedPlan(scenario, widened, options);
}

/** Given a `harmless` leak, it spends no time on a case that is proved to leak no more than that, or than the worst. */
export async function assessJudged(judged: JudgedPlan, model?: TradeoffModel, harmless?: number): Promise<Assessment> {
  const started = performance.now();
  const { plan, judgement, run } = judged;
  const scenario = solvedPart(judged.scenario);
  // A stated cost has no bearing on the leak, and prices may have changed since the plan was made.
  const misfits = checkSites(scenario, { ...plan, cost: undefined }).faults;
  refuse(misfits.map((fault) => `The plan does not fit the scenario. ${fault} Correct one or the other.`));

  const cases = new DefendedCases(scenario, deployedPart(plan), model);
  const leaks = new CaseLeaks(cases);
  const { known, warnings } = fromCertificates(cases, judged);
  for (const finding of known) leaks.record(finding);
  if (known.length === 0 || harmless === undefined || leaks.worstFirst()[0].leak > harmless) {
    const { timeLimit, ...control } = run();
    await runOnThreads<CaseFinding>({
      task: "assess",
      input: { scenario, plan: cases.plan, model: cases.model, known, harmless } satisfies AssessJob,
      threads: 1,
      deadline: Date.now() + 1000 * timeLimit,
      ...control,
      onEvent: (finding) => leaks.record(finding),
    });
  }
  return {
    ...describeCases(cases, leaks),
    judged: { ...judgement, warnings: [...judgement.warnings, ...warnings] },
    stats: { seconds: Math.round(performance.now() - started) / 1000 },
  };
}

/** The bounds that the plan's certificates prove in the time. One that does not prove the stated leak is rejected. */
function fromCertificates(
  cases: DefendedCases,
  { scenario, plan, run }: JudgedPlan,
): { known: CaseFinding[]; warnings: string[] } {
  const [known, warnings]: [CaseFinding[], string[]] = [[], []];
  const applies = cases.model === modelOf(plan) && cases.model !== "arc-path";
  for (const { own, ...finding } of certifiedCases(cases, (applies && plan.certificates) || [])) {
    if (finding.leak <= allowedLeak(plan.leak ?? Infinity)) known.push(finding);
    else if (own && warnings.length === 0) warnings.push(inCase(own, nodeNamer(scenario), REJECTED));
    if (run().timeLimit === 0) break;
  }
  return { known, warnings };
}

const REJECTED =
  "The plan's certificate does not prove its leak, so it is rejected and the leak is worked out anew. It is damaged, " +
  "or the plan or the scenario has changed.";

/** A caller's own fields stay behind, since not every value can be sent to a thread. */
function deployedPart(plan: PlanInput): Deployed {
  const plain = (quotas: Quota[]): Quota[] =>
    quotas.map(({ node, attack, target, vector, route, rate }) => ({ node, attack, target, vector, route, rate }));
  return {
    model: modelOf(plan),
    placements: plan.placements.map(({ node, filter, count }) => ({ node, filter, count })),
    quotas: plan.quotas && plain(plan.quotas),
    cases: plan.cases?.map(({ threat, lost, quotas }) => ({ threat, lost, quotas: plain(quotas) })),
  };
}
