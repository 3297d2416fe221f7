import { describe, expect, test } from "vitest";
import * as library from "../../index.js";

const { assess, frontier, generate, InputError, plan, readAttacks, readPlan, report, verify } = library;

const line = () => ({
  directed: false,
  nodes: [
    { id: "edge", resources: {} },
    { id: "victim", resources: { cpu: 16 } },
  ],
  links: [{ from: "edge", to: "victim", bandwidth: 30_000 }],
  filters: [{ id: "xdp", capacity: 10_000, cost: 300, uses: { cpu: 4 } }],
  attacks: [{ id: "ntp", source: "edge", target: "victim", rate: 35_000 }],
});
const saved = () => ({
  model: "pooled",
  leak: 20_000,
  placements: [{ node: "victim", filter: "xdp", count: 1 }],
  quotas: [{ node: "victim", target: "victim", rate: 10_000 }],
});

function edited(data, path: string, value) {
  const keys = path.match(/\w+/g);
  keys.slice(0, -1).reduce((part, key) => part[key], data)[keys.at(-1)] = value;
  return data;
}

async function refusal(call: Promise<unknown>): Promise<string> {
  const error = await call.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

describe("is refused with its place", () => {
  test.each([
    ["attacks[0].rate", "35 Gbps"],
    ["attacks[0].rate", Number.NaN],
    ["attacks[0].rate", -1],
    ["attacks[0].rate", undefined],
    ["attacks[0].target", "nowhere"],
    ["attacks[1]", null],
    ["links[0].bandwidth", null],
    ["filters[0].capacity", 0],
    ["filters[0].uses.cpu", "4"],
    ["nodes[1].resources", new Map()],
    ["nodes[1].id", "edge"],
    ["links", undefined],
    ["penalty", "1"],
  ])("a scenario's %s of %s", async (path, value) => {
    const scenario = edited(line(), path, value);
    const calls = [
      ...[plan, frontier, generate].map((call) => () => call(scenario)),
      ...[verify, assess, report].map((call) => () => call(scenario, saved())),
      ...[readPlan, readAttacks].map((call) => () => call("absent.json", scenario)),
    ];
    for (const call of calls) expect(await refusal(call())).toContain(`.${path}: `);
  });

  test.each([
    ["quotas[0].rate", "10 Gbps"],
    ["placements[0].count", "1"],
    ["placements[0]", null],
    ["leak", Number.NaN],
    ["model", "polled"],
    ["goal", { kind: "budget" }],
    ["attacks", [{ id: "a", source: "edge", target: "victim", rate: "1G" }]],
    ["warnings", "none"],
  ])("a plan's %s", async (path, value) => {
    for (const call of [verify, assess, report]) {
      expect(await refusal(call(line(), edited(saved(), path, value)))).toContain(`.${path}`);
    }
  });

  test.each([
    [{ timeLimit: "10" }, 'The time limit is "10"'],
    [{ gap: null }, "The gap is null"],
    [{ signal: new AbortController() }, "signal is an object"],
    [{ onProgress: true }, "onProgress is true"],
    [{ model: "pooled", maxLeak: "1G" }, 'maxLeak is "1G"'],
    [{ model: "pooled", goal: { kind: "budget" } }, "The budget is missing"],
    [{ model: "pooled", budget: 1, leastLeak: true }, "budget and leastLeak"],
    [{ budget: 500 }, "does not go with the full model"],
    [{ existing: "running.json" }, "readPlan"],
    [{ flows: "flows.json" }, "readAttacks"],
    [null, "The options are null"],
  ])("the options %j", async (options, words) => {
    expect(await refusal(plan(line(), options))).toContain(words);
  });

  test("anything that is no argument at all", async () => {
    const { init, inspect, readScenario, readTopology } = library;
    const readers = [init, inspect, readAttacks, readPlan, readScenario, readTopology];
    for (const call of [...readers, assess, frontier, generate, plan, report, verify]) {
      for (const junk of [undefined, null, 7, []]) await refusal(call(junk));
    }
    expect(await refusal(plan(Promise.resolve(line())))).toContain("Await it");
    expect(await refusal(plan({ network: { nodes: [] } }))).toContain("parseScenario");
  });
});

test.each([
  [{ budget: 700 }, { kind: "budget", value: 700 }, 600],
  [{ maxLeak: 20_000 }, { kind: "max-leak", value: 20_000 }, 300],
  [{ penalty: 0.001, leastLeak: false }, { kind: "penalty", value: 0.001 }, 0],
  [{ leastLeak: true }, { kind: "least-leak" }, 900],
])("%j is honoured over the scenario's penalty", async (options, goal, cost) => {
  expect(await plan({ ...line(), penalty: 0.01 }, { model: "pooled", ...options })).toMatchObject({ goal, cost });
});

test("a caller's own fields are harmless, even those that no thread can be sent", async () => {
  const marked = (data) => {
    for (const list of Object.values(data).filter(Array.isArray)) for (const item of list) marked(item);
    return Object.assign(data, { owner: data, notify() {}, points: 3 });
  };
  const [scenario, today] = [marked(line()), marked(saved())];
  expect((await plan(scenario, { existing: today, mine: Symbol() })).cost).toBe(900);
  expect((await frontier(scenario, { existing: today, points: 2, method: "mine" })).points).toHaveLength(2);
  expect((await verify(scenario, today, { model: "mine" })).valid).toBe(true);
  expect(await report(scenario, today)).toContain("Partly protected");
});

test("parallel links add up, as in a file", async () => {
  const scenario = line();
  scenario.links.push({ from: "victim", to: "edge", bandwidth: 2000 }, { from: "edge", to: "edge", bandwidth: 1 });
  expect((await assess(scenario, { placements: [] })).leak).toBe(32_000);
});
