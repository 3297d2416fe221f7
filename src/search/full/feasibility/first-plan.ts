import { NO_LOSS } from "../../../domain/instance.js";
import type { Reason } from "../../../domain/plan.js";
import { listed } from "../../../domain/text/format.js";
import { LOAD_SLACK } from "../../../domain/tolerances.js";
import { type Allocation, quotasOf } from "../../common/barriers/allocation.js";
import { contentionReason, narrowDown, type Overflow, routeReason, type WeakRoute } from "../../common/reasons.js";
import { mostAgainst } from "../../common/sites/cost-curve.js";
import type { FullContext } from "../context.js";
import { type GreedyResult, greedyAllocation } from "../heuristics/greedy.js";
import { FULL } from "../parameters.js";
import { allocationFrom, offerPlan, offerQuotas } from "../plans.js";
import { leastExpansion } from "./expansion.js";
import { type Fit, FullSites } from "./full-sites.js";

/** Offers some way to stop every attack, at any cost, and returns its barriers. Where there is none, it reports why. */
export function firstPlan(context: FullContext): Allocation | undefined {
  const { start } = context.incumbent.job;
  const greedy = greedyAllocation(context, start && allocationFrom(context, start.quotas));
  const found = greedy.stuck.length === 0 ? greedy : fitOrExplain(context, greedy);
  if (!found) return undefined;
  const quotas = quotasOf(found.allocation);
  if (!offerQuotas(context, quotas, found.counts) && found.counts.size > 0 && context.instance.links.length === 0)
    offerPlan(context, found.counts, quotas);
  return found.allocation;
}

function fitOrExplain(context: FullContext, { allocation, stuck }: GreedyResult): Fit | undefined {
  const { instance, incumbent, solver } = context;
  const weakRoutes = routesThatFallShort(context, stuck);
  // A helper's first answer must not replace the first thread's last.
  if (weakRoutes.size > 0 && incumbent.channel.thread > 0) return undefined;
  const sites = new FullSites(context, allocation);
  try {
    if (weakRoutes.size > 0) {
      reportWeakRoutes(context, weakRoutes, sites);
      return undefined;
    }
    const overflow = sites.fit([...instance.attacks.keys()]);
    if (!overflow || "allocation" in overflow) return overflow;
    const expansion = leastExpansion(context, sites.filling, true);
    const reasonFor = (found: Overflow): Reason => ({
      ...contentionReason(instance, solver, instance.attacks, found),
      ...expansion,
    });
    // Narrowing down may outlast the deadline, and the answer must not be lost with it.
    incumbent.reportInfeasible({ ...reasonFor(overflow), minimal: false });
    const smallest = narrowDown(overflow, (attacks) => {
      const result = sites.fit(attacks);
      return result && "allocation" in result ? "fits" : result;
    });
    if (smallest) incumbent.reportInfeasible(reasonFor(smallest));
    return undefined;
  } finally {
    sites.dispose();
  }
}

/** By attack. One fits alone exactly when its weakest route could hold it. The one that is furthest from that comes first. */
function routesThatFallShort({ instance, routes, solver }: FullContext, suspects: number[]): Map<number, WeakRoute> {
  const tolls = new Map<number[], Float64Array>();
  const found = suspects.map((at) => {
    const attack = instance.attacks[at];
    tolls.set(attack.usage, tolls.get(attack.usage) ?? mostAgainst(instance, attack.usage, solver));
    const weak = { ...routes.find(attack, tolls.get(attack.usage) as Float64Array), loss: NO_LOSS };
    return { at, weak, shortfall: attack.rate - weak.total };
  });
  const short = found.filter(({ shortfall, weak }) => shortfall > LOAD_SLACK || weak.total === 0);
  return new Map(short.sort((a, b) => b.shortfall - a.shortfall).map(({ at, weak }) => [at, weak]));
}

/** Reports at once with what the greedy allocation leaves, and again with the least. */
function reportWeakRoutes(context: FullContext, weakRoutes: Map<number, WeakRoute>, sites: FullSites): void {
  const { instance, incumbent, solver } = context;
  const [[worst, route], ...others] = weakRoutes;
  const reason = routeReason(instance, solver, instance.attacks[worst], route);
  if (others.length > 0)
    reason.message += ` A route also falls short for ${listed(others.map(([at]) => instance.attacks[at].id))}.`;
  const first = leastExpansion(context, sites.filling, false, weakRoutes);
  incumbent.reportInfeasible({ ...reason, ...first });
  if (first.expansion?.least !== false) return;
  const isLeast = sites.fit([...instance.attacks.keys()], FULL.firstPlan.expansionSeconds) !== undefined;
  if (isLeast) incumbent.reportInfeasible({ ...reason, ...leastExpansion(context, sites.filling, true, weakRoutes) });
}
