import { quoted } from "../domain/numerals.js";
import type { SiteLimits } from "../domain/site-protocol.js";
import { distinct, type Limit, type Skipped, skip } from "./driver.js";

/** The limits that fall to one filter of the type `only`, or without it to the whole site. */
export function shareOf({ filters }: SiteLimits, only?: string): { limits: Limit[]; skipped: Skipped[] } {
  const own = filters.filter(({ filter }) => only === undefined || filter === only);
  if (only !== undefined && own.length === 0) {
    throw new Error(`The service knows of no filter ${quoted(only)} at this site. Check --filter.`);
  }
  const all = own.flatMap(({ filter, limits }) =>
    limits.map((limit) => ({ filter, ...limit, mbps: only === undefined ? limit.siteMbps : limit.replicaMbps })),
  );
  const reason = "It has no address to filter. Give the target prefixes in the scenario.";
  return {
    limits: all.filter(({ prefixes }) => prefixes.length > 0),
    skipped: distinct(all.filter(({ prefixes }) => prefixes.length === 0)).map((limit) => skip(limit, reason)),
  };
}
