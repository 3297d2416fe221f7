import fc from "fast-check";
import { LinearModel } from "../../solver/linear-model.js";
import { everyRoute, tinyScenario } from "./tiny-scenarios.js";

const whole = (min, max) => fc.integer({ min, max });
const vector = fc.constantFrom("syn", "ntp", "ntp", undefined);
const filter = fc.record({
  capacity: whole(5, 16),
  /** The packet size at which both of its limits bind. */
  balance: fc.constantFrom(undefined, 100, 125, 200, 400),
  stops: fc.constantFrom(undefined, undefined, undefined, ["syn"], ["ntp"], ["syn", "ntp"]),
  cost: whole(0, 20),
  cpu: whole(1, 3),
  memory: whole(0, 2),
});
const traffic = fc.record({ vector, packetSize: fc.constantFrom(undefined, 100, 150, 250, 1000), rate: whole(1, 12) });

/** Tiny scenarios whose filters share their time, each with some filters that already run. */
export const tinyPackets = fc
  .record({
    base: tinyScenario.filter(({ nodes }) => nodes.length <= 4),
    unit: fc.constantFrom(1, 1, 0.3, 25_000),
    filters: fc.array(filter, { minLength: 1, maxLength: 3 }),
    mixes: fc.array(traffic, { minLength: 4, maxLength: 4 }),
    /** All attacks then have one target, with room for a few filters, so that they compete. */
    crowded: fc.boolean(),
    running: fc.oneof(fc.constant([]), fc.array(whole(0, 3), { maxLength: 4 })),
  })
  .map(({ base, unit, filters, mixes, running, crowded }) => {
    const types = filters.map(({ capacity, balance, stops, cost, ...uses }, index) => {
      // The first always has a limit, so that time is shared.
      const size = balance ?? (index === 0 ? 80 : undefined);
      const packets = size && { packets: (capacity * unit * 1e6) / 8 / size };
      return { id: `f${index}`, capacity: capacity * unit, cost, uses, ...packets, ...(stops && { stops }) };
    });
    const nodes = crowded ? base.nodes.with(0, { ...base.nodes[0], resources: { cpu: 3, memory: 5 } }) : base.nodes;
    const crowd = mixes.map((_, index) => ({ id: `a${index}`, source: `n${index % 2}`, target: "n0" }));
    const attacks = (crowded ? crowd : base.attacks).map((attack, index) => {
      const { rate, vector, packetSize } = mixes[index];
      return { ...attack, rate: rate * unit, ...(vector && { vector }), ...(packetSize && { packetSize }) };
    });
    const existing = nodes.flatMap(({ id, resources }, index) => {
      const type = types[running[index]];
      const fits = type && type.uses.cpu <= resources.cpu && type.uses.memory <= resources.memory;
      return fits ? [{ node: id, filter: type.id, count: 1 }] : [];
    });
    return { scenario: { ...base, nodes, filters: types, attacks }, existing };
  });

/** φ[n,k], from its definition. */
export function oneFilterStops({ attacks }, filter, { target, vector }) {
  if (filter.stops && !filter.stops.includes(vector)) return 0;
  const alike = attacks.filter((other) => other.target === target && other.vector === vector);
  const bytes = Math.min(...alike.map(({ packetSize = 64 }) => packetSize));
  return Math.min(filter.capacity, ((filter.packets ?? Infinity) * bytes * 8) / 1e6);
}

/** Every choice of counts that fits a node beside `existing`, the cheapest first. */
function choicesAt(node, filters, existing) {
  const running = filters.map(({ id }) => existing.find((at) => at.node === node.id && at.filter === id)?.count ?? 0);
  let mixes = [[]];
  for (const least of running) mixes = mixes.flatMap((mix) => [0, 1, 2, 3, 4].map((count) => [...mix, least + count]));
  const total = (mix, each) => mix.reduce((sum, count, index) => sum + count * each(filters[index]), 0);
  const price = ({ cost }) => cost * node.costFactor;
  return mixes
    .filter((mix) => ["cpu", "memory"].every((name) => total(mix, ({ uses }) => uses[name]) <= node.resources[name]))
    .map((mix) => ({ mix, cost: total(mix, price) - total(running, price) }))
    .sort((a, b) => a.cost - b.cost);
}

/**
 * The least cost of stopping `attacks`, or Infinity: it tries placements, and asks a linear program for each attack's
 * time on each filter type. The attacks count at the packet sizes that they have in the whole scenario.
 */
export function bruteForceSharedCost(scenario, solver, existing = [], attacks = scenario.attacks) {
  const { nodes, filters } = scenario;
  const model = new LinearModel();
  const timeRows = nodes.map(() => filters.map(() => model.atMost([], Infinity)));
  for (const attack of attacks) {
    const gains = new Map(
      nodes.map(({ id }, node) => [
        id,
        filters.map((filter, type) => {
          const time = model.addVariable();
          model.addTerm(timeRows[node][type], [time, 1]);
          return [time, oneFilterStops(scenario, filter, attack) / attack.rate];
        }),
      ]),
    );
    for (const route of everyRoute(scenario, attack))
      model.atLeast(
        route.flatMap((id) => gains.get(id)),
        1,
      );
  }
  const session = solver.open(model);
  const choices = nodes.map((node) => choicesAt(node, filters, existing));
  const limit = (node, mix) => {
    for (const [type, count] of mix.entries()) session.setRowBounds(timeRows[node][type], -Infinity, count);
  };
  const free = (node) =>
    limit(
      node,
      filters.map((_, type) => Math.max(...choices[node].map(({ mix }) => mix[type]))),
    );
  let best = Infinity;
  function choose(node, cost) {
    if (session.solve().status !== "optimal") return;
    if (node === nodes.length) {
      best = cost;
      return;
    }
    for (const choice of choices[node]) {
      if (cost + choice.cost >= best - 1e-9) break;
      limit(node, choice.mix);
      choose(node + 1, cost + choice.cost);
    }
    free(node);
  }
  for (const node of nodes.keys()) free(node);
  choose(0, 0);
  session.dispose();
  return best;
}
