import fc from "fast-check";
import { expect, test } from "vitest";
import { violatedCuts } from "./rounding-cuts.js";

const NODES = [0, 1, 2];
const MOST_FILTERS = 7;
const whole = (min, max) => fc.integer({ min, max });
const layer = fc.record({ barrier: fc.subarray(NODES, { minLength: 1, maxLength: 2 }), rate: whole(1, 9) });
const draws = fc.record({
  capacities: fc.array(whole(3, 17), { minLength: 1, maxLength: 3 }),
  running: fc.tuple(...NODES.map(() => fc.constantFrom(0, 0, 0, 2, 5))),
  allocation: fc.array(fc.array(layer, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 3 }),
  mix: whole(0, 2),
});
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** A solution of the relaxation: each site buys just the fraction of one filter type that its load needs. */
function fractionalSolution({ capacities, running, allocation, mix }) {
  const offers = capacities.map((capacity, filter) => ({ filter, capacity }));
  const instance = {
    scenario: { nodes: NODES, filters: offers },
    sites: running.map((amount) => ({ offers, running: amount })),
    attacks: allocation.map((layers) => ({ rate: sum(layers.map(({ rate }) => rate)) })),
  };
  const counts = NODES.map((node) => {
    const load = sum(allocation.flat().map(({ barrier, rate }) => (barrier.includes(node) ? rate : 0)));
    const type = (mix + node) % offers.length;
    return [node, offers.map(({ capacity }, at) => (at === type ? Math.max(0, load - running[node]) / capacity : 0))];
  });
  return { instance, point: { allocation, counts: new Map(counts) } };
}

test("every cut removes the fractional solution, and no choice of whole filters", () => {
  let seen = 0;
  const property = fc.property(draws, fc.boolean(), (draw, thorough) => {
    const { instance, point } = fractionalSolution(draw);
    const groups = thorough ? [NODES, [0, 2], [0, 1], [1, 2]] : [];
    for (const { sites, attacks, remainder, needed, weights } of violatedCuts(instance, point, [groups], 4)) {
      seen++;
      const leftSide = (counts, elsewhere) =>
        sum(counts.map((count, at) => count * weights[at])) + elsewhere / remainder;
      const layers = attacks.flatMap((attack) => draw.allocation[attack]);
      const outside = layers.filter(({ barrier }) => !barrier.some((node) => sites.includes(node)));
      const placed = draw.capacities.map((_, type) => sum(sites.map((node) => point.counts.get(node)[type])));
      expect(leftSide(placed, sum(outside.map(({ rate }) => rate)))).toBeLessThan(needed);

      // A plan does best against the cut by filling the group, and filtering only the rest elsewhere.
      const demand = sum(layers.map(({ rate }) => rate)) - sum(sites.map((node) => draw.running[node]));
      let choices = [[]];
      for (const _ of draw.capacities)
        choices = choices.flatMap((counts) => [...Array(MOST_FILTERS).keys()].map((count) => [...counts, count]));
      const sides = choices.map((counts) =>
        leftSide(counts, Math.max(0, demand - sum(counts.map((count, at) => count * draw.capacities[at])))),
      );
      expect(Math.min(...sides)).toBeGreaterThan(needed - 1e-9);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
  expect(seen).toBeGreaterThan(500);
});
