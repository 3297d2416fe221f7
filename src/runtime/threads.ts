import { MessageChannel, type MessagePort, type Worker } from "node:worker_threads";
import { type Fault, InputError, LimitError } from "../domain/errors.js";
import type { ThreadPool } from "./pool-handle.js";
import { type Pool, sharedPool } from "./thread-pool.js";

export { setThreadFlags } from "./thread-pool.js";

export type TaskName = "full" | "standing" | "tradeoff" | "assess" | "frontier" | "headroom" | "allocate";

export interface Assignment {
  task: TaskName;
  input: unknown;
  thread: number;
  threads: number;
  /** In milliseconds since the epoch. */
  deadline: number;
  /** Carries the other threads' events. */
  inbox: MessagePort;
}

export type ThreadMessage<Event> =
  | { type: "event"; event: Event }
  | { type: "done"; seconds: number; reusable: boolean }
  | { type: "failed"; name: string; message: string; stack?: string; faults?: Fault[] };

export interface ThreadRun<Event> {
  task: TaskName;
  input: unknown;
  threads: number;
  /** In milliseconds since the epoch. */
  deadline: number;
  signal?: AbortSignal;
  /** The wait for one of its threads counts toward the deadline. */
  pool?: ThreadPool;
  onEvent(event: Event): void;
  /** Asked after each event once other threads have joined: together they may hold an answer that none holds alone. */
  isSettled?(): boolean;
  /** How many milliseconds the caller needs after the threads stop. */
  timeToFinish?(): number;
}

/** A run that ends sooner than this would lose more to starting helper threads than it gained. */
const HELPER_DELAY_MS = 350;
/** Searches are told to stop a little early, since a thread that returns can be kept, with all that V8 has compiled in it. */
const WIND_DOWN = { share: 0.05, mostMs: 50 };
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function warmUp(thread?: Worker): void {
  sharedPool.warmUp(thread);
}

/**
 * Runs a task off the main thread until thread 0 returns, the deadline passes or the signal aborts.
 * The solver overruns its own time limit, so the last two kill the threads.
 * Resolves with thread 0's working time if it returned with time to spare.
 */
export function runOnThreads<Event>(run: ThreadRun<Event>): Promise<{ solveSeconds?: number }> {
  if (run.signal?.aborted || run.deadline <= Date.now()) return Promise.resolve({});
  return new Promise((resolve, reject) => {
    const pool = (run.pool as Pool | undefined) ?? sharedPool;
    const running = new Map<Worker, MessagePort>();
    const history: Event[] = [];
    const searchUntil = run.deadline - Math.min(WIND_DOWN.mostMs, WIND_DOWN.share * (run.deadline - Date.now()));
    const stop = (): void => end(() => resolve({}));
    const timeLeft = (): number => run.deadline - Date.now() - (run.timeToFinish?.() ?? 0);
    const stopLater = (): NodeJS.Timeout => setTimeout(stop, Math.max(0, Math.min(LONGEST_TIMER_MS, timeLeft())));
    let deadlineTimer = stopLater();
    let started = 0;
    let awaitsHelpers = run.threads > 1;
    let helperTimer: NodeJS.Timeout | undefined;
    run.signal?.addEventListener("abort", stop);

    function retire(worker: Worker, reusable: boolean): void {
      running.get(worker)?.close();
      running.delete(worker);
      for (const name of ["message", "error", "exit"]) worker.removeAllListeners(name);
      worker.on("error", () => {});
      pool.release(worker, reusable);
    }

    function end(settle: () => void): void {
      clearTimeout(deadlineTimer);
      clearTimeout(helperTimer);
      pool.cancel(lead);
      run.signal?.removeEventListener("abort", stop);
      for (const worker of [...running.keys()]) retire(worker, false);
      settle();
    }

    function hear(worker: Worker, thread: number, message: ThreadMessage<Event>): void {
      if (message.type === "failed") throw rebuildError(message);
      if (message.type === "done") {
        retire(worker, message.reusable);
        if (thread === 0) end(() => resolve(Date.now() < searchUntil ? { solveSeconds: message.seconds } : {}));
        return;
      }
      if (awaitsHelpers) history.push(message.event);
      for (const [other, port] of running) if (other !== worker) port.postMessage(message.event);
      run.onEvent(message.event);
      clearTimeout(deadlineTimer);
      if (timeLeft() <= 0 || (started > 1 && run.isSettled?.())) stop();
      else deadlineTimer = stopLater();
    }

    function lead(worker: Worker): void {
      helperTimer = setTimeout(startHelpers, HELPER_DELAY_MS);
      start(worker, 0);
    }

    function startHelpers(): void {
      for (let thread = 1; thread < run.threads; thread++) {
        const worker = pool.lend((helper) => retire(helper, false));
        if (worker) start(worker, thread);
      }
      awaitsHelpers = false;
      history.length = 0;
    }

    function start(worker: Worker, thread: number): void {
      const { port1, port2: inbox } = new MessageChannel();
      running.set(worker, port1);
      started++;
      worker.on("message", (message: ThreadMessage<Event>) => {
        try {
          hear(worker, thread, message);
        } catch (error) {
          end(() => reject(error));
        }
      });
      worker.on("error", (cause) => end(() => reject(new Error(`The solver crashed: ${cause.message}`, { cause }))));
      worker.on("exit", (code) => end(() => reject(new Error(`The solver's thread ended early, with code ${code}.`))));
      for (const event of history) port1.postMessage(event);
      const { task, input, threads } = run;
      worker.postMessage({ task, input, thread, threads, deadline: searchUntil, inbox } satisfies Assignment, [inbox]);
    }
    pool.request(lead);
  });
}

function rebuildError({ name, message, stack, faults }: ThreadMessage<never> & { type: "failed" }): Error {
  if (faults) return new InputError(faults);
  if (name === "LimitError") return new LimitError(message);
  const prefix = name === "RuntimeError" ? "The solver crashed, perhaps for want of memory: " : "";
  return Object.assign(new Error(prefix + message), { stack: prefix + stack });
}
