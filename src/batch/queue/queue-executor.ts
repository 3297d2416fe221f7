import { hostname } from "node:os";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "../../domain/errors.js";
import { digest, type Executor, type JobOutcome, type Task } from "../job.js";
import { Semaphore } from "../semaphore.js";
import { checkReply } from "./check-reply.js";
import { type Connection, connect, within } from "./connection.js";
import { JobQueue } from "./job-queue.js";

export interface QueueExecutorOptions {
  queue: string;
  out: string;
  threads: number;
  signal: AbortSignal;
  onNotice?(message: string): void;
}

interface Pending {
  task: Task;
  keep(outcome: JobOutcome): Promise<void>;
  state: "posting" | "posted" | "checking";
}

const POLL_MS = 100;
const UPKEEP_MS = 1000;
const IDLE_UPKEEPS_BEFORE_NOTICE = 2;
const CLEAR_SECONDS = 5;
/** Nodes and links in the scenarios that are out, beyond which only the busy workers get one more each. */
const LARGE_BACKLOG = 500_000;

export async function queueExecutor(options: QueueExecutorOptions): Promise<Executor> {
  return new QueueExecutor(await connect(options.queue, options.onNotice), options);
}

/**
 * Keeps a short backlog of jobs in Redis, and asks what has become of them. It relies on no event, since one may be
 * missed in an outage: a job is posted again if Redis has lost it, and removed only once its result is on disk.
 */
class QueueExecutor implements Executor {
  readonly #connection: Connection;
  readonly #options: QueueExecutorOptions;
  readonly #jobs: JobQueue;
  readonly #checks: Semaphore;
  readonly #pending = new Map<string, Pending>();
  readonly #writing = new Set<Promise<void>>();
  readonly #closing = new AbortController();
  #backlogSize = 0;
  #busyWorkers = 0;
  #idleUpkeeps = 0;
  #failure?: InputError;
  #wake = (): void => {};

  constructor(connection: Connection, options: QueueExecutorOptions) {
    this.#connection = connection;
    this.#options = options;
    // A run after a crash gets the same ids, and so finds the jobs that it left.
    this.#jobs = new JobQueue(connection.redis, digest(hostname(), resolve(options.out)).slice(0, 16));
    this.#checks = new Semaphore(options.threads);
    options.signal.addEventListener("abort", () => this.#wake(), { once: true });
    this.#inBackground(this.#poll());
  }

  room(): Promise<void> {
    return this.#until(() => {
      const wanted = this.#backlogSize > LARGE_BACKLOG ? 2 + 2 * this.#busyWorkers : 32 + 16 * this.#busyWorkers;
      return this.#pending.size < wanted;
    });
  }

  start(task: Task, keep: (outcome: JobOutcome) => Promise<void>): void {
    const id = digest(task.name, task.fingerprint, task.job.timeLimit);
    const pending: Pending = { task, keep, state: "posting" };
    this.#pending.set(id, pending);
    this.#backlogSize += sizeOf(task);
    this.#inBackground(this.#post(id, pending));
  }

  finish(): Promise<void> {
    return this.#until(() => this.#pending.size === 0);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.all(this.#writing);
    const { redis, shown } = this.#connection;
    if (redis.status !== "ready" || !(await within(CLEAR_SECONDS, this.#jobs.clear()))) {
      this.#options.onNotice?.(`Jobs may be left in Redis at ${shown}. Running the batch again removes them.`);
    }
    await within(1, this.#jobs.close());
    redis.disconnect();
  }

  async #until(holds: () => boolean): Promise<void> {
    while (!this.#failure && !this.#options.signal.aborted && !holds()) {
      await new Promise<void>((wake) => {
        this.#wake = wake;
      });
    }
    if (this.#failure) throw this.#failure;
  }

  #inBackground(work: Promise<void>): void {
    work.catch((error) => {
      if (this.#closing.signal.aborted) return;
      this.#failure ??= new InputError(`${this.#connection.explain(error)} Then run the batch again to resume it.`);
      this.#wake();
    });
  }

  async #post(id: string, pending: Pending): Promise<void> {
    if (this.#closing.signal.aborted) return;
    pending.state = "posting";
    await this.#jobs.post(id, pending.task);
    pending.state = "posted";
  }

  async #poll(): Promise<void> {
    await this.#jobs.watchForDeadWorkers();
    for (let lastUpkeep = performance.now(); ; ) {
      const [finished, busyWorkers] = await Promise.all([this.#jobs.finished(), this.#jobs.busyWorkers()]);
      this.#busyWorkers = busyWorkers;
      const ours = finished.filter((id) => this.#pending.get(id)?.state === "posted");
      for (const id of ours) this.#inBackground(this.#collect(id, this.#pending.get(id) as Pending));
      if (busyWorkers > 0 || ours.length > 0) this.#idleUpkeeps = 0;
      if (performance.now() - lastUpkeep > UPKEEP_MS) {
        await this.#upkeep();
        lastUpkeep = performance.now();
      }
      this.#wake();
      await sleep(POLL_MS, undefined, { signal: this.#closing.signal });
    }
  }

  async #upkeep(): Promise<void> {
    const posted = [...this.#pending].filter(([, { state }]) => state === "posted");
    if (posted.length > 0 && ++this.#idleUpkeeps === IDLE_UPKEEPS_BEFORE_NOTICE) {
      const { shown } = this.#connection;
      this.#options.onNotice?.(`Waiting for a worker at ${shown}. Start one with "scrubplan worker --queue URL".`);
    }
    const repostIfLost = async ([id, pending]: [string, Pending]): Promise<void> => {
      if (!(await this.#jobs.has(id))) await this.#post(id, pending);
    };
    await Promise.all([this.#jobs.dropEvents(), ...posted.map(repostIfLost)]);
  }

  async #collect(id: string, pending: Pending): Promise<void> {
    pending.state = "checking";
    const reply = await this.#jobs.reply(id);
    if (reply.returned === null && reply.failedReason === null) return this.#post(id, pending);
    const { signal } = this.#options;
    const outcome = await this.#checks.run(() => checkReply(pending.task.job, reply, signal));
    if (signal.aborted || this.#closing.signal.aborted) return;
    const kept = pending.keep(outcome);
    this.#writing.add(kept);
    await kept.finally(() => this.#writing.delete(kept));
    this.#inBackground(this.#jobs.remove(id));
    this.#pending.delete(id);
    this.#backlogSize -= sizeOf(pending.task);
    this.#wake();
  }
}

function sizeOf({ job: { scenario } }: Task): number {
  return scenario.nodes.length + scenario.links.length + scenario.attacks.length;
}
