// The check of full protection. (1.3) In every case and on every route, the quotas or the working filters add up to the rate.
import { type AttackSet, isOpen, listedQuotas, lossesOf, threatsOf } from "../../domain/cases.js";
import { trafficOf } from "../../domain/packets.js";
import type { PlanInput, Quota } from "../../domain/plan.js";
import { nodeNamer, type OpenThreat, type Scenario } from "../../domain/scenario.js";
import { formatRate, plural } from "../../domain/text/format.js";
import { Routes } from "../routes.js";
import { enoughFor, missingFrom } from "../tolerances.js";
import { inCase } from "./case-name.js";
import { incidentRoutes } from "./incident-routes.js";
import { type LinkLoad, LinkLoads, priceOverloads } from "./link-loads.js";
import { type SearchWatcher, type WeakestRoute, weakestRouteFinder } from "./weakest-routes.js";

/** The route on which a threat meets the least filtering for its rate, after the loss that hurts most. */
export interface ThreatRoute {
  /** Absent for the scenario's own attacks. */
  threat?: string;
  /** Absent for a threat with `sources`. */
  attack?: string;
  rate: number;
  /** What the quotas on the route add up to; for a threat with `sources`, what the filters there stop. */
  filtered: number;
  /** Node ids from source to target. Empty when no target can be reached. */
  route: string[];
  /** The sites whose filters are lost. Empty where no loss makes it worse. */
  lost: string[];
}

interface ThreatCheck {
  faults: string[];
  /** The most that gets through in any one case, where no link limits it. */
  leak: number;
  /** One for the scenario's own attacks, if it has any, and one for each threat. */
  threats: ThreatRoute[];
}

type Checked = Pick<PlanInput, "placements" | "quotas" | "cases" | "overloads">;

/**
 * Checks every case of a `full` plan whose sites have passed `checkSites`, with its links where they are protected.
 * It is quicker with `onlyShort`, and then finds only the routes that fall short.
 */
export function checkCases(routes: Routes, plan: Checked, onlyShort = false): ThreatCheck & { loads: LinkLoads } {
  const { scenario } = routes;
  routes.prepare();
  const losses = lossesOf(scenario, plan.placements);
  const loads = new LinkLoads(routes);
  let name: (id: string) => string;
  const describe = ({ threat, attack, rate, filtered, route, lost }: ThreatRoute): string => {
    name ??= nodeNamer(scenario);
    const meets = `meets only ${formatRate(filtered)} of filtering for its ${formatRate(rate)}`;
    const sentence = `${attack === undefined ? "It" : `Attack ${attack}`} ${meets} on ${route.map(name).join(" → ")}.`;
    return inCase({ threat, lost }, name, sentence);
  };

  const openRoutes = weakestRouteFinder(scenario, plan.placements, routes);
  const checkOpen = (threat: OpenThreat): ThreatCheck => {
    const { id, rate } = threat;
    const offer: SearchWatcher = (search, lostBefore) =>
      routes.eachOffer(search, rate, (arc, left) =>
        loads.offer(arc, left, () => ({ threat: id, lost: lostBefore(routes.graph.arcs[arc].from), attacks: 1 })),
      );
    const enough = onlyShort ? enoughFor(rate) : Infinity;
    const found = openRoutes(threat, trafficOf(threat), { enough, onSearch: routes.withLinks ? offer : undefined });
    const least = found.reduce((a, b) => (b.filtered < a.filtered ? b : a));
    const weakest = threatRoute({ threat: id, rate }, least);
    const short = found.filter(({ filtered }) => missingFrom(rate, filtered) > 0).length;
    const others = short > 1 ? ` It also gets through to ${plural(short - 1, "other target")}.` : "";
    const faults = short > 0 ? [describe(weakest) + others] : [];
    return { faults, leak: missingFrom(rate, least.filtered), threats: [weakest] };
  };
  const checkAttacks = (set: AttackSet): ThreatCheck => {
    const { id: threat, attacks } = set;
    const listed = listedQuotas(plan, threat);
    const wanted = { onlyShort, loads: routes.withLinks ? loads : undefined };
    const { weakest, leak } = incidentRoutes(routes, set, listed, losses, wanted);
    const each = attacks.map(({ id: attack, rate }, at) => threatRoute({ threat, attack, rate }, weakest[at]));
    const shares = weakest.map(({ filtered }, at) => filtered / attacks[at].rate);
    const least = shares.reduce((best, share, at) => (share < shares[best] ? at : best), 0);
    const short = each.filter(({ rate }, at) => missingFrom(rate, weakest[at].filtered) > 0);
    const forgotten = threat !== undefined && short.length > 0 && listed.intact.length === 0;
    const faults = forgotten ? [`Threat ${threat}: the plan has no quotas for its attacks.`] : short.map(describe);
    return { faults, leak, threats: each.slice(least, least + 1) };
  };

  const checks = threatsOf(scenario).map((threat) => (isOpen(threat) ? checkOpen(threat) : checkAttacks(threat)));
  const misstated = priceOverloads(routes, plan.overloads).faults;
  const linkFaults = misstated.length > 0 || !routes.withLinks ? misstated : loads.faults(plan.overloads);
  return {
    faults: [...checks.flatMap(({ faults }) => faults), ...linkFaults],
    leak: checks.reduce((most, { leak }) => Math.max(most, leak), 0),
    threats: checks.flatMap(({ threats }) => threats),
    loads,
  };
}

export function caseFaults(scenario: Scenario, plan: Checked): string[] {
  return checkCases(new Routes(scenario), plan, true).faults;
}

/** The worst case of each direction of a link that attack traffic may reach, under a `full` plan. */
export function linkLoads(scenario: Scenario, plan: Checked): LinkLoad[] {
  return checkCases(new Routes(scenario, true), plan, true).loads.above(() => 0);
}

export interface ResidualTraffic {
  /** For each attack: the Mbps that may get through, and a route on which they do, which is empty where none may. */
  attacks: { attack: string; rate: number; through: number; route: string[] }[];
  /** Each direction of a link that may be offered any of them. */
  links: LinkLoad[];
}

/** What quotas by attack leave of the scenario's own attacks, with nothing lost. Whether filters can keep them is not checked. */
export function residualTraffic(scenario: Scenario, quotas: Quota[]): ResidualTraffic {
  const routes = new Routes(scenario, true);
  const loads = new LinkLoads(routes);
  const { attacks } = scenario;
  const listed = listedQuotas({ quotas }, undefined);
  const { weakest } = incidentRoutes(routes, { attacks }, listed, [], { onlyShort: true, loads });
  return {
    attacks: attacks.map(({ id, rate }, at) => {
      const { filtered, route } = weakest[at];
      return { attack: id, rate, through: missingFrom(rate, filtered), route };
    }),
    links: loads.above(() => 0),
  };
}

function threatRoute(
  { threat, ...traffic }: Pick<ThreatRoute, "threat" | "attack" | "rate">,
  { filtered, route, lost }: WeakestRoute,
): ThreatRoute {
  return {
    ...(threat !== undefined && { threat }),
    ...traffic,
    filtered: route.length > 0 ? filtered : 0,
    route,
    lost,
  };
}
