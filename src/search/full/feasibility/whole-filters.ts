import { quotasOf } from "../../common/barriers/allocation.js";
import { roundedMix } from "../../common/sites/filter-mixes.js";
import { loadsByKind } from "../../common/sites/time-share.js";
import type { MixFinder } from "../sharing/mix-finder.js";
import { fitsSite } from "../sharing/mix-table.js";
import { COUNT_TOLERANCE, type Feasibility, type FeasibilityLp, type Overflow } from "./feasibility-lp.js";

/** A count of one offer at a site whose load no whole mix is known to hold. */
interface Choice {
  node: number;
  offer: number;
  count: number;
}

/**
 * Decides whether attacks fit in whole filters that share their time, by depth-first branching on the program's counts.
 * An overflow holds whatever the counts at sites that it does not name, so branches on those are not tried again.
 * Its shortfall is then only a floor. Undefined if `goOn` stops the search.
 */
export function fitWholeFilters(
  program: FeasibilityLp,
  finder: MixFinder,
  attacks: number[],
  goOn: () => boolean,
): Feasibility | undefined {
  const { model, session, sites } = program;
  const { instance } = finder;
  /** By node, how many overflows have named it. Those named most are settled first. */
  const failures = new Map<number, number>();

  function search(): Feasibility | undefined {
    const relaxed = goOn() ? program.fitWhile(attacks, goOn) : undefined;
    if (!relaxed) return undefined;
    if (!relaxed.fits) {
      for (const node of relaxed.sites) failures.set(node, 1 + (failures.get(node) ?? 0));
      return relaxed;
    }
    const loads = [...loadsByKind(instance.kinds, quotasOf(relaxed.allocation))];
    loads.sort(([a], [b]) => (failures.get(b) ?? 0) - (failures.get(a) ?? 0));
    const mixes = new Map<number, number[]>();
    for (const [node, own] of loads) {
      const counts = countsAt(node);
      const mix = finder.cheapest(node, own, roundedMix(instance.sites[node], counts)?.counts);
      const distances = counts.map((count) => Math.abs(count - Math.round(count)));
      const offer = distances.indexOf(Math.max(...distances));
      if (!mix && distances[offer] > COUNT_TOLERANCE) return branch({ node, offer, count: counts[offer] });
      mixes.set(node, mix ?? counts.map(Math.round));
    }
    return { ...relaxed, mixes };
  }

  function countsAt(node: number): number[] {
    return (sites.counts.get(node) ?? []).map((variable) => {
      const { lower, upper } = model.variables[variable];
      return Math.max(lower, Math.min(upper, program.values[variable]));
    });
  }

  function branch({ node, offer, count }: Choice): Feasibility | undefined {
    const variables = sites.counts.get(node) ?? [];
    const { lower, upper } = model.variables[variables[offer]];
    const least = variables.map((variable) => model.variables[variable].lower).with(offer, Math.ceil(count));
    const sides = [[lower, Math.floor(count)]];
    if (fitsSite(instance.sites[node], least)) sides.push([Math.ceil(count), upper]);
    const overflows: Overflow[] = [];
    for (const [from, to] of count % 1 < 0.5 ? sides : sides.reverse()) {
      session.setBounds(variables[offer], from, to);
      const result = search();
      session.setBounds(variables[offer], lower, upper);
      if (result?.fits !== false || !result.sites.includes(node)) return result;
      overflows.push(result);
    }
    const union = (field: "attacks" | "sites"): number[] =>
      [...new Set(overflows.flatMap((overflow) => overflow[field]))].sort((a, b) => a - b);
    const shortfall = Math.min(...overflows.map((overflow) => overflow.shortfall));
    return { fits: false, shortfall, attacks: union("attacks"), sites: union("sites") };
  }

  return search();
}
