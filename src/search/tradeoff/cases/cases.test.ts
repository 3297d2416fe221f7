import { describe, expect, test } from "vitest";
import { planJob } from "../../../api/plan-options.js";
import { checkSites } from "../../../check/sites.js";
import { costOf } from "../../../domain/placements.js";
import { hasPlan } from "../../../domain/plan.js";
import { frontierTask } from "../../../runtime/tradeoff-tasks.js";
import { loadSolver } from "../../../solver/highs.js";
import {
  drawProblem,
  everyCase,
  everyDeal,
  everyPlacement,
  exactLeakOf,
  worstCaseLeak,
} from "../../../testing/tiny/tiny-standing-tradeoffs.js";
import { runs, worstWholeLeak } from "../../../testing/tiny/tiny-tradeoffs.js";
import { betterThan, channelTo, solveAsTwoThreads, solveHere } from "../../../testing/tradeoff-runs.js";

const solver = await loadSolver();
const solve = (scenario, goal, existing = [], onEvent = undefined, solveWith = solveHere) =>
  solveWith(scenario, { model: "pooled", goal, existing: { placements: existing } }, solver, onEvent);
const exactLeak = (alone, quotas) => exactLeakOf(alone, quotas, solver);
const wholeLeak = (alone, quotas) => worstWholeLeak(alone, "pooled", quotas);

/** The leak of the worst case under its best deal. Placements share most of their cases, so each is worked out once. */
function leakOfPlacements(scenario, leakOf) {
  const known = new Map();
  const leastLeak = ({ threat, alone, working }) => {
    const key = JSON.stringify([threat.id, working]);
    if (!known.has(key)) known.set(key, Math.min(...everyDeal(alone, working).map((deal) => leakOf(alone, deal))));
    return known.get(key);
  };
  return (placements) => Math.max(...everyCase(scenario, placements).map(leastLeak));
}

/** Gives the placements that `beats` accepts. Whole routings leak no more than the worst one, so they rule most out without the solver. */
function rivalFinder(scenario, existing) {
  const tests = [() => 0, ...[wholeLeak, exactLeak].map((leakOf) => leakOfPlacements(scenario, leakOf))];
  const all = everyPlacement(scenario, existing);
  return (beats) => all.filter(({ cost, placements }) => tests.every((leakOf) => beats(cost, leakOf(placements))));
}

/** What a reason blames must leak too much by itself, whatever is placed. */
function rivalsOfReason(scenario, existing, { threat, lost = [], attacks }, maxLeak) {
  const blamed = (each) => each.filter(({ id }) => attacks.includes(id));
  const threats = scenario.threats
    .filter(({ id }) => threat === undefined || id === threat)
    .map((each) => (each.attacks ? { ...each, attacks: blamed(each.attacks) } : each))
    .filter((each) => each.attacks?.length ?? attacks.includes(each.id));
  const part = {
    ...scenario,
    nodes: scenario.nodes.map((node) => (lost.includes(node.id) ? { ...node, resources: { cpu: 0 } } : node)),
    attacks: threat === undefined ? blamed(scenario.attacks) : [],
    threats,
    survive: lost.length > 0 ? 0 : scenario.survive,
  };
  const left = existing.filter(({ node }) => !lost.includes(node));
  return rivalFinder(part, left)((_, leak) => leak <= maxLeak + 1e-5);
}

function expectPromisesKept(scenario, existing, events) {
  for (const { candidate } of events.filter(({ type }) => type === "candidate")) {
    const plan = { ...candidate, model: "pooled", placements: [...existing, ...candidate.added] };
    expect(checkSites(scenario, plan).faults).toEqual([]);
    expect(worstCaseLeak(scenario, plan, solver)).toBeLessThanOrEqual(plan.leak + 1e-5);
  }
}

const GOALS = {
  penalty: (seed) => ({ kind: "penalty", value: [2.5, 5, 11][seed % 3] }),
  budget: (seed) => ({ kind: "budget", value: 2 + (seed % 11) }),
  "max-leak": (seed) => ({ kind: "max-leak", value: seed % 4 }),
  "least-leak": () => ({ kind: "least-leak" }),
};

describe.each(Object.keys(GOALS).map((kind, at) => [kind, at]))("with the goal %s", (kind, first) => {
  const seeds = Array.from({ length: runs(25).numRuns }, (_, at) => 4 * at + first);
  test.each(seeds)(
    "draw %d keeps its promise in every case, and exhaustive search does no better",
    (seed) => {
      const { scenario, existing } = drawProblem(seed);
      const goal = GOALS[kind](seed >> 2);
      const events = [];
      const solveWith = seed % 3 === 0 ? solveAsTwoThreads : solveHere;
      const result = solve(scenario, goal, existing, (event) => events.push(event), solveWith);
      expectPromisesKept(scenario, existing, events);
      expect(["optimal", "infeasible"]).toContain(result.status);
      expect(rivalFinder(scenario, existing)(betterThan(result, goal))).toEqual([]);
      if (!hasPlan(result)) {
        expect(result.reason.leastLeak).toBeGreaterThan(goal.value);
        return expect(rivalsOfReason(scenario, existing, result.reason, goal.value)).toEqual([]);
      }
      if (kind === "budget" || kind === "least-leak") expect(result.costGap).toBeLessThan(1e-4);
    },
    60_000,
  );
});

test.each(Array.from({ length: runs(8).numRuns }, (_, at) => 5000 + at))(
  "every plan and bound on the frontier of draw %d is true, and no placement beats a closed budget",
  (seed) => {
    const { scenario, existing } = drawProblem(seed);
    const job = { ...planJob(scenario, { model: "pooled", existing: { placements: existing } }), points: 4 };
    const events = [];
    frontierTask(
      job,
      solver,
      channelTo((event) => events.push(event)),
    );
    const ofType = (type) => events.filter((event) => event.type === type);
    const plans = ofType("candidate").map(({ candidate }) => ({
      ...candidate,
      cost: costOf(scenario, candidate.added),
    }));
    expectPromisesKept(scenario, existing, events);
    const rivals = rivalFinder(scenario, existing);
    const below = (budget, least) => rivals((cost, leak) => cost <= budget && leak < least - 1e-3);
    for (const { budget, bound } of ofType("bound")) expect(below(budget, bound)).toEqual([]);
    for (const { leak: most, bound } of ofType("cost-bound"))
      expect(rivals((cost, leak) => leak <= most && cost < bound - 1e-3)).toEqual([]);
    expect(ofType("closed").map(({ budget }) => budget)).toEqual(expect.arrayContaining([0, Infinity]));
    for (const { budget } of ofType("closed"))
      expect(below(budget, Math.min(...plans.filter(({ cost }) => cost <= budget).map(({ leak }) => leak)))).toEqual(
        [],
      );
  },
  60_000,
);

const FILTER = { id: "f", capacity: 10, cost: 10, uses: { cpu: 1 } };
const OPEN = { id: "any", sources: ["s"], targets: ["t"], rate: 30 };
const line = (rooms, more) => ({
  directed: false,
  nodes: ["s", "t"].map((id, at) => ({ id, resources: { cpu: rooms[at] } })),
  links: [{ from: "s", to: "t" }],
  filters: [FILTER],
  attacks: [],
  ...more,
});
const flood = (id, rate, more) => ({ id, source: "s", target: "t", rate, ...more });
const reasonFor = (scenario) => solve(scenario, { kind: "max-leak", value: 0 }).reason;

test("a point that a response beats only by the solver's noise still becomes a plan", () => {
  expect(solve(drawProblem(243).scenario, { kind: "least-leak" })).toMatchObject({ cost: 5, leak: 2 });
});

test("quotas are dealt afresh after a loss", () => {
  const attacks = [flood("a", 10, { vector: "syn" }), flood("b", 10, { vector: "ntp" })];
  const three = line([1, 1], { attacks, survive: 1 });
  three.nodes.push({ id: "m", resources: { cpu: 1 } });
  three.links = ["s", "t"].map((from) => ({ from, to: "m" }));
  expect(solve(three, { kind: "least-leak" })).toMatchObject({ status: "optimal", cost: 30, leak: 0 });
});

test.each(["node-arc", "arc-path"])("%s refuses each new key, and names a model that takes it", (model) => {
  const plain = line([1, 1], { attacks: [flood("a", 10)] });
  const filters = [{ packets: 1000 }, { stops: ["syn"] }].map((limit) => ({ filters: [{ ...FILTER, ...limit }] }));
  for (const keys of [{ threats: [OPEN] }, { survive: 1 }, ...filters])
    expect(() => planJob({ ...plain, ...keys }, { model })).toThrow("Use `model: pooled`");
});

describe("a leak that cannot be met", () => {
  test("names the threat and its attacks at fault", () => {
    const threats = [OPEN, { id: "march", attacks: [flood("a", 5), flood("b", 45)] }];
    const reason = reasonFor(line([2, 2], { threats }));
    expect(reason).toMatchObject({ threat: "march", attacks: ["b"], leastLeak: 10, minimal: true });
    expect(reason.lost).toBeUndefined();
  });

  test("names the loss", () => {
    const reason = reasonFor(line([1, 9], { threats: [OPEN], survive: 1 }));
    expect(reason).toMatchObject({ threat: "any", lost: ["t"], leastLeak: 20 });
    expect(reason.message).toContain("of threat any can get through without the filters at t.");
  });

  test.each([
    ["packets", { packets: 1000 }, 30],
    ["vector", { stops: ["ntp"] }, 30],
    ["bits", { packets: 1e9 }, 50],
  ])("says that the limit is %s", (limit, fields, rate) => {
    const attacks = [flood("a", rate, { vector: "syn" })];
    expect(reasonFor(line([2, 2], { attacks, filters: [{ ...FILTER, ...fields }] })).limit).toBe(limit);
  });

  test("blames no one threat where two want the same room", () => {
    const vectors = ["syn", "ntp"];
    const filters = vectors.map((vector) => ({ ...FILTER, id: vector, stops: [vector] }));
    const threats = vectors.map((vector) => ({ ...OPEN, id: vector, vector, rate: 10 }));
    const reason = reasonFor(line([0, 1], { threats, filters }));
    expect(reason).toMatchObject({ limit: "vector", leastLeak: 10 });
    expect(reason.threat).toBeUndefined();
  });
});
