import fc from "fast-check";
import { expect, test } from "vitest";
import { packs } from "./bin-packing.js";
import { packsInAnyOrder } from "./scheduling-order.js";

/** The rooms after each way to place one pod. */
function placings(uses, rooms) {
  return rooms.flatMap((room, index) => {
    const left = room.map((amount, resource) => amount - uses[resource]);
    return left.every((amount) => amount >= 0) ? [rooms.with(index, left)] : [];
  });
}

const someWayFits = ([pod, ...rest], rooms) => !pod || placings(pod, rooms).some((left) => someWayFits(rest, left));

function everyWayFits(pods, rooms, seen = new Set()) {
  const state = JSON.stringify([pods, rooms]);
  if (seen.has(state)) return true;
  seen.add(state);
  return pods.every((pod, index) => {
    const ways = placings(pod, rooms);
    return ways.length > 0 && ways.every((left) => everyWayFits(pods.toSpliced(index, 1), left, seen));
  });
}

test.each([
  ["some packing exists", packs, someWayFits, 1500],
  ["every order of scheduling succeeds", packsInAnyOrder, everyWayFits, 400],
])("whether %s agrees with brute force", (_, answerOf, bruteForce, numRuns) => {
  const amounts = (min, max) => fc.tuple(fc.integer({ min, max }), fc.integer({ min, max }));
  const type = fc.record({ uses: amounts(0, 5), count: fc.integer({ min: 1, max: 3 }) });
  const answers = new Set();
  fc.assert(
    fc.property(
      fc.array(type, { minLength: 1, maxLength: 3 }),
      fc.array(amounts(5, 8), { maxLength: 4 }),
      (types, rooms) => {
        const answer = answerOf(types, rooms);
        answers.add(answer);
        expect(answer).toBe(
          bruteForce(
            types.flatMap(({ uses, count }) => Array(count).fill(uses)),
            rooms,
          ),
        );
      },
    ),
    { seed: 1, numRuns },
  );
  expect(answers.size).toBe(2);
});

test("finds a packing that first-fit misses, as the scheduler may", () => {
  const pods = [
    { uses: [3], count: 2 },
    { uses: [2], count: 4 },
  ];
  expect([packs(pods, [[7], [7]]), packsInAnyOrder(pods, [[7], [7]])]).toEqual([true, false]);
});
