// The words for headroom that the terminal and the report share.

import type { TargetHeadroom } from "../domain/results/headroom.js";
import { formatNumber } from "../domain/text/format.js";

export const OWN_ATTACKS = "(own attacks)";

export const LIMIT_WORDS = { bits: "bits", packets: "packets", vector: "no filter for its vector" };

/** The traffic for which a target's figure holds. The size is rounded up, as it does not hold for smaller packets. */
export function trafficWords({ vector, packetSize }: Pick<TargetHeadroom, "vector" | "packetSize">): string {
  const size = packetSize !== undefined && `, packets ≥ ${formatNumber(Math.ceil(Number(packetSize.toFixed(6))))} B`;
  return (vector ?? "any vector") + (size || "");
}
