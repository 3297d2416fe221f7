// A point of the search as a plan in the scenario's own names.
import { groupBy } from "../../../domain/group-by.js";
import { siteAgainst } from "../../../domain/instance.js";
import { sharesTime } from "../../../domain/packets.js";
import type { PlanCase, Quota } from "../../../domain/plan.js";
import { toBits } from "../../../domain/routing.js";
import type { Candidate } from "../../../domain/search.js";
import { LEAK_SLACK, UNDER_HALF_A_BIT } from "../../../domain/tolerances.js";
import { type Counts, placementsAt } from "../../../formulate/sites.js";
import { ownerNamed, type Quotas } from "../network/quota-index.js";
import { capacityWith } from "../network/scaled-network.js";
import type { Case } from "./case.js";
import type { Cases } from "./cases.js";
import { splitAmongFilters } from "./filter-split.js";

/** A plan whose leak is yet to be proved. */
export type Unproved = Omit<Candidate, "leak">;

/** Filters, and quotas by cell. */
export interface Point {
  counts: Counts;
  quotas: Quotas;
}

export function namedPlan(cases: Cases, point: Point): Unproved {
  const { instance } = cases.all[0].network;
  const whole = new Map([...point.counts].map(([node, here]) => [node, here.map(Math.round)]));
  const added = [...whole].flatMap(([node, here]) => placementsAt(instance, node, here));
  const holding = new Set([...cases.problem.existing, ...added].filter(({ count }) => count).map(({ node }) => node));
  const listed: PlanCase[] = [];
  let quotas: Quota[] = [];
  for (const each of cases.all) {
    const [{ threatId: id, isOpen }, { takesAll }] = [each.network, each.threat];
    const lost = each.network.lost.map((node) => instance.scenario.nodes[node].id).filter((node) => holding.has(node));
    const isLoss = each.network.lost.length > 0;
    if (isOpen || (isLoss && (takesAll || lost.length === 0))) continue;
    const own = namedQuotas(each, whole, takesAll ? allThatStops(each, whole) : point.quotas);
    if (id === undefined && !isLoss) quotas = own;
    else if (own.length > 0)
      listed.push({ ...(id !== undefined && { threat: id }), ...(isLoss && { lost }), quotas: own });
  }
  return { added, quotas, ...(listed.length > 0 && { cases: listed }) };
}

/** For a case of one commodity. */
function allThatStops({ network, quotaIndex }: Case, counts: Counts): Quotas {
  const quotas: Quotas = [];
  for (const node of network.instance.sites.keys()) {
    const room = capacityWith(siteAgainst(network.instance, node, network.commodities[0].usage), counts.get(node));
    if (room > 0) quotas[quotaIndex.cell(0, node)] = Math.min(room, network.totalRate);
  }
  return quotas;
}

/** Quotas are rounded up to whole bits a second, and cut back at a site that the solver's tolerance overdrew. */
function namedQuotas({ network, quotaIndex }: Case, counts: Counts, quotas: Quotas): Quota[] {
  const { instance, rateUnit } = network;
  const { nodes } = instance.scenario;
  const wanted = quotaIndex.ownCells
    .filter((cell) => quotas[cell] > 0)
    .map((cell) => ({
      ...quotaIndex.owners[quotaIndex.ownerOf[cell]],
      node: quotaIndex.nodeOf[cell],
      rate: toBits(quotas[cell] * rateUnit + UNDER_HALF_A_BIT),
    }))
    .filter(({ rate }) => rate > 0);
  const byNode = groupBy(wanted, ({ node }) => node);
  if (sharesTime(instance.scenario)) {
    return [...byNode].flatMap(([node, here]) => {
      const rates = new Map(here.map(({ commodity, rate }) => [commodity, rate]));
      return splitAmongFilters(network, node, counts.get(node) ?? [], rates).map(({ commodity, filter, rate }) => ({
        node: nodes[node].id,
        ...ownerNamed(network, commodity),
        filter: instance.scenario.filters[filter].id,
        rate,
      }));
    });
  }
  const given = new Map([...byNode].map(([node, here]) => [node, here.reduce((sum, { rate }) => sum + rate, 0)]));
  return wanted.flatMap(({ node, commodity, route, rate: asked }): Quota[] => {
    const room = rateUnit * capacityWith(instance.sites[node], counts.get(node));
    const all = given.get(node) as number;
    const rate = room === 0 || all > room + LEAK_SLACK ? toBits((asked * room) / all - UNDER_HALF_A_BIT) : asked;
    const along = route && { route: route.map((at) => nodes[at].id) };
    return rate > 0 ? [{ node: nodes[node].id, ...ownerNamed(network, commodity), ...along, rate }] : [];
  });
}
