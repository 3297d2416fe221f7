import { Queue, Worker } from "bullmq";
import type { Redis } from "ioredis";
import type { Task } from "../job.js";
import { QUEUE_NAME, QUEUE_OPTIONS } from "./connection.js";

/** A scenario that has been in the hands of this many dying workers is taken to be what kills them. */
export const MOST_LOST_WORKERS = 3;
const STALL_CHECK_MS = 500;
/** The results of a submitter that never came back are dropped when a job ends this much later. */
const UNCLAIMED = { age: 7 * 24 * 3600 };

const JOB_STATES = ["wait", "active", "completed", "failed"] as const;
const BOOKKEEPING = ["meta", "id", "events", "marker", "stalled", "stalled-check"];

/** One script, so that no other batch can add a job between the test and the deletion. */
const DELETE_IF_EMPTY = `
  if redis.call("EXISTS", unpack(KEYS, 1, ${JOB_STATES.length})) == 0 then
    redis.call("DEL", unpack(KEYS, ${JOB_STATES.length + 1}))
  end`;

/** A worker's return value as JSON, or BullMQ's reason for giving up on the job. */
export type WorkerReply = { returned: string | null; failedReason: string | null };

/** One batch's jobs in Redis. Every batch shares the one queue, and its ids start with a mark of its own. */
export class JobQueue {
  readonly #redis: Redis;
  readonly #mark: string;
  readonly #queue: Queue;
  readonly #stallChecker: Worker;

  constructor(redis: Redis, batchId: string) {
    this.#redis = redis;
    this.#mark = `${batchId}-`;
    const options = { ...QUEUE_OPTIONS, connection: redis };
    this.#queue = new Queue(QUEUE_NAME, { ...options, skipMetasUpdate: true });
    // It takes no jobs, and only requeues those of dead workers. That check writes keys, so workers leave it to us.
    const stalls = { stalledInterval: STALL_CHECK_MS, maxStalledCount: MOST_LOST_WORKERS - 1 };
    this.#stallChecker = new Worker(QUEUE_NAME, null, { ...options, ...stalls });
    // A fault that matters also fails one of the calls below.
    this.#queue.on("error", () => {});
    this.#stallChecker.on("error", () => {});
  }

  async watchForDeadWorkers(): Promise<void> {
    await this.#stallChecker.startStalledCheckTimer();
  }

  /** Does nothing if the job is there already, in any state. */
  async post(id: string, { name, job }: Task): Promise<void> {
    await this.#queue.add(name, job, { jobId: this.#mark + id, removeOnComplete: UNCLAIMED, removeOnFail: UNCLAIMED });
  }

  async has(id: string): Promise<boolean> {
    return (await this.#redis.exists(this.#key(id))) > 0;
  }

  finished(): Promise<string[]> {
    return this.#idsIn(["completed", "failed"]);
  }

  /** How many jobs of any batch are being solved. */
  busyWorkers(): Promise<number> {
    return this.#redis.llen(this.#queue.toKey("active"));
  }

  /** Reads only these fields, since the whole job would bring its scenario back too. */
  async reply(id: string): Promise<WorkerReply> {
    const [returned, failedReason] = await this.#redis.hmget(this.#key(id), "returnvalue", "failedReason");
    return { returned, failedReason };
  }

  /** A worker that holds the job finds its lock gone, and stops. */
  async remove(id: string): Promise<void> {
    while ((await this.#queue.remove(this.#mark + id)) === 0) await this.#redis.del(`${this.#key(id)}:lock`);
  }

  /** BullMQ copies every result to a stream of events, which nothing here reads. */
  async dropEvents(): Promise<void> {
    await this.#redis.del(this.#queue.toKey("events"));
  }

  /** Removes all of the batch's jobs, even those of a run that was killed, and the queue itself if it is then empty. */
  async clear(): Promise<void> {
    await this.#stallChecker.close(true);
    await Promise.all((await this.#idsIn([...JOB_STATES])).map((id) => this.remove(id)));
    await this.dropEvents();
    const keys = [...JOB_STATES, ...BOOKKEEPING].map((name) => this.#queue.toKey(name));
    await this.#redis.eval(DELETE_IF_EMPTY, keys.length, ...keys);
  }

  async close(): Promise<void> {
    await Promise.all([this.#stallChecker.close(true), this.#queue.close()]);
  }

  async #idsIn(states: (typeof JOB_STATES)[number][]): Promise<string[]> {
    const ids = await this.#queue.getRanges(states, 0, -1);
    return ids.filter((id) => id.startsWith(this.#mark)).map((id) => id.slice(this.#mark.length));
  }

  #key(id: string): string {
    return this.#queue.toKey(this.#mark + id);
  }
}
