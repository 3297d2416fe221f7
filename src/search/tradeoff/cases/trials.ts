import { lossesOf, quotasOfCase } from "../../../domain/cases.js";
import { stoppedBy, trafficOf } from "../../../domain/packets.js";
import type { Placement, Quota } from "../../../domain/plan.js";
import type { LeakProof } from "../../../domain/routing.js";
import { ownerNamed, type Quotas } from "../network/quota-index.js";
import type { Case, ScaledThreat } from "./case.js";
import type { Cases } from "./cases.js";
import type { Unproved } from "./named-plan.js";

/** What the attacker faces in one case of a plan. */
export interface Trial {
  of: Case;
  /** The ids of the sites that lose filters. */
  lost: string[];
  quotas: Quota[];
  /** Of the least bound on its leak so far. */
  proof?: LeakProof;
}

/** In Mbps: the least bound that is proved. */
export function leakOfTrial({ proof }: Trial): number {
  return proof?.leak ?? Infinity;
}

/** Every case of a plan, but for losses that leave the intact quotas whole. */
export function trialsOf(cases: Cases, plan: Unproved): Trial[] {
  const { scenario, existing } = cases.problem;
  const placements = [...existing, ...plan.added];
  const losses = lossesOf(scenario, placements);
  const nodes = new Map(losses.length > 0 ? scenario.nodes.map(({ id }, node) => [id, node]) : []);
  return cases.threats.flatMap((threat): Trial[] => {
    const { threatId, isOpen } = threat.network;
    const listed = isOpen ? [{ threat: threatId, quotas: openQuotas(threat, placements) }] : plan.cases;
    const own = { quotas: plan.quotas, cases: listed?.filter((each) => each.threat === threatId) };
    const intact = quotasOfCase(own, threatId);
    const afterLosses = losses
      .map((lost) => ({ lost, quotas: quotasOfCase(own, threatId, lost) }))
      .filter(({ quotas }) => quotas.length !== intact.length || quotas.some((quota, at) => quota !== intact[at]))
      .map((loss) => ({ ...loss, of: cases.of(threat, nodes.get(loss.lost[0])) }));
    return [{ of: cases.of(threat), lost: [], quotas: intact }, ...afterLosses];
  });
}

/** A plan's quotas by cell, in the cases that the relaxations hold. */
export function cellQuotasOf(cases: Cases, plan: Unproved): Quotas {
  const quotas: Quotas = [];
  for (const { of, lost, quotas: named } of trialsOf(cases, plan)) {
    if (of.hasQuotas && (lost.length === 0 || !of.threat.takesAll)) of.quotaIndex.quotasOf(named, quotas);
  }
  return quotas;
}

/** Every filter stops all of an open threat that it can. */
function openQuotas({ network }: ScaledThreat, placements: Placement[]): Quota[] {
  const { filters, attacks } = network.scenario;
  const stopped = new Map(filters.map((filter) => [filter.id, stoppedBy(filter, trafficOf(attacks[0]))]));
  return placements
    .map(({ node, filter, count }) => ({ node, ...ownerNamed(network, 0), rate: count * (stopped.get(filter) ?? 0) }))
    .filter(({ rate }) => rate > 0);
}
