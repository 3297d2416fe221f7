import { expect, test } from "vitest";
import { planSummary } from "../../write/summaries/plan-summary.js";
import { planJob } from "../plan-options.js";
import { ResultCollector } from "./result-collector.js";

const attack = { id: "now", source: "a", target: "b", rate: 20, packetSize: 125 };
const scenario = {
  directed: false,
  nodes: ["a", "b"].map((id) => ({ id, resources: {} })),
  links: [{ from: "a", to: "b" }],
  // It stops 10 Mbps of 125-byte packets.
  filters: [{ id: "f", capacity: 100, packets: 10_000, cost: 1, uses: {} }],
  attacks: [attack],
};
const at = (node, count) => ({ node, filter: "f", count });
const quota = (node, rate = 20) => ({ node, attack: "now", filter: "f", rate });

function collected(given, event, existing = undefined) {
  const collector = new ResultCollector(planJob(given, { existing }), existing !== undefined);
  collector.record(event.type ? event : { type: "candidate", candidate: { added: [], leak: 0, ...event } });
  return collector.result(undefined);
}

test("filters are idle by their time, not by their bits", () => {
  const result = collected(scenario, { quotas: [quota("a")] }, { placements: [at("a", 3)] });
  expect(result.idle).toEqual([at("a", 1)]);
  expect(result.bottlenecks).toEqual([{ node: "a", filter: "f", limit: "packets", bits: 0.0667, packets: 0.6667 }]);
  expect(planSummary(scenario, result)).toMatch(/packets +300 Mbps +20 Mbps +67%/);
});

test("a standing plan keeps its cases, has no idle filters, and is checked after every loss", () => {
  const standing = { ...scenario, survive: 1 };
  const running = { placements: [at("a", 2), at("b", 2)] };
  const cases = [{ lost: ["a"], quotas: [quota("b")] }];
  const result = collected(standing, { quotas: [quota("a")], cases }, running);
  expect(result.cases).toEqual(cases);
  expect(result).not.toHaveProperty("idle");
  expect(result.bottlenecks.map(({ node, packets }) => [node, packets])).toEqual([
    ["a", 1],
    ["b", 1],
  ]);
  expect(planSummary(standing, result)).toContain("Standing by for a loss: 2 filters.");
  expect(() => collected(standing, { quotas: [quota("a")] }, running)).toThrow(
    "Without a: attack now meets only 0 Mbps",
  );
});

test("a threat with sources counts toward what runs out", () => {
  const large = { id: "large", sources: ["a"], targets: ["b"], rate: 200, packetSize: 2500 };
  const limitOf = (attacks, quotas) =>
    collected({ ...scenario, attacks, threats: [large] }, { added: [at("a", 2)], quotas }).bottlenecks[0].limit;
  expect([limitOf([], []), limitOf([attack], [quota("a")])]).toEqual(["bits", "both"]);
});

test("a reason names only the flags that would leave its case aside", () => {
  const messageOf = (given, where) =>
    collected(given, { type: "infeasible", reason: { attacks: [], nodes: [], message: "Too little.", ...where } })
      .reason.message;
  expect(messageOf(scenario, {})).toBe("Too little.");
  expect(messageOf(scenario, { threat: "t", lost: ["a"] })).toMatch(/--survive 0.*--no-threats/);
  expect(messageOf({ ...scenario, attacks: [] }, { threat: "t" })).toBe("Too little.");
});
