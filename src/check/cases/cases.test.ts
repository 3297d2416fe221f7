import { expect, test } from "vitest";
import { drawPlan, drawScenario, everyCaseRoute, everyLoss, stoppedOn } from "../../testing/drawn-cases.js";
import { everyRoute } from "../../testing/tiny/tiny-scenarios.js";
import { Routes } from "../routes.js";
import { checkSites } from "../sites.js";
import { caseFaults, checkCases } from "./protection.js";
import { weakestRouteFinder } from "./weakest-routes.js";

const seeds = (count) => Array.from({ length: count }, (_, at) => at + 1);

test("a plan fails exactly when some route of some case is short", () => {
  const seen = { sound: 0, faulty: 0, oneCase: 0 };
  for (const seed of seeds(1500)) {
    const scenario = drawScenario(seed);
    const plan = drawPlan(scenario, seed);
    expect(checkSites(scenario, plan).faults).toEqual([]);
    const routes = everyCaseRoute(scenario, plan);
    const short = routes.filter(({ filtered, rate }) => filtered < rate);
    const { faults, leak, threats } = checkCases(new Routes(scenario), plan);
    expect([faults.length > 0, leak > 0], `seed ${seed}`).toEqual([short.length > 0, short.length > 0]);
    expect(caseFaults(scenario, plan)).toHaveLength(faults.length);
    for (const { threat } of short) expect(faults.join()).toMatch(threat ? `Threat ${threat}` : /ttack a/);
    for (const weakest of threats.filter(({ route }) => route.length > 0)) {
      expect(routes).toContainEqual(weakest);
      const least = Math.min(...routes.filter((r) => r.threat === weakest.threat).map((r) => r.filtered / r.rate));
      if (least >= 1) expect(weakest.filtered / weakest.rate).toBe(least);
      else expect(weakest.filtered).toBeLessThan(weakest.rate);
    }
    seen[short.length > 0 ? "faulty" : "sound"]++;
    if (new Set(short.map(({ threat, lost }) => `${threat} ${lost}`)).size === 1) seen.oneCase++;
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(100);
});

test("each target's weakest route is the least of all routes and losses", () => {
  for (const seed of seeds(1000)) {
    const scenario = drawScenario(seed);
    const { placements } = drawPlan(scenario, seed, { thin: 0.3 });
    const losses = everyLoss(scenario, placements);
    for (const threat of scenario.threats.filter(({ sources }) => sources)) {
      for (const { target, filtered, route, lost } of weakestRouteFinder(scenario, placements)(threat, threat)) {
        const routes = threat.sources.flatMap((source) => everyRoute(scenario, { source, target }));
        const after = (loss) => routes.map((each) => stoppedOn(scenario, placements, threat, each, loss));
        expect(filtered, `seed ${seed}`).toBe(Math.min(...losses.flatMap(after)));
        if (routes.length === 0) continue;
        expect(routes).toContainEqual(route);
        expect(losses).toContainEqual(lost);
        expect(stoppedOn(scenario, placements, threat, route, lost)).toBe(filtered);
      }
    }
  }
});

const attacks = [
  { id: "small", source: "a", target: "c", rate: 50, packetSize: 125, vector: "syn" },
  { id: "large", source: "a", target: "c", rate: 100, packetSize: 1250 },
];
const scenario = {
  directed: false,
  nodes: ["a", "b", "c"].map((id) => ({ id, resources: {}, riskGroup: id === "a" ? undefined : "west" })),
  links: [],
  filters: [
    { id: "xdp", capacity: 100, packets: 50_000, cost: 1, uses: {} },
    { id: "proxy", capacity: 100, stops: ["syn"], cost: 1, uses: {} },
  ],
  attacks,
  threats: [
    { id: "march", attacks: [{ ...attacks[0], id: "past" }] },
    { id: "any", sources: ["a"], targets: ["c"], rate: 1 },
  ],
  survive: 1,
};
const placements = ["xdp", "proxy"].map((filter) => ({ node: "b", filter, count: 1 }));
const quota = (attack, rate, filter = "xdp") => ({ node: "b", attack, filter, rate });
const faultsOf = (plan) => checkSites(scenario, { placements, ...plan }).faults;

test("filters share their time, though bits and packets would each fit", () => {
  expect(faultsOf({ quotas: [quota("small", 25), quota("large", 50)] })).toEqual([]);
  expect(faultsOf({ quotas: [quota("small", 40), quota("large", 50)] })).toEqual([
    'The quotas at b take the time of 1.3 of "xdp", but it runs 1.',
  ]);
  const pooled = (rate, vector) => ({ quotas: [{ node: "b", target: "c", vector, filter: "xdp", rate }] });
  expect(faultsOf(pooled(100))).toEqual([]);
  expect(faultsOf(pooled(51, "syn"))).toHaveLength(1);
});

const empty = (threat, ...lost) => ({ threat, lost, quotas: [] });

test.each([
  ["names no filter", { quotas: [{ node: "b", attack: "small", rate: 1 }] }],
  ['"bpf", which is not a filter', { quotas: [quota("small", 1, "bpf")] }],
  ["does not stop traffic without a vector", { quotas: [quota("large", 1, "proxy")] }],
  ['"april", which is not a threat', { cases: [empty("april")] }],
  ['"z", which is not a node', { cases: [empty("march", "z")] }],
  ["names no threat and no lost site", { cases: [empty(undefined)] }],
  ["not one risk group", { cases: [empty("march", "a", "b")] }],
  ["Threat march: the plan lists this case more than once", { cases: [empty("march"), empty("march")] }],
  ["Without c: the plan lists this case more than once", { cases: [empty(undefined, "b"), empty(undefined, "c")] }],
  ["takes none", { cases: [{ threat: "any", quotas: [quota("any", 1)] }] }],
  ["not an attack of that threat", { cases: [{ threat: "march", quotas: [quota("small", 1)] }] }],
  ["Threat march: the quotas at b take", { cases: [{ threat: "march", quotas: [quota("past", 51)] }] }],
  ["at b, whose filters are lost", { cases: [{ lost: ["c"], quotas: [quota("small", 1)] }] }],
])("a fault: %s", (fault, plan) => {
  expect(faultsOf(plan)).toEqual([expect.stringContaining(fault)]);
});
