import type { TradeoffContext } from "../context.js";
import { type AttackerResponse, leakOf } from "../cuts/funnel.js";
import { VIOLATION } from "../cuts/separation.js";
import type { DefenderPoint } from "../master/defender-model.js";

const LONG_RUNS = 4;
const LONG_TRIES = 40;
/** A routing that beats the point by this part of all attacks is not worth improving on. */
const CLEARLY = 0.001;

/**
 * Responses that leak more than a point with whole counts allows for. Long heuristic runs go first, since the exact attacker is far slower.
 * If there are none, the point has been proved as a plan, as far as `seconds` allowed.
 */
export function violatedResponses(
  { responsePool, archive, network }: TradeoffContext,
  point: DefenderPoint,
  seconds: number,
): AttackerResponse[] {
  const { quotas, leak } = point;
  const beats = (response: AttackerResponse): boolean => leakOf(response, quotas) > leak + VIOLATION;
  let reached = 0;
  for (let run = 0; run < LONG_RUNS; run++) {
    const found = responsePool.generate(quotas, leak + VIOLATION, network.model === "arc-path" ? 5 : LONG_TRIES);
    if (found.some(beats)) return found;
  }
  for (const response of responsePool.recent(50)) reached = Math.max(reached, leakOf(response, quotas));
  const { pathFlows } = archive.submit(point, seconds, { enough: leak + CLEARLY * network.totalRate, least: reached });
  return responsePool.learn(pathFlows, quotas).filter(beats);
}
