// Scenarios that are too large for exhaustive search, and small enough for the exact attacker.
import { leakProver } from "../check/leak/prover.js";
import { toolsFor } from "../runtime/tradeoff-tasks.js";
import { createContext } from "../search/tradeoff/context.js";

/** Large enough for responses that split, rejoin and narrow several times. */
export function meshScenario(random, { size = 10, attacks = 3, filters = [5] } = {}) {
  const pick = (items) => items[random.below(items.length)];
  const ids = Array.from({ length: size }, (_, at) => `n${at}`);
  const pairs = ids.flatMap((to, at) =>
    [...new Set([pick(ids.slice(Math.max(0, at - 3), at)), pick(ids.slice(0, at))])].map((from) => ({ from, to })),
  );
  return {
    directed: false,
    nodes: ids.map((id) => ({
      id,
      resources: { cpu: pick([0, 1, 4, 30]) },
      forwarding: pick([undefined, undefined, 90]),
    })),
    links: pairs.filter(({ from }) => from).map((pair) => ({ ...pair, bandwidth: pick([15, 40, 70]) })),
    filters: filters.map((capacity, at) => ({ id: `f${at}`, capacity, cost: 1 + capacity, uses: { cpu: 1 + at } })),
    attacks: Array.from({ length: attacks }, (_, at) => ({
      id: `a${at}`,
      source: pick(ids.slice(4)),
      target: pick(["n0", "n0", "n1"]),
      rate: pick([30, 60, 100]),
    })),
  };
}

/** A search's context in which every quota has its cell. */
export function contextFor(scenario, model, solver, { seed = 0, existing = [], onPlan = () => {} } = {}) {
  const context = createContext({ scenario, existing }, model, {
    ...toolsFor(model, solver),
    seed,
    secondsLeft: () => 600,
    onPlan,
  });
  for (const commodity of context.network.commodities.keys()) {
    for (const node of scenario.nodes.keys()) context.quotaIndex.cell(commodity, node);
  }
  return context;
}

/** Quotas by cell, as a plan names them. */
export function namedQuotas({ network, quotaIndex }, quotas) {
  const { nodes, attacks } = network.scenario;
  return quotas.map((quota, cell) => {
    const { id, target } = attacks[network.commodities[quotaIndex.ownerOf[cell]].attacks[0]];
    return { node: nodes[quotaIndex.nodeOf[cell]].id, attack: id, target, rate: quota * network.rateUnit };
  });
}

/** The exact leak in the context's units, of all commodities or of `only` some. */
export function exactLeak(context, quotas, only) {
  const { scenario, commodityOf, model, rateUnit } = context.network;
  const attacks = scenario.attacks.filter((_, at) => only?.includes(commodityOf[at]) ?? true);
  const prove = leakProver({ scenario: { ...scenario, attacks } }, model, context.solver);
  return prove(namedQuotas(context, quotas), { seconds: 600 }).leak / rateUnit;
}

export function randomQuotas({ quotaIndex, random }, density) {
  return quotaIndex.most.map((most) => (random.next() < density ? most * Math.min(1, 1.3 * random.next()) : 0));
}
