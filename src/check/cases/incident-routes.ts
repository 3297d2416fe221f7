import type { AttackSet, ListedQuotas } from "../../domain/cases.js";
import { groupBy } from "../../domain/group-by.js";
import type { Quota } from "../../domain/plan.js";
import { type Routes, type Tolls, without } from "../routes.js";
import { enoughFor, missingFrom } from "../tolerances.js";
import type { LinkLoads } from "./link-loads.js";
import type { WeakestRoute } from "./weakest-routes.js";

export interface IncidentRoutes {
  /** By attack: its least-filtered route after its worst loss, or with nothing lost if that already falls short. */
  weakest: WeakestRoute[];
  /** The most that gets through in any one case, where no link limits it. */
  leak: number;
}

/**
 * The weakest routes of attacks that come together. With `onlyShort`, a route that meets enough counts as no route.
 * What each case offers to the links goes to `loads`.
 */
export function incidentRoutes(
  routes: Routes,
  { id: threat, attacks }: AttackSet,
  listed: ListedQuotas,
  losses: string[][],
  { onlyShort, loads }: { onlyShort?: boolean; loads?: LinkLoads } = {},
): IncidentRoutes {
  const tollsOfEach = (quotas: Quota[]): Tolls[] => {
    const quotasOf = groupBy(quotas, ({ attack }) => attack);
    return attacks.map(({ id }) => routes.tollsOf(quotasOf.get(id)));
  };
  /** Adds `sign` times what the attack offers to each arc to `offered`. */
  const follow = (at: number, tolls: Tolls, lost: string[], offered: Float64Array, sign = 1): WeakestRoute => {
    const { target, rate } = attacks[at];
    const { route, filtered } = routes.leastFiltered(attacks[at], tolls, onlyShort ? enoughFor(rate) : Infinity);
    if (loads) routes.eachOffer(routes.search, rate, (arc, left) => (offered[arc] += sign * left));
    return { target, filtered, route: routes.idsOf(route), lost: route.length > 0 ? lost : [] };
  };
  const record = (offered: Float64Array, lost: string[]): void => {
    const by = () => ({ threat, lost, attacks: attacks.length });
    for (let arc = 0; arc < offered.length; arc++) if (offered[arc] > 0) loads?.offer(arc, offered[arc], by);
  };

  const intactTolls = tollsOfEach(listed.intact);
  const intactOffers = new Float64Array(loads ? routes.graph.arcs.length : 0);
  const weakest = intactTolls.map((tolls, at) => follow(at, tolls, [], intactOffers));
  record(intactOffers, []);
  const missing = attacks.map(({ rate }, at) => missingFrom(rate, weakest[at].filtered));
  const intactLeak = missing.reduce((sum, rate) => sum + rate, 0);
  let worstLeak = intactLeak;
  for (const lost of losses) {
    const [dealt, sites] = [listed.after(lost), lost.map(routes.indexOf)];
    const offered = intactOffers.slice();
    let leak = intactLeak;
    (dealt ? tollsOfEach(dealt) : intactTolls).forEach((given, at) => {
      const tolls = without(given, sites);
      // An attack that keeps its quotas needs no new search. More of them can only matter to the links.
      if (!hasLess(tolls, intactTolls[at]) && !(loads && hasLess(intactTolls[at], tolls))) return;
      if (loads) follow(at, intactTolls[at], [], offered, -1);
      const route = follow(at, tolls, lost, offered);
      leak += missingFrom(attacks[at].rate, route.filtered) - missing[at];
      if (missing[at] === 0 && route.filtered < weakest[at].filtered) weakest[at] = route;
    });
    record(offered, lost);
    worstLeak = Math.max(worstLeak, leak);
  }
  return { weakest, leak: worstLeak };
}

function hasLess(tolls: Tolls, than: Tolls): boolean {
  return tolls !== than && [...than].some(([node, rate]) => (tolls.get(node) ?? 0) < rate);
}
