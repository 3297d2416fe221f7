import fc from "fast-check";
import { expect, test } from "vitest";
import { caseFaults } from "../../check/cases/protection.js";
import { checkSites } from "../../check/sites.js";
import { loadSolver } from "../../solver/highs.js";
import { bruteForceObjective, tinyLinks } from "../../testing/tiny/tiny-links.js";
import { allocate } from "./allocate.js";

const solver = await loadSolver();

function quotasFor(job) {
  let last = [];
  allocate(job, solver, { thread: 0, threads: 1, secondsLeft: () => 60, send: ({ quotas }) => (last = quotas) });
  return last;
}

test("stops everything and keeps the links clear whenever the running filters can", () => {
  let possible = 0;
  const property = fc.property(tinyLinks, ({ threats: _, linkPenalty: __, ...drawn }) => {
    const [filter] = drawn.filters;
    const links = drawn.links.map(({ penalty: _, ...link }) => link);
    const scenario = { ...drawn, links, filters: [filter], survive: 0 };
    const placements = scenario.nodes
      .map(({ id, resources }) => ({ node: id, filter: filter.id, count: Math.floor(resources.cpu / filter.uses.cpu) }))
      .filter(({ count }) => count > 0);
    const plan = { model: "full", placements, quotas: quotasFor({ scenario, placements }) };
    const canHold = bruteForceObjective(scenario, solver) < Infinity;
    if (canHold && scenario.attacks.length > 1) possible++;
    expect(checkSites(scenario, plan).faults).toEqual([]);
    expect(caseFaults(scenario, plan).length === 0).toBe(canHold);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
  expect(possible).toBeGreaterThan(20);
});

const scenario = {
  directed: false,
  nodes: ["a", "b", "hub", "t"].map((id) => ({ id, resources: {} })),
  links: ["a", "b", "t"].map((to) => ({ from: "hub", to })),
  filters: [{ id: "f", capacity: 10, cost: 1, uses: {} }],
};
const placements = ["a", "hub"].map((node) => ({ node, filter: "f", count: 1 }));
const attack = (source, rate) => ({ id: source, source, target: "t", rate });
const previous = [{ node: "hub", attack: "a", rate: 6 }];

test("leaves a quota where it is while it fits, and moves it only to make room", () => {
  const after = (rate) =>
    quotasFor({ scenario: { ...scenario, attacks: [attack("a", 6), attack("b", rate)] }, placements, previous });
  expect(after(4)).toEqual([...previous, { node: "hub", attack: "b", rate: 4 }]);
  expect(after(10)).toEqual([
    { node: "a", attack: "a", rate: 6 },
    { node: "hub", attack: "b", rate: 10 },
  ]);
});

test("stops as much as it can of too large an attack", () => {
  const quotas = quotasFor({ scenario: { ...scenario, attacks: [attack("a", 50)] }, placements });
  expect(quotas.map(({ rate }) => rate)).toEqual([10, 10]);
});

test("never lets a stopped attack through to stop more of a new one", () => {
  const ring = { ...scenario, links: ["a", "b"].map((from) => ({ from, to: "t" })) };
  const attacks = [{ ...attack("a", 10), id: "old", sources: ["a", "b"] }, attack("a", 10), attack("b", 10)];
  const both = ["a", "b"].map((node) => ({ node, attack: "old", rate: 10 }));
  const running = both.map(({ node }) => ({ node, filter: "f", count: 1 }));
  expect(quotasFor({ scenario: { ...ring, attacks }, placements: running, previous: both })).toEqual(both);
});
