import { priceOverloads } from "../check/cases/link-loads.js";
import { checkedHeadroom } from "../check/headroom/incidents.js";
import { openHeadroomFinder, targetHeadroom } from "../check/headroom/single-attacks.js";
import { Routes } from "../check/routes.js";
import { checkSites } from "../check/sites.js";
import { scenarioFor } from "../domain/carried-input.js";
import { isOpen, threatsOf, wholeRateOf } from "../domain/cases.js";
import type { PlanInput } from "../domain/plan.js";
import type { Headroom, ThreatHeadroom } from "../domain/results/headroom.js";
import type { Scenario } from "../domain/scenario.js";
import { solvedPart } from "../domain/scenario-fields.js";
import type { HeadroomJob, IncidentHeadroom } from "../domain/search.js";
import { runOnThreads } from "../runtime/threads.js";
import { checkOptions, RUN_RULES, type RunOptions, refuse, remainderOf } from "./arguments/options.js";
import { checkOverloads, checkPlacements } from "./arguments/plan.js";
import { checkScenario } from "./arguments/scenario.js";
import { checkScope, type ScopeOptions } from "./arguments/scope.js";

/**
 * The time limit is for attacks that come together: targets and threats with `sources` need none. Aborting gives the
 * factors that are proved so far.
 */
export interface HeadroomOptions extends RunOptions, ScopeOptions {}

/**
 * How many times a plan's filters stop each threat, and what each target is safe against. Only its placements are read,
 * and its overloads where the scenario allows them.
 */
export async function headroom(given: Scenario, plan: PlanInput, options: HeadroomOptions = {}): Promise<Headroom> {
  const started = Date.now();
  const own = checkScenario(given);
  const placements = checkPlacements("plan", plan);
  checkOptions(options, RUN_RULES);
  const run = remainderOf(options);
  const scenario = solvedPart(scenarioFor(own, checkScope(own, options)));
  const misfits = checkSites(scenario, { placements }).faults;
  refuse(misfits.map((fault) => `The plan does not fit the scenario. ${fault} Correct one or the other.`));
  const routes = new Routes(scenario, false);
  const stated = scenario.protect === "links" ? checkOverloads(plan) : [];
  const job = {
    scenario,
    placements,
    overloads: stated.filter((each) => priceOverloads(routes, [each]).faults.length === 0),
  };
  refuse(priceOverloads(routes, job.overloads).faults);

  const targets = targetHeadroom(scenario, job);
  const threats = threatsOf(scenario);
  const found = new Map<string | undefined, ThreatHeadroom>();
  const openHeadroom = openHeadroomFinder(scenario, job);
  for (const threat of threats) if (isOpen(threat)) found.set(threat.id, openHeadroom(threat));
  if (!threats.every(isOpen)) {
    await largestFactors(job, run(), (event) => {
      const set = threats.find(({ id }) => id === event.threat);
      if (set && !isOpen(set)) found.set(set.id, checkedHeadroom(job, set, event));
    });
  }
  return {
    version: 1,
    survive: scenario.survive ?? 0,
    ...(scenario.routing === "igp" && { routing: scenario.routing, failures: scenario.failures ?? 1 }),
    ...(scenario.protect === "links" && { protect: scenario.protect }),
    threats: threats.map((threat) => {
      const { id } = threat;
      return (
        found.get(id) ?? { ...(id !== undefined && { id }), status: "unknown", rate: wholeRateOf(threat), lost: [] }
      );
    }),
    targets,
    stats: { seconds: (Date.now() - started) / 1000 },
  };
}

/** Passes on what the search finds in the time for each set of attacks that come together. It is yet to be checked. */
export async function largestFactors(
  job: HeadroomJob,
  { timeLimit, ...control }: RunOptions & { timeLimit: number },
  onEvent: (found: IncidentHeadroom) => void,
): Promise<void> {
  await runOnThreads({
    task: "headroom",
    input: job,
    threads: 1,
    deadline: Date.now() + 1000 * timeLimit,
    ...control,
    onEvent,
  });
}
