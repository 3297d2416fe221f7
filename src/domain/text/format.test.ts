import { expect, test } from "vitest";
import { formatBound, formatRate } from "./format.js";

test.each([
  [23157.689, "23,157.68"],
  [0.9996, "0.999"],
  [0.0012349, "0.00123"],
  [1.15, "1.15"],
  [1506, "1,506"],
  [0, "0"],
])("a bound of %d is shown as %s, never higher", (bound, shown) => {
  expect(formatBound(bound)).toBe(shown);
});

test("a rate's unit follows from its size alone, and no digit is lost", () => {
  expect([39_647.997, 40_000, 999.5, 0.25].map(formatRate)).toEqual([
    "39.647997 Gbps",
    "40 Gbps",
    "999.5 Mbps",
    "250 kbps",
  ]);
});
