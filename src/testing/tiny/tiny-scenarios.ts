import fc from "fast-check";
import { LinearModel } from "../../solver/linear-model.js";

const whole = (min, max) => fc.integer({ min, max });

/** Networks small enough for brute force, with every feature of the full model. `unit` scales every rate. */
export const tinyScenario = fc
  .record({ size: whole(2, 6), directed: fc.boolean(), unit: fc.constantFrom(1, 1, 0.01, 0.3, 25_000) })
  .chain(({ size, directed, unit }) => {
    const node = whole(0, size - 1).map((index) => `n${index}`);
    const site = fc.record({
      cpu: fc.constantFrom(0, 1, 2, 3, 4, 4),
      memory: whole(1, 5),
      costFactor: fc.constantFrom(1, 1, 1.5, 0.7),
    });
    const filter = fc.record({ capacity: whole(4, 14), cost: whole(0, 20), cpu: whole(1, 2), memory: whole(0, 2) });
    return fc
      .record({
        sites: fc.array(site, { minLength: size, maxLength: size }),
        pairs: fc.array(fc.tuple(node, node), { minLength: size, maxLength: 2 * size + 2 }),
        filters: fc.array(filter, { minLength: 1, maxLength: 2 }),
        attacks: fc.array(fc.record({ source: node, target: node, rate: whole(1, 24) }), {
          minLength: 1,
          maxLength: 4,
        }),
      })
      .map(({ sites, pairs, filters, attacks }) => ({
        directed,
        nodes: sites.map(({ costFactor, ...resources }, index) => ({ id: `n${index}`, resources, costFactor })),
        links: [...new Set(pairs.map((pair) => String(directed ? pair : pair.toSorted())))]
          .map((pair) => pair.split(","))
          .filter(([from, to]) => from !== to)
          .map(([from, to]) => ({ from, to })),
        filters: filters.map(({ capacity, cost, ...uses }, index) => ({
          id: `f${index}`,
          capacity: capacity * unit,
          cost,
          uses,
        })),
        attacks: attacks.map((attack, index) => ({ ...attack, id: `a${index}`, rate: attack.rate * unit })),
      }));
  });

export function everyRoute({ links, directed }, { source, target }) {
  const arcs = directed
    ? links
    : links.flatMap(({ from, to }) => [
        { from, to },
        { from: to, to: from },
      ]);
  const extend = (route) =>
    route.at(-1) === target
      ? [route]
      : arcs
          .filter(({ from, to }) => from === route.at(-1) && !route.includes(to))
          .flatMap(({ to }) => extend([...route, to]));
  return extend([source]);
}

/** Every choice of filters that fits a node beside `existing`, leaving out those that another beats. */
function choicesAt(node, filters, existing) {
  const running = (filter) =>
    existing.find((placed) => placed.node === node.id && placed.filter === filter.id)?.count ?? 0;
  let mixes = [[]];
  for (const filter of filters)
    mixes = mixes.flatMap((mix) => [0, 1, 2, 3, 4].map((count) => [...mix, count + running(filter)]));
  const total = (mix, each) => mix.reduce((sum, count, index) => sum + count * each(filters[index]), 0);
  const price = (filter) => filter.cost * node.costFactor;
  const choices = mixes
    .filter((mix) => ["cpu", "memory"].every((name) => total(mix, ({ uses }) => uses[name]) <= node.resources[name]))
    .map((mix) => ({
      capacity: total(mix, ({ capacity }) => capacity),
      cost: total(mix, price) - total(filters.map(running), price),
    }));
  return choices.filter((a) => !choices.some((b) => b.capacity > a.capacity && b.cost <= a.cost));
}

/** The least cost of full protection, or Infinity: it tries placements, and asks a linear program for quotas. */
export function bruteForceCost(scenario, solver, existing = []) {
  const model = new LinearModel();
  const quotas = scenario.attacks.map(() => new Map(scenario.nodes.map(({ id }) => [id, model.addVariable()])));
  const capacityRows = scenario.nodes.map(({ id }) =>
    model.atMost(
      quotas.map((at) => [at.get(id), 1]),
      Infinity,
    ),
  );
  scenario.attacks.forEach((attack, index) => {
    for (const route of everyRoute(scenario, attack))
      model.atLeast(
        route.map((id) => [quotas[index].get(id), 1]),
        attack.rate,
      );
  });
  const session = solver.open(model);
  const choices = scenario.nodes.map((node) => choicesAt(node, scenario.filters, existing));
  const limit = (node, capacity) => session.setRowBounds(capacityRows[node], -Infinity, capacity);
  let best = Infinity;
  function choose(node, cost) {
    if (cost >= best - 1e-9 || session.solve().status !== "optimal") return;
    if (node === choices.length) {
      best = cost;
      return;
    }
    for (const choice of choices[node]) {
      limit(node, choice.capacity);
      choose(node + 1, cost + choice.cost);
    }
    limit(node, Math.max(...choices[node].map(({ capacity }) => capacity)));
  }
  for (const [node, here] of choices.entries()) limit(node, Math.max(...here.map(({ capacity }) => capacity)));
  choose(0, 0);
  session.dispose();
  return best;
}
