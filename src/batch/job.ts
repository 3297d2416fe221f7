import { createHash } from "node:crypto";
import { plan } from "../api/plan.js";
import type { CarriedInput, Scope } from "../domain/carried-input.js";
import { EXIT, exitCodeOf } from "../domain/errors.js";
import type { Goal, Method, Model, Placement, PlanResult } from "../domain/plan.js";
import type { Scenario } from "../domain/scenario.js";
import type { EveryField } from "../domain/scenario-fields.js";

export interface JobSettings extends Scope {
  model: Model;
  method: Method;
  goal?: Goal;
  gap: number;
  maxRoutes?: number;
  seed?: number;
}

/** All that one solve depends on. It names no file, so it means the same on every machine. */
export interface Job {
  version: 1;
  scenario: Scenario;
  settings: JobSettings;
  existing?: Placement[];
  timeLimit: number;
}

/** Why a scenario has no result, with the exit code that `plan` or `verify` would have given. */
export interface Failure {
  exitCode: number;
  message: string;
}

export type JobOutcome = { result: PlanResult } | { failure: Failure };

export interface Task {
  name: string;
  job: Job;
  fingerprint: string;
  /** What its result's file carries. No solve depends on it. */
  carried: CarriedInput;
}

/** Solves a batch's jobs, on this machine's cores, or a queue's workers. */
export interface Executor {
  /** Resolves when there is room for another task or the batch is stopped. Rejects if the executor cannot go on. */
  room(): Promise<void>;
  /** Calls `keep` once with the task's outcome, unless the batch is stopped first. */
  start(task: Task, keep: (outcome: JobOutcome) => Promise<void>): void;
  /** Resolves when every task is kept or the batch is stopped. */
  finish(): Promise<void>;
  close(): Promise<void>;
}

/** The result with `carried` in place of whatever input it carries. */
export function carrying<Result extends object>(result: Result, carried: CarriedInput): Result {
  const none: EveryField<CarriedInput> = {
    attacks: undefined,
    leftOutShare: undefined,
    warnings: undefined,
    threats: undefined,
    survive: undefined,
    routing: undefined,
    failures: undefined,
    protect: undefined,
    linkPenalty: undefined,
  };
  return { ...result, ...none, ...carried };
}

export function digest(...parts: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 32);
}

/** The time limit is left out, because a proved answer does not depend on it. */
export function fingerprintOf({ version, scenario, settings, existing }: Job): string {
  return digest(version, scenario, settings, existing);
}

export async function solveJob(
  { scenario, settings, existing, timeLimit }: Job,
  signal?: AbortSignal,
): Promise<JobOutcome> {
  try {
    const running = existing && { placements: existing };
    return { result: await plan(scenario, { ...settings, existing: running, timeLimit, threads: 1, signal }) };
  } catch (error) {
    return { failure: failureOf(error) };
  }
}

export function failureOf(error: unknown): Failure {
  const exitCode = exitCodeOf(error);
  if (!(error instanceof Error)) return { exitCode, message: String(error) };
  return { exitCode, message: (exitCode === EXIT.bug && error.stack) || error.message };
}
