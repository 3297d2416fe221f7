import { expect, test } from "vitest";
import { plan } from "../../api/plan.js";
import { verify } from "../../api/verify.js";
import { scenarioFor } from "../../domain/carried-input.js";
import { parseScenario } from "../../read/scenario.js";
import { verdictSummary } from "../verdict-summary.js";
import { planSummary } from "./plan-summary.js";
import { scenarioSummary } from "./scenario-summary.js";

/** 30 Gbps from s to t, over a link of 10 Gbps. A filter stops 10 Gbps, and costs twice as much at s. */
function narrowLink(keys = {}, cpuAtSource = 9) {
  return parseScenario({
    network: {
      nodes: [
        { id: "s", resources: { cpu: cpuAtSource }, costFactor: 2 },
        { id: "t", resources: { cpu: 12 } },
      ],
      links: [{ from: "s", to: "t", bandwidth: "10G", metric: 7, load: "40%" }],
    },
    filters: [{ id: "f", capacity: "10G", cost: 100, uses: { cpu: 1 } }],
    attacks: [{ id: "a", source: "s", target: "t", rate: "30G" }],
    ...keys,
  });
}

async function summaryOf(scenario, options) {
  const result = await plan(await scenario, options);
  return planSummary(scenarioFor(await scenario, result), result);
}

test.each([
  [{}, "stopped on every route (30 Gbps), but attack traffic may fill 1 link on the way."],
  [{ model: "pooled" }, "0 Mbps of 30 Gbps leaks, on any routing (pooled model), but attack traffic may fill 1 link"],
  [
    { protect: "links" },
    "Cost: 600, for 3 filters at 1 site.\nChecked: attack a is stopped on every route (30 Gbps), and no link overflows.",
  ],
  [
    { routing: "igp" },
    "any one link or router down. Two failures at once, tunnels, BGP policy and static routes are not",
  ],
  [{ routing: "igp", failures: 0 }, "nothing down. Failures, tunnels"],
])("the verdict of %j says what becomes of the links", async (options, text) => {
  expect(await summaryOf(narrowLink(), options)).toContain(text);
});

test("a plan that pays for an overload gives its rate and price, and so does its check", async () => {
  const scenario = await narrowLink();
  const result = await plan(scenario, { protect: "links", linkPenalty: 0.005 });
  const judged = scenarioFor(scenario, result);
  expect(result).toMatchObject({ protect: "links", linkPenalty: 0.005, cost: 300, objective: 420 });
  expect(planSummary(judged, result)).toContain("cost plus penalty is 420,");
  for (const text of [planSummary(judged, result), verdictSummary(judged, result, await verify(scenario, result))]) {
    expect(text).toContain("but attack traffic may fill 1 link on the way.");
    expect(text).toMatch(/s → t +6 Gbps +24 Gbps +120$/);
  }
});

test("where links are to blame, their upgrades are listed", async () => {
  const upgrades = [{ from: "s", to: "t", bandwidth: 14_000, before: ["s"] }];
  const result = await plan(await narrowLink({}, 1), { protect: "links" });
  expect(result.reason).toMatchObject({
    links: [{ from: "s", to: "t" }],
    message: expect.stringContaining("--link-penalty"),
  });
  expect(planSummary(await narrowLink(), { ...result, reason: { ...result.reason, upgrades } })).toMatch(
    /s → t +14 Gbps +s$/,
  );
});

test("the verdict itself says how much of a flow export was left out", async () => {
  const scenario = await narrowLink({ protect: "links" });
  const flows = { attacks: scenario.attacks, warnings: [], leftOutShare: 0.8 };
  const clause = "but 80.00% of the flow export's traffic was left out and may get through.";
  expect(await summaryOf(scenario, { flows })).toContain(`(30 Gbps), and no link overflows, ${clause}`);
  expect(await summaryOf(scenario, { flows: { ...flows, attacks: [] } })).toContain(
    `There is no attack to stop, ${clause}`,
  );
});

test("spare capacity is not load", async () => {
  const existing = { placements: [{ node: "t", filter: "f", count: 12 }] };
  expect(await summaryOf(narrowLink(), { model: "pooled", existing })).toMatch(/^t .* 120 Gbps +10 Gbps +8% +0$/m);
});

test("a plan says what to do after a loss only where its exported limits would not hold", async () => {
  const nodes = ["s", "a", "b", "t", "u"].map((id, at) => ({ id, resources: { cpu: at < 3 ? 1 : 0 } }));
  const links = ["sa", "ab", "bt", "bu"].map(([from, to]) => ({ from, to }));
  const scenario = await narrowLink({ network: { nodes, links }, survive: 1 });
  const placements = ["s", "a", "b"].map((node) => ({ node, filter: "f", count: 1 }));
  const summaryFor = (targets) => {
    // After a loss, the second attack's one filter cannot stop both, so it needs limits to tell two targets apart.
    const attacks = targets.map(([source, target], at) => ({ id: `a${at}`, source, target, rate: 10_000 }));
    return summaryOf({ ...scenario, attacks }, { existing: { placements } });
  };
  expect(await summaryFor(["st", "au"])).toMatch(/once the other sites have that loss's limits.\n.*--lost SITE/);
  expect(await summaryFor(["st", "at"])).toContain("after the loss of the filters at any one site.");
});

test("inspect shows metrics, loads and what is asked of the links", async () => {
  const text = scenarioSummary(await narrowLink({ routing: "igp", protect: "links", linkPenalty: 2 }));
  expect(text).toContain("with any one link or router down. A plan must keep the links clear, or pay 2 for each Mbps");
  expect(text).toMatch(/^s +t +10 Gbps +4 Gbps +7$/m);
});
