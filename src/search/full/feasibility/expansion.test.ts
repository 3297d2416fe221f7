import fc from "fast-check";
import { expect, test } from "vitest";
import { plan } from "../../../api/plan.js";
import { parseResult } from "../../../read/plan-file.js";
import { loadSolver } from "../../../solver/highs.js";
import { LinearModel } from "../../../solver/linear-model.js";
import { everyRoute, tinyScenario } from "../../../testing/tiny/tiny-scenarios.js";

const solver = await loadSolver();

function mostAt({ resources }, filters): number {
  if (filters.length === 0) return 0;
  const [{ capacity, uses }, ...others] = filters;
  const totals = [0, 1, 2, 3, 4].flatMap((count) => {
    const left = { cpu: resources.cpu - count * uses.cpu, memory: resources.memory - count * uses.memory };
    return left.cpu < 0 || left.memory < 0 ? [] : [count * capacity + mostAt({ resources: left }, others)];
  });
  return Math.max(...totals);
}

/** From the definition: any site may be given any amount, and every route has its row. */
function leastExtraCapacity(scenario): number {
  const model = new LinearModel();
  const quotas = scenario.attacks.map(() => new Map(scenario.nodes.map(({ id }) => [id, model.addVariable()])));
  for (const node of scenario.nodes) {
    const loads = quotas.map((at) => [at.get(node.id), 1]);
    model.atMost([...loads, [model.addVariable({ cost: 1 }), -1]], mostAt(node, scenario.filters));
  }
  scenario.attacks.forEach((attack, index) => {
    for (const route of everyRoute(scenario, attack)) {
      model.atLeast(
        route.map((id) => [quotas[index].get(id), 1]),
        attack.rate,
      );
    }
  });
  return solver.solve(model).objective;
}

function expanded(scenario, { sites }) {
  const copy = structuredClone(scenario);
  for (const { node, resources } of sites) {
    const site = copy.nodes.find(({ id }) => id === node);
    for (const [name, amount] of Object.entries(resources)) site.resources[name] = (site.resources[name] ?? 0) + amount;
  }
  return copy;
}

test("the expansion is the least there is, and following it gives a plan", async () => {
  let seen = 0;
  const property = fc.asyncProperty(tinyScenario, async (scenario) => {
    const result = await plan(scenario, { threads: 1, gap: 0.99 });
    if (result.status !== "infeasible") return;
    seen++;
    const { expansion } = result.reason;
    expect(expansion.least).toBe(true);
    const total = expansion.sites.reduce((sum, { capacity }) => sum + capacity, 0);
    expect(total).toBeCloseTo(leastExtraCapacity(scenario), 4);
    expect((await plan(expanded(scenario, expansion), { threads: 1, gap: 0.99 })).leak).toBe(0);
    expect(parseResult(JSON.parse(JSON.stringify(result)), scenario)).toEqual(result);
  });
  await fc.assert(property, { seed: 13, numRuns: 300 });
  expect(seen).toBeGreaterThan(50);
});

const star = (rates) => ({
  directed: false,
  nodes: ["in", "hub", "east", "west"].map((id) => ({ id, resources: id === "hub" ? { cpu: 0.5, memory: 9 } : {} })),
  links: ["in", "east", "west"].map((to) => ({ from: "hub", to })),
  filters: [{ id: "xdp", capacity: 10, cost: 1, uses: { cpu: 0.3, memory: 1 } }],
  attacks: rates.map((rate, at) => ({ id: `a${at}`, source: "in", target: at ? "east" : "west", rate })),
});

test.each(["auto", "lazy", "explicit", "compact"] as const)(
  "%s gathers shortfalls on a shared site, and counts its spare resources and its running filters",
  async (method) => {
    for (const existing of [undefined, { placements: [{ node: "hub", filter: "xdp", count: 1 }] }]) {
      const { reason } = await plan(star([12, 13]), { method, existing });
      const site = { node: "hub", capacity: 15, filter: "xdp", count: 2, resources: { cpu: 0.4 } };
      expect(reason.expansion).toEqual({ least: true, sites: [site] });
      expect(reason.message).toContain("a plan with 15 Mbps more filtering, at hub. No less will do.");
    }
  },
);

test("an attack below every tolerance still gets its filter", async () => {
  const scenario = star([1e-7]);
  scenario.nodes[1].resources = {};
  const { reason } = await plan(scenario);
  expect((await plan(expanded(scenario, reason.expansion))).status).toBe("optimal");
});
