// How the command tunes V8. The library leaves its host's flags alone.
import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";

/** By default V8 optimises much of the solver at once. That takes a core for seconds, and holds up the exit until it is done. */
const FOR_ONE_SOLVE = ["--wasm-tiering-budget=1000000000"];

/** Half of a thread's young generation. V8 would let it grow to 16 MiB or more. */
const SEMI_SPACE_MIB = 4;

/** By default V8 takes more memory the longer a process has run, though no more is live. */
const FOR_MANY_SOLVES = [
  `--min-semi-space-size=${SEMI_SPACE_MIB}`,
  `--max-semi-space-size=${SEMI_SPACE_MIB}`,
  // The old generation is collected after this percentage of the growth that V8 would allow it.
  "--incremental-marking-hard-trigger=15",
  // Optimising the solver's largest functions takes 30 MB that malloc keeps. Many solves repay it, so it is done early,
  // one function at a time, and without unrolling their loops again.
  "--wasm-tiering-budget=50000000",
  "--wasm-num-compilation-tasks=1",
  "--no-wasm-loop-unrolling",
  // With every core solving, V8's helpers only take turns with the solves, and each thread optimises its own code.
  "--no-parallel-scavenge",
  ...(process.versions.node.startsWith("20.") ? ["--interrupt-budget=600000"] : []),
];

/** Call this before any thread starts. */
export function tuneEngine(command: string): void {
  const solvesMany = command === "batch" || command === "worker";
  for (const flag of solvesMany ? FOR_MANY_SOLVES : FOR_ONE_SOLVE) setFlagsFromString(flag);
  if (solvesMany) limitOwnYoungGeneration();
}

/** The main thread's heap was set up before the flags, so it can only be told to stop growing. */
function limitOwnYoungGeneration(): void {
  const stopIfGrown = (): void => {
    const young = getHeapSpaceStatistics().find((space) => space.space_name === "new_space");
    if (young && young.space_size > SEMI_SPACE_MIB * 2 ** 20) setFlagsFromString("--semi-space-growth-factor=1");
  };
  new PerformanceObserver(stopIfGrown).observe({ type: "gc" });
  // V8 resets that flag, for the whole process, whenever it sets up a thread's heap.
  process.on("worker", (thread) => thread.once("online", stopIfGrown));
}
