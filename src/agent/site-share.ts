import type { SiteLimits } from "../domain/site-protocol.js";
import { distinct, type Limit, type Skipped, skip } from "./driver.js";

/** The limits that fall to one filter of the type `only`, or without it to the whole site. */
export function shareOf({ filters }: SiteLimits, only?: string): { limits: Limit[]; skipped: Skipped[] } {
  // A type is not listed while none of its agents is heard.
  const own = filters.filter(({ filter }) => only === undefined || filter === only);
  const all = own.flatMap(({ filter, limits }) =>
    limits.map((limit) => ({ filter, ...limit, mbps: only === undefined ? limit.siteMbps : limit.replicaMbps })),
  );
  const reason = "It has no address to filter. Give the target prefixes in the scenario.";
  return {
    limits: all.filter(({ prefixes }) => prefixes.length > 0),
    skipped: distinct(all.filter(({ prefixes }) => prefixes.length === 0)).map((limit) => skip(limit, reason)),
  };
}
