import { expect, test } from "vitest";
import type { Infeasible, Plan, Reason, Stats, Unknown } from "../domain/plan.js";
import type { Frontier } from "../domain/results/assessment.js";
import { asPlan, BASE, fileWith, PLAN } from "../testing/samples/reader-samples.js";
import { readDocument } from "./documents/document.js";
import { Findings } from "./findings.js";
import { resultIn } from "./plan-file.js";
import { parseScenario } from "./scenario.js";

test("a plan must belong to its scenario", async () => {
  expect((await asPlan(fileWith(PLAN))).placements).toEqual([{ node: "b", filter: "f", count: 2 }]);
  await expect(asPlan(fileWith(PLAN.replace("a1", "a9")))).rejects.toThrow(/:1: .*no attack "a9"/);
});

// Each has every optional field of its type.
const placements = [{ node: "b", filter: "f", count: 2 }];
const stats: Required<Stats> = {
  seconds: 1.5,
  firstPlanSeconds: 0.5,
  solveSeconds: 1,
  routeConstraints: 3,
  branchNodes: 4,
  rounds: 5,
};
const header = { version: 1, model: "node-arc", goal: { kind: "budget", value: 2 }, stats } as const;
const PLANNED: Required<Plan> = {
  ...header,
  status: "feasible",
  cost: 2,
  leak: 1480,
  objective: 1480,
  bound: 1e-7,
  gap: 0.99,
  placements,
  quotas: [{ node: "b", attack: "a1", rate: 20 }],
  added: [{ ...placements[0], count: 1 }],
  idle: [],
};
const reason: Required<Reason> = {
  attacks: ["a1"],
  nodes: ["b"],
  message: "Too small.",
  route: ["010", "b"],
  shortfall: 3,
  leastLeak: 4,
  minimal: false,
};
const INFEASIBLE: Required<Infeasible> = { ...header, status: "infeasible", reason };
const UNKNOWN: Required<Unknown> = {
  ...header,
  goal: { kind: "least-leak" },
  status: "unknown",
  bound: 1,
  leastLeak: 2,
};
const FRONTIER: Required<Frontier> = { version: 1, model: "node-arc", points: [PLANNED], stats: { seconds: 2 } };

test.each([
  ["plan", PLANNED],
  ["pooled plan", { ...PLANNED, model: "pooled", quotas: [{ node: "010", target: "b", rate: 20 }] }],
  ["arc-path plan", { ...PLANNED, model: "arc-path", quotas: [{ ...PLANNED.quotas[0], route: ["010", "b"] }] }],
  ["infeasible result", INFEASIBLE],
  ["unknown result", UNKNOWN],
  ["frontier", FRONTIER],
])("a saved %s keeps every field", async (_, result) => {
  expect(resultIn(await readDocument(fileWith(result), new Findings()), await parseScenario(BASE))).toEqual(result);
});
