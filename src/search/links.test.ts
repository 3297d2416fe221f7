import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ResultCollector } from "../api/results/result-collector.js";
import { caseFaults } from "../check/cases/protection.js";
import { hasCases } from "../domain/cases.js";
import { loadSolver } from "../solver/highs.js";
import { bruteForceObjective, tinyLinks } from "../testing/tiny/tiny-links.js";
import { searchFullProtection } from "./full/search.js";
import { searchStanding } from "./standing/search.js";

const RUNS = 150 * Number(process.env.SCRUBPLAN_RUNS ?? 1);
const solver = await loadSolver();

/** Every plan that the search sends is checked, and not only its last. */
function solve(scenario, method = "auto") {
  const job = { scenario, existing: [], model: "full", method, goal: { kind: "max-leak", value: 0 }, gap: 0 };
  const collector = new ResultCollector(job, false);
  const send = (event) => {
    const { candidate } = event;
    if (candidate) expect(caseFaults(scenario, { ...candidate, placements: candidate.added })).toEqual([]);
    collector.record(event);
  };
  const end = Date.now() + 20_000;
  const channel = { thread: 0, threads: 1, secondsLeft: () => (end - Date.now()) / 1000, send, receive: () => [] };
  (hasCases(scenario) ? searchStanding : searchFullProtection)(job, solver, channel);
  return collector.result(0);
}

describe("routes and links against brute force", { timeout: 1000 * RUNS }, () => {
  it.each(["auto", "compact"])("%s reaches and proves the least objective", (method) => {
    const tally = { overloaded: 0, blamed: 0 };
    const property = fc.property(tinyLinks, (scenario) => {
      const best = bruteForceObjective(scenario, solver);
      const result = solve(scenario, method);
      expect(result.status).toBe(best === Infinity ? "infeasible" : "optimal");
      if (result.reason?.links) tally.blamed++;
      if (best === Infinity) return;
      expect(Math.abs(result.objective - best)).toBeLessThanOrEqual(1e-4 * best + 1e-6);
      expect(result.bound).toBeLessThanOrEqual(best * (1 + 1e-4) + 1e-6);
      if (result.overloads?.length > 0) tally.overloaded++;
    });
    fc.assert(property, { seed: method.length, numRuns: RUNS, endOnFailure: true });
    expect(tally.overloaded).toBeGreaterThan(RUNS / 20);
    expect(tally.blamed).toBeGreaterThan(RUNS / 50);
  });

  it("following the remedy of a scenario with no plan gives it one", () => {
    const tally = { upgrades: 0, expansions: 0, afterALoss: 0 };
    const property = fc.property(tinyLinks, (scenario) => {
      const { upgrades, expansion, lost } = solve(scenario).reason ?? {};
      if (!upgrades && !expansion) return;
      if (upgrades) tally.upgrades++;
      if (expansion) tally.expansions++;
      if (expansion && lost) tally.afterALoss++;
      const mended = structuredClone(scenario);
      for (const { node, resources } of expansion?.sites ?? [])
        mended.nodes.find(({ id }) => id === node).resources.cpu += resources.cpu;
      for (const link of mended.links) {
        const own = upgrades?.filter(({ from, to }) => [from, to].every((end) => end === link.from || end === link.to));
        if (own?.length) link.bandwidth += Math.max(...own.map(({ bandwidth }) => bandwidth));
      }
      expect(solve(mended).status).toBe("optimal");
    });
    fc.assert(property, { seed: 1, numRuns: RUNS, endOnFailure: true });
    for (const count of Object.values(tally)) expect(count).toBeGreaterThan(RUNS / 50);
  });
});

const line = {
  directed: false,
  nodes: ["s", "m", "t"].map((id) => ({ id, resources: { cpu: 1 } })),
  links: [
    { from: "s", to: "m", bandwidth: 5 },
    { from: "m", to: "t", bandwidth: 8 },
  ],
  filters: [{ id: "f", capacity: 10, cost: 1, uses: { cpu: 1 } }],
  attacks: [{ id: "a", source: "s", target: "t", rate: 30 }],
};

it("lists the upgrades that would keep the links clear, the largest first", () => {
  expect(solve({ ...line, protect: "links" }).reason).toMatchObject({
    links: [{ from: "s", to: "m" }],
    upgrades: [
      { from: "s", to: "m", bandwidth: 15, before: ["s"] },
      { from: "m", to: "t", bandwidth: 2, before: ["m", "s"] },
    ],
  });
});

it("says what to add so that a plan survives a loss", () => {
  const { lost, expansion } = solve({ ...line, survive: 1 }).reason;
  // Any two of the three sites must stop 30, so two of them need a second filter.
  expect(lost).toHaveLength(1);
  expect(expansion.sites.map(({ capacity, resources }) => [capacity, resources.cpu])).toEqual([
    [10, 1],
    [10, 1],
  ]);
});
