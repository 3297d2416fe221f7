import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { leakProver } from "../../check/leak/prover.js";
import { checkSites } from "../../check/sites.js";
import { withEntryNodes } from "../../domain/cases.js";
import { costOf } from "../../domain/placements.js";
import { hasPlan } from "../../domain/plan.js";
import { loadSolver } from "../../solver/highs.js";
import { meshScenario } from "../../testing/mesh-scenarios.js";
import {
  goals,
  KINDS,
  runs,
  scaled,
  TRADEOFF_MODELS,
  tinyScenarios,
  wholePlans,
  withSeveralSources,
  worstWholeLeak,
} from "../../testing/tiny/tiny-tradeoffs.js";
import { betterThan, eventsOnTwoThreads, solveAsTwoThreads, solveHere, valueFor } from "../../testing/tradeoff-runs.js";
import { Random } from "../common/random.js";

const solver = await loadSolver();

const solve = (scenario, options) => solveHere(scenario, options, solver);

const exactLeak = (scenario, model, quotas) =>
  leakProver({ scenario: withEntryNodes(scenario) }, model, solver)(quotas, { seconds: 60 });

function expectPromisesKept(scenario, model, events) {
  for (const { candidate } of events.filter(({ type }) => type === "candidate")) {
    const { added, quotas, leak } = candidate;
    expect(checkSites(scenario, { model, placements: added, quotas }).faults).toEqual([]);
    expect(exactLeak(scenario, model, quotas).reached).toBeLessThanOrEqual(leak + 1e-4);
  }
}

/** Every plan that is sent keeps its promise, and no plan with whole quotas beats the last. */
function expectOptimal(scenario, model, goal, solveWith) {
  const plans = wholePlans(scenario, model);
  fc.pre(plans !== undefined);
  const events = [];
  const result = solveWith(scenario, { model, goal }, solver, (event) => events.push(event));
  expectPromisesKept(scenario, model, events);
  expect(["optimal", "infeasible"]).toContain(result.status);
  const beats = betterThan(result, goal);
  // Whole routings leak no more than the worst one, so they rule most plans out without the solver.
  const rivals = plans.filter(
    ({ cost, quotas }) => beats(cost, 0) && beats(cost, worstWholeLeak(scenario, model, quotas)),
  );
  expect(rivals.filter(({ cost, quotas }) => beats(cost, exactLeak(scenario, model, quotas).leak))).toEqual([]);
  // Where the leak comes first, the search must prove the cost too.
  if (goal.kind === "budget" || goal.kind === "least-leak") expect(result.costGap).toBeLessThan(1e-4);
  if (!hasPlan(result)) expect(result.reason.leastLeak).toBeGreaterThan(goal.value);
  return result;
}

const anyScenarios = fc.constantFrom(...KINDS).chain(tinyScenarios);

test("pooled takes attacks with several sources, and no routing from any of them beats its promise", () => {
  const property = fc.property(withSeveralSources(anyScenarios), goals, (scenario, goal) => {
    const { quotas, leak } = expectOptimal(scenario, "pooled", goal, solveHere);
    if (!quotas) return;
    const roundedUp = quotas.map((quota) => ({ ...quota, rate: Math.ceil(quota.rate) }));
    expect(worstWholeLeak(scenario, "pooled", roundedUp)).toBeLessThanOrEqual(leak + 1e-4);
  });
  fc.assert(property, runs(30));
}, 600_000);

test("on two real threads, every plan keeps its promise and no bound passes a plan", async () => {
  const scenario = meshScenario(new Random(5), { size: 12, attacks: 4, filters: [5, 20] });
  const goal = { kind: "penalty", value: 3 };
  const events = await eventsOnTwoThreads(scenario, { model: "node-arc", goal, gap: 0.01 });
  expectPromisesKept(scenario, "node-arc", events);
  const values = events.flatMap(({ candidate }) =>
    candidate ? valueFor(goal, costOf(scenario, candidate.added), candidate.leak) : [],
  );
  expect(values.length).toBeGreaterThan(2);
  expect(Math.max(...events.map(({ bound = 0 }) => bound))).toBeLessThanOrEqual(Math.min(...values) + 1e-3);
}, 600_000);

describe.each(TRADEOFF_MODELS)("the %s defender", (model) => {
  test.each(KINDS)(
    "is never beaten by exhaustive search with $targets targets, forwarding $forwarding",
    (kind) => {
      const check = (scenario, goal) => void expectOptimal(scenario, model, goal, solveHere);
      fc.assert(fc.property(tinyScenarios(kind), goals, check), runs(6));
    },
    600_000,
  );

  test("is never beaten by exhaustive search on two threads", () => {
    const check = (scenario, goal) => void expectOptimal(scenario, model, goal, solveAsTwoThreads);
    fc.assert(fc.property(anyScenarios, goals, check), runs(8));
  }, 600_000);

  test.each([1e-3, 1e6])(
    "gives the same objective with rates times %d",
    (factor) => {
      const property = fc.property(tinyScenarios(KINDS[3]), (scenario) => {
        const plain = solve(scenario, { model, goal: { kind: "penalty", value: 5 } });
        const other = solve(scaled(scenario, factor), { model, goal: { kind: "penalty", value: 5 / factor } });
        expect(other.objective).toBeCloseTo(plain.objective, 1);
        expect(other.gap).toBeLessThan(factor > 1 ? 1e-4 : 1e-2);
      });
      fc.assert(property, runs(6));
    },
    600_000,
  );
});

test("pooled ≤ node-arc ≤ full in the objective", () => {
  const property = fc.property(anyScenarios, (scenario) => {
    const [pooled, nodeArc] = ["pooled", "node-arc"].map((model) =>
      solve(scenario, { model, goal: { kind: "penalty", value: 7 } }),
    );
    expect(pooled.objective).toBeLessThanOrEqual(nodeArc.objective + 1e-3);
    expect(nodeArc.objective).toBeLessThanOrEqual((solve(scenario, {}).objective ?? Infinity) + 1e-3);
  });
  fc.assert(property, runs(20));
}, 600_000);

test.each(["node-arc", "pooled"])("one thread gives the same %s plan every time", (model) => {
  const scenario = meshScenario(new Random(5), { size: 12, attacks: 4, filters: [5, 20] });
  const [first, second] = [0, 1].map(() => solve(scenario, { model, goal: { kind: "penalty", value: 3 }, gap: 0.01 }));
  expect(first.gap).toBeLessThanOrEqual(0.01);
  expect(first.placements.length).toBeGreaterThan(1);
  expect({ ...second, stats: {} }).toEqual({ ...first, stats: {} });
});

test.each(["node-arc", "pooled"])("%s hands in a start first, cut down to what still fits", (model) => {
  const scenario = meshScenario(new Random(5), { size: 8, filters: [5, 20] });
  const options = { model, goal: { kind: "penalty", value: 9 }, gap: 0.05 };
  const start = solve(scenario, options);
  const plansFor = (changed) => {
    const events = [];
    solveHere(changed, { ...options, start }, solver, (event) => events.push(event));
    expectPromisesKept(changed, model, events);
    return events.flatMap(({ candidate }) => (candidate?.added.length > 0 ? candidate : []));
  };
  expect(start.cost).toBeGreaterThan(0);
  expect(costOf(scenario, plansFor(scenario)[0].added)).toBe(start.cost);
  const nodes = scenario.nodes.map((node) => ({ ...node, resources: { cpu: Math.min(1, node.resources.cpu) } }));
  expect(plansFor({ ...scenario, nodes }).filter(({ added }) => added.some(({ count }) => count > 1))).toEqual([]);
});

const line = (rooms, bandwidth, rates) => ({
  directed: false,
  nodes: ["s", "t"].map((id, at) => ({ id, resources: { cpu: rooms[at] } })),
  links: [{ from: "s", to: "t", bandwidth }],
  filters: [{ id: "f", capacity: 10, cost: 10, uses: { cpu: 1 } }],
  attacks: rates.map((rate, at) => ({ id: `a${at + 1}`, source: "s", target: "t", rate })),
});

test("filters ahead of a narrow link pay only once they stop nearly everything", () => {
  const at = (value) => solve(line([20, 0], 10, [100]), { model: "node-arc", goal: { kind: "penalty", value } });
  expect(at(9)).toMatchObject({ status: "optimal", cost: 0, leak: 10 });
  expect(at(11)).toMatchObject({ status: "optimal", cost: 100, leak: 0 });
});

test.each(TRADEOFF_MODELS)("%s leaves no filter idle just because some leak is allowed", (model) => {
  const within = (value) => solve(line([0, 3], 100, [17, 8]), { model, goal: { kind: "max-leak", value } });
  expect(within(4)).toMatchObject({ status: "optimal", cost: 30, leak: 0 });
  expect(within(12)).toMatchObject({ status: "optimal", cost: 20, leak: 5 });
});

test.each(TRADEOFF_MODELS)("%s leaks no more under a greatest leak than its cost allows as a budget", (model) => {
  const property = fc.property(anyScenarios, fc.integer({ min: 1, max: 4 }), (scenario, value) => {
    const cheapest = solve(scenario, { model, goal: { kind: "max-leak", value } });
    fc.pre(hasPlan(cheapest));
    const tightest = solve(scenario, { model, goal: { kind: "budget", value: cheapest.cost } });
    expect(cheapest.leak).toBeLessThanOrEqual(1.02 * tightest.leak + 1e-3);
  });
  fc.assert(property, runs(10));
});

test("half a filter is rounded up even where cost does not count", () => {
  const scenario = { ...line([0, 2], 1, [4, 4]), filters: [{ id: "f", capacity: 2, cost: 4, uses: { cpu: 1 } }] };
  const result = solve(scenario, { model: "pooled", goal: { kind: "budget", value: 9 } });
  expect(result).toMatchObject({ status: "optimal", cost: 4, leak: 0 });
});

test.each(TRADEOFF_MODELS)("%s proves a leak of exactly 0 at any scale", (model) => {
  for (const factor of [1e-3, 1e3, 1e5]) {
    const result = solve(scaled(line([5, 6], 70, [60, 50]), factor), { model });
    expect(result).toMatchObject({ status: "optimal", leak: 0 });
  }
});

test("a greatest leak of 0 stops even one kilobit", () => {
  const result = solve(line([1, 0], undefined, [1e-3]), { model: "pooled", goal: { kind: "max-leak", value: 0 } });
  expect(result).toMatchObject({ status: "optimal", cost: 10, leak: 0 });
});

test("running filters cost nothing and take their room", () => {
  const existing = { placements: [{ node: "s", filter: "f", count: 8 }] };
  const options = { model: "pooled", goal: { kind: "penalty", value: 3 }, existing };
  expect(solve(line([10, 0], 10, [100]), options)).toMatchObject({
    cost: 20,
    leak: 0,
    added: [{ node: "s", count: 2 }],
  });
  expect(solve(line([9, 0], 10, [100]), options)).toMatchObject({ cost: 0, leak: 10, added: [] });
});

test("a leak that cannot be met blames a minimal set of attacks", () => {
  const result = solve(line([3, 0], undefined, [5, 40, 5]), {
    model: "node-arc",
    goal: { kind: "max-leak", value: 5 },
  });
  expect(result).toMatchObject({ status: "infeasible", reason: { attacks: ["a2"], leastLeak: 20, minimal: true } });
});

test.each(TRADEOFF_MODELS)("%s stops a kilobit attack beside a terabit one", (model) => {
  const scenario = {
    ...line([0, 20], undefined, [1e6, 2e-3]),
    filters: [{ id: "f", capacity: 1e5, cost: 10, uses: { cpu: 1 } }],
  };
  expect(solve(scenario, { model, goal: { kind: "max-leak", value: 0 } })).toMatchObject({
    status: "optimal",
    cost: 110,
    leak: 0,
  });
});

test.each(TRADEOFF_MODELS)("%s places nothing where there is no attack or no filter", (model) => {
  expect(solve(line([1, 1], 10, []), { model })).toMatchObject({ status: "optimal", cost: 0, leak: 0 });
  expect(solve({ ...line([1, 1], 10, [30]), filters: [] }, { model })).toMatchObject({ status: "optimal", leak: 10 });
});
