import { canFilter, type Instance, slotOf } from "../../domain/instance.js";
import type { Counts } from "../../formulate/sites.js";
import type { Solver } from "../../solver/solver.js";
import { BarrierFinder } from "../common/barriers/barrier-finder.js";
import type { DealingTools } from "../common/barriers/dealer.js";
import { WorkMeter } from "../common/work-meter.js";
import { CutPool } from "./cuts/cut-pool.js";
import { WeakRoutes } from "./cuts/weak-routes.js";
import { IncidentDeals } from "./incident.js";
import { STANDING } from "./parameters.js";

/** The data and tools that all parts of the search for a standing plan share. */
export interface StandingContext extends DealingTools {
  instance: Instance;
  /** The nodes that can have filters. */
  hosts: number[];
  pool: CutPool;
  routes: WeakRoutes;

  incidents: IncidentDeals[];
  /** By node. Shared, so whoever uses it sets every host's first. */
  toll: Float64Array;
  meter: WorkMeter;
}

/** Runs `work` with a context, and frees what the solver holds for it. */
export function withContext(
  instance: Instance,
  solver: Solver,
  secondsLeft: () => number,
  work: (context: StandingContext) => void,
): void {
  const hosts = [...instance.sites.keys()].filter((node) => canFilter(instance.sites[node]));
  const [routes, finder] = [new WeakRoutes(instance), new BarrierFinder(instance)];
  const incidents = [...instance.threats.keys()]
    .filter((threat) => !instance.threats[threat].isOpen)
    .map((threat) => new IncidentDeals(instance, threat, { solver, finder, secondsLeft }));
  const [toll, meter] = [new Float64Array(instance.sites.length), new WorkMeter(solver, routes, finder)];
  try {
    work({ instance, hosts, solver, pool: new CutPool(), routes, finder, incidents, toll, meter, secondsLeft });
  } finally {
    for (const { dealer } of incidents) dealer.dispose();
  }
}

/** Goes through the incidents with their dealers warm, as far as memory allows. */
export function* eachIncident({ incidents }: StandingContext): Generator<IncidentDeals> {
  for (const [at, incident] of incidents.entries()) {
    yield incident;
    if (at >= STANDING.context.warmIncidents) incident.dealer.dispose();
  }
}

/** By slot: pairs of a filter type and its count, where that is above `least`. They are flat, for the loops over cuts. */
export function filtersBySlot(instance: Instance, counts: Counts, least = 0): Map<number, number[]> {
  const placed = new Map<number, number[]>();
  for (const [node, here] of counts) {
    instance.sites[node].offers.forEach(({ filter }, offer) => {
      const slot = slotOf(instance, node, filter);
      if (here[offer] > least) placed.set(slot, [...(placed.get(slot) ?? []), filter, here[offer]]);
    });
  }
  return placed;
}
