import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { plan } from "../../api/plan.js";
import { METHODS } from "../../domain/plan.js";
import { loadSolver } from "../../solver/highs.js";
import { ringScenario } from "../../testing/ring-scenarios.js";
import { bruteForceCost, everyRoute, tinyScenario } from "../../testing/tiny/tiny-scenarios.js";

const solver = await loadSolver();
const RUNS = 120 * Number(process.env.SCRUBPLAN_RUNS ?? 1);

const onOneThread = (scenario, options) => plan(scenario, { threads: 1, ...options });

function expectEveryRouteStopped(scenario, { quotas }) {
  for (const attack of scenario.attacks) {
    for (const route of everyRoute(scenario, attack)) {
      const met = quotas.filter((quota) => quota.attack === attack.id && route.includes(quota.node));
      expect(met.reduce((sum, { rate }) => sum + rate, 0)).toBeGreaterThan(attack.rate - 1e-4);
    }
  }
}

function line(resources, filters, rates) {
  return {
    directed: false,
    nodes: [
      { id: "s", resources: {} },
      { id: "t", resources },
    ],
    links: [{ from: "s", to: "t" }],
    filters: filters.map((filter, index) => ({ id: `f${index}`, uses: { cpu: 1 }, ...filter })),
    attacks: rates.map((rate, index) => ({ id: `a${index}`, source: "s", target: "t", rate })),
  };
}

describe.each(METHODS)("%s", (method) => {
  test("matches brute force, and blames a minimal set of attacks where there is no plan", async () => {
    const seen = { optimal: 0, infeasible: 0 };
    const property = fc.asyncProperty(tinyScenario, async (scenario) => {
      const best = bruteForceCost(scenario, solver);
      const result = await onOneThread(scenario, { method });
      seen[result.status]++;
      expect(result.status).toBe(best < Infinity ? "optimal" : "infeasible");
      if (best < Infinity) {
        expect(result.cost).toBeCloseTo(best, 6);
        expectEveryRouteStopped(scenario, result);
        return;
      }
      const blamed = scenario.attacks.filter(({ id }) => result.reason.attacks.includes(id));
      const costOf = (attacks) => bruteForceCost({ ...scenario, attacks }, solver);
      expect(costOf(blamed)).toBe(Infinity);
      for (const spared of blamed) expect(costOf(blamed.filter((attack) => attack !== spared))).toBeLessThan(Infinity);
    });
    await fc.assert(property, { seed: 1, numRuns: RUNS });
    expect(Math.min(seen.optimal, seen.infeasible)).toBeGreaterThan(RUNS / 10);
  });

  test("matches brute force when filters already run", async () => {
    const property = fc.asyncProperty(tinyScenario, fc.nat(63), async (scenario, chosen) => {
      const [{ id: filter, uses }] = scenario.filters;
      const placements = scenario.nodes
        .filter(
          ({ resources }, index) =>
            (chosen >> index) & 1 && resources.cpu >= uses.cpu && resources.memory >= uses.memory,
        )
        .map(({ id: node }) => ({ node, filter, count: 1 }));
      const result = await onOneThread(scenario, { method, existing: { placements } });
      const best = bruteForceCost(scenario, solver, placements);
      expect(result.status).toBe(best < Infinity ? "optimal" : "infeasible");
      if (best < Infinity) expect(result.cost).toBeCloseTo(best, 6);
    });
    await fc.assert(property, { seed: 2, numRuns: RUNS / 2 });
  });

  test.each([
    ["a tiny attack needs a whole filter", line({ cpu: 9 }, [{ capacity: 1e5, cost: 7 }], [0.002]), 7],
    ["a few kbit/s too many need another", line({ cpu: 9 }, [{ capacity: 1e5, cost: 7 }], [2e5 + 0.01]), 21],
    ["decimal rates that add up exactly need no more", line({ cpu: 9 }, [{ capacity: 0.3, cost: 7 }], [0.1, 0.2]), 7],
    [
      "decimal resources that add up exactly fit",
      line({ cpu: 0.3 }, [{ capacity: 1, cost: 7, uses: { cpu: 0.1 } }], [3]),
      21,
    ],
    ["a filter may use nothing", line({}, [{ capacity: 2, cost: 1, uses: {} }], [1001]), 501],
    [
      "prices may be tiny",
      line(
        { cpu: 9 },
        [
          { capacity: 4, cost: 3e-9 },
          { capacity: 3, cost: 2e-9 },
        ],
        [7],
      ),
      5e-9,
    ],
    [
      "prices may be huge",
      line(
        { cpu: 9 },
        [
          { capacity: 4, cost: 3e13 },
          { capacity: 3, cost: 2e13 },
        ],
        [7],
      ),
      5e13,
    ],
    ["an attack of 0 needs nothing", line({}, [{ capacity: 4, cost: 3 }], [0]), 0],
  ])("%s", async (_, scenario, cost) => {
    expect(await plan(scenario, { method })).toMatchObject({ status: "optimal", cost });
  });
});

test("auto agrees with compact beyond the reach of brute force", async () => {
  for (let seed = 1; seed <= RUNS / 10; seed++) {
    const scenario = ringScenario({ seed, size: 18, attacks: 4 });
    const [auto, compact] = [await onOneThread(scenario), await onOneThread(scenario, { method: "compact" })];
    expect([auto.status, auto.cost]).toEqual([compact.status, compact.cost]);
  }
});

test("one thread gives the same plan every time", async () => {
  const scenario = ringScenario({ seed: 3, size: 60, attacks: 18 });
  const [first, second] = [await onOneThread(scenario, { gap: 0.04 }), await onOneThread(scenario, { gap: 0.04 })];
  expect(first.gap).toBeLessThanOrEqual(0.04);
  expect({ ...second, stats: {} }).toEqual({ ...first, stats: {} });
});

test("two threads reach a wanted gap on many attacks", async () => {
  const result = await plan(ringScenario({ seed: 4, size: 600, attacks: 120 }), {
    gap: 0.05,
    threads: 2,
    timeLimit: 100,
  });
  expect(result.gap).toBeLessThanOrEqual(0.05);
});

test("explicit refuses more routes than it may list", async () => {
  const refusal = plan(ringScenario({ seed: 1, size: 60, attacks: 3 }), { method: "explicit", maxRoutes: 5 });
  await expect(refusal).rejects.toMatchObject({ name: "LimitError", message: expect.stringContaining("lazy") });
});
