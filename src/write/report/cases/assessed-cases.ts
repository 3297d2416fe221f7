import { type AttackSet, isOpen } from "../../../domain/cases.js";
import type { AssessedCase, Assessment } from "../../../domain/results/assessment.js";
import type { OpenThreat } from "../../../domain/scenario.js";
import type { ThreatCases } from "../data.js";
import { type IndexOf, indexAmong } from "../views/lookup.js";
import { routingData } from "../views/routing-data.js";

export interface Places {
  node: IndexOf;
  lossOf(lost?: string[]): number | undefined;
}

/** One threat's leaks, from its `cases` with the worst first, and the assessment's routing if it is this threat's. */
export function assessedCases(
  threat: OpenThreat | AttackSet,
  cases: AssessedCase[],
  assessment: Assessment | undefined,
  { node, lossOf }: Places,
): ThreatCases {
  const [worst] = cases;
  const leaks = cases.map(() => worst.leak);
  for (const { lost, leak } of cases) leaks[(lossOf(lost) ?? -1) + 1] = leak;
  const found: ThreatCases = { leak: worst.leak, leaks };
  if (worst.leak > 0) found.worstLoss = worst.leak > leaks[0] ? lossOf(worst.lost) : undefined;
  if (!assessment || assessment.threat !== threat.id || assessment.routes.length === 0) return found;
  const attack = isOpen(threat) ? () => 0 : indexAmong(threat.attacks, "attack");
  const loss = lossOf(assessment.lost);
  // Among losses that leak as much, the one with a routing has most to show.
  if (leaks[(loss ?? -1) + 1] === worst.leak) found.worstLoss = loss;
  return { ...found, worst: { ...routingData(assessment, node, attack), loss } };
}
