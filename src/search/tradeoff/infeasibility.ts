import { formatRate, listed } from "../../domain/format.js";
import { indexScenario } from "../../domain/instance.js";
import type { Reason, TradeoffModel } from "../../domain/plan.js";
import type { Attack } from "../../domain/scenario.js";
import type { PlanJob } from "../../domain/search.js";
import { LEAK_SLACK } from "./archive.js";
import { openWorkbench, type Surroundings } from "./context.js";
import { pursue } from "./driver.js";
import { aimOf } from "./objective.js";

/** Why a greatest leak cannot be met. */
export function unmetLeak(attacks: Attack[], maxLeak: number, leastLeak: number, minimal: boolean): Reason {
  const ids = attacks.map(({ id }) => id);
  const message =
    `Whatever filters are placed, more than ${formatRate(maxLeak)} of ${listed(ids)} can get through. ` +
    `The least leak found is ${formatRate(leastLeak)}. Raise --max-leak, or use --least-leak for that plan.`;
  return { attacks: ids, nodes: [...new Set(attacks.map(({ target }) => target))], message, leastLeak, minimal };
}

/** Leaves out each attack in turn, if the others are proved to leak too much without it. */
export function fewestAtFault(
  job: PlanJob,
  maxLeak: number,
  around: Surroundings,
): { attacks: Attack[]; minimal: boolean } {
  let { attacks } = job.scenario;
  let minimal = true;
  for (const spared of [...attacks].sort((a, b) => a.rate - b.rate)) {
    if (around.secondsLeft() <= 0) return { attacks, minimal: false };
    const others = attacks.filter((attack) => attack !== spared);
    const instance = indexScenario({ ...job.scenario, attacks: others }, job.existing);
    const bench = openWorkbench(instance, job.model as TradeoffModel, { ...around, onPlan() {} });
    const aim = aimOf({ kind: "least-leak" }, bench.arena);
    const met = (): boolean => bench.archive.plans.some(({ candidate }) => candidate.leak <= maxLeak + LEAK_SLACK);
    let unmet = false;
    const onStep = (bound: number): boolean => {
      unmet = bound * aim.unit > maxLeak + LEAK_SLACK;
      return unmet || met();
    };
    if (!met()) pursue(bench, aim, { gap: 0, descending: 0.3, onStep });
    if (unmet) attacks = others;
    else minimal &&= met();
  }
  return { attacks, minimal };
}
