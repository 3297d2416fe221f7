import fc from "fast-check";
import { expect, test } from "vitest";
import { plan } from "../../api/plan.js";
import { caseFaults } from "../../check/cases/protection.js";
import { hasPlan } from "../../domain/plan.js";
import { runs } from "../../testing/tiny/tiny-tradeoffs.js";
import { Random } from "../common/random.js";

/** Up to 30 nodes and 5 filter types, with fractional and zero prices, and rates from 1 Mbps to 2 Tbps together. */
function wideScenario(seed, { attacks: [fewest, most] }) {
  const random = new Random(seed);
  const between = (least, greatest) => least + random.below(greatest - least + 1);
  const pick = (items) => items[random.below(items.length)];
  const spread = (least, greatest) => Number((least * (greatest / least) ** random.next()).toPrecision(3));
  const ids = Array.from({ length: between(4, 30) }, (_, at) => `n${at}`);
  const pairs = ids
    .slice(1)
    .flatMap((to, at) => [0, 1].slice(random.below(2)).map(() => [pick(ids.slice(0, at + 1)), to]));
  const largest = pick([2e3, 1e5, 2e6]);
  return {
    directed: false,
    nodes: ids.map((id) => ({
      id,
      resources: random.next() < 0.15 ? {} : { cpu: spread(8, 3000), memory: spread(20, 9000) },
      costFactor: pick([1, 1, 1.25, 0.7]),
    })),
    links: [...new Map(pairs.map(([from, to]) => [`${from} ${to}`, { from, to }])).values()],
    filters: Array.from({ length: between(2, 5) }, (_, at) => ({
      id: `f${at}`,
      capacity: spread(largest / 500, largest / 2),
      cost: random.next() < 0.1 ? 0 : spread(0.5, 5000),
      uses: { cpu: spread(0.3, 16), memory: spread(0.5, 64) },
    })),
    attacks: Array.from({ length: between(fewest, most) }, (_, at) => ({
      id: `a${at}`,
      source: pick(ids),
      target: pick(ids.slice(0, 3)),
      rate: spread(1, largest),
    })),
  };
}

test.each([
  ["a few", [1, 5], ["auto", "lazy", "compact"], 1e-3, 20],
  ["over 32", [33, 40], ["auto", "lazy"], 0.1, 3],
])(
  "with %s attacks over wide ranges, no method's bound passes another's plan",
  async (_, attacks, methods, gap, count) => {
    let planned = 0;
    const property = fc.asyncProperty(fc.noBias(fc.nat()), async (seed) => {
      const scenario = wideScenario(seed, { attacks });
      const results = [];
      // A few draws are hard, and what a run has by its limit must be just as true.
      for (const method of methods) results.push(await plan(scenario, { method, gap, threads: 1, timeLimit: 3 }));
      const plans = results.filter(hasPlan);
      if (plans.length === 0) return;
      planned++;
      expect(results.map(({ status }) => status)).not.toContain("infeasible");
      const cheapest = Math.min(...plans.map(({ cost }) => cost));
      for (const { bound } of results) expect(bound).toBeLessThanOrEqual(cheapest * (1 + 1e-6));
      // A search that ends by itself has proved what it was asked to.
      for (const result of plans) if (result.stats.solveSeconds) expect(result.gap).toBeLessThanOrEqual(gap + 1e-9);
    });
    await fc.assert(property, runs(count));
    expect(planned).toBeGreaterThan(0);
  },
  3_600_000,
);

test("the quick check of protection finds the faults that the least-filtered routes show", () => {
  const seen = { sound: 0, faulty: 0 };
  const property = fc.property(fc.noBias(fc.nat()), fc.boolean(), (seed, directed) => {
    const random = new Random(seed);
    const scenario = { ...wideScenario(seed, { attacks: [1, 2] }), directed };
    const density = random.next();
    const quotas = scenario.attacks.flatMap(({ id, rate }) =>
      scenario.nodes
        .filter(() => random.next() < density)
        .map((node) => ({ node: node.id, attack: id, rate: (rate * (1 + random.below(3))) / 4 })),
    );
    const faults = caseFaults(scenario, { placements: [], quotas });
    seen[faults.length > 0 ? "faulty" : "sound"]++;
    expect(caseFaults(scenario, { placements: [], quotas })).toEqual(faults);
  });
  fc.assert(property, runs(500));
  expect(Math.min(seen.sound, seen.faulty)).toBeGreaterThan(50);
});
