import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ResultCollector } from "../../api/results/result-collector.js";
import { loadSolver } from "../../solver/highs.js";
import { bruteForceFactor, bruteForceStandingCost, tinyStanding } from "../../testing/tiny/tiny-standing.js";
import { searchHeadroom } from "./headroom.js";
import { searchStanding } from "./search.js";

const RUNS = 100 * Number(process.env.SCRUBPLAN_RUNS ?? 1);
const ALONE = { thread: 0, threads: 1, secondsLeft: () => 60, receive: () => [] };

const solver = await loadSolver();

function solve(scenario, { method = "auto", existing = [] } = {}) {
  const job = { scenario, existing, model: "full", method, goal: { kind: "max-leak", value: 0 }, gap: 0, maxRoutes: 1 };
  const collector = new ResultCollector(job, false);
  searchStanding(job, solver, { ...ALONE, send: (event) => collector.record(event) });
  return collector.result(0);
}

function expectOptimum(result, best) {
  expect(result.status).toBe(best === Infinity ? "infeasible" : "optimal");
  if (best === Infinity) return;
  expect(result.cost).toBeCloseTo(best, 6);
  expect(result.bound).toBeLessThanOrEqual(best + 1e-6);
}

/** The scenario with one threat only, or with its own attacks only. */
function only(scenario, id) {
  const threats = scenario.threats?.filter((threat) => threat.id === id) ?? [];
  return { ...scenario, threats, attacks: id === undefined ? scenario.attacks : [] };
}

function scaled(scenario, factor) {
  const times = (each) =>
    each.attacks ? { ...each, attacks: each.attacks.map(times) } : { ...each, rate: each.rate * factor };
  return { ...times(scenario), threats: scenario.threats.map(times) };
}

const withFilters = tinyStanding.chain((scenario) =>
  fc.array(fc.nat(3), { minLength: 5, maxLength: 5 }).map((draws) => {
    const placements = scenario.nodes.flatMap(({ id, resources }, at) => {
      const filter = scenario.filters[at % scenario.filters.length];
      const count = Math.min(draws[at], Math.floor(resources.cpu / filter.uses.cpu));
      return count > 0 ? [{ node: id, filter: filter.id, count }] : [];
    });
    return { scenario, placements };
  }),
);

describe("standing plans against brute force", { timeout: 1000 * RUNS }, () => {
  it.each(["auto", "compact"])("%s reaches and proves the least cost", (method) => {
    let planned = 0;
    const property = fc.property(tinyStanding, (scenario) => {
      const best = bruteForceStandingCost(scenario, solver);
      if (best > 0 && best < Infinity) planned++;
      expectOptimum(solve(scenario, { method }), best);
    });
    fc.assert(property, { seed: method.length, numRuns: RUNS });
    expect(planned).toBeGreaterThan(RUNS / 5);
  });

  it("adds the least to filters that run", () => {
    const property = fc.property(withFilters, ({ scenario, placements }) => {
      const existing = placements.map((placement) => ({ ...placement, count: 1 }));
      expectOptimum(solve(scenario, { existing }), bruteForceStandingCost(scenario, solver, existing));
    });
    fc.assert(property, { seed: 2, numRuns: RUNS });
  });

  it("blames a threat that has no plan, and no more of it can be covered than it says", () => {
    let blamed = 0;
    const property = fc.property(tinyStanding, (scenario) => {
      const { reason } = solve(scenario);
      if (reason?.coverable === undefined) return;
      blamed++;
      const alone = only(scenario, reason.threat);
      const [threat = alone] = alone.threats;
      const factor = reason.coverable / (threat.rate ?? threat.attacks.reduce((sum, { rate }) => sum + rate, 0));
      expect(factor).toBeLessThan(1);
      expect(bruteForceStandingCost(scaled(alone, factor + 1e-3), solver)).toBe(Infinity);
      if (!reason.lost && reason.route) expect(bruteForceStandingCost({ ...alone, survive: 0 }, solver)).toBe(Infinity);
      if (scenario.filters.some(({ packets, stops }) => packets || stops)) return;
      if (factor > 0) expect(bruteForceStandingCost(scaled(alone, 0.999 * factor), solver)).toBeLessThan(Infinity);
      expect(reason.minimal).not.toBe(false);
    });
    fc.assert(property, { seed: 3, numRuns: RUNS });
    expect(blamed).toBeGreaterThan(RUNS / 10);
  });

  it("finds how many times some filters stop each incident", () => {
    const property = fc.property(withFilters, ({ scenario, placements }) => {
      const found = [];
      searchHeadroom({ scenario, placements }, solver, { ...ALONE, send: (event) => found.push(event) });
      expect(found).toHaveLength(
        [scenario, ...(scenario.threats ?? [])].filter(({ attacks }) => attacks?.length).length,
      );
      for (const { threat, factor } of found) {
        const truth = bruteForceFactor(only(scenario, threat), solver, placements);
        expect(Math.abs(Math.min(1e6, factor) - truth)).toBeLessThanOrEqual(1e-6 * truth + 1e-9);
      }
    });
    fc.assert(property, { seed: 4, numRuns: RUNS });
  });
});

describe("why there is no standing plan", () => {
  const line = {
    directed: false,
    nodes: [
      { id: "s", resources: {} },
      { id: "t", resources: { cpu: 1 } },
    ],
    links: [{ from: "s", to: "t" }],
    attacks: [],
  };

  it("names threats that need different filters at one site", () => {
    const kinds = ["syn", "ntp"];
    const { reason } = solve({
      ...line,
      filters: kinds.map((id) => ({ id, capacity: 10, cost: 1, uses: { cpu: 1 }, stops: [id] })),
      threats: kinds.map((id) => ({ id, sources: ["s"], targets: ["t"], rate: 5, vector: id })),
    });
    expect(reason.message).toMatch(/threat syn and threat ntp, since they need different filters/);
    expect(reason.nodes).toEqual(["t"]);
  });

  it("says that packets run out, and how much could be covered", () => {
    const { reason } = solve({
      ...line,
      filters: [{ id: "f", capacity: 10_000, packets: 1e6, cost: 1, uses: { cpu: 1 } }],
      threats: [{ id: "small", sources: ["s"], targets: ["t"], rate: 5000, packetSize: 125 }],
    });
    expect(reason).toMatchObject({ threat: "small", limit: "packets", coverable: 1000, route: ["s", "t"] });
  });
});
