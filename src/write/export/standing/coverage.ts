import { type AttackSet, isOpen, lossesOf, threatsOf } from "../../../domain/cases.js";
import { hasQuotas, type PlanInput } from "../../../domain/plan.js";
import type { OpenThreat, Scenario } from "../../../domain/scenario.js";
import { isOutmatched, isUndivided } from "./stand-by.js";

/** The scenario's own attacks or one threat, after the loss of some sites or of none. */
export interface CoveredCase {
  threat: OpenThreat | AttackSet;
  lost: string[];
}

/** The cases of a standing plan that hold as it is deployed. Filters carry the limits of one case, or none. */
export interface Coverage {
  /** Absent where the filters stand by. */
  limitsFor?: CoveredCase;
  covered: (OpenThreat | AttackSet)[];
  /** Those of `covered` that hold because none of their traffic can get through, whatever the plan's quotas. */
  stopped: (OpenThreat | AttackSet)[];
  uncovered: (OpenThreat | AttackSet)[];
  /** Of the losses that the plan survives, those after which `covered` holds as deployed, and the others. */
  coveredLosses: string[][];
  uncoveredLosses: string[][];
}

/**
 * Limits tie filters to one case, and changing them replaces the pods. So the filters stand by unless the wanted case
 * needs limits.
 */
export function coverageOf(scenario: Scenario, plan: PlanInput, wanted: CoveredCase): Coverage {
  const losses = lossesOf(scenario, plan.placements);
  const all = threatsOf(scenario);
  const isStopped = (threat: CoveredCase["threat"]): boolean =>
    !isOpen(threat) && isOutmatched(scenario, plan.placements, threat);
  if (isUndivided(scenario, wanted.threat) || isStopped(wanted.threat)) {
    const divided = all.filter((threat) => !isUndivided(scenario, threat));
    const stopped = divided.filter(isStopped);
    const uncovered = divided.filter((threat) => !stopped.includes(threat));
    const covered = all.filter((threat) => !uncovered.includes(threat));
    return { covered, stopped, uncovered, coveredLosses: losses, uncoveredLosses: [] };
  }
  const dealtAfresh = new Set(
    plan.cases?.flatMap(({ threat, lost = [] }) => (threat === wanted.threat.id ? lost : [])),
  );
  const holdsAfter = (loss: string[]): boolean =>
    wanted.lost.length > 0
      ? loss.some((site) => wanted.lost.includes(site))
      : hasQuotas(plan) && !loss.some((site) => dealtAfresh.has(site));
  return {
    limitsFor: wanted,
    covered: [wanted.threat],
    stopped: [],
    uncovered: all.filter(({ id }) => id !== wanted.threat.id),
    coveredLosses: losses.filter(holdsAfter),
    uncoveredLosses: losses.filter((loss) => !holdsAfter(loss)),
  };
}
