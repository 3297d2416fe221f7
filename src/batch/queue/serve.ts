import { availableParallelism } from "node:os";
import { type Job as QueuedJob, WaitingError, Worker } from "bullmq";
import { CALLBACK, COUNT, checkOptions, type Rule, SIGNAL } from "../../api/arguments/options.js";
import { InputError } from "../../domain/errors.js";
import { warmUp } from "../../runtime/threads.js";
import { failureOf, type JobOutcome, solveJob } from "../job.js";
import { checkJob } from "./check-job.js";
import { connect, QUEUE_NAME, QUEUE_OPTIONS, within } from "./connection.js";
import { JobLock } from "./job-lock.js";
import type { WorkerOptions } from "./worker-options.js";

const HAND_BACK_SECONDS = 3;
/** Refusals that trying again will not cure. */
const LOCKED_OUT = /WRONGPASS|NOAUTH|NOPERM|READONLY/;

const RULES: Record<string, Rule> = {
  threads: COUNT,
  lockTime: {
    name: "The lock time",
    holds: (value) => typeof value === "number" && value >= 1 && value <= 86_400,
    remedy: "Give a number of seconds from 1 to 86400.",
  },
  signal: SIGNAL,
  onJob: CALLBACK,
  onNotice: CALLBACK,
};

export async function serve(options: WorkerOptions): Promise<{ jobs: number }> {
  checkOptions(options ?? {}, RULES);
  const { queue, threads = availableParallelism(), lockTime = 30, signal, onJob, onNotice } = options ?? {};
  const { redis, shown, explain } = await connect(queue, onNotice);
  warmUp();
  const lockDuration = Math.round(lockTime * 1000);
  const locks = new Set<JobLock>();
  let jobs = 0;
  let stopping = false;

  async function take(job: QueuedJob, token = ""): Promise<JobOutcome> {
    const started = performance.now();
    const lock = new JobLock(redis, job, token, lockDuration);
    locks.add(lock);
    const outcome = stopping ? undefined : await attempt(job.data, lock.signal);
    await lock.stopRenewing();
    locks.delete(lock);
    if (!outcome || lock.signal.aborted) {
      // Where the lock is lost this fails, and the job is no longer ours to hand back.
      await job.moveToWait(token).catch(() => {});
      throw new WaitingError();
    }
    jobs++;
    const ending =
      "result" in outcome
        ? { status: outcome.result.status }
        : { status: "failed" as const, message: outcome.failure.message };
    onJob?.({ name: job.name, seconds: (performance.now() - started) / 1000, ...ending });
    return outcome;
  }

  const taker = new Worker(QUEUE_NAME, take, {
    ...QUEUE_OPTIONS,
    connection: redis,
    concurrency: threads,
    lockDuration,
    skipLockRenewal: true,
    skipStalledCheck: true,
  });
  onNotice?.(`Solving the scenarios queued at ${shown}, ${threads} at a time.`);

  let stop = (): void => {};
  try {
    await new Promise<void>((resolve, reject) => {
      stop = resolve;
      if (signal?.aborted) resolve();
      signal?.addEventListener("abort", stop);
      let lastRefusal: string | undefined;
      taker.on("error", (error) => {
        if (LOCKED_OUT.test(error.message)) reject(new InputError(explain(error)));
        // The connection reports its own outages, and a lost lock needs no word.
        else if (error.name === "ReplyError" && error.message !== lastRefusal) {
          lastRefusal = error.message;
          onNotice?.(explain(error));
        }
      });
    });
    return { jobs };
  } finally {
    signal?.removeEventListener("abort", stop);
    stopping = true;
    // Closing first keeps the jobs that are handed back from being taken again.
    const closed = taker.close();
    for (const lock of locks) lock.abandon();
    if (redis.status === "ready") await within(HAND_BACK_SECONDS, closed);
    redis.disconnect();
  }
}

async function attempt(data: unknown, signal?: AbortSignal): Promise<JobOutcome> {
  try {
    return await solveJob(checkJob(data), signal);
  } catch (error) {
    return { failure: failureOf(error) };
  }
}
