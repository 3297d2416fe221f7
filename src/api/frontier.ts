import { availableParallelism } from "node:os";
import { DEFAULT_FRONTIER_POINTS, DEFAULT_THREADS, DEFAULT_TIME_LIMIT } from "../domain/defaults.js";
import { LimitError } from "../domain/errors.js";
import { costOf } from "../domain/placements.js";
import { gapOf, hasPlan, type Plan, type PlanInput, type TradeoffModel } from "../domain/plan.js";
import type { Frontier } from "../domain/results/assessment.js";
import type { Scenario } from "../domain/scenario.js";
import type { Candidate, FrontierEvent, FrontierJob } from "../domain/search.js";
import { isWithinBudget, KILOBIT, OPTIMAL_GAP } from "../domain/tolerances.js";
import type { ThreadPool } from "../runtime/pool-handle.js";
import { runOnThreads } from "../runtime/threads.js";
import { paretoFront } from "../search/common/pareto.js";
import { checkOptions, type Rule, TRADEOFF_MODEL } from "./arguments/options.js";
import { checkScenario } from "./arguments/scenario.js";
import { checkScope } from "./arguments/scope.js";
import { carriedWarnings, planJob, type ScopeOptions } from "./plan-options.js";
import { FrontierBounds, wellSpread } from "./results/frontier-points.js";
import { ResultCollector } from "./results/result-collector.js";

export interface FrontierOptions extends ScopeOptions {
  /** The default is `pooled`. */
  model?: TradeoffModel;
  /** The most plans to give, the two ends included. The default is 9. */
  points?: number;
  /** In seconds, for all the points together. The default is 60. */
  timeLimit?: number;
  /** Leave a point once its gap is proved to be at most this fraction. The default is 0. */
  gap?: number;
  /** The most cores to use. The default is two, where there are two. */
  threads?: number;
  /** Filters that already run. They stay, use their resources and cost nothing more. */
  existing?: PlanInput;
  /** Of the random choices. The default is 0. */
  seed?: number;
  pool?: ThreadPool;
  /** Aborting ends the search with the plans found so far. */
  signal?: AbortSignal;
}

type Priced = Candidate & { cost: number };

const MOST_POINTS = 1000;
const POINTS: Rule = {
  name: "The number of points",
  holds: (value) => typeof value === "number" && Number.isInteger(value) && value >= 2 && value <= MOST_POINTS,
  remedy: `Give a whole number from 2 to ${MOST_POINTS}.`,
};

/** Plans from nothing placed to the least leak, each with the least leak that its cost could buy as its bound. */
export async function frontier(given: Scenario, options: FrontierOptions = {}): Promise<Frontier> {
  const started = performance.now();
  const whole = checkScenario(given);
  checkOptions(options, { model: TRADEOFF_MODEL, points: POINTS });
  const {
    model = "pooled",
    points = DEFAULT_FRONTIER_POINTS,
    timeLimit = DEFAULT_TIME_LIMIT,
    threads = DEFAULT_THREADS,
    gap,
    existing,
    signal,
    seed,
    pool,
  } = options;
  const scope = checkScope(whole, options);
  const job = planJob(whole, { ...scope, model, timeLimit, threads, gap, existing, signal, seed, pool });
  const { scenario } = job;

  let plans: Priced[] = [];
  const bounds = new FrontierBounds();
  const { solveSeconds } = await runOnThreads<FrontierEvent>({
    task: "frontier",
    input: { scenario, existing: job.existing, model, points, gap: job.gap, seed: job.seed } satisfies FrontierJob,
    threads: Math.min(2, threads, availableParallelism()),
    deadline: Date.now() + 1000 * timeLimit,
    signal,
    pool,
    onEvent(event) {
      bounds.record(event);
      if (event.type !== "candidate") return;
      plans = undominated([...plans, { ...event.candidate, cost: costOf(scenario, event.candidate.added) }]);
    },
  });
  if (plans.length === 0) throw new LimitError("The search was stopped before it had a plan. Raise `timeLimit`.");

  const seconds = Math.round(performance.now() - started) / 1000;
  const complete = solveSeconds !== undefined;
  const worthShowing = complete ? settled(plans, bounds, job.gap) : plans;
  const checked = wellSpread(worthShowing, points).flatMap((candidate): Plan[] => {
    const goal = { kind: "budget", value: candidate.cost } as const;
    const collector = new ResultCollector({ ...job, goal }, options.existing !== undefined);
    collector.record({ type: "candidate", candidate });
    collector.record({ type: "bound", bound: bounds.leakBound(candidate) });
    collector.record(bounds.costBound(candidate));
    const result = collector.result(undefined);
    return hasPlan(result) ? [{ ...result, stats: { seconds } }] : [];
  });
  const warnings = carriedWarnings(whole, { ...options, model });
  return {
    version: 1,
    model,
    ...job.scope,
    points: checked.map((point) => ({ ...point, ...warnings })),
    complete,
    bounds: bounds.staircase(),
    stats: { seconds },
    ...warnings,
  };
}

/** By rising cost. A dearer plan must leak less by an amount that quotas can express. */
function undominated(plans: Priced[]): Priced[] {
  return paretoFront(
    plans,
    ({ cost }) => cost,
    ({ leak }) => leak,
    KILOBIT / 2,
  );
}

/** The plans that a search which ran to its end has worked on. The others are only what it met on the way. */
function settled(plans: Priced[], bounds: FrontierBounds, gap: number): Priced[] {
  const answers = new Set(
    [...bounds.budgets.keys()].map((budget) => plans.findLast(({ cost }) => isWithinBudget(cost, budget))),
  );
  return plans.filter(
    (plan) => answers.has(plan) || gapOf(plan.cost, bounds.costBound(plan).bound) <= Math.max(gap, OPTIMAL_GAP),
  );
}
