import fc from "fast-check";
import { expect, test } from "vitest";
import { SmallSimplex } from "./small-simplex.js";

const SIZE = 3;
const vector = fc.array(fc.integer({ min: -4, max: 4 }), { minLength: SIZE, maxLength: SIZE });
/** Most limits are 0, as in the envelopes, which makes most vertices degenerate. */
const rows = fc.array(fc.record({ weights: vector, limit: fc.constantFrom(0, 0, 0, 1, 3, 7) }), { maxLength: 6 });

const dot = (a, b) => a.reduce((sum, value, at) => sum + value * b[at], 0);
const determinant = ([[a, b, c], [d, e, f], [g, h, i]]) =>
  a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);

/** The least cost over every point where three of the planes meet. */
function leastAtAnyVertex(cost, given) {
  const signs = cost.map((_, column) => ({ weights: cost.map((_, at) => -Number(at === column)), limit: 0 }));
  const planes = [...given, ...signs];
  const triples = planes.flatMap((a, i) =>
    planes.slice(0, i).flatMap((b, j) => planes.slice(0, j).map((c) => [a, b, c])),
  );
  const vertices = triples.map((three) =>
    cost.map(
      (_, column) =>
        determinant(three.map(({ weights, limit }) => weights.with(column, limit))) /
        determinant(three.map(({ weights }) => weights)),
    ),
  );
  const feasible = vertices.filter(
    (x) => x.every(Number.isFinite) && planes.every(({ weights, limit }) => dot(weights, x) <= limit + 1e-9),
  );
  return Math.min(...feasible.map((x) => dot(cost, x)));
}

test("the solution and the duals both reach the best vertex's cost", () => {
  const property = fc.property(vector, rows, (cost, drawn) => {
    const all = [...drawn, { weights: [1, 1, 1], limit: 10 }];
    const lp = new SmallSimplex();
    for (const price of cost) lp.addColumn(price);
    for (const { weights, limit } of all) {
      const row = lp.addRow(limit);
      // Given in two parts, since repeats must add up.
      for (const [column, weight] of weights.entries()) for (const part of [weight - 1, 1]) lp.add(row, column, part);
    }
    const { values, duals, reduced } = lp.solve();
    const best = leastAtAnyVertex(cost, all);
    expect(dot(cost, values)).toBeCloseTo(best, 6);
    for (const { weights, limit } of all) expect(dot(weights, values)).toBeLessThan(limit + 1e-6);
    expect(
      -dot(
        duals,
        all.map(({ limit }) => limit),
      ),
    ).toBeCloseTo(best, 6);
    expect(Math.min(...duals)).toBeGreaterThanOrEqual(0);
    cost.forEach((price, column) => {
      expect(reduced[column]).toBeCloseTo(
        price +
          dot(
            duals,
            all.map(({ weights }) => weights[column]),
          ),
        9,
      );
      expect(reduced[column]).toBeGreaterThan(-1e-8);
    });
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});
