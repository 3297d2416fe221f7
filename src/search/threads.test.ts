// The searches for full protection on two threads. Every plan and bound that either sends is checked, not only the last.
import fc from "fast-check";
import { expect, test } from "vitest";
import { planJob } from "../api/plan-options.js";
import { ResultCollector } from "../api/results/result-collector.js";
import { caseFaults } from "../check/cases/protection.js";
import { checkSites } from "../check/sites.js";
import { hasCases } from "../domain/cases.js";
import { runOnThreads } from "../runtime/threads.js";
import { loadSolver } from "../solver/highs.js";
import { ringScenario } from "../testing/ring-scenarios.js";
import { bruteForceObjective, tinyLinks } from "../testing/tiny/tiny-links.js";
import { tinyStanding } from "../testing/tiny/tiny-standing.js";
import { searchFullProtection } from "./full/search.js";
import { searchStanding } from "./standing/search.js";

const RUNS = 60 * Number(process.env.SCRUBPLAN_RUNS ?? 1);
const solver = await loadSolver();

function expectSound(scenario, { candidate }) {
  if (!candidate) return;
  const plan = { ...candidate, model: "full", placements: candidate.added };
  expect([...checkSites(scenario, plan).faults, ...caseFaults(scenario, plan)]).toEqual([]);
}

/** A tiny search ends before a real helper starts. So the threads take turns here, and each hears all that came before. */
function takeTurns(scenario, onEvent) {
  const job = planJob(scenario, {});
  const history = [];
  for (const [thread, looks] of [
    [0, 12],
    [1, 200],
    [0, 1e5],
  ]) {
    const heard = structuredClone(history);
    let left = looks;
    (hasCases(scenario) ? searchStanding : searchFullProtection)(job, solver, {
      thread,
      threads: 2,
      secondsLeft: () => (left-- > 0 ? 60 : 0),
      send: (event) => history.push(event),
      receive: () => heard.splice(0),
    });
  }
  const collector = new ResultCollector(job, false);
  for (const event of history) {
    onEvent(event);
    collector.record(event);
  }
  return collector.result(0);
}

test.each([
  ["threats and losses", tinyStanding],
  ["routes and links", tinyLinks],
])("two threads match brute force, with %s", { timeout: 2000 * RUNS }, (_, scenarios) => {
  let planned = 0;
  const property = fc.property(scenarios, (scenario) => {
    const best = bruteForceObjective(scenario, solver);
    const { status, objective = Infinity } = takeTurns(scenario, (event) => {
      expectSound(scenario, event);
      expect(event.bound ?? 0).toBeLessThanOrEqual(best * (1 + 1e-4) + 1e-6);
    });
    expect(status).toBe(best < Infinity ? "optimal" : "infeasible");
    if (best > 0 && best < Infinity && ++planned) expect(objective / best).toBeCloseTo(1, 3);
  });
  fc.assert(property, { seed: 1, numRuns: RUNS, endOnFailure: true });
  expect(planned).toBeGreaterThan(RUNS / 5);
});

test.each([
  ["full", 0],
  ["standing", 1],
])("every plan of two real threads passes the checks, in %s", async (task, survive) => {
  const ring = ringScenario({ seed: 1, size: 40, attacks: 40 });
  const links = ring.links.map((link, at) => ({ ...link, metric: 1 + (at % 3), bandwidth: ring.attacks[0].rate }));
  // Either end of an attack can stop all of it alone, so that a loss can be survived.
  const attacks = ring.attacks
    .filter(({ source, target }) => source !== target)
    .map((attack) => ({ ...attack, rate: attack.rate / (1 + 9 * survive) }));
  const scenario = { ...ring, attacks, links, survive, routing: "igp", protect: "links", linkPenalty: 0.05 };
  const events = [];
  const stop = new AbortController();
  const onEvent = (event) => {
    events.push(event);
    if (events.filter(({ candidate }) => candidate).length >= 6) stop.abort();
  };
  const input = planJob(scenario, { gap: 0.05 });
  await runOnThreads({ task, input, threads: 2, deadline: Date.now() + 20_000, signal: stop.signal, onEvent });
  expect(events.filter(({ candidate }) => candidate).length).toBeGreaterThan(1);
  for (const event of events) expectSound(scenario, event);
});
