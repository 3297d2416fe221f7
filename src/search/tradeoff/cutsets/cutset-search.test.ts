import { describe, expect, test } from "vitest";
import { leakProver } from "../../../check/leak/prover.js";
import { checkSites } from "../../../check/sites.js";
import { loadSolver } from "../../../solver/highs.js";
import { contextFor, meshScenario } from "../../../testing/mesh-scenarios.js";
import { worstCaseLeak } from "../../../testing/tiny/tiny-standing-tradeoffs.js";
import { runs } from "../../../testing/tiny/tiny-tradeoffs.js";
import { Random } from "../../common/random.js";
import { objectiveFor } from "../objective.js";
import { CutsetSearch } from "./cutset-search.js";

const solver = await loadSolver();

const GOALS = [
  { kind: "penalty", value: 12 },
  { kind: "budget", value: 150 },
  { kind: "max-leak", value: 20 },
  { kind: "least-leak" },
];

/** Every plan that the search hands in, and the best. */
function search(scenario, goal, existing = [], model = "pooled") {
  const plans = [];
  const context = contextFor(scenario, model, solver, { existing, onPlan: (plan) => plans.push(plan) });
  const objective = objectiveFor(goal, context.network);
  const cutsets = new CutsetSearch(context, objective);
  for (let step = 0; !cutsets.hasEnded && (step < 100 || !cutsets.hasPlan); step++) cutsets.step();
  cutsets.dispose();
  return { plans, best: context.archive.best(objective)?.candidate };
}

/** In one draw of three. */
function someRunning({ nodes }, seed) {
  const hosts = nodes.filter(({ resources }) => seed % 3 === 0 && resources.cpu > 1).slice(0, 2);
  return hosts.map(({ id }) => ({ node: id, filter: "f1", count: 1 }));
}

/** Own attacks, an incident and an open threat. Half of the draws count packets, and half survive a loss. */
function drawMesh(random) {
  const mesh = meshScenario(random, { size: 8, attacks: 5, filters: [5, 20] });
  const limits = random.below(2) ? [{ packets: 4000 }, { stops: ["udp"] }] : [];
  const [open, ...attacks] = mesh.attacks.map((attack) => ({
    ...attack,
    vector: ["syn", "udp"][random.below(2)],
    packetSize: 125 * (1 + random.below(2)),
  }));
  const { source, target, ...traffic } = open;
  return {
    ...mesh,
    nodes: mesh.nodes.map((node) => ({ ...node, riskGroup: random.below(4) ? undefined : "east" })),
    filters: mesh.filters.map((filter, at) => ({ ...filter, ...limits[at] })),
    attacks: attacks.slice(2),
    threats: [
      { id: "march", attacks: attacks.slice(0, 2) },
      { ...traffic, sources: [source, "n3"], targets: [target, "n2"] },
    ],
    survive: random.below(2),
  };
}

test("every plan fits its sites, and in no case does the exact attacker leak more than is promised", () => {
  const { numRuns } = runs(8);
  let placing = 0;
  for (let seed = 0; seed < numRuns; seed++) {
    const scenario = drawMesh(new Random(seed));
    const existing = someRunning(scenario, seed);
    for (const found of search(scenario, GOALS[seed % GOALS.length], existing).plans) {
      const plan = { ...found, model: "pooled", placements: [...existing, ...found.added] };
      if (plan.added.length > 0) placing++;
      expect(checkSites(scenario, plan).faults).toEqual([]);
      expect(worstCaseLeak(scenario, plan, solver)).toBeLessThanOrEqual(plan.leak + 1e-4);
    }
  }
  expect(placing).toBeGreaterThan(numRuns / 2);
}, 600_000);

/** Two incidents of 100 from `s`, over a link of 10 and then past `a` and `b`, each for a target of its own. */
const twoIncidents = (survive) => ({
  directed: false,
  nodes: ["s", "a", "b", "t", "u"].map((id) => ({ id, resources: { cpu: "ab".includes(id) ? 99 : 0 } })),
  links: [{ from: "s", to: "a", bandwidth: 10 }, ...["ab", "bt", "bu"].map(([from, to]) => ({ from, to }))],
  filters: [{ id: "f", capacity: 5, cost: 7, uses: { cpu: 1 } }],
  attacks: [],
  threats: ["t", "u"].map((target) => ({ id: target, attacks: [{ id: "x", source: "s", target, rate: 100 }] })),
  survive,
});

test.each([
  [0, 2],
  [1, 4],
])("with survive %d, threats share %d filters behind a narrow link", (survive, filters) => {
  const { best } = search(twoIncidents(survive), { kind: "max-leak", value: 0 });
  expect(best.leak).toBe(0);
  expect(best.added.reduce((sum, { count }) => sum + count, 0)).toBe(filters);
});

/** Attacks of 100 from `s` over a link of 10, to targets behind `m`. Only `m` hosts filters. */
function narrowLink(targets, cpu) {
  return {
    directed: false,
    nodes: ["s", "m", ...targets].map((id) => ({ id, resources: { cpu: id === "m" ? cpu : 0 } })),
    links: [{ from: "s", to: "m", bandwidth: 10 }, ...targets.map((to) => ({ from: "m", to }))],
    filters: [{ id: "f", capacity: 5, cost: 7, uses: { cpu: 1 } }],
    attacks: targets.map((target) => ({ id: `to-${target}`, source: "s", target, rate: 100 })),
  };
}

describe.each(["node-arc", "pooled"])("in %s", (model) => {
  test("every plan fits its sites, and the exact attacker leaks no more than its certificate", () => {
    let placing = 0;
    for (let seed = 0; seed < runs(8).numRuns; seed++) {
      const scenario = meshScenario(new Random(seed), { attacks: 4, filters: [5, 20] });
      const existing = someRunning(scenario, seed);
      const prove = leakProver({ scenario }, model, solver);
      for (const { added, quotas, leak } of search(scenario, GOALS[seed % GOALS.length], existing, model).plans) {
        if (added.length > 0) placing++;
        expect(checkSites(scenario, { model, placements: [...existing, ...added], quotas }).faults).toEqual([]);
        expect(prove(quotas, { seconds: 600 }).reached).toBeLessThanOrEqual(leak + 1e-4);
      }
    }
    expect(placing).toBeGreaterThan(6);
  }, 600_000);

  test("behind a narrow link, filters stop only what it carries, for each target", () => {
    const { best } = search(narrowLink(["a", "b"], 99), { kind: "max-leak", value: 0 }, [], model);
    expect(best).toMatchObject({ added: [{ node: "m", count: 4 }], leak: 0 });
  });

  test("targets share the leak of a link that they share", () => {
    const { best } = search(narrowLink(["a", "b", "c"], 3), { kind: "least-leak" }, [], model);
    expect(best).toMatchObject({ added: [{ node: "m", count: 3 }], leak: 5 });
  });
});

test("each step returns once the time is up", () => {
  const context = contextFor(meshScenario(new Random(2), { attacks: 4, filters: [5, 20] }), "pooled", solver);
  let steps = 0;
  const timed = { ...context, secondsLeft: () => (steps < 300 ? 600 : 0) };
  const cutsets = new CutsetSearch(timed, objectiveFor(GOALS[0], context.network));
  for (; steps < 350; steps++) cutsets.step();
  cutsets.dispose();
  expect(cutsets.hasPlan).toBe(true);
});
