import fc from "fast-check";
import { expect, test } from "vitest";
import { indexScenario } from "../../../domain/instance.js";
import { loadSolver } from "../../../solver/highs.js";
import { CostCurves } from "./cost-curve.js";

const solver = await loadSolver();

function curvesFor(resources, types) {
  const filters = types.map(({ capacity, cost, ...uses }, index) => ({ id: `f${index}`, capacity, cost, uses }));
  const attacks = [{ id: "a", source: "v", target: "v", rate: 1e9 }];
  return new CostCurves(indexScenario({ nodes: [{ id: "v", resources }], links: [], filters, attacks }), solver);
}

test("each level fits the site, and the top one is the most that does", () => {
  const whole = (min, max) => fc.integer({ min, max });
  const type = fc.record({ capacity: whole(1, 50), cost: whole(0, 30), cpu: whole(1, 4), memory: whole(0, 4) });
  const room = fc.record({ cpu: whole(4, 12), memory: whole(4, 12) });
  const property = fc.property(room, fc.tuple(type, type, type), (resources, types) => {
    const total = (counts, field) => counts.reduce((sum, count, index) => sum + count * types[index][field], 0);
    const fits = (counts) => total(counts, "cpu") <= resources.cpu && total(counts, "memory") <= resources.memory;
    const mixes = Array.from({ length: 13 ** 3 }, (_, n) => [
      n % 13,
      Math.floor(n / 13) % 13,
      Math.floor(n / 169),
    ]).filter(fits);
    const curve = curvesFor(resources, types).at(0);
    expect(curve.capacity(curve.top)).toBe(Math.max(...mixes.map((mix) => total(mix, "capacity"))));
    for (let level = 0; level <= curve.top; level++) {
      const counts = curve.counts(level);
      expect([fits(counts), total(counts, "capacity"), total(counts, "cost")]).toEqual([
        true,
        curve.capacity(level),
        curve.cost(level),
      ]);
      expect([curve.levelFor(curve.capacity(level)), curve.levelFor(curve.capacity(level) + 0.01)]).toEqual([
        level,
        level + 1,
      ]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test("a site with too many mixes to list is filled by the solver", () => {
  const types = [3, 7, 5].map((capacity, index) => ({ capacity, cost: capacity, cpu: [1, 2, 2][index] }));
  expect(curvesFor({ cpu: 100_001 }, types).mostAt(0)).toBe(50_000 * 7 + 3);
});
