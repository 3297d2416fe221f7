import fc from "fast-check";
import { expect, test } from "vitest";
import { packs } from "./bin-packing.js";

function bruteForce([item, ...rest], rooms) {
  if (!item) return true;
  return rooms.some((room, index) => {
    const left = { cpu: room.cpu - item.cpu, memory: room.memory - item.memory };
    return left.cpu >= 0 && left.memory >= 0 && bruteForce(rest, rooms.with(index, left));
  });
}

const asServers = (rooms) => rooms.map((resources) => ({ name: "server", resources }));

test("agrees with brute force", () => {
  const amounts = (min, max) => fc.record({ cpu: fc.integer({ min, max }), memory: fc.integer({ min, max }) });
  const group = fc.record({ filter: fc.record({ uses: amounts(0, 5) }), count: fc.integer({ min: 1, max: 3 }) });
  const answers = new Set();
  fc.assert(
    fc.property(
      fc.array(group, { minLength: 1, maxLength: 3 }),
      fc.array(amounts(5, 8), { maxLength: 4 }),
      (groups, rooms) => {
        const items = groups.flatMap(({ filter, count }) => Array(count).fill(filter.uses));
        const answer = packs(groups, asServers(rooms));
        answers.add(answer);
        expect(answer).toBe(bruteForce(items, rooms));
      },
    ),
    { seed: 1, numRuns: 1500 },
  );
  expect(answers.size).toBe(2);
});

test("finds a packing that first-fit misses", () => {
  const groups = [3, 2].map((cpu) => ({ filter: { uses: { cpu } }, count: cpu === 3 ? 2 : 4 }));
  expect(packs(groups, asServers([{ cpu: 7 }, { cpu: 7 }]))).toBe(true);
});
