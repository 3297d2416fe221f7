import type { Job as QueuedJob } from "bullmq";
import type { Redis } from "ioredis";
import { QUEUE_NAME, QUEUE_OPTIONS } from "./connection.js";

const RENEWALS_PER_LOCK = 4;

/**
 * BullMQ's own renewal gives up once a lock has run out, and then counts the worker as dead. This takes the job back
 * unless another worker has started it, and either way takes that death off the job's count.
 * In a job's hash, "ats" counts its starts, "stc" its stalls, and "defa" marks it to be failed.
 */
const RENEW = `
  local job, lock, active, wait, stalled = unpack(KEYS)
  local id, token, duration, start = ARGV[1], ARGV[2], ARGV[3], tonumber(ARGV[4])
  if redis.call("GET", lock) ~= token then
    local starts = tonumber(redis.call("HGET", job, "ats")) or 0
    if starts < start or (starts == start and redis.call("EXISTS", lock) == 1) then return 0 end
    if starts > start or redis.call("LREM", active, 1, id) == 0 then
      redis.call("HINCRBY", job, "stc", -1)
      redis.call("HDEL", job, "defa")
      if starts > start or redis.call("LREM", wait, 1, id) == 0 then return 0 end
    end
    redis.call("LPUSH", active, id)
  end
  redis.call("SET", lock, token, "PX", duration)
  redis.call("SREM", stalled, id)
  return 1`;

/** Keeps a job for the worker that solves it, even through an outage of Redis that outlasts the lock. */
export class JobLock {
  readonly #redis: Redis;
  readonly #keys: string[];
  readonly #args: (string | number)[];
  readonly #lost = new AbortController();
  readonly #timer: NodeJS.Timeout;
  #renewal?: Promise<void>;

  constructor(redis: Redis, { id = "", attemptsStarted }: QueuedJob, token: string, milliseconds: number) {
    this.#redis = redis;
    this.#keys = [id, `${id}:lock`, "active", "wait", "stalled"].map(
      (name) => `${QUEUE_OPTIONS.prefix}:${QUEUE_NAME}:${name}`,
    );
    this.#args = [id, token, milliseconds, attemptsStarted];
    this.#timer = setInterval(() => this.#renew(), milliseconds / RENEWALS_PER_LOCK);
  }

  /** Aborts when the job is withdrawn, given to another worker or abandoned. */
  get signal(): AbortSignal {
    return this.#lost.signal;
  }

  abandon(): void {
    clearInterval(this.#timer);
    this.#lost.abort();
  }

  /** Waits out an outage, since Redis refuses a result whose lock has run out. */
  async stopRenewing(): Promise<void> {
    clearInterval(this.#timer);
    if (this.signal.aborted) return;
    if (this.#redis.status !== "ready") this.#renew();
    await this.#renewal;
  }

  #renew(): void {
    this.#renewal ??= this.#redis
      .eval(RENEW, this.#keys.length, ...this.#keys, ...this.#args)
      .then((held) => (held ? undefined : this.abandon()))
      // The next renewal tries again, and a refusal that lasts also fails the worker's own commands.
      .catch(() => {})
      .finally(() => {
        this.#renewal = undefined;
      });
  }
}
