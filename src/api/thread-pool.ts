import { availableParallelism } from "node:os";
import type { ThreadPool } from "../runtime/pool-handle.js";
import { Pool } from "../runtime/thread-pool.js";
import { checkOptions, wholeFrom } from "./arguments/options.js";

export interface ThreadPoolOptions {
  /** The default is one thread for each core. */
  size?: number;
}

/** Starts solver threads and keeps them warm. Calls that are given the pool wait their turn for one. */
export function threadPool(options: ThreadPoolOptions = {}): ThreadPool {
  checkOptions(options, { size: wholeFrom(1, 1024) });
  return new Pool(options.size ?? availableParallelism());
}
