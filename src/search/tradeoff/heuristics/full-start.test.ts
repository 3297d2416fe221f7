import { expect, test } from "vitest";
import { plan } from "../../../api/plan.js";
import { costOf } from "../../../domain/placements.js";
import { loadSolver } from "../../../solver/highs.js";
import { contextFor } from "../../../testing/mesh-scenarios.js";
import { ringScenario } from "../../../testing/ring-scenarios.js";
import { objectiveFor } from "../objective.js";
import { startFromFull } from "./full-start.js";

const solver = await loadSolver();
const scenario = ringScenario({ seed: 1, size: 18, attacks: 4 });
const full = await plan(scenario, { threads: 1 });

function plansFrom(model, goal) {
  const plans = [];
  const context = contextFor(scenario, model, solver, { onPlan: (found) => plans.push(found) });
  const objective = objectiveFor(goal, context.network);
  startFromFull(context, { scenario, existing: [] }, { objective, seconds: 600, repeatable: true, listen() {} });
  return plans.filter(({ added }) => added.length > 0);
}

test.each(["node-arc", "pooled"])("%s gets the best full plan, proved to leak nothing", (model) => {
  const best = plansFrom(model, { kind: "least-leak" }).at(-1);
  expect(full.status).toBe("optimal");
  expect([costOf(scenario, best.added), best.leak]).toEqual([full.cost, 0]);
});

test("a full plan that cannot win is not handed in", () => {
  expect(plansFrom("pooled", { kind: "budget", value: full.cost - 1 })).toEqual([]);
});
