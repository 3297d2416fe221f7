import { formatRate, listed } from "../../domain/format.js";
import type { Expansion, Reason } from "../../domain/plan.js";
import { nodeName } from "../../domain/scenario.js";
import { LOAD_SLACK } from "../../domain/tolerances.js";
import type { Allocation } from "./allocation.js";
import type { FullContext } from "./context.js";
import { expansionFor } from "./expansion.js";
import { type Feasibility, FeasibilityLp, type Filling } from "./feasibility-lp.js";
import { greedyAllocation } from "./heuristics/greedy.js";

type Overflow = Feasibility & { fits: false };

interface WeakRoute {
  attack: number;
  route: number[];
  /** What its sites can stop. */
  total: number;
  shortfall: number;
}

/** Once a route has proved that there is no plan, the least expansion may hold up that answer for this many seconds. */
const EXPANSION_SECONDS = 3;

/** Some way to stop every attack, at any cost. Where there is none, the reason is reported. */
export function anyAllocation(context: FullContext): Allocation | undefined {
  const { allocation, stuck } = greedyAllocation(context);
  if (stuck.length === 0) return allocation;
  const weakRoutes = routesThatFallShort(context, stuck);
  if (weakRoutes.length > 0) {
    // A helper's first answer must not replace the first thread's last.
    if (context.incumbent.channel.thread === 0) reportWeakRoutes(context, weakRoutes, allocation);
    return undefined;
  }
  const program = new FeasibilityLp(context, allocation);
  try {
    const feasibility = program.fit(context.activeAttacks);
    if (feasibility.fits) return feasibility.allocation;
    const expansion = expansionAfter(context, program.filling, []);
    // Narrowing down may outlast the deadline, and the answer must not be lost with it.
    context.incumbent.reportInfeasible({ ...contention(context, feasibility), ...expansion, minimal: false });
    const smallest = narrowDown(context, program, feasibility);
    if (smallest) context.incumbent.reportInfeasible({ ...contention(context, smallest), ...expansion });
    return undefined;
  } finally {
    program.dispose();
  }
}

/** An attack fits alone exactly when its weakest route could hold it. The one that is furthest from that comes first. */
function routesThatFallShort({ instance, curves, routes }: FullContext, suspects: number[]): WeakRoute[] {
  const most = Float64Array.from(instance.sites, (_, node) => curves.mostAt(node));
  return suspects
    .map((attack) => {
      const { source, target, rate } = instance.attacks[attack];
      const { total, route } = routes.find(source, target, most);
      return { attack, total, route, shortfall: rate - total };
    })
    .filter(({ shortfall, total }) => shortfall > LOAD_SLACK || total === 0)
    .sort((a, b) => b.shortfall - a.shortfall);
}

/** Reports at once with what the greedy allocation leaves, and again with the least. */
function reportWeakRoutes(context: FullContext, weakRoutes: WeakRoute[], allocation: Allocation): void {
  const { incumbent } = context;
  const reason = weakRouteReason(context, weakRoutes);
  const first = expansionAfter(context, { allocation, least: false }, weakRoutes);
  incumbent.reportInfeasible({ ...reason, ...first });
  const end = Math.max(0, incumbent.channel.secondsLeft() - EXPANSION_SECONDS);
  const hasTime = (): boolean => incumbent.channel.secondsLeft() > end;
  if (first.expansion?.least !== false || !hasTime()) return;
  const program = new FeasibilityLp(context, allocation);
  try {
    program.fitWhile(context.activeAttacks, hasTime);
    incumbent.reportInfeasible({ ...reason, ...expansionAfter(context, program.filling, weakRoutes) });
  } finally {
    program.dispose();
  }
}

/** No attack can do with less than its weakest route lacks, so a filling that leaves only that much is the least. */
function expansionAfter(context: FullContext, filling: Filling, weakRoutes: WeakRoute[]): { expansion?: Expansion } {
  const floors = new Map(weakRoutes.map(({ attack, shortfall }) => [attack, shortfall]));
  const unfiltered = new Map<number, number>();
  let meetsFloors = true;
  for (const attack of context.activeAttacks) {
    const left = filling.allocation[attack].reduce(
      (sum, { rate }) => sum - rate,
      context.instance.attacks[attack].rate,
    );
    const floor = floors.get(attack) ?? 0;
    if (left > floor + LOAD_SLACK) meetsFloors = false;
    if (left > LOAD_SLACK || floor > 0) unfiltered.set(attack, Math.max(left, floor));
  }
  const expansion = expansionFor(context, unfiltered, filling.least || meetsFloors);
  return expansion ? { expansion } : {};
}

function weakRouteReason({ instance }: FullContext, [worst, ...others]: WeakRoute[]): Reason {
  const { nodes, attacks } = instance.scenario;
  const { id, rate } = attacks[worst.attack];
  const route = worst.route.map((node) => nodes[node].id);
  const holds =
    worst.total > 0 ? `the sites can hold filters for only ${formatRate(worst.total)}` : "no site can hold a filter";
  const also = listed(others.map(({ attack }) => attacks[attack].id));
  const message =
    `Attack ${id} (${formatRate(rate)}) can take the route ${worst.route.map((node) => nodeName(nodes[node])).join(" → ")}, ` +
    `where ${holds}. That is ${formatRate(worst.shortfall)} short.${also && ` A route also falls short for ${also}.`}`;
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
    `${formatRate(overflow.shortfall)} is still unfiltered.`;
  return {
    attacks: overflow.attacks.map((attack) => attacks[attack].id),
    nodes: overflow.sites.map((node) => nodes[node].id),
    message,
    shortfall: Number(overflow.shortfall.toFixed(6)),
  };
}
