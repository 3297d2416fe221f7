import { checkSites } from "../../check/sites.js";
import { groupBy } from "../../domain/group-by.js";
import { destinationKey } from "../../domain/packets.js";
import { modelOf, type PlanInput, type Quota } from "../../domain/plan.js";
import type { Judgement } from "../../domain/results/assessment.js";
import { type Attack, type Scenario, sourcesOf } from "../../domain/scenario.js";
import { solvedPart } from "../../domain/scenario-fields.js";
import { plural } from "../../domain/text/format.js";
import { checkOptions, oneOf, RUN_RULES, type RunOptions, remainderOf, type TimeLeft } from "../arguments/options.js";
import { checkPlan } from "../arguments/plan.js";
import { withStandBy } from "./stand-by.js";

export interface JudgeOptions extends RunOptions {
  /** For a plan that carries attacks, as one made from flows does: whose to judge it on. The default is `plan`. */
  attacks?: Judgement["attacksFrom"];
}

/** A plan as it is to be judged, with the scenario to judge it by. */
export interface JudgedPlan {
  scenario: Scenario;
  plan: PlanInput;
  /** As it was given, without quotas for filters that stand by. */
  saved: PlanInput;
  judgement: Judgement;
  run: TimeLeft;
}

/** Refuses arguments that are not well formed, and settles which attacks and quotas count. */
export async function judgedPlan(given: Scenario, saved: PlanInput, options: JudgeOptions): Promise<JudgedPlan> {
  const carried = checkPlan(given, saved);
  checkOptions(options, { ...RUN_RULES, attacks: oneOf("Whose attacks to judge", ["plan", "scenario"]) });
  const run = remainderOf(options);
  const chosen =
    saved.attacks && options.attacks === "scenario" ? forAttacks(saved, saved.attacks, given.attacks) : saved;
  const scenario = chosen === saved ? carried : checkPlan(given, chosen);
  const fits = checkSites(scenario, { ...chosen, cost: undefined }).faults.length === 0;
  const { plan, warnings } = fits ? await withStandBy(scenario, chosen, run) : { plan: chosen, warnings: [] };
  const judgement: Judgement = {
    attacksFrom: plan.attacks ? "plan" : "scenario",
    attacks: scenario.attacks.map(({ id }) => id),
    warnings: [...leftAside(given, plan), ...warnings],
  };
  return { scenario, plan, saved, judgement, run };
}

/** Says what the caller's scenario holds that the plan's own input replaces. */
function leftAside(scenario: Scenario, { attacks, threats }: PlanInput): string[] {
  const textsOf = (part: Partial<Scenario>): string[] => {
    const solved = solvedPart({ ...scenario, nodes: [], links: [], attacks: [], threats: [], ...part });
    return [...solved.attacks, ...(solved.threats ?? [])].map((each) => JSON.stringify(each));
  };
  const unjudged = (own: Partial<Scenario>, carried: Partial<Scenario>): number => {
    const judged = new Set(textsOf(carried));
    return textsOf(own).filter((text) => !judged.has(text)).length;
  };
  const otherAttacks = attacks ? unjudged({ attacks: scenario.attacks }, { attacks }) : 0;
  const otherThreats = threats === undefined ? 0 : unjudged({ threats: scenario.threats }, { threats: threats || [] });
  return [
    otherAttacks > 0 &&
      `The plan is judged on the attacks that it carries, and not on ${plural(otherAttacks, "other attack")} that ` +
        'the scenario has. To judge it on those, verify or assess it with attacks: "scenario".',
    otherThreats > 0 &&
      `The plan was made without ${plural(otherThreats, "threat")} that the scenario has, and is judged so.`,
  ].filter((warning) => typeof warning === "string");
}

/** Deployed limits are by target and vector, so a quota passes to the most alike of the new attacks that it would meet. */
function forAttacks(
  { attacks: _, warnings: _w, leftOutShare: _l, ...plan }: PlanInput,
  old: Attack[],
  attacks: Attack[],
): PlanInput {
  const meeting = groupBy(attacks, destinationKey);
  const heirs = new Map<string | undefined, Attack | undefined>();
  for (const before of old) {
    const alike = meeting.get(destinationKey(before)) ?? [];
    const sameWay = alike.filter((each) => `${sourcesOf(each)}` === `${sourcesOf(before)}`);
    heirs.set(before.id, sameWay.find(({ id }) => id === before.id) ?? sameWay[0] ?? alike[0]);
  }
  const model = modelOf(plan);
  const passedOn = (quotas: Quota[]): Quota[] =>
    model === "pooled"
      ? quotas
      : quotas
          .filter(({ attack }) => heirs.get(attack))
          .map((quota) => ({ ...quota, attack: heirs.get(quota.attack)?.id }));
  return {
    ...plan,
    model,
    quotas: plan.quotas && passedOn(plan.quotas),
    cases: plan.cases?.map((each) => (each.threat === undefined ? { ...each, quotas: passedOn(each.quotas) } : each)),
    certificates: plan.certificates?.filter(({ threat }) => threat !== undefined),
  };
}
