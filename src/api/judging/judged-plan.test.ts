import { describe, expect, test } from "vitest";
import { folderWith, scrubplan } from "../../testing/command.js";
import { assess } from "../assess.js";
import { exportPlan } from "../export.js";
import { headroom } from "../headroom.js";
import { plan } from "../plan.js";
import { report } from "../report.js";
import { verify } from "../verify.js";

/** Two borders reach a shop and a bank through a core. Only the borders host filters. */
function network(more = {}) {
  return {
    directed: false,
    nodes: ["west", "east", "core", "shop", "bank"].map((id, at) => ({ id, resources: { cpu: at < 2 ? 9 : 0 } })),
    links: ["west", "east", "shop", "bank"].map((from) => ({ from, to: "core", bandwidth: 1e6, metric: 1 })),
    filters: [{ id: "xdp", capacity: 10_000, cost: 1, uses: { cpu: 1 } }],
    attacks: [],
    ...more,
  };
}
const attack = (source, target, gbps) => ({ id: `${source}-${target}`, source, target, rate: 1000 * gbps });
const threats = [{ id: "flood", sources: ["west", "east"], targets: ["shop", "bank"], rate: 30_000 }];

describe.each(["full", "pooled"])("attacks that a standing %s plan has no quotas for", async (model) => {
  const standing = await plan(network({ threats }), { model });

  test.each([
    ["one within the threat", [attack("west", "shop", 10)], 0, 3],
    ["two targets, within it together", [attack("west", "shop", 10), attack("west", "bank", 20)], 0, 1],
    ["one target, within it at each border", [attack("west", "shop", 25), attack("east", "shop", 30)], 0, 1],
    ["one beyond the threat", [attack("west", "shop", 40)], 10_000, 0.75],
  ])("get one answer from every command: %s", async (_, attacks, leak, factor) => {
    const scenario = network({ threats, attacks });
    const verdict = await verify(scenario, standing);
    expect(verdict).toMatchObject({
      valid: leak === 0,
      leak,
      judged: { warnings: [expect.stringMatching(/stand by/)] },
    });
    expect((await assess(scenario, standing)).leak).toBe(leak);
    expect((await headroom(scenario, standing)).threats[0].factor).toBeCloseTo(factor, 6);
    const passes = (call) =>
      call.then(
        () => true,
        () => false,
      );
    expect(await passes(exportPlan(scenario, standing, { format: "csv" }))).toBe(leak === 0);
    expect(await passes(report(scenario, standing))).toBe(leak === 0);
  });

  test("count for nothing where the filters would need limits", async () => {
    const scenario = network({ threats, attacks: [attack("west", "shop", 25), attack("east", "bank", 30)] });
    expect(await verify(scenario, standing)).toMatchObject({ valid: false, leak: 55_000 });
  });
});

describe.each(["full", "pooled"])("a %s plan that carries its attacks", async (model) => {
  const old = attack("west", "shop", 10);
  const carrying = await plan(network({ attacks: [old] }), { model, carryAttacks: true });
  const scenario = network({ attacks: [{ ...old, id: "new", rate: 900_000 }] });

  test("is judged on them, and says that the scenario's differ", async () => {
    const judged = { attacksFrom: "plan", attacks: [old.id], warnings: [expect.stringContaining("1 other attack")] };
    expect(await verify(scenario, carrying)).toMatchObject({ valid: true, judged });
    expect(await assess(scenario, carrying)).toMatchObject({ leak: 0, judged });
    expect((await exportPlan(scenario, carrying, { format: "csv" })).warnings).toEqual(judged.warnings);
    expect((await verify(network({ attacks: [old] }), carrying)).judged.warnings).toEqual([]);
  });

  test("is judged on the scenario's when asked, with the limits that it deploys", async () => {
    const [options, judged] = [{ attacks: "scenario" }, { attacksFrom: "scenario", attacks: ["new"], warnings: [] }];
    expect(await verify(scenario, carrying, options)).toMatchObject({ valid: false, leak: 890_000, judged });
    expect(await assess(scenario, carrying, options)).toMatchObject({ leak: 890_000, judged });
    const { nodes, links, directed: _, ...rest } = scenario;
    const cwd = folderWith({ "net.json": { network: { nodes, links }, ...rest }, "plan.json": carrying });
    expect(scrubplan(["verify", "net.json", "plan.json", "--attacks", "scenario"], { cwd }).status).toBe(1);
  });
});

test("the attacker takes an attack with sources at its least-filtered ingress, and shows only real nodes", async () => {
  const scenario = network({ attacks: [{ ...attack("west", "shop", 30), sources: ["west", "east"] }] });
  const placements = [2, 1].map((count, at) => ({ node: ["west", "east"][at], filter: "xdp", count }));
  const { leak, routes, links } = await assess(scenario, { placements });
  expect([leak, routes.map(({ route }) => route)]).toEqual([20_000, [["east", "core", "shop"]]]);
  expect(links).toHaveLength(2);
  expect(await plan(scenario, { model: "pooled", budget: 4 })).toMatchObject({ status: "optimal", leak: 10_000 });
});

test.each([{ routing: "igp" }, { protect: "links" }])(
  "the attacker refuses %o unless it is set aside",
  async (keys) => {
    const scenario = network({ attacks: [attack("west", "shop", 30)], ...keys });
    const filters = { placements: [{ node: "west", filter: "xdp", count: 1 }] };
    await expect(assess(scenario, filters)).rejects.toMatchObject({ code: "unsupported" });
    await expect(verify(scenario, { ...filters, model: "pooled", quotas: [] })).rejects.toThrow(/headroom/);
    expect((await assess(scenario, filters, { routing: "any", protect: "targets" })).leak).toBe(20_000);
  },
);
