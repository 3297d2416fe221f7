import { type Allocation, type Protection, quotasOf } from "../../common/barriers/allocation.js";
import { type FullContext, protectionFor } from "../context.js";
import { type GreedyResult, greedyAllocation } from "../heuristics/greedy.js";
import { type Feasibility, FeasibilityLp, type Overflow } from "./feasibility-lp.js";
import { contention, expansionAfter, reportWeakRoutes } from "./plain-reasons.js";
import { sharedContention, sharedWeakRouteReason } from "./shared-reasons.js";
import { routesThatFallShort } from "./weak-routes.js";
import { fitWholeFilters } from "./whole-filters.js";

export interface FirstPlan {
  allocation: Allocation;
  protection?: Protection;
}

/** Some way to stop every attack, at any cost. Where there is none, the reason is reported. */
export function firstPlan(context: FullContext, greedy = greedyAllocation(context)): FirstPlan | undefined {
  const found = greedy.stuck.length === 0 ? greedy : fitOrExplain(context, greedy);
  if (!found) return undefined;
  const { allocation, mixes } = found;
  const quotas = quotasOf(allocation);
  if (!mixes) return { allocation, protection: protectionFor(context, quotas) };
  return {
    allocation,
    protection: { counts: context.sharing?.countsFor(quotas, (node) => mixes.get(node)) ?? mixes, quotas },
  };
}

function fitOrExplain(
  context: FullContext,
  { allocation, stuck }: GreedyResult,
): (Feasibility & { fits: true }) | undefined {
  const { incumbent, sharing } = context;
  const weakRoutes = routesThatFallShort(context, stuck);
  if (weakRoutes.length > 0) {
    // A helper's first answer must not replace the first thread's last.
    if (incumbent.channel.thread > 0) return undefined;
    if (sharing) incumbent.reportInfeasible(sharedWeakRouteReason(context, weakRoutes));
    else reportWeakRoutes(context, weakRoutes, allocation);
    return undefined;
  }
  const program = new FeasibilityLp(context, allocation);
  const decide = (attacks: number[]): Feasibility | undefined =>
    sharing ? fitWholeFilters(program, sharing, attacks, () => !incumbent.isOver()) : program.fit(attacks);
  try {
    const feasibility = decide(context.activeAttacks);
    if (feasibility?.fits !== false) return feasibility;
    const expansion = sharing ? {} : expansionAfter(context, program.filling, []);
    const reasonFor = sharing ? sharedContention : contention;
    // Narrowing down may outlast the deadline, and the answer must not be lost with it.
    incumbent.reportInfeasible({ ...reasonFor(context, feasibility), ...expansion, minimal: false });
    const smallest = narrowDown(context, decide, feasibility);
    if (smallest) incumbent.reportInfeasible({ ...reasonFor(context, smallest), ...expansion });
    return undefined;
  } finally {
    program.dispose();
  }
}

/** Leaves out one attack at a time, and keeps it out if the rest still do not fit. Undefined if time runs out. */
function narrowDown(
  { incumbent }: FullContext,
  decide: (attacks: number[]) => Feasibility | undefined,
  overflow: Overflow,
): Overflow | undefined {
  let smallest = overflow;
  for (const attack of overflow.attacks.toReversed()) {
    if (!smallest.attacks.includes(attack)) continue;
    const feasibility = incumbent.isOver() ? undefined : decide(smallest.attacks.filter((other) => other !== attack));
    if (!feasibility) return undefined;
    if (!feasibility.fits) smallest = feasibility;
  }
  return smallest;
}
