import { lossesOf, quotasOfCase } from "../../../domain/cases.js";
import { groupBy } from "../../../domain/group-by.js";
import type { Placement, Quota } from "../../../domain/plan.js";
import type { LeakProof } from "../../../domain/routing.js";
import { ownerNamed, type Quotas } from "../quota-index.js";
import type { Case, ScaledThreat } from "./case.js";
import type { Cases } from "./cases.js";
import type { Unproved } from "./named-plan.js";

/** What the attacker faces in one case of a plan. */
export interface Trial {
  of: Case;
  /** The ids of the sites that lose filters. */
  lost: string[];
  quotas: Quota[];
  /** Whether they are what a loss leaves of the intact quotas. */
  inherits: boolean;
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
  const listed = groupBy(plan.cases ?? [], ({ threat }) => threat);
  return cases.threats.flatMap((threat) => {
    const own = { quotas: plan.quotas, cases: listed.get(threat.id) ?? [] };
    const intact = threat.isOpen ? openQuotas(threat, placements) : quotasOfCase(own, threat.id);
    const afterLosses = losses.flatMap((lost): Trial[] => {
      const dealt = own.cases.find((each) => each.lost?.some((node) => lost.includes(node)));
      const quotas = dealt?.quotas ?? intact.filter(({ node }) => !lost.includes(node));
      if (!dealt && quotas.length === intact.length) return [];
      return [{ of: cases.of(threat, nodes.get(lost[0])), lost, quotas, inherits: !dealt }];
    });
    return [{ of: cases.of(threat), lost: [], quotas: intact, inherits: false }, ...afterLosses];
  });
}

/** A plan's quotas by slot, in the cases that the relaxations hold. */
export function slotQuotasOf(cases: Cases, plan: Unproved): Quotas {
  const quotas: Quotas = [];
  for (const { of, inherits, quotas: named } of trialsOf(cases, plan)) {
    if (of.isDealt && !(inherits && of.threat.takesAll)) of.quotaIndex.quotasOf(named, quotas);
  }
  return quotas;
}

/** Every filter stops all of an open threat that it can. */
function openQuotas({ network }: ScaledThreat, placements: Placement[]): Quota[] {
  const { instance, commodities, rateUnit } = network;
  const stopped = new Map(instance.scenario.filters.map(({ id }, at) => [id, commodities[0].stopped[at] * rateUnit]));
  return placements
    .map(({ node, filter, count }) => ({ node, ...ownerNamed(network, 0), rate: count * (stopped.get(filter) ?? 0) }))
    .filter(({ rate }) => rate > 0);
}
