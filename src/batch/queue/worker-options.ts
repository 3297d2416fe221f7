import type { PlanResult } from "../../domain/plan.js";

export interface WorkerOptions {
  /** A redis:// or rediss:// URL. */
  queue: string;
  /** How many scenarios are solved at once. By default, one for each core. */
  threads?: number;
  /** Seconds of silence after which this worker's jobs go to another. It does not limit a solve. */
  lockTime?: number;
  /** Stops the worker, which hands its jobs back to the queue. */
  signal?: AbortSignal;
  onJob?(job: SolvedJob): void;
  /** Hears of the connection: made, lost, back, or unsafely set up. */
  onNotice?(message: string): void;
}

export interface SolvedJob {
  /** The scenario's name in its batch. */
  name: string;
  status: PlanResult["status"] | "failed";
  seconds: number;
  /** Why it failed. */
  message?: string;
}
