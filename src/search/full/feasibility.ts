import { formatRate, listed } from "../../domain/format.js";
import type { Reason } from "../../domain/plan.js";
import { nodeName } from "../../domain/scenario.js";
import type { Allocation } from "./allocation.js";
import type { Workshop } from "./context.js";
import { type Packing, PackingProgram } from "./feasibility-lp.js";
import { greedyAllocation } from "./heuristics/greedy.js";
import { LOAD_SLACK } from "./sites/cost-curve.js";

type Overflow = Packing & { fits: false };

/** Some way to stop every attack, at any cost. Where there is none, the reason goes to the scoreboard. */
export function anyAllocation(shop: Workshop): Allocation | undefined {
  const { allocation, stuck } = greedyAllocation(shop);
  if (stuck.length === 0) return allocation;
  const weakRoute = routeThatFallsShort(shop, stuck);
  if (weakRoute) {
    shop.board.refute(weakRoute);
    return undefined;
  }
  const program = new PackingProgram(shop, allocation);
  try {
    const packing = program.pack(shop.threats);
    if (packing.fits) return packing.allocation;
    // Narrowing down may outlast the deadline, and the answer must not be lost with it.
    shop.board.refute({ ...contention(shop, packing), minimal: false });
    shop.board.refute(contention(shop, narrowDown(program, packing)));
    return undefined;
  } finally {
    program.dispose();
  }
}

/** An attack fits alone exactly when its weakest route could hold it. Reports the one that is furthest from that. */
function routeThatFallsShort({ instance, menus, routes }: Workshop, suspects: number[]): Reason | undefined {
  const most = Float64Array.from(instance.sites, (_, node) => menus.mostAt(node));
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

/** Leaves out one attack at a time, and keeps it out if the rest still do not fit. */
function narrowDown(program: PackingProgram, overflow: Overflow): Overflow {
  let smallest = overflow;
  for (const attack of overflow.attacks.toReversed()) {
    if (!smallest.attacks.includes(attack)) continue;
    const packing = program.pack(smallest.attacks.filter((other) => other !== attack));
    if (!packing.fits) smallest = packing;
  }
  return smallest;
}

function contention({ instance, menus }: Workshop, overflow: Overflow): Reason {
  const { nodes, attacks } = instance.scenario;
  const rivals = overflow.attacks.map((attack) => `${attacks[attack].id} (${formatRate(attacks[attack].rate)})`);
  const sites = overflow.sites.map((node) => `${nodeName(nodes[node])}, which holds ${formatRate(menus.mostAt(node))}`);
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
