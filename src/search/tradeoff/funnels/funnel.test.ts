import { expect, test } from "vitest";
import { envelopeOf } from "./envelope.js";
import { Funnel } from "./funnel.js";

test("groups that feed only each other add nothing to the leak", () => {
  const groups = [7, 5, 0].map((supply, cell) => ({ cells: [cell], supply, most: 10 }));
  const arcs = [
    { from: 1, to: 2, capacity: 3 },
    { from: 2, to: 1, capacity: 3 },
  ];
  const funnel = new Funnel(groups, arcs);
  expect(funnel.leak([2, 0, 0])).toBe(5);
  expect(envelopeOf(funnel, { most: [10, 10, 10] }, [2, 0, 0], []).value).toBeCloseTo(5, 3);
});
