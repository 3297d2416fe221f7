import type { Scenario } from "../../domain/scenario.js";
import { NamePattern } from "./name-pattern.js";

/** The usual places of a site in a router's name, the likeliest first. */
const PATTERNS = ["(*)-*", "(*)_*", "*.(*).*", "(*).*", "*.(*)", "*-(*)-*", "*-(*)", "*_(*)"];
/** Words that group routers by their job, and not by their place. */
const ROLE = /^(core|edge|agg|access|border|spine|leaf|router|rtr|node|sw|gw|bb|asbr|abr|[a-e]?r|rr|[cp]e|p|)\d*$/i;
/** A few odd names, such as a route reflector's, do not spoil a pattern. */
const LEAST_SHARE = 0.8;

/** A pattern for `network.sites` that the routers' names suggest, and the sites that it makes. */
export function suggestSites({ nodes }: Scenario): { pattern: string; sites: string[] } | undefined {
  const routers = nodes.filter(({ transit }) => !transit);
  for (const pattern of PATTERNS) {
    const compiled = new NamePattern(pattern);
    const parts = routers.flatMap(({ id }) => compiled.partOf(id)?.toLowerCase() ?? []);
    const places = parts.filter((part) => /^\p{L}/u.test(part) && !ROLE.test(part));
    const sites = [...new Set(places)];
    if (places.length >= LEAST_SHARE * routers.length && sites.length > 1 && sites.length < places.length)
      return { pattern, sites };
  }
  return undefined;
}
