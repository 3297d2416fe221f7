import { destinationKey } from "../domain/packets.js";
import type { LimitTraffic, SiteAck, SiteLimit } from "../domain/site-protocol.js";

export interface Limit extends SiteLimit {
  filter: string;
  /** The rate that this agent answers for: one filter's part, or the whole site's. */
  mbps: number;
}

export type Skipped = NonNullable<SiteAck["skipped"]>[number];

export interface Outcome {
  /** The limits that are not in force, or not wholly. */
  skipped: Skipped[];
  traffic?: LimitTraffic[];
}

export interface Driver {
  /**
   * Puts these limits in force in place of all others, or throws. It is called again at each heartbeat, and then repairs
   * whatever has changed behind its back. `lifetime` is the seconds that the limits have left.
   */
  enforce(limits: Limit[], lifetime: number): Promise<Outcome>;
}

export function skip({ target, vector }: Pick<Limit, "target" | "vector">, reason: string): Skipped {
  return { target, vector, reason };
}

/** One for each target and vector. Filter types that share a limit each list it, with the same rate for the site. */
export function distinct(limits: Limit[]): Limit[] {
  return [...new Map(limits.map((limit) => [destinationKey(limit), limit])).values()];
}
