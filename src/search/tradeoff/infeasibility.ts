import { formatRate, listed } from "../../domain/format.js";
import { indexScenario } from "../../domain/instance.js";
import type { Reason, TradeoffModel } from "../../domain/plan.js";
import type { Attack } from "../../domain/scenario.js";
import type { PlanJob } from "../../domain/search.js";
import { LEAK_SLACK } from "../../domain/tolerances.js";
import { createContext, type Environment } from "./context.js";
import { optimise, SHARES } from "./driver.js";
import { objectiveFor } from "./objective.js";

/** Why a greatest leak cannot be met. */
export function unmetLeak(attacks: Attack[], maxLeak: number, leastLeak: number, minimal: boolean): Reason {
  const ids = attacks.map(({ id }) => id);
  const message =
    `Whatever filters are placed, more than ${formatRate(maxLeak)} of ${listed(ids)} can get through. ` +
    `The least leak found is ${formatRate(leastLeak)}.`;
  return { attacks: ids, nodes: [...new Set(attacks.map(({ target }) => target))], message, leastLeak, minimal };
}

/** Leaves out each attack in turn, if the others are proved to leak too much without it. */
export function minimalAttackSet(
  job: PlanJob,
  maxLeak: number,
  environment: Environment,
): { attacks: Attack[]; minimal: boolean } {
  let { attacks } = job.scenario;
  let minimal = true;
  for (const spared of [...attacks].sort((a, b) => a.rate - b.rate)) {
    if (environment.secondsLeft() <= 0) return { attacks, minimal: false };
    const others = attacks.filter((attack) => attack !== spared);
    const instance = indexScenario({ ...job.scenario, attacks: others }, job.existing);
    const context = createContext(instance, job.model as TradeoffModel, { ...environment, onPlan() {} });
    const objective = objectiveFor({ kind: "least-leak" }, context.network);
    const met = (): boolean => context.archive.plans.some(({ candidate }) => candidate.leak <= maxLeak + LEAK_SLACK);
    let unmet = false;
    const onStep = (bound: number): boolean => {
      unmet = bound * objective.unit > maxLeak + LEAK_SLACK;
      return unmet || met();
    };
    if (!met()) optimise(context, objective, { gap: 0, shares: SHARES.alone, onStep });
    if (unmet) attacks = others;
    else minimal &&= met();
  }
  return { attacks, minimal };
}
