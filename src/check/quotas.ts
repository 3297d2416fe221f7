// The check of one case's quotas: what they name, and that the filters can keep them.

import { groupBy } from "../domain/group-by.js";
import { quotaTraffic, sharesTime, stoppedBy } from "../domain/packets.js";
import type { Model, Placement, Quota } from "../domain/plan.js";
import { type Attack, type Filter, type NetworkNode, nodeName, type Scenario } from "../domain/scenario.js";
import { formatNumber, formatRate } from "../domain/text/format.js";
import { KILOBIT, LONG_SUM_ERROR } from "../domain/tolerances.js";

export interface Catalogue {
  nodes: Map<string, NetworkNode>;
  filters: Map<string, Filter>;
}

export interface CaseQuotas {
  attacks: Attack[];
  quotas: Quota[];
  threat?: string;
  works?(node: NetworkNode): boolean;
}

export function quotaNameFaults(
  scenario: Scenario,
  { nodes, filters }: Catalogue,
  model: Model,
  { attacks, quotas, threat }: CaseQuotas,
): string[] {
  const ids = new Set(attacks.map(({ id }) => id));
  const byFilter = sharesTime(scenario);
  const faultOf = ({ node, attack, target, route, filter, rate }: Quota): string | undefined => {
    if (!nodes.has(node)) return "is at no node of the scenario";
    if (!(rate >= 0 && rate < Infinity)) return `has a rate of ${rate}; it must be 0 or more`;
    if (filter === undefined && byFilter)
      return "names no filter, which it must where filters have `packets` or `stops`";
    if (filter !== undefined && !filters.has(filter))
      return `is for "${filter}", which is not a filter of the scenario`;
    if (model === "pooled")
      return target !== undefined && nodes.has(target) ? undefined : "names no target of the scenario";
    if (attack === undefined) return "names no attack";
    if (!ids.has(attack)) {
      return `is for "${attack}", which is not an attack of ${threat === undefined ? "the scenario" : "that threat"}`;
    }
    if (model === "arc-path") return route?.includes(node) ? undefined : "does not lie on its own route";
    return route && "is tied to one route, which only an arc-path plan may do";
  };
  return quotas.flatMap((quota) => {
    const fault = faultOf(quota);
    return fault ? [`A quota at "${quota.node}" ${fault}.`] : [];
  });
}

/** Checks the quotas of many cases against the same filters. Their names must have passed. */
export function loadChecker(
  scenario: Scenario,
  { nodes, filters }: Catalogue,
  model: Model,
  placements: Placement[],
): (of: CaseQuotas) => string[] {
  const placedAt = groupBy(placements, ({ node }) => node);
  const trafficIn = new Map<Attack[], ReturnType<typeof quotaTraffic>>();
  const typeOf = (id: string | undefined): Filter => filters.get(id as string) as Filter;

  /** (1.2) A site hands out no more than its filters can stop: Σₖ q[v,k] ≤ Σₙ φₙ·x[v,n]. */
  const capacityFaults = (site: string, placed: Placement[], quotas: Quota[]): string[] => {
    const capacity = placed.reduce((sum, { filter, count }) => sum + count * typeOf(filter).capacity, 0);
    const given = quotas.reduce((sum, { rate }) => sum + rate, 0);
    if (given <= capacity + KILOBIT) return [];
    return [`The quotas at ${site} add up to ${formatRate(given)}, but its filters stop ${formatRate(capacity)}.`];
  };

  /** Filters share their time, each type apart: Σₖ q[v,n,k] / φ[n,k] ≤ x[v,n]. */
  const timeFaults = (site: string, placed: Placement[], quotas: Quota[], attacks: Attack[]): string[] => {
    const trafficFor = trafficIn.get(attacks) ?? quotaTraffic(attacks, model);
    trafficIn.set(attacks, trafficFor);
    const faults: string[] = [];
    const busy = new Map<Filter, number>();
    for (const quota of quotas.filter(({ rate }) => rate > 0)) {
      const [type, traffic] = [typeOf(quota.filter), trafficFor(quota)];
      const stopped = stoppedBy(type, traffic);
      const what = traffic.vector === undefined ? "traffic without a vector" : `the vector "${traffic.vector}"`;
      if (stopped > 0) busy.set(type, (busy.get(type) ?? 0) + quota.rate / stopped);
      else faults.push(`A quota at ${site} is for "${type.id}", which does not stop ${what}.`);
    }
    for (const [{ id, capacity }, needed] of busy) {
      const count = placed.reduce((sum, placement) => sum + (placement.filter === id ? placement.count : 0), 0);
      if (needed <= count * (1 + LONG_SUM_ERROR) + KILOBIT / capacity) continue;
      const shown = formatNumber(Math.ceil(needed * 100) / 100);
      faults.push(`The quotas at ${site} take the time of ${shown} of "${id}", but it runs ${formatNumber(count)}.`);
    }
    return faults;
  };

  const check = sharesTime(scenario) ? timeFaults : capacityFaults;
  return ({ attacks, quotas, works }) => {
    return [...groupBy(quotas, ({ node }) => node)].flatMap(([id, here]) => {
      const node = nodes.get(id) as NetworkNode;
      if (!works || works(node)) return check(nodeName(node), placedAt.get(id) ?? [], here, attacks);
      return here.some(({ rate }) => rate > KILOBIT)
        ? [`There are quotas at ${nodeName(node)}, whose filters are lost.`]
        : [];
    });
  };
}
