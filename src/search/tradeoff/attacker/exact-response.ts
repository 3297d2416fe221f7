import type { Workbench } from "../context.js";
import { leakOf, type Reply } from "../cuts/funnel.js";
import { VIOLATION } from "../cuts/separation.js";
import type { Point } from "../master/defender-model.js";

const LONG_RAIDS = 4;
const LONG_TRIES = 40;
/** A routing that beats the point by this part of all attacks is not worth improving on. */
const CLEARLY = 0.001;

/**
 * Replies that leak more than a whole point allows for. Long raids go first, since the exact attacker is far slower.
 * If there are none, the point has been proved as a plan, as far as `seconds` allowed.
 */
export function challenge({ adversary, archive, arena }: Workbench, point: Point, seconds: number): Reply[] {
  const { quotas, leak } = point;
  const beats = (reply: Reply): boolean => leakOf(reply, quotas) > leak + VIOLATION;
  let reached = 0;
  for (let raid = 0; raid < LONG_RAIDS; raid++) {
    const found = adversary.raid(quotas, leak + VIOLATION, arena.model === "arc-path" ? 5 : LONG_TRIES);
    if (found.some(beats)) return found;
  }
  for (const reply of adversary.recent(50)) reached = Math.max(reached, leakOf(reply, quotas));
  const { strands } = archive.submit(point, seconds, { enough: leak + CLEARLY * arena.totalRate, least: reached });
  return adversary.learn(strands, quotas).filter(beats);
}
