import fc from "fast-check";
import { expect, it } from "vitest";
import { ResultCollector } from "../../../api/results/result-collector.js";
import { loadSolver } from "../../../solver/highs.js";
import { bruteForceStandingCost, tinyStanding } from "../../../testing/tiny/tiny-standing.js";
import { Incumbent } from "../../common/incumbent.js";
import { withContext } from "../context.js";
import { Separation } from "../cuts/separation.js";
import { slotCurves } from "../heuristics/levels.js";
import { Plans } from "../plans.js";
import { BackupSearch } from "./backup-search.js";

const solver = await loadSolver();

/** The backups' own deals as a checked result, with nothing mended. */
function planByBackups(scenario) {
  const job = { scenario, existing: [], model: "full", method: "auto", goal: { kind: "max-leak", value: 0 }, gap: 0 };
  const collector = new ResultCollector(job, false);
  const channel = { thread: 0, threads: 1, secondsLeft: () => 60, send: (event) => collector.record(event) };
  const incumbent = new Incumbent(job, channel);
  withContext(incumbent.instance, solver, channel.secondsLeft, (context) => {
    const search = new BackupSearch(context, slotCurves(context.instance, solver), 1);
    const annealing = search.anneal(20_000);
    let step = annealing.next();
    while (!step.done) step = annealing.next();
    if (!step.value) return;
    search.handOver();
    const { levels } = search;
    const allHold = context.incidents.every((each) =>
      [...each.losses()].every((loss) => each.holds(levels.supply, loss)),
    );
    if (allHold) new Plans(context, new Separation(context), incumbent).offer(levels.counts());
  });
  return collector.result(0);
}

it("backups give plans that pass the check, and most are the cheapest", { timeout: 60_000 }, () => {
  const tally = { possible: 0, cheapest: 0 };
  const property = fc.property(tinyStanding, (drawn) => {
    const scenario = { ...drawn, threats: drawn.threats?.filter(({ attacks }) => attacks), survive: 1 };
    const best = bruteForceStandingCost(scenario, solver);
    const { cost = Infinity } = planByBackups(scenario);
    expect(cost).toBeGreaterThanOrEqual(best - 1e-6);
    if (best === 0 || best === Infinity) return;
    tally.possible++;
    if (cost <= best + 1e-6) tally.cheapest++;
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
  expect(tally.possible).toBeGreaterThan(15);
  expect(tally.cheapest).toBeGreaterThan(0.8 * tally.possible);
});
