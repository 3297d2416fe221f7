import { type AttackSet, scenarioOfSet, wholeRateOf } from "../../domain/cases.js";
import { trafficOfEach } from "../../domain/packets.js";
import { gapOf } from "../../domain/plan.js";
import type { ThreatHeadroom } from "../../domain/results/headroom.js";
import type { Attack } from "../../domain/scenario.js";
import type { HeadroomJob, IncidentHeadroom } from "../../domain/search.js";
import { OPTIMAL_GAP } from "../../domain/tolerances.js";
import { caseFaults } from "../cases/protection.js";
import { checkSites } from "../sites.js";
import { limitFinder } from "./limits.js";

/** A factor this near below a whole hundredth may be the solver's noise, which would print 2 as 1.99. */
const FACTOR_NOISE = 1e-6;

/** What a search found for attacks that come together, once its quotas have passed. A factor that fails is a bug. */
export function checkedHeadroom(
  { scenario, placements, overloads }: HeadroomJob,
  set: AttackSet,
  found: IncidentHeadroom,
): ThreatHeadroom {
  const { lost, attacks, nodes, links, bound = Infinity } = found;
  const threat = { ...(set.id !== undefined && { id: set.id }), rate: wholeRateOf(set) };
  const faultsAt = (factor: number, { quotas, cases }: Pick<IncidentHeadroom, "quotas" | "cases">): string[] => {
    const alone = scenarioOfSet(scenario, scaled(set, factor));
    const plan = { model: "full" as const, placements, quotas, cases, overloads };
    const { faults } = checkSites(alone, plan);
    return faults.length > 0 ? faults : caseFaults(alone, plan);
  };
  const insist = (faults: string[]): void => {
    if (faults.length > 0) throw new Error(`A factor of ${found.factor} failed its check: ${faults[0]}`);
  };
  if (found.factor === Infinity) {
    // Only traffic that reaches no target passes with no quotas at all.
    insist(faultsAt(1, { quotas: [], cases: [] }));
    return { ...threat, status: "unlimited", lost: [] };
  }

  const round = Math.ceil(found.factor * 100) / 100;
  const isRound = round > found.factor && round - found.factor < FACTOR_NOISE && faultsAt(round, found).length === 0;
  if (!isRound && found.factor !== 0) insist(faultsAt(found.factor, found));
  const traffic = trafficOfEach(set.attacks).filter((_, at) => attacks.includes(set.attacks[at].id));
  const limit = limitFinder(scenario, placements)(nodes, lost, traffic);
  // A search may shave its factor until quotas fit, so only its bound shows that no larger one is stopped.
  const status = gapOf(bound, found.factor) <= OPTIMAL_GAP ? "optimal" : "feasible";
  const factor = isRound ? round : found.factor;
  return { ...threat, status, factor, lost, attacks, nodes, ...(links?.length && { links }), ...limit };
}

/** These attacks at a multiple of their bits and packets. */
function scaled({ id, attacks }: AttackSet, factor: number): AttackSet {
  const times = ({ rate, packets }: Attack) => ({ rate: rate * factor, packets: packets && packets * factor });
  return { id, attacks: attacks.map((attack) => ({ ...attack, ...times(attack) })) };
}
