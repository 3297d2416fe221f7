// Which limits a driver that knows packets only by their headers may enforce.

import { quoted } from "../../domain/text/numerals.js";
import type { AlsoDrop } from "../../read/agent-settings.js";
import { VECTORS, type Vector } from "../../read/flows/packets/vectors.js";
import { distinct, type Limit, type Skipped, skip } from "../driver.js";

/** These protocols have no business between networks. Every other signature also matches legitimate traffic. */
const HARMLESS: Vector[] = ["cldap", "memcached", "ssdp"];

/** A limit with the vectors whose packets it drops. */
export interface Match {
  limit: Limit;
  vectors: Vector[];
}

export function isIPv6(prefix: string): boolean {
  return prefix.includes(":");
}

export function matchesOf(limits: Limit[], alsoDrop: AlsoDrop): { matches: Match[]; skipped: Skipped[] } {
  const [matches, skipped]: [Match[], Skipped[]] = [[], []];
  for (const limit of distinct(limits)) {
    const { vector, exceptVectors = [] } = limit;
    const vectors = VECTORS.filter((each) => (vector === undefined ? !exceptVectors.includes(each) : each === vector));
    const reason = refusalOf(vector, alsoDrop);
    if (reason) skipped.push(skip(limit, reason));
    else matches.push({ limit, vectors });
  }
  return { matches, skipped };
}

function refusalOf(vector: string | undefined, alsoDrop: AlsoDrop): string | undefined {
  const known = VECTORS.find((each) => each === vector);
  if (vector !== undefined && !known) {
    return `${quoted(vector)} has no signature. Give the alert one of the vectors ${VECTORS.join(", ")}.`;
  }
  if (alsoDrop.includes("all") || (known && [...HARMLESS, ...alsoDrop].includes(known))) return undefined;
  return known
    ? `The signature of ${known} also matches legitimate traffic. To drop it, start the agent with --also-drop ${known}.`
    : "Without a vector, all traffic to the target would be dropped. Give the alert a vector, or start the agent with --also-drop all.";
}
