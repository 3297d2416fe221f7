import FlatQueue from "flatqueue";
import { runningFor, type Site } from "../../../domain/instance.js";
import { fitsSite, mixCost } from "../../common/sites/filter-mixes.js";
import { FULL } from "../parameters.js";
import type { Weighting } from "./weighting.js";

/** What a table's mixes hold in one weighting, with the filters that already run. */
interface Column {
  /** By level. */
  capacities: Float64Array;
  /** By level, the most that it or any cheaper level holds. */
  reached: Float64Array;
  /** The level that holds the most. */
  largest: number;
}

/** Some of a site's mixes, as levels of rising cost. Each mix goes with the site's offers. Level 0 adds nothing. */
export class MixTable {
  readonly mixes: number[][];
  readonly costs: Float64Array;
  private readonly columns = new WeakMap<Weighting, Column>();

  /** Every mix worth having that costs less than `reach` must be among `mixes`. */
  constructor(
    private readonly site: Site,
    mixes: number[][],
    readonly reach: number,
  ) {
    const priced = mixes.map((mix) => ({ mix, cost: mixCost(site, mix) })).sort((a, b) => a.cost - b.cost);
    this.mixes = priced.map(({ mix }) => mix);
    this.costs = Float64Array.from(priced, ({ cost }) => cost);
  }

  columnOf(weighting: Weighting): Column {
    const known = this.columns.get(weighting);
    if (known) return known;
    const { site, mixes } = this;
    const capacities = new Float64Array(mixes.length).fill(runningFor(site, weighting.capacities));
    site.offers.forEach(({ filter }, offer) => {
      const each = weighting.capacities[filter];
      for (let level = 0; level < mixes.length; level++) capacities[level] += each * mixes[level][offer];
    });
    const reached = capacities.slice();
    for (let level = 1; level < reached.length; level++) reached[level] = Math.max(reached[level], reached[level - 1]);
    const column = { capacities, reached, largest: capacities.indexOf(reached[reached.length - 1]) };
    this.columns.set(weighting, column);
    return column;
  }
}

/** `useful` is the most of each type that a site can need, by filter index. */
export function cheapestMixes(site: Site, useful: number[]): MixTable {
  const limits = site.offers.map(({ filter }) => useful[filter]);
  const mixes: number[][] = [];
  const queue = new FlatQueue<number[]>();
  queue.push(
    site.offers.map(() => 0),
    0,
  );
  while (queue.length > 0 && mixes.length < FULL.mixTable.mostCheapest) {
    const mix = queue.pop() as number[];
    mixes.push(mix);
    // Adding types in order reaches each mix once.
    for (let offer = Math.max(0, mix.findLastIndex(Boolean)); offer < mix.length; offer++) {
      const grown = mix.with(offer, mix[offer] + 1);
      if (grown[offer] <= limits[offer] && fitsSite(site, grown)) queue.push(grown, mixCost(site, grown));
    }
  }
  return new MixTable(site, mixes, queue.peekValue() ?? Infinity);
}

/** The empty mix, these mixes, and those that differ from any of them by the fewest filters. */
export function mixesAround(site: Site, centres: number[][]): MixTable {
  const all = [site.offers.map(() => 0), ...centres];
  const found = new Map(all.map((mix) => [String(mix), mix]));
  const most = FULL.mixTable.mixesPerWindow * found.size;
  for (const mix of found.values()) {
    for (let offer = 0; offer < mix.length && found.size < most; offer++) {
      for (const count of [mix[offer] - 1, mix[offer] + 1]) {
        const next = mix.with(offer, count);
        if (count >= 0 && fitsSite(site, next)) found.set(String(next), next);
      }
    }
  }
  return new MixTable(site, [...found.values()], 0);
}
