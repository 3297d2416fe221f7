import { hasCases } from "../../../domain/cases.js";
import { sharesTime } from "../../../domain/packets.js";
import { KILOBIT } from "../../../domain/tolerances.js";
import type { TradeoffContext } from "../context.js";
import { VIOLATION } from "../cuts/separation.js";
import { type AttackerResponse, leakOf } from "../funnels/funnel.js";
import type { DefenderPoint } from "../master/defender-model.js";
import { PARAMETERS } from "../parameters.js";
import type { ResponsePool } from "./response-pool.js";

/**
 * Responses that leak more than a point with whole counts allows for. Long heuristic runs go first, since the exact
 * attacker is far slower. If there are none, the point is now a plan, but `isStopped` says if some may have been missed.
 */
export function violatedResponses(
  { cases, archive, network }: TradeoffContext,
  point: DefenderPoint,
  seconds: number,
): { pool: ResponsePool; responses: AttackerResponse[]; isStopped?: boolean } {
  const { quotas, leak } = point;
  const beats = (response: AttackerResponse): boolean => leakOf(response, quotas) > leak + VIOLATION;
  const admitted = cases.at(quotas).filter((each) => cases.admit(each, quotas, leak + VIOLATION));
  for (let run = 0; run < Math.max(PARAMETERS.responses.longRuns, admitted.length); run++) {
    const pool = admitted[run % admitted.length].responsePool;
    const responses = pool.generate(
      quotas,
      leak + VIOLATION,
      network.model === "arc-path" ? 5 : PARAMETERS.reroutings.long,
    );
    if (responses.some(beats)) return { pool, responses };
  }
  let reached = 0;
  const [[{ responsePool }], { scenario }] = [admitted, cases.problem];
  // Known responses give the attacker a floor, but only where the plan's quotas are exactly the point's.
  const known = !hasCases(scenario) && !sharesTime(scenario) ? responsePool.recent(50) : [];
  for (const response of known) reached = Math.max(reached, leakOf(response, quotas));
  const worst = archive.submit(point, seconds, {
    enough: leak + PARAMETERS.responses.clearly * network.totalRate,
    least: reached,
  });
  const { of, pathFlows } = worst;
  const responses = of.responsePool.learn(pathFlows).filter(beats);
  of.hasQuotas ||= responses.length > 0;
  const isStopped = worst.leak > Math.max(worst.reached, Math.max(reached, leak) * network.rateUnit) + KILOBIT;
  return { pool: of.responsePool, responses, isStopped };
}
