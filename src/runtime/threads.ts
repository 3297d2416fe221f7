import { createRequire } from "node:module";
import { MessageChannel, type MessagePort, Worker } from "node:worker_threads";
import { type Fault, InputError, LimitError } from "../domain/errors.js";

export type TaskName = "full" | "tradeoff" | "assess" | "frontier";

export interface Assignment {
  task: TaskName;
  input: unknown;
  lane: number;
  lanes: number;
  /** In milliseconds since the epoch. */
  deadline: number;
  /** Carries the other lanes' events. */
  inbox: MessagePort;
}

export type ThreadMessage<Event> =
  | { type: "event"; event: Event }
  | { type: "done"; seconds: number; reusable: boolean }
  | { type: "failed"; name: string; message: string; stack?: string; faults?: Fault[] };

export interface Job<Event> {
  task: TaskName;
  input: unknown;
  lanes: number;
  /** In milliseconds since the epoch. */
  deadline: number;
  signal?: AbortSignal;
  onEvent(event: Event): void;
  /** Asked after each event once other lanes have joined: together they may hold an answer that none holds alone. */
  isSettled?(): boolean;
  /** How many milliseconds the caller needs after the threads stop. */
  timeToFinish?(): number;
}

/** A job that ends sooner than this would lose more to starting helper threads than it gained. */
const HELPER_DELAY_MS = 350;
/** Searches are told to stop a little early, since a thread that returns can be kept, with all that V8 has compiled in it. */
const WIND_DOWN = { share: 0.05, mostMs: 50 };
const IDLE_LIFETIME_MS = 10_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const idle = new Map<Worker, NodeJS.Timeout>();

/** Starts loading the solver, so that it is ready by the time the input has been read. */
export function warmUp(): void {
  if (idle.size === 0) release(spawn());
}

/**
 * Runs a task off the main thread until lane 0 returns, the deadline passes or the signal aborts.
 * The solver overruns its own time limit, so the last two kill the threads.
 * Resolves with lane 0's working time if it returned with time to spare.
 */
export function runOnThreads<Event>(job: Job<Event>): Promise<{ solveSeconds?: number }> {
  if (job.signal?.aborted || job.deadline <= Date.now()) return Promise.resolve({});
  return new Promise((resolve, reject) => {
    const running = new Map<Worker, MessagePort>();
    const history: Event[] = [];
    const searchUntil = job.deadline - Math.min(WIND_DOWN.mostMs, WIND_DOWN.share * (job.deadline - Date.now()));
    const stop = (): void => end(() => resolve({}));
    const timeLeft = (): number => job.deadline - Date.now() - (job.timeToFinish?.() ?? 0);
    const stopLater = (): NodeJS.Timeout => setTimeout(stop, Math.max(0, Math.min(LONGEST_TIMER_MS, timeLeft())));
    let deadlineTimer = stopLater();
    let started = 0;
    const helperTimer = setTimeout(() => {
      for (let lane = 1; lane < job.lanes; lane++) start(lane);
      history.length = 0;
    }, HELPER_DELAY_MS);
    job.signal?.addEventListener("abort", stop);

    function retire(worker: Worker, reusable: boolean): void {
      running.get(worker)?.close();
      running.delete(worker);
      for (const name of ["message", "error", "exit"]) worker.removeAllListeners(name);
      worker.on("error", () => {});
      if (reusable) release(worker);
      else void worker.terminate();
    }

    function end(settle: () => void): void {
      clearTimeout(deadlineTimer);
      clearTimeout(helperTimer);
      job.signal?.removeEventListener("abort", stop);
      for (const worker of [...running.keys()]) retire(worker, false);
      settle();
    }

    function hear(worker: Worker, lane: number, message: ThreadMessage<Event>): void {
      if (message.type === "failed") throw rebuildError(message);
      if (message.type === "done") {
        retire(worker, message.reusable);
        if (lane === 0) end(() => resolve(Date.now() < searchUntil ? { solveSeconds: message.seconds } : {}));
        return;
      }
      if (started < job.lanes) history.push(message.event);
      for (const [other, port] of running) if (other !== worker) port.postMessage(message.event);
      job.onEvent(message.event);
      clearTimeout(deadlineTimer);
      if (timeLeft() <= 0 || (started > 1 && job.isSettled?.())) stop();
      else deadlineTimer = stopLater();
    }

    function start(lane: number): void {
      const worker = acquire();
      const { port1, port2: inbox } = new MessageChannel();
      running.set(worker, port1);
      started++;
      worker.on("message", (message: ThreadMessage<Event>) => {
        try {
          hear(worker, lane, message);
        } catch (error) {
          end(() => reject(error));
        }
      });
      worker.on("error", (cause) => end(() => reject(new Error(`The solver crashed: ${cause.message}`, { cause }))));
      worker.on("exit", (code) => end(() => reject(new Error(`The solver's thread ended early, with code ${code}.`))));
      for (const event of history) port1.postMessage(event);
      const { task, input, lanes } = job;
      worker.postMessage({ task, input, lane, lanes, deadline: searchUntil, inbox } satisfies Assignment, [inbox]);
    }
    start(0);
  });
}

function spawn(): Worker {
  // The caller's own flags, such as --input-type, need not be valid for a thread.
  const worker = new Worker(createRequire(import.meta.url).resolve("#dist/solver-thread.cjs"), { execArgv: [] });
  return worker.on("error", () => {});
}

function acquire(): Worker {
  for (const [worker, timer] of idle) {
    clearTimeout(timer);
    idle.delete(worker);
    worker.ref();
    return worker;
  }
  return spawn();
}

/** Keeps a thread for the next job, without keeping the process alive. */
function release(worker: Worker): void {
  const close = (): void => {
    if (idle.delete(worker)) void worker.terminate();
  };
  idle.set(worker, setTimeout(close, IDLE_LIFETIME_MS).unref());
  worker.once("exit", () => idle.delete(worker));
  worker.unref();
}

function rebuildError({ name, message, stack, faults }: ThreadMessage<never> & { type: "failed" }): Error {
  if (faults) return new InputError(faults);
  if (name === "LimitError") return new LimitError(message);
  const prefix = name === "RuntimeError" ? "The solver crashed, perhaps for want of memory: " : "";
  return Object.assign(new Error(prefix + message), { stack: prefix + stack });
}
