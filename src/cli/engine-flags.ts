// How the command tunes V8. The library leaves its host's flags alone.
import { setFlagsFromString } from "node:v8";

/** By default V8 optimises much of the solver at once. That takes a core for seconds, and holds up the exit until it is done. */
const FOR_ONE_SOLVE = ["--wasm-tiering-budget=1000000000"];

const NURSERY_STAYS = "--semi-space-growth-factor=1";

/** By default V8 takes more memory the longer a process has run, though no more is live. */
const FOR_MANY_SOLVES = [
  // Each thread's young generation would grow to 48 MB. This thread's heap is set up already, and can only be told not to grow.
  "--min-semi-space-size=4",
  "--max-semi-space-size=4",
  NURSERY_STAYS,
  // The old generation is collected after this percentage of the growth that V8 would allow it.
  "--incremental-marking-hard-trigger=15",
  // Optimising the solver's largest functions takes 30 MB that malloc keeps. Many solves repay it, so it is done early,
  // one function at a time, and without unrolling their loops again.
  "--wasm-tiering-budget=50000000",
  "--wasm-num-compilation-tasks=1",
  "--no-wasm-loop-unrolling",
];

/** Call this before any thread starts. */
export function tuneEngine(command: string): void {
  const solvesMany = command === "batch" || command === "worker";
  for (const flag of solvesMany ? FOR_MANY_SOLVES : FOR_ONE_SOLVE) setFlagsFromString(flag);
  // V8 resets this flag, for the whole process, whenever it sets up a thread's heap.
  if (solvesMany) process.on("worker", (thread) => thread.once("online", () => setFlagsFromString(NURSERY_STAYS)));
}
