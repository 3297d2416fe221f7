import { formatRate, listed } from "../../domain/format.js";
import type { Reason } from "../../domain/plan.js";
import { nodeName } from "../../domain/scenario.js";
import { LOAD_SLACK } from "../../domain/tolerances.js";
import type { Allocation } from "./allocation.js";
import type { FullContext } from "./context.js";
import { type Feasibility, FeasibilityLp } from "./feasibility-lp.js";
import { greedyAllocation } from "./heuristics/greedy.js";

type Overflow = Feasibility & { fits: false };

/** Some way to stop every attack, at any cost. Where there is none, the reason is reported. */
export function anyAllocation(context: FullContext): Allocation | undefined {
  const { allocation, stuck } = greedyAllocation(context);
  if (stuck.length === 0) return allocation;
  const weakRoute = routeThatFallsShort(context, stuck);
  if (weakRoute) {
    context.incumbent.reportInfeasible(weakRoute);
    return undefined;
  }
  const program = new FeasibilityLp(context, allocation);
  try {
    const feasibility = program.fit(context.activeAttacks);
    if (feasibility.fits) return feasibility.allocation;
    // Narrowing down may outlast the deadline, and the answer must not be lost with it.
    context.incumbent.reportInfeasible({ ...contention(context, feasibility), minimal: false });
    const smallest = narrowDown(context, program, feasibility);
    if (smallest) context.incumbent.reportInfeasible(contention(context, smallest));
    return undefined;
  } finally {
    program.dispose();
  }
}

/** An attack fits alone exactly when its weakest route could hold it. Reports the one that is furthest from that. */
function routeThatFallsShort({ instance, curves, routes }: FullContext, suspects: number[]): Reason | undefined {
  const most = Float64Array.from(instance.sites, (_, node) => curves.mostAt(node));
  const [worst, ...others] = suspects
    .map((attack) => {
      const { source, target, rate } = instance.attacks[attack];
      const { total, route } = routes.find(source, target, most);
      return { attack, total, route, shortfall: rate - total };
    })
    .filter(({ shortfall, total }) => shortfall > LOAD_SLACK || total === 0)
    .sort((a, b) => b.shortfall - a.shortfall);
  if (!worst) return undefined;

  const { nodes, attacks } = instance.scenario;
  const { id, rate } = attacks[worst.attack];
  const route = worst.route.map((node) => nodes[node].id);
  const holds =
    worst.total > 0 ? `the sites can hold filters for only ${formatRate(worst.total)}` : "no site can hold a filter";
  const also = listed(others.map(({ attack }) => attacks[attack].id));
  const message =
    `Attack ${id} (${formatRate(rate)}) can take the route ${worst.route.map((node) => nodeName(nodes[node])).join(" → ")}, ` +
    `where ${holds}. Add resources for ${formatRate(worst.shortfall)} more at any node of that route; ` +
    `the source and the target serve all of its routes.${also && ` A route also falls short for ${also}.`}`;
  return { attacks: [id], nodes: route, message, route, shortfall: worst.shortfall };
}

/** Leaves out one attack at a time, and keeps it out if the rest still do not fit. Undefined if time runs out. */
function narrowDown({ incumbent }: FullContext, program: FeasibilityLp, overflow: Overflow): Overflow | undefined {
  let smallest = overflow;
  for (const attack of overflow.attacks.toReversed()) {
    if (!smallest.attacks.includes(attack)) continue;
    if (incumbent.isOver()) return undefined;
    const feasibility = program.fit(smallest.attacks.filter((other) => other !== attack));
    if (!feasibility.fits) smallest = feasibility;
  }
  return smallest;
}

function contention({ instance, curves }: FullContext, overflow: Overflow): Reason {
  const { nodes, attacks } = instance.scenario;
  const rivals = overflow.attacks.map((attack) => `${attacks[attack].id} (${formatRate(attacks[attack].rate)})`);
  const sites = overflow.sites.map(
    (node) => `${nodeName(nodes[node])}, which holds ${formatRate(curves.mostAt(node))}`,
  );
  const message =
    `Attacks ${listed(rivals)} cannot all be stopped: they compete for ${sites.slice(0, 8).join("; ")}` +
    `${sites.length > 8 ? `; and ${sites.length - 8} more sites` : ""}. With every site full, ` +
    `${formatRate(overflow.shortfall)} is still unfiltered. Add resources there, or at the attacks' sources or targets.`;
  return {
    attacks: overflow.attacks.map((attack) => attacks[attack].id),
    nodes: overflow.sites.map((node) => nodes[node].id),
    message,
    shortfall: Number(overflow.shortfall.toFixed(6)),
  };
}
