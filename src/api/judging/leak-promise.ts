import { allowedLeak } from "../../check/tolerances.js";
import type { Assessment } from "../../domain/results/assessment.js";
import { formatRate } from "../../domain/text/format.js";

export type LeakFinding = { state: "proved" | "open" } | { state: "broken"; fault: string };

/** What an assessment says of a promised leak. It is `open` where time ran out between the routing and the bound. */
export function judgePromise(promised: number, { leak, reached }: Pick<Assessment, "leak" | "reached">): LeakFinding {
  const allowed = allowedLeak(promised);
  if (reached <= allowed) return { state: leak <= allowed ? "proved" : "open" };
  const fault = `The plan promises a leak of at most ${formatRate(promised)}, but ${formatRate(reached)} can get through.`;
  return { state: "broken", fault };
}
