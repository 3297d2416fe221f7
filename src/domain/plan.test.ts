import { expect, test } from "vitest";
import { assess } from "../api/assess.js";
import { verify } from "../api/verify.js";
import { modelOf } from "./plan.js";

test.each([
  [{}, "pooled"],
  [{ quotas: [] }, "full"],
  [{ quotas: [{ attack: "a" }] }, "full"],
  [{ quotas: [{ attack: "a", target: "t" }] }, "full"],
  [{ quotas: [{ target: "t" }] }, "pooled"],
  [{ quotas: [{ attack: "a", route: ["t"] }] }, "arc-path"],
  [{ model: "pooled", quotas: [{ attack: "a", target: "t" }] }, "pooled"],
])("the model of %j is %s", (plan, model) => expect(modelOf(plan)).toBe(model));

test("verify and assess both take a quota with an attack and a target to be that attack's", async () => {
  const scenario = {
    directed: false,
    nodes: [{ id: "t", resources: {} }],
    links: [],
    filters: [{ id: "f", capacity: 10, cost: 1, uses: {} }],
    attacks: ["a", "b"].map((id) => ({ id, source: "t", target: "t", rate: 5 })),
  };
  const plan = {
    placements: [{ node: "t", filter: "f", count: 1 }],
    quotas: [{ node: "t", attack: "a", target: "t", rate: 10 }],
  };
  expect(await verify(scenario, plan)).toMatchObject({ model: "full", leak: 5 });
  expect(await assess(scenario, plan)).toMatchObject({ model: "node-arc", leak: 5 });
});
