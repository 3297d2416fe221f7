import { InputError } from "../../domain/errors.js";
import { sharesTime, stoppedBy, trafficOfEach } from "../../domain/packets.js";
import type { Placement, PlanInput, Quota, TradeoffModel } from "../../domain/plan.js";
import { hasQuotas, modelOf } from "../../domain/plan.js";
import type { Attack, Filter, Scenario } from "../../domain/scenario.js";
import { attacksByOwner } from "./commodities.js";

/** What the attacker faces. */
export interface Defence {
  model: TradeoffModel;
  quotas: Quota[];
}

type Quoted = Pick<PlanInput, "model" | "quotas" | "cases">;

/** A `full` plan is taken as `node-arc`, and placements without quotas as `pooled`. Any plan can be taken as `pooled`. */
export function assessedModel(plan: Quoted, wanted?: TradeoffModel): TradeoffModel {
  const model = modelOf(plan);
  const own = model === "full" ? "node-arc" : model;
  if (hasQuotas(plan) && (wanted === own || wanted === undefined)) return own;
  if (wanted === undefined || wanted === "pooled") return "pooled";
  const has = hasQuotas(plan) ? `has ${own} quotas` : "has no quotas";
  throw new InputError(`The plan ${has}, so it cannot be assessed as ${wanted}. Assess it as it is, or as pooled.`);
}

/**
 * The defence against the scenario's own attacks, in the `assessedModel`. As `pooled`, quotas are merged by target and
 * vector, and filters without quotas are split among those by their attack rates.
 */
export function defenceOf(scenario: Scenario, plan: PlanInput, wanted?: TradeoffModel): Defence {
  const model = assessedModel(plan, wanted);
  const quotas = plan.quotas ?? (plan.cases && []);
  if (!quotas) return { model, quotas: splitByRate(scenario, plan.placements, true) };
  if (model !== "pooled" || modelOf(plan) === "pooled") return { model, quotas };
  const attacks = new Map<string | undefined, Attack>(scenario.attacks.map((attack) => [attack.id, attack]));
  return { model, quotas: quotas.map((quota) => pooledQuota(quota, attacks.get(quota.attack) ?? quota)) };
}

export function pooledQuota(
  { node, filter, rate }: Quota,
  { target, vector }: Pick<Quota, "target" | "vector">,
): Quota {
  return { node, target, ...(vector !== undefined && { vector }), ...(filter !== undefined && { filter }), rate };
}

/**
 * Each filter's time is shared so that its quotas are in proportion to the rates of the traffic that it stops. They are
 * by attack, or `pooled` by target and vector.
 */
export function splitByRate(scenario: Scenario, placements: Placement[], pooled: boolean): Quota[] {
  const { attacks, filters } = scenario;
  const traffic = trafficOfEach(attacks);
  const owners = [...attacksByOwner(attacks, pooled).values()].map((alike) => ({
    first: alike[0],
    rate: alike.reduce((sum, at) => sum + attacks[at].rate, 0),
  }));
  const sharesOf = (type: Filter): { attack: Attack; stopped: number; time: number }[] => {
    const served = owners
      .map(({ first, rate }) => ({ attack: attacks[first], rate, stopped: stoppedBy(type, traffic[first]) }))
      .filter(({ rate, stopped }) => rate > 0 && stopped > 0);
    const weights = served.map(({ rate, stopped }) => rate * (type.capacity / stopped));
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    return served.map(({ attack, stopped }, at) => ({ attack, stopped, time: weights[at] / total }));
  };
  const shares = new Map(filters.map((type) => [type.id, sharesOf(type)]));
  const byFilter = sharesTime(scenario);
  return placements.flatMap(({ node, filter, count }) =>
    (shares.get(filter) ?? []).map(({ attack, stopped, time }) => {
      const quota = { node, ...(byFilter && { filter }), rate: count * stopped * time };
      return pooled ? pooledQuota(quota, attack) : { ...quota, attack: attack.id };
    }),
  );
}
