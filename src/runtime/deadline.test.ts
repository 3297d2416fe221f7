// Whenever the time runs out, all that a search has said must still be true.
import fc from "fast-check";
import { expect, test } from "vitest";
import { planJob } from "../api/plan-options.js";
import { ResultCollector } from "../api/results/result-collector.js";
import { leakProver } from "../check/leak/prover.js";
import { indexScenario } from "../domain/instance.js";
import { hasPlan, METHODS } from "../domain/plan.js";
import { searchFullProtection } from "../search/full/search.js";
import { loadSolver } from "../solver/highs.js";
import { ringScenario } from "../testing/ring-scenarios.js";
import { tinyScenario } from "../testing/tiny/tiny-scenarios.js";
import { goals, KINDS, TRADEOFF_MODELS, tinyScenarios } from "../testing/tiny/tiny-tradeoffs.js";
import { planTask } from "./tradeoff-tasks.js";

const solver = await loadSolver();
const RUNS = Number(process.env.SCRUBPLAN_RUNS ?? 20);
const CUTS_PER_SEARCH = 8;
const STOPPED = { status: "stopped", objective: Infinity, bound: -Infinity, branchNodes: 0 };

/** The time is up at the given step: a look at the clock, or a solve with a limit, which then stops with nothing. */
function searchUntil(lastStep, scenario, options) {
  let steps = 0;
  const isUp = () => ++steps > lastStep;
  const stops = (limits) => limits?.seconds !== undefined && isUp();
  const hurried = {
    solve: (model, limits) => (stops(limits) ? STOPPED : solver.solve(model, limits)),
    open(model) {
      const session = solver.open(model);
      const solve = session.solve.bind(session);
      return Object.assign(session, { solve: (limits) => (stops(limits) ? STOPPED : solve(limits)) });
    },
  };
  const job = planJob(scenario, options);
  const collector = new ResultCollector(job, false);
  const end = Date.now() + 30_000;
  const secondsLeft = () => (isUp() ? 0 : (end - Date.now()) / 1000);
  const channel = { thread: 0, threads: 1, secondsLeft, send: (event) => collector.record(event), receive: () => [] };
  (job.model === "full" ? searchFullProtection : planTask)(job, hurried, channel);
  return { result: collector.result(undefined), steps };
}

/** Returns how many of the searches that were cut short had no proof yet. */
function expectTruthAtAnyDeadline(scenario, options) {
  const { result: whole, steps } = searchUntil(Infinity, scenario, options);
  expect(["optimal", "infeasible"]).toContain(whole.status);
  const optimum = hasPlan(whole) ? whole.objective : Infinity;
  const slack = 1e-2 + 1e-4 * (whole.objective ?? 0);
  let unproved = 0;
  for (let cut = 0; cut < CUTS_PER_SEARCH; cut++) {
    const { result } = searchUntil(Math.floor((steps * cut) / CUTS_PER_SEARCH), scenario, options);
    if (result.status !== whole.status) unproved++;
    expect(result.status === "infeasible" ? Infinity : result.bound).toBeLessThanOrEqual(optimum + slack);
    if (!hasPlan(result) || result.model === "full") continue;
    const { reached } = leakProver(indexScenario(scenario), result.model, solver)(result.quotas, { seconds: 60 });
    expect(reached).toBeLessThanOrEqual(result.leak + 1e-2);
  }
  return unproved;
}

test.each(METHODS)("%s claims nothing false at any deadline", (method) => {
  const rings = [1, 2].map((seed) => ringScenario({ seed, size: 12, attacks: 3 }));
  const scenarios = [...fc.sample(tinyScenario, { seed: 5, numRuns: RUNS }), ...rings];
  expect(Math.max(...scenarios.map((scenario) => expectTruthAtAnyDeadline(scenario, { method })))).toBeGreaterThan(0);
});

test.each(TRADEOFF_MODELS)("%s claims nothing false at any deadline", (model) => {
  const draws = fc.sample(fc.tuple(fc.oneof(...KINDS.map(tinyScenarios)), goals), { seed: 6, numRuns: RUNS });
  const unproved = draws.map(([scenario, goal]) => expectTruthAtAnyDeadline(scenario, { model, goal }));
  expect(Math.max(...unproved)).toBeGreaterThan(0);
});
