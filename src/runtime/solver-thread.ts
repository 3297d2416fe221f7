// The entry point of a solver thread: it takes one assignment at a time from threads.ts.
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { InputError } from "../domain/errors.js";
import type { Channel } from "../domain/search.js";
import { loadSolver } from "../solver/highs.js";
import type { Solver } from "../solver/solver.js";
import { withConfirmedReasons } from "./confirmed-reasons.js";
import type { Assignment, TaskName, ThreadMessage } from "./threads.js";

type ThreadTask = (input: never, solver: Solver, channel: Channel<never>) => void;

const TASKS: Record<TaskName, () => Promise<ThreadTask>> = {
  full: async () => withConfirmedReasons((await import("../search/full/search.js")).searchFullProtection),
  standing: async () => withConfirmedReasons((await import("../search/standing/search.js")).searchStanding),
  tradeoff: async () => (await import("./tradeoff-tasks.js")).planTask,
  assess: async () => (await import("./assess-task.js")).assessTask,
  frontier: async () => (await import("./tradeoff-tasks.js")).frontierTask,
  allocate: async () => (await import("../search/full/allocate.js")).allocate,
  headroom: async () => (await import("../search/standing/headroom.js")).searchHeadroom,
};

/** WebAssembly memory never shrinks, so a thread that a large run has grown past this is not kept. */
const REUSABLE_UNDER_BYTES = 128 * 2 ** 20;

for (const flag of workerData.flags) setFlagsFromString(flag);
const solverLoading = loadSolver();

function post(message: ThreadMessage<unknown>): void {
  parentPort?.postMessage(message);
}

parentPort?.on("message", async ({ task, input, thread, threads, deadline, inbox }: Assignment) => {
  const channel: Channel<never> = {
    thread,
    threads,
    secondsLeft: () => (deadline - Date.now()) / 1000,
    send: (event) => post({ type: "event", event }),
    wait: () => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10),
    receive() {
      const events: never[] = [];
      for (let next = receiveMessageOnPort(inbox); next; next = receiveMessageOnPort(inbox)) {
        events.push(next.message as never);
      }
      return events;
    },
  };
  try {
    const [run, solver] = await Promise.all([TASKS[task](), solverLoading]);
    const started = performance.now();
    run(input as never, solver, channel);
    const seconds = Math.round(10 * (performance.now() - started)) / 10_000;
    const { total_heap_size: heap, external_memory: solverMemory } = getHeapStatistics();
    post({ type: "done", seconds, reusable: heap + solverMemory < REUSABLE_UNDER_BYTES });
  } catch (thrown) {
    const error = thrown instanceof Error ? thrown : new Error(String(thrown));
    const faults = error instanceof InputError ? error.faults : undefined;
    post({ type: "failed", name: error.name, message: error.message, stack: error.stack, faults });
  } finally {
    inbox.close();
  }
});
