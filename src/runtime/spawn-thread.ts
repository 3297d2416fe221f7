import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";

/**
 * V8 flags for a process that solves once. By default V8 checks all of the solver before it starts, and soon optimises
 * much of it, which takes a core for seconds and holds up the exit.
 */
export const ONE_SOLVE_FLAGS = ["--wasm-lazy-validation", "--wasm-tiering-budget=1000000000"];

/** The thread sets `flags` itself, once it is up: any change of flags voids the compiled code that Node starts from. */
export function spawnThread(flags: string[]): Worker {
  const file = createRequire(import.meta.url).resolve("#dist/solver-thread.cjs");
  // The caller's own flags, such as --input-type, need not be valid for a thread.
  return new Worker(file, { execArgv: [], workerData: { flags } }).on("error", () => {});
}
