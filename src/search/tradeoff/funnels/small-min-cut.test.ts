import fc from "fast-check";
import { expect, test } from "vitest";
import { SmallMinCut } from "./small-min-cut.js";

const amount = fc.nat(12).map((halves) => halves / 2);
const networks = fc.integer({ min: 1, max: 7 }).chain((size) => {
  const [vertex, amounts] = [fc.nat(size - 1), fc.array(amount, { minLength: size, maxLength: size })];
  const capacity = fc.oneof({ arbitrary: amount, weight: 5 }, fc.constant(Infinity));
  const arcs = fc.array(fc.record({ from: vertex, to: vertex, capacity }), { maxLength: 14 });
  return fc.record({ supplies: amounts, demands: amounts, arcs, sink: vertex });
});

test("the value and the largest least cut are those of trying every set", () => {
  const property = fc.property(networks, ({ supplies, demands, arcs, sink }) => {
    const weigh = (inside) =>
      supplies.reduce((sum, supply, vertex) => sum + (inside[vertex] ? supply - demands[vertex] : 0), 0) +
      arcs.reduce((sum, { from, to, capacity }) => sum + (inside[to] && !inside[from] ? capacity : 0), 0);
    const sets = Array.from({ length: 2 ** supplies.length }, (_, bits) =>
      supplies.map((_, vertex) => vertex === sink || ((bits >> vertex) & 1) === 1),
    );
    const least = Math.min(...sets.map(weigh));
    const largest = supplies.map((_, vertex) => sets.some((inside) => inside[vertex] && weigh(inside) === least));
    const cut = new SmallMinCut(supplies, arcs);
    cut.solve(sink);
    expect(cut.solve(sink, demands)).toMatchObject({ value: least, inside: largest });
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
