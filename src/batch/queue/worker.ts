import type { WorkerOptions } from "./worker-options.js";

/** Solves a queue's scenarios until the signal aborts, and resolves with how many it answered. */
export async function worker(options: WorkerOptions): Promise<{ jobs: number }> {
  const { serve } = await import("./serve.js");
  return serve(options);
}
