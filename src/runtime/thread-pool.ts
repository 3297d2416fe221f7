import type { Worker } from "node:worker_threads";
import type { ThreadPool } from "./pool-handle.js";
import { spawnThread } from "./spawn-thread.js";

const IDLE_LIFETIME_MS = 10_000;

/** The library leaves its host's V8 flags alone, so only the command sets any. */
let threadFlags: string[] = [];

export function setThreadFlags(flags: string[]): void {
  threadFlags = flags;
}

/** A pool of a given size keeps that many threads ready. One of no limit starts them on demand, and lets idle ones go. */
export class Pool implements ThreadPool {
  closed = false;
  readonly #idle = new Map<Worker, NodeJS.Timeout | undefined>();
  readonly #busy = new Set<Worker>();
  /** Threads that only help, each with the function that makes its run give it back. */
  readonly #helpers = new Map<Worker, () => void>();
  readonly #waiting = new Set<(thread: Worker) => void>();

  constructor(readonly size = Infinity) {
    this.#fill();
  }

  /** Calls `use` with a thread as soon as there is one, if need be in place of another run's helper. */
  request(use: (thread: Worker) => void): void {
    const [recall] = this.#helpers.values();
    if (this.#busy.size < this.size) use(this.#take());
    else {
      this.#waiting.add(use);
      recall?.();
    }
  }

  cancel(use: (thread: Worker) => void): void {
    this.#waiting.delete(use);
  }

  /** A thread for work that can be dropped, if one is free. */
  lend(recall: (thread: Worker) => void): Worker | undefined {
    if (this.#busy.size >= this.size) return undefined;
    const thread = this.#take();
    this.#helpers.set(thread, () => recall(thread));
    return thread;
  }

  /** A thread that is not `reusable` is killed, whatever it is doing. */
  release(thread: Worker, reusable: boolean): void {
    this.#busy.delete(thread);
    this.#helpers.delete(thread);
    if (reusable && !this.closed) this.#keep(thread);
    else void thread.terminate();
    const [next] = this.#waiting;
    if (next && this.#waiting.delete(next)) next(this.#take());
    this.#fill();
  }

  /** Starts loading the solver, or keeps a thread that has, so that it is ready by the time the input has been read. */
  warmUp(thread?: Worker): void {
    if (this.#idle.size === 0) this.#keep(thread ?? spawnThread(threadFlags));
  }

  close(): void {
    this.closed = true;
    for (const thread of this.#idle.keys()) this.#drop(thread);
  }

  #take(): Worker {
    const [thread = spawnThread(threadFlags)] = this.#idle.keys();
    clearTimeout(this.#idle.get(thread));
    this.#idle.delete(thread);
    this.#busy.add(thread);
    thread.removeAllListeners("exit").ref();
    return thread;
  }

  #keep(thread: Worker): void {
    const expiry = this.size < Infinity ? undefined : setTimeout(() => this.#drop(thread), IDLE_LIFETIME_MS).unref();
    this.#idle.set(thread, expiry);
    thread.once("exit", () => this.#idle.delete(thread)).unref();
  }

  #drop(thread: Worker): void {
    if (this.#idle.delete(thread)) void thread.terminate();
  }

  #fill(): void {
    if (this.closed || this.size === Infinity) return;
    while (this.#idle.size + this.#busy.size < this.size) this.#keep(spawnThread(threadFlags));
  }
}

/** For calls that name no pool. */
export const sharedPool = new Pool();
