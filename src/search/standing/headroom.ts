import { type Instance, nodeOfSlot } from "../../domain/instance.js";
import type { Channel, HeadroomJob, IncidentHeadroom } from "../../domain/search.js";
import { LONG_SUM_ERROR } from "../../domain/tolerances.js";
import type { Solver } from "../../solver/solver.js";
import { type Supply, supplyOf } from "../common/barriers/deal.js";
import { protectionProblem } from "../common/protection-problem.js";
import { placeOf } from "../common/reasons.js";
import { eachIncident, type StandingContext, withContext } from "./context.js";
import { activityOf, type CapacityCut } from "./cuts/cut-pool.js";
import { flowCuts } from "./cuts/flow-cuts.js";
import type { IncidentDeals } from "./incident.js";

/** Sends how many times the placed filters stop each incident, and the scenario's own attacks. */
export function searchHeadroom(job: HeadroomJob, solver: Solver, channel: Channel<IncidentHeadroom>): void {
  withContext(
    protectionProblem(job.scenario, job.placements, true),
    solver,
    () => channel.secondsLeft(),
    (context) => {
      const { instance } = context;
      const supply = supplyOf(instance);
      const admitted = new Map(job.overloads?.map(({ from, to, rate }) => [JSON.stringify([from, to]), rate]));
      instance.links.forEach(({ from, to }, link) => {
        const slot = (job.scenario.nodes.length + link + 1) * instance.pools - 1;
        supply[slot] += admitted.get(JSON.stringify([from, to].map((node) => job.scenario.nodes[node].id))) ?? 0;
      });
      const idOf = (node: number): string => job.scenario.nodes[node].id;
      const holding = new Set(job.placements.filter(({ count }) => count > 0).map(({ node }) => node));
      for (const incident of eachIncident(context)) {
        const found = largestFactor(context, incident, supply);
        if (!found) continue;
        const { id, attacks } = incident.threat;
        const { factor, bound, cut } = found;
        const { nodes, links } = placeOf(instance, cut ? sitesOf(instance, cut) : []);
        channel.send({
          ...(id !== undefined && { threat: id }),
          factor,
          bound,
          ...(links && { links }),
          lost: (instance.losses[cut?.loss ?? -1] ?? []).map(idOf).filter((node) => holding.has(node)),
          attacks: cut?.attacks.toSorted((a, b) => a - b).map((attack) => attacks[attack].id) ?? [],
          nodes: nodes.filter((node) => holding.has(node)),
          ...incident.asPlan(supply),
        });
      }
    },
  );
}

export function sitesOf(instance: Instance, { slots }: CapacityCut): number[] {
  return [...new Set(slots.map((slot) => nodeOfSlot(instance, slot)))];
}

/**
 * The largest multiple of an incident that a supply stops in every case, and the cut that allows no more. Each deal that
 * falls short gives a cut, and the next try is the multiple that just meets it. The incident keeps the deals.
 */
export function largestFactor(
  context: StandingContext,
  incident: IncidentDeals,
  supply: Supply,
): { factor: number; bound: number; cut?: CapacityCut } | undefined {
  const { attacks } = incident.threat;

  // Each attack is filtered at least once, so this is too much.
  let factor =
    1 + (2 * supply.reduce((sum, capacity) => sum + capacity, 0)) / attacks.reduce((sum, { rate }) => sum + rate, 0);
  let [bound, cut]: [number, CapacityCut?] = [factor];
  for (const loss of incident.losses()) {
    for (let shave = LONG_SUM_ERROR; ; ) {
      const deal = incident.dealer.deal(supply, { loss, rates: attacks.map(({ rate }) => factor * rate) });
      if (!deal) return undefined;
      if (deal.short.size === 0) {
        incident.keep(loss, deal);
        break;
      }
      const before = factor;
      for (const found of flowCuts(context.instance, context.finder, deal, { threat: incident.index, loss })) {
        const allowed = activityOf(found, supply) / found.need;
        if (allowed < bound) [bound, cut] = [allowed, found];
        factor = Math.min(factor, bound);
      }
      // What is short is then the solver's noise.
      if (factor > before * (1 - LONG_SUM_ERROR)) {
        factor *= Math.max(0, 1 - shave);
        shave *= 10;
      }
    }
  }
  return attacks.length > 0 ? { factor, bound, cut } : { factor: Infinity, bound: Infinity };
}
