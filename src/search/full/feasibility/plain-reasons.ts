// Why there is no plan, where filters stop all traffic alike.
import { formatRate, listed } from "../../../domain/format.js";
import type { Expansion, Reason } from "../../../domain/plan.js";
import { nodeName } from "../../../domain/scenario.js";
import { LOAD_SLACK } from "../../../domain/tolerances.js";
import type { Allocation } from "../../common/barriers/allocation.js";
import type { FullContext } from "../context.js";
import { expansionFor } from "./expansion.js";
import { FeasibilityLp, type Filling, type Overflow } from "./feasibility-lp.js";
import { type WeakRoute, weakRouteReason } from "./weak-routes.js";

/** Once a route has proved that there is no plan, the least expansion may hold up that answer for this many seconds. */
const EXPANSION_SECONDS = 3;

/** Reports at once with what the greedy allocation leaves, and again with the least. */
export function reportWeakRoutes(context: FullContext, weakRoutes: WeakRoute[], allocation: Allocation): void {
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
export function expansionAfter(
  context: FullContext,
  filling: Filling,
  weakRoutes: WeakRoute[],
): { expansion?: Expansion } {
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

export function contention({ instance, curves }: FullContext, overflow: Overflow): Reason {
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
