import { InputError } from "../../domain/errors.js";
import type { PlanInput, Quota, TradeoffModel } from "../../domain/plan.js";
import { modelOf } from "../../domain/plan.js";
import type { Scenario } from "../../domain/scenario.js";

/** What the attacker faces. */
export interface Defence {
  model: TradeoffModel;
  quotas: Quota[];
}

/**
 * A `full` plan is taken as `node-arc`. Placements without quotas are `pooled`, each site split among the targets by
 * their attack rates. Any plan can be taken as `pooled`, which merges its quotas by target.
 */
export function defenceOf(scenario: Scenario, plan: PlanInput, wanted?: TradeoffModel): Defence {
  const { quotas } = plan;
  const model = modelOf(plan);
  const own = model === "full" ? "node-arc" : model;
  if (quotas && (wanted === own || wanted === undefined)) return { model: own, quotas };
  if (wanted !== undefined && wanted !== "pooled") {
    const has = quotas ? `has ${own} quotas` : "has no quotas";
    throw new InputError(`The plan ${has}, so it cannot be assessed as ${wanted}. Assess it as it is, or as pooled.`);
  }
  if (!quotas) return { model: "pooled", quotas: splitByRate(scenario, plan) };
  const targets = new Map(scenario.attacks.map(({ id, target }) => [id, target]));
  return {
    model: "pooled",
    quotas: quotas.map(({ node, attack = "", target = targets.get(attack), rate }) => ({ node, target, rate })),
  };
}

export function ratesByTarget({ attacks }: Scenario): Map<string, number> {
  const rates = new Map<string, number>();
  for (const { target, rate } of attacks) rates.set(target, (rates.get(target) ?? 0) + rate);
  return rates;
}

function splitByRate(scenario: Scenario, { placements }: PlanInput): Quota[] {
  const rates = [...ratesByTarget(scenario)].filter(([, rate]) => rate > 0);
  const total = rates.reduce((sum, [, rate]) => sum + rate, 0);
  const capacities = new Map(scenario.filters.map(({ id, capacity }) => [id, capacity]));
  return placements.flatMap(({ node, filter, count }) =>
    rates.map(([target, rate]) => ({ node, target, rate: count * (capacities.get(filter) ?? 0) * (rate / total) })),
  );
}
