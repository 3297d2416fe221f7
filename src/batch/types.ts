import type { GoalOptions } from "../api/arguments/options.js";
import type { ScopeOptions } from "../api/plan-options.js";
import type { Method, Model, PlanInput, PlanResult } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";

/** The path of a scenario or of a folder of them, or a scenario with the name for its plan. */
export type BatchInput = string | { name: string; scenario: Scenario };

export interface BatchOptions extends GoalOptions, ScopeOptions {
  /** The folder for the plans and summary.csv. It is created if need be. */
  out: string;
  /** Aims all of a scenario's attacks and threats at every node in turn, or at each of those listed by id or label. */
  eachTarget?: boolean | string[];
  /** Solves each scenario once for each factor, with the bits and packets of its attacks and threats multiplied by it. */
  scale?: number[];
  /** A redis:// or rediss:// URL whose workers do the solving. */
  queue?: string;
  model?: Model;
  method?: Method;
  /** Seconds for each scenario. */
  timeLimit?: number;
  gap?: number;
  maxRoutes?: number;
  seed?: number;
  /** How many scenarios are solved at once or, with a queue, how many plans are checked at once. */
  threads?: number;
  /** Filters that already run: a plan, or the path of one. */
  existing?: PlanInput | string;
  /** Stops the batch. It still resolves, with what is left marked `not-run`. */
  signal?: AbortSignal;
  onProgress?(progress: BatchProgress): void;
  /** Hears of the queue's state: no worker, a lost connection, an unsafe setting. */
  onNotice?(message: string): void;
}

export interface BatchProgress {
  /** The scenario that has just ended. */
  row: BatchRow;
  done: number;
  /** With every node as a target, this is an estimate until the last file is read. */
  total: number;
  secondsLeft?: number;
}

export interface BatchRow {
  name: string;
  file?: string;
  target?: string;
  targetLabel?: string;
  scale?: number;
  /** How many threats are planned for, and how many lost sites. Only where the scenario or the options speak of either. */
  threats?: number;
  survive?: 0 | 1;
  /** `rejected` is a worker's answer that failed its check. */
  status: PlanResult["status"] | "bad-input" | "limit" | "rejected" | "crashed" | "not-run";
  /** 0 for an answer, an infeasible one included. */
  exitCode: number;
  cost?: number;
  leak?: number;
  objective?: number;
  bound?: number;
  gap?: number;
  /** Where the objective is the leak, as in the plan. */
  costGap?: number;
  /** Where links are protected: the sum of the plan's overloads, in Mbps. */
  overload?: number;
  /** How many filters the plan runs, and at how many sites. */
  filters?: number;
  sites?: number;
  seconds?: number;
  /** The name of the result's file in the output folder. */
  plan?: string;
  /** Why there is no plan. */
  message?: string;
  /** The threat and the lost sites for which there is none. */
  failingThreat?: string;
  failingLoss?: string[];
  /** The links that no plan keeps clear. */
  failingLinks?: { from: string; to: string }[];
  warnings?: string[];
  /** Set where an earlier run's result was kept. */
  reused?: true;
}

/** What is known of a row before it is solved. */
export type Heading = Pick<BatchRow, "name" | "file" | "target" | "targetLabel" | "scale" | "threats" | "survive">;

export interface SiteReliance {
  node: string;
  label?: string;
  /** How many plans run a filter here. */
  plans: number;
  /** The most filters that any one of them runs here. */
  mostFilters: number;
}

export interface BatchResult {
  /** One for each scenario, in the order of the inputs. */
  rows: BatchRow[];
  /** The most relied on first. */
  sites: SiteReliance[];
  /** The highest of the rows'. */
  exitCode: number;
  seconds: number;
}
