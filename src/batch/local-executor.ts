import { type Executor, solveJob } from "./job.js";
import { Semaphore } from "./semaphore.js";

/** How many results may wait for a slow disk before solving waits too. */
const MOST_UNWRITTEN = 8;

/** Solves one job on each of `threads` cores. */
export function localExecutor(threads: number, signal: AbortSignal): Executor {
  const cores = new Semaphore(threads);
  const unkept = new Semaphore(threads + MOST_UNWRITTEN);
  const running = new Set<Promise<void>>();
  return {
    async room() {
      await Promise.all([cores.whenFree(), unkept.whenFree()]);
    },
    start({ job }, keep) {
      const done = unkept.run(async () => {
        const outcome = await cores.run(() => solveJob(job, signal));
        // A search that was cut short is not the answer that was asked for.
        if (!signal.aborted) await keep(outcome);
        running.delete(done);
      });
      running.add(done);
    },
    async finish() {
      await Promise.all(running);
    },
    async close() {},
  };
}
