import { openHeadroomFinder, targetHeadroom } from "../../../check/headroom/single-attacks.js";
import { type AttackSet, isOpen, listedQuotas, lossesOf, threatsOf } from "../../../domain/cases.js";
import { groupBy } from "../../../domain/group-by.js";
import { mergePlacements } from "../../../domain/placements.js";
import type { OpenThreat, Scenario } from "../../../domain/scenario.js";
import type { CheckedPlan } from "../checked-plan.js";
import type { StandingData, ThreatCases } from "../data.js";
import { lookupOf } from "../views/lookup.js";
import { assessedCases } from "./assessed-cases.js";
import { type QuotaContext, quotaData } from "./quota-data.js";
import { holdsFor } from "./threat-data.js";

/** Quotas that losses change, in all the plans of one page. Each takes about 18 bytes. */
const MOST_CHANGES = 150_000;

/** What the page needs to work out any case of a standing plan. `plans` is how many share the page. */
export function standingData(scenario: Scenario, checked: CheckedPlan, plans: number): StandingData {
  const { plan, model, assessment, cases = [] } = checked;
  // Where time ran out, the search may have proved more than the assessment.
  const bounded = cases.map((each) => ({ ...each, leak: Math.min(each.leak, checked.leak) }));
  const byThreat = groupBy(bounded, ({ threat }) => threat);
  const { node, filter } = lookupOf(scenario);
  const losses = lossesOf(scenario, plan.placements);
  const lossAt = new Map(losses.flatMap((lost, loss) => lost.map((id): [string, number] => [id, loss])));
  const lossOf = (lost: string[] = []): number | undefined =>
    lost.map((id) => lossAt.get(id)).find((at) => at !== undefined);
  const context: QuotaContext = { pooled: model === "pooled", losses, node, filter, room: MOST_CHANGES / plans };
  const openHeadroom = openHeadroomFinder(scenario, plan);
  const casesOf = (threat: OpenThreat | AttackSet): ThreatCases => {
    const own = byThreat.get(threat.id);
    const assessed = own && assessedCases(threat, own, assessment, { node, lossOf });
    if (isOpen(threat)) {
      const { factor, lost } = openHeadroom(threat);
      return { factor, worstLoss: lossOf(lost), ...assessed };
    }
    const hasQuotas = plan.quotas || plan.cases;
    return { ...(hasQuotas && quotaData(threat.attacks, listedQuotas(plan, threat.id), context)), ...assessed };
  };
  return {
    placements: mergePlacements(scenario, plan.placements).map((each) => [
      node(each.node),
      filter(each.filter),
      each.count,
    ]),
    losses: losses.map((lost) => lost.map(node)),
    full: model === "full",
    threats: threatsOf(scenario).map(casesOf),
    targets: targetHeadroom(scenario, plan).map((each) => ({
      node: node(each.target),
      rate: each.rate,
      holdsFor: holdsFor(each),
      loss: lossOf(each.lost),
      limit: each.limit,
    })),
  };
}
