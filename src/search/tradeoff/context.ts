import type { TradeoffModel } from "../../domain/plan.js";
import type { LeakProver } from "../../domain/routing.js";
import type { Scenario } from "../../domain/scenario.js";
import type { Candidate, Channel, PlanEvent, PlanJob } from "../../domain/search.js";
import type { Solver } from "../../solver/solver.js";
import { Random } from "../common/random.js";
import { WorkMeter } from "../common/work-meter.js";
import { Archive } from "./archive.js";
import { Cases, type Problem } from "./cases/cases.js";
import type { QuotaIndex } from "./network/quota-index.js";
import type { ScaledNetwork } from "./network/scaled-network.js";

/** Work that pauses at each `yield`, so that other tasks get their turns. */
export type Steps<Result = void> = Generator<void, Result>;

/** What the searches for one scenario and model share, whatever their goals. */
export interface TradeoffContext {
  /** Those of the first case. Its sites, its units and its lists by cell serve them all. */
  network: ScaledNetwork;
  quotaIndex: QuotaIndex;
  cases: Cases;
  archive: Archive;
  solver: Solver;
  searchFull: Environment["searchFull"];
  random: Random;
  meter: WorkMeter;
  /** For the present goal, which may be one of many. */
  secondsLeft(): number;
  /** For the whole job. A plan's proof takes a part of this, so that it can outlast a short goal. */
  secondsInAll(): number;
}

export interface Environment {
  solver: Solver;
  /** The exact attacker, which the search may use but shares no code with. */
  proverFor(threat: { scenario: Scenario }): LeakProver;
  /** The search for full protection, whose plans leak nothing. */
  searchFull(job: PlanJob, channel: Channel<PlanEvent>): void;
  seed: number;
  secondsLeft(): number;
  onPlan(candidate: Candidate): void;
}

/** Each thread of a job draws other numbers. */
export function seedOf(
  { seed = 0 }: { seed?: number },
  { thread, threads }: { thread: number; threads: number },
): number {
  return seed * threads + thread;
}

/** The archive starts with the plan that places nothing, at a rough leak, so there is a plan at once. */
export function createContext(problem: Problem, model: TradeoffModel, environment: Environment): TradeoffContext {
  const random = new Random(environment.seed);
  const meter = new WorkMeter(environment.solver);
  const cases = new Cases(problem, model, environment.proverFor, random, meter);
  const archive = new Archive(cases, environment.onPlan);
  archive.submit({ counts: new Map(), quotas: [] }, 0);
  return {
    network: cases.all[0].network,
    quotaIndex: cases.all[0].quotaIndex,
    cases,
    archive,
    solver: environment.solver,
    searchFull: environment.searchFull,
    random,
    meter,
    secondsLeft: environment.secondsLeft,
    secondsInAll: environment.secondsLeft,
  };
}
