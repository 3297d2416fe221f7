import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { plan } from "../../../api/plan.js";
import { loadSolver } from "../../../solver/highs.js";
import { bruteForceSharedCost, oneFilterStops, tinyPackets } from "../../../testing/tiny/tiny-packets.js";
import { everyRoute } from "../../../testing/tiny/tiny-scenarios.js";

const solver = await loadSolver();
const RUNS = 120 * Number(process.env.SCRUBPLAN_RUNS ?? 1);

const sum = (values) => values.reduce((total, value) => total + value, 0);

function expectPromiseKept(scenario, { quotas, placements }) {
  for (const attack of scenario.attacks) {
    for (const route of everyRoute(scenario, attack)) {
      const met = quotas.filter((quota) => quota.attack === attack.id && route.includes(quota.node));
      expect(sum(met.map(({ rate }) => rate))).toBeGreaterThan(attack.rate - 1e-4);
    }
  }
  for (const { node, filter } of quotas) {
    const here = (each) => each.node === node && each.filter === filter;
    const type = scenario.filters.find(({ id }) => id === filter);
    const stops = (quota) =>
      oneFilterStops(
        scenario,
        type,
        scenario.attacks.find(({ id }) => id === quota.attack),
      );
    const time = sum(quotas.filter(here).map((quota) => quota.rate / stops(quota)));
    expect(time).toBeLessThan((placements.find(here)?.count ?? 0) + 1e-9);
  }
}

/** Attacks from a router to one site with this many cores. */
function oneSite(cpu, filters, attacks) {
  return {
    directed: false,
    nodes: [
      { id: "s", resources: {} },
      { id: "t", resources: { cpu } },
    ],
    links: [{ from: "s", to: "t" }],
    filters: filters.map((filter, index) => ({ id: `f${index}`, cost: 1, uses: { cpu: 1 }, ...filter })),
    attacks: attacks.map((attack, index) => ({ id: `a${index}`, source: "s", target: "t", ...attack })),
  };
}

describe.each(["auto", "compact"])("%s with time sharing", (method) => {
  test(
    "matches brute force, and blames a minimal set of attacks where there is no plan",
    async () => {
      const seen = { optimal: 0, infeasible: 0, contention: 0 };
      const property = fc.asyncProperty(tinyPackets, async ({ scenario, existing }) => {
        const costOf = (attacks) => bruteForceSharedCost(scenario, solver, existing, attacks);
        const best = costOf(scenario.attacks);
        const result = await plan(scenario, { method, threads: 1, existing: { placements: existing } });
        seen[result.status]++;
        expect(result.status).toBe(best < Infinity ? "optimal" : "infeasible");
        if (best < Infinity) {
          expect(result.cost).toBeCloseTo(best, 6);
          expectPromiseKept(scenario, result);
          return;
        }
        const blamed = scenario.attacks.filter(({ id }) => result.reason.attacks.includes(id));
        if (blamed.length > 1) seen.contention++;
        expect(result.reason.limit).toMatch(/^(bits|packets|vector)$/);
        expect(costOf(blamed)).toBe(Infinity);
        for (const spared of blamed)
          expect(costOf(blamed.filter((attack) => attack !== spared))).toBeLessThan(Infinity);
      });
      await fc.assert(property, { seed: 1, numRuns: RUNS });
      expect(Math.min(seen.optimal, seen.infeasible)).toBeGreaterThan(RUNS / 10);
      expect(seen.contention).toBeGreaterThan(RUNS / 20);
    },
    1000 * RUNS,
  );

  test.each([
    [
      "small packets need more filters than their bits do",
      oneSite(99, [{ capacity: 1e4, packets: 1e6 }], [{ rate: 5000, packetSize: 50 }]),
      13,
    ],
    [
      "a tiny attack needs a filter that stops it",
      oneSite(
        9,
        [
          { capacity: 1e5, stops: ["ntp"] },
          { capacity: 1e5, cost: 7 },
        ],
        [{ rate: 5e4, vector: "ntp" }, { rate: 0.002 }],
      ),
      7,
    ],
    [
      "a few kbit/s too many need another",
      oneSite(9, [{ capacity: 1e6, packets: 1e8 }], [{ rate: 2e5 + 0.01, packetSize: 125 }]),
      3,
    ],
    [
      "a site may need more filters than can be listed",
      oneSite(
        0,
        [
          { capacity: 2, stops: ["syn"], uses: {} },
          { capacity: 3, stops: ["ntp"], uses: {} },
        ],
        [
          { rate: 9001, vector: "syn" },
          { rate: 9001, vector: "ntp" },
        ],
      ),
      7502,
    ],
    [
      "the cheapest filters may not leave room for the rest",
      oneSite(
        3,
        [
          { capacity: 4, stops: ["ntp"] },
          { capacity: 9, stops: ["ntp"], cost: 50, uses: { cpu: 2 } },
          { capacity: 5, stops: ["syn"] },
        ],
        [
          { rate: 9, vector: "ntp" },
          { rate: 5, vector: "syn" },
        ],
      ),
      51,
    ],
    ["no attack needs nothing", oneSite(1, [{ capacity: 4, packets: 9 }], []), 0],
  ])("%s", async (_, scenario, cost) => {
    expect(await plan(scenario, { method })).toMatchObject({ status: "optimal", cost });
  });

  const specialists = [
    { capacity: 10, stops: ["syn"] },
    { capacity: 10, stops: ["ntp"] },
  ];
  test.each([
    [
      "packets",
      ["a0"],
      "run out of packets a second: a0 counts at 50 bytes",
      oneSite(2, [{ capacity: 1e4, packets: 1e6 }], [{ rate: 900, packetSize: 50 }]),
    ],
    [
      "bits",
      ["a0"],
      "only 20 Gbps. That is 1 Gbps short",
      oneSite(2, [{ capacity: 1e4, packets: 1e6 }], [{ rate: 21e3, packetSize: 1400 }]),
    ],
    [
      "vector",
      ["a1"],
      "No filter stops dns",
      oneSite(2, specialists, [
        { rate: 1, vector: "syn" },
        { rate: 1, vector: "dns" },
      ]),
    ],
    [
      "vector",
      ["a0"],
      "No filter that fits there stops syn",
      oneSite(1, [{ ...specialists[0], uses: { cpu: 2 } }, specialists[1]], [{ rate: 1, vector: "syn" }]),
    ],
    // Half a filter of each type would do.
    [
      "bits",
      ["a0", "a1"],
      "With every site full, at least",
      oneSite(1, specialists, [
        { rate: 4, vector: "syn" },
        { rate: 4, vector: "ntp" },
      ]),
    ],
    [
      "packets",
      ["a0", "a1"],
      "a0 counts at 64 bytes a packet",
      oneSite(
        1,
        [{ capacity: 1e4, packets: 1e6 }],
        [
          { rate: 500, vector: "syn" },
          { rate: 900, vector: "ntp", packetSize: 1400 },
        ],
      ),
    ],
  ])("says that the limit is %s for %s", async (limit, attacks, words, scenario) => {
    const { reason } = await plan(scenario, { method });
    expect(reason).toMatchObject({ limit, attacks, message: expect.stringContaining(words) });
  });
});
