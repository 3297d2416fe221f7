import { weakestRouteFinder } from "../../../check/cases/weakest-routes.js";
import { type AttackSet, isOpen } from "../../../domain/cases.js";
import { destinationKey, sharesTime, stoppedBy, trafficOfEach } from "../../../domain/packets.js";
import type { Placement } from "../../../domain/plan.js";
import { type OpenThreat, type Scenario, sourcesOf } from "../../../domain/scenario.js";
import { LOAD_SLACK } from "../../../domain/tolerances.js";

/**
 * Whether a filter has no choice to make between parts of this traffic. It then stops at least its quota without any
 * limit, whichever site is lost, and more filtering never raises a leak.
 */
export function isUndivided(scenario: Scenario, threat: OpenThreat | AttackSet): boolean {
  if (isOpen(threat)) return true;
  const keys = threat.attacks.map(sharesTime(scenario) ? destinationKey : ({ target }) => target);
  return new Set(keys).size <= 1;
}

/**
 * Whether each route of each attack could stop all of the attacks together, after any loss that must be survived. Only
 * a busy filter lets traffic by, and a route's filters cannot all be busy, so nothing leaks whichever they serve first.
 */
export function isOutmatched(scenario: Scenario, placements: Placement[], { attacks }: AttackSet): boolean {
  // A filter that serves another attack first leaves this one on the links behind it.
  if (scenario.protect === "links") return false;
  const traffic = [...new Set(trafficOfEach(attacks))];
  // In a mix, a filter stops at least what it does of the part that it is worst at.
  const filters = scenario.filters.map((filter) => {
    const { packets: _packets, stops: _stops, ...plain } = filter;
    return { ...plain, capacity: Math.min(...traffic.map((each) => stoppedBy(filter, each))) };
  });
  const weakestRoutes = weakestRouteFinder({ ...scenario, filters }, placements);
  const enough = attacks.reduce((sum, { rate }) => sum + rate, 0) - LOAD_SLACK;
  return [...new Set(attacks.map(({ target }) => target))].every((target) => {
    const sources = attacks.filter((attack) => attack.target === target).flatMap(sourcesOf);
    const [{ filtered }] = weakestRoutes({ sources, targets: [target] }, traffic[0], { enough });
    return filtered >= enough;
  });
}
