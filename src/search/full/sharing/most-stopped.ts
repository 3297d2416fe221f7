import { type Site, siteFor } from "../../../domain/instance.js";
import type { Solver } from "../../../solver/solver.js";
import { largestMix } from "../../common/sites/filter-mixes.js";

/**
 * For each site, the most that it can stop of one kind of traffic alone, or at least `demand`.
 * `stopped` is what one filter stops of it, by filter index. Exact: proofs rest on it.
 */
export function mostByNode(sites: Site[], stopped: number[], demand: number, solver: Solver): Float64Array {
  const byRoom = new Map<string, number>();
  return Float64Array.from(sites, (site) => {
    const own = siteFor(site, stopped);
    const offers = own.offers.filter(({ capacity }) => capacity > 0);
    if (offers.length === 0) return own.running;
    const added = byRoom.get(String(site.room)) ?? largestMix({ ...own, offers }, demand, solver).capacity;
    byRoom.set(String(site.room), added);
    return own.running + added;
  });
}
