import fc from "fast-check";
import { expect, test } from "vitest";
import { peakOf } from "./peak.js";
import { Timeline, TimelineMemory } from "./timeline.js";

/** Tries every window that starts at, or just after, each millisecond. */
function bruteForce(records, window) {
  let best = 0;
  for (let tick = -window; tick <= 400; tick++) {
    for (const from of [tick, tick + 1e-9]) {
      const share = ([start, length]) =>
        length === 0
          ? Number(start >= from && start < from + window)
          : Math.max(0, Math.min(start + length, from + window) - Math.max(start, from)) / length;
      const bytes = records.reduce((sum, record) => sum + record[2] * share(record), 0);
      best = Math.max(best, bytes);
    }
  }
  return best;
}

function timelineOf(records, memory) {
  const timeline = memory.newTimeline();
  for (const [start, length, bytes] of records) timeline.add(1.78e12 + start, 1.78e12 + start + length, bytes);
  return timeline;
}

function peaks(groups, window, slots) {
  const memory = new TimelineMemory(slots);
  const timelines = groups.map((records) => timelineOf(records, memory));
  expect(timelines.reduce((sum, timeline) => sum + timeline.slots - 8, 0)).toBeLessThanOrEqual(slots);
  return timelines.map((timeline) => peakOf(timeline.sortedKnots(), window));
}

const record = fc.tuple(fc.nat(250), fc.oneof(fc.constant(0), fc.nat(150)), fc.integer({ min: 1, max: 1000 }));
const records = fc.array(record, { minLength: 1, maxLength: 60, size: "max" });
const window = fc.integer({ min: 1, max: 120 });

test("the peak is exact while each instant has its own knot", () => {
  fc.assert(
    fc.property(records, window, (list, length) => {
      const [{ atMost, atLeast }] = peaks([list], length, 4096);
      expect(atMost).toBeCloseTo(bruteForce(list, length), 4);
      expect(atLeast).toBe(atMost);
    }),
    { seed: 3, numRuns: 200 },
  );
});

test("in too little memory, the bounds still hold the true peak", () => {
  const groups = fc.array(records, { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(groups, window, fc.constantFrom(16, 64, 256), (lists, length, slots) => {
      peaks(lists, length, slots).forEach(({ atMost, atLeast }, index) => {
        const truth = bruteForce(lists[index], length);
        expect(atMost).toBeGreaterThanOrEqual(truth - 1e-4);
        expect(atLeast).toBeLessThanOrEqual(truth + 1e-4);
      });
    }),
    { seed: 4, numRuns: 200 },
  );
});

test("a sum of timelines, however coarse each is, bounds the peak of all their records", () => {
  const parts = fc.array(fc.tuple(records, fc.constantFrom(16, 64, 4096)), { minLength: 2, maxLength: 3 });
  fc.assert(
    fc.property(parts, window, (lists, length) => {
      const sum = Timeline.sumOf(lists.map(([list, slots]) => timelineOf(list, new TimelineMemory(slots))));
      const { atMost, atLeast } = peakOf(sum.sortedKnots(), length);
      const truth = bruteForce(
        lists.flatMap(([list]) => list),
        length,
      );
      expect(atMost).toBeGreaterThanOrEqual(truth - 1e-4);
      expect(atLeast).toBeLessThanOrEqual(truth + 1e-4);
      if (lists.every(([, slots]) => slots === 4096)) expect(atLeast).toBe(atMost);
    }),
    { seed: 5, numRuns: 150 },
  );
});

test("merging costs little precision where records are longer than knots", () => {
  const steady = Array.from({ length: 60_000 }, (_, index) => [index * 10, 30_000, 10]);
  const [{ atMost }] = peaks([steady], 60_000, 4096);
  expect(atMost / 60_000).toBeGreaterThanOrEqual(1 - 1e-9);
  expect(atMost / 60_000).toBeLessThan(1.0002);
});
