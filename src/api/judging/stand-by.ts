// Where export gives filters no limits, they stand by and stop what comes. The checks judge such attacks by the same rule.
import { inCase } from "../../check/cases/case-name.js";
import { caseFaults } from "../../check/cases/protection.js";
import { attacksByOwner } from "../../check/leak/commodities.js";
import { splitByRate } from "../../check/leak/defence.js";
import { type AttackSet, hasCases, isOpen, quotasOfCase, scenarioOfSet, threatsOf } from "../../domain/cases.js";
import { destinationKey } from "../../domain/packets.js";
import { hasQuotas, modelOf, type PlanInput } from "../../domain/plan.js";
import type { Scenario } from "../../domain/scenario.js";
import { solvedPart } from "../../domain/scenario-fields.js";
import { listed } from "../../domain/text/format.js";
import { isOutmatched, isUndivided } from "../../write/export/standing/stand-by.js";
import type { TimeLeft } from "../arguments/options.js";

import { checkOverloads, checkPlacements } from "../arguments/plan.js";

type CaseQuotas = Required<Pick<PlanInput, "quotas" | "cases">>;

/** Quotas dealt for a live attack on the filters of a standing plan count too, so that those need not restart. */
export function isStanding(scenario: Scenario, plan: PlanInput): boolean {
  return hasCases(scenario) || (plan.added !== undefined && (plan.threats === false || plan.survive === 0));
}

/**
 * A standing plan with quotas for attacks that it has none for, where its filters stop at least that much by standing
 * by. The plan must fit the scenario.
 */
export async function withStandBy(
  scenario: Scenario,
  given: PlanInput,
  run: TimeLeft,
): Promise<{ plan: PlanInput; warnings: string[] }> {
  const [model, warnings] = [modelOf(given), [] as string[]];
  let plan = given;
  if (!isStanding(scenario, plan) || !hasQuotas(plan) || model === "arc-path") return { plan, warnings };
  const pooled = model === "pooled";
  for (const set of threatsOf(scenario).filter((each): each is AttackSet => !isOpen(each))) {
    const owners = new Set(quotasOfCase(plan, set.id).map((quota) => (pooled ? destinationKey(quota) : quota.attack)));
    const all = attacksByOwner(set.attacks, pooled);
    const without = [...all].flatMap(([owner, alike]) =>
      owners.has(owner) ? [] : alike.map((at) => set.attacks[at].id),
    );
    const alone = scenarioOfSet(scenario, set);
    if (without.length === 0 || (!pooled && caseFaults(alone, plan).length === 0)) continue;

    const standsBy =
      (pooled ? all.size === 1 : isUndivided(scenario, set)) || isOutmatched(scenario, plan.placements, set);
    const warn = (sentence: string): unknown =>
      warnings.push(inCase({ threat: set.id }, String, `The plan has no quotas for ${listed(without)}${sentence}`));
    if (standsBy) {
      plan = withAllocation(plan, set, await standByQuotas(alone, plan, set, run));
      warn(", so its filters are judged as they stand by, with no limits.");
    } else if (!pooled) {
      warn(", and its filters would need limits, so none counts. To work those out, plan again with it as `existing`.");
    }
  }
  return { plan, warnings };
}

/** A filter that stands by does as well as with any quotas. A split by rate is enough, but for attacks that enter apart. */
async function standByQuotas(alone: Scenario, plan: PlanInput, set: AttackSet, run: TimeLeft): Promise<CaseQuotas> {
  const placements = checkPlacements("plan", plan);
  const pooled = modelOf(plan) === "pooled";
  const quotas = splitByRate({ ...alone, attacks: set.attacks }, placements, pooled);
  const split = set.id === undefined ? { quotas, cases: [] } : { quotas: [], cases: [{ threat: set.id, quotas }] };
  const holds = (allocation: CaseQuotas): boolean => caseFaults(alone, { ...plan, ...allocation }).length === 0;
  if (pooled || set.attacks.length === 1 || holds(split)) return split;
  const { largestFactors } = await import("../headroom.js");
  let best: CaseQuotas = split;
  await largestFactors({ scenario: solvedPart(alone), placements, overloads: checkOverloads(plan) }, run(), (found) => {
    if (holds(found)) best = found;
  });
  return best;
}

function withAllocation(plan: PlanInput, { id }: AttackSet, { quotas, cases }: CaseQuotas): PlanInput {
  const isOther = ({ threat }: { threat?: string }): boolean => threat !== id;
  return {
    ...plan,
    quotas: id === undefined ? quotas : plan.quotas,
    cases: [...(plan.cases ?? []).filter(isOther), ...cases],
    certificates: plan.certificates?.filter(isOther),
  };
}
