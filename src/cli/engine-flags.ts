// How the command tunes V8 for batches and workers. These flags must be set before a thread starts.
import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";
import { setThreadFlags } from "../runtime/threads.js";

/** Half of a thread's young generation, which V8 would let grow to 16 MiB or more. */
const SEMI_SPACE_MIB = 4;

/** By default a heap widens the longer it is used, though no more is live. */
const LEVEL_HEAPS = [
  `--min-semi-space-size=${SEMI_SPACE_MIB}`,
  `--max-semi-space-size=${SEMI_SPACE_MIB}`,
  // The old generation is collected after this percentage of the growth that V8 would allow it.
  "--incremental-marking-hard-trigger=15",
];

/** With every core solving, V8's helpers only take turns with the solves, and each thread optimises its own code. */
const FEWER_HELPERS = [
  "--no-parallel-scavenge",
  ...(process.versions.node.startsWith("20.") ? ["--interrupt-budget=600000"] : []),
];

/** Optimising the solver's largest functions takes 30 MiB that malloc keeps, so it is done at the start or never. */
const SOLVER_OPTIMISED_EARLY = [
  "--wasm-tiering-budget=50000000",
  "--wasm-num-compilation-tasks=1",
  "--no-wasm-loop-unrolling",
];
const SOLVER_NEVER_OPTIMISED = ["--no-wasm-tier-up", "--no-wasm-dynamic-tiering"];

/** Keeps memory level. `leansOnSolver` is for work that spends most of its time inside HiGHS. */
export function tuneForManySolves({ leansOnSolver }: { leansOnSolver: boolean }): void {
  setThreadFlags([]);
  const solverFlags = leansOnSolver ? SOLVER_OPTIMISED_EARLY : SOLVER_NEVER_OPTIMISED;
  for (const flag of [...LEVEL_HEAPS, ...FEWER_HELPERS, ...solverFlags]) setFlagsFromString(flag);
  // The main thread's heap was set up before these flags, so it can only be told to stop growing.
  new PerformanceObserver(freezeGrownHeap).observe({ type: "gc" });
  // V8 forgets that, for the whole process, whenever it sets up a thread's heap.
  process.on("worker", (thread) => thread.once("online", freezeGrownHeap));
}

function freezeGrownHeap(): void {
  const young = getHeapSpaceStatistics().find((space) => space.space_name === "new_space");
  if (young && young.space_size > SEMI_SPACE_MIB * 2 ** 20) setFlagsFromString("--semi-space-growth-factor=1");
}
