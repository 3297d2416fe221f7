import { linkAt, type SharingInstance, type Site, siteFor } from "../../../domain/instance.js";
import { LOAD_SLACK } from "../../../domain/tolerances.js";
import { fitsSite, mixCost } from "../../common/sites/filter-mixes.js";
import { lowestPrices } from "../../common/sites/prices.js";
import { countsWith, holdsAll, type Loads, shareTime } from "../../common/sites/time-share.js";
import { FULL } from "../parameters.js";
import { cheapestMixes, type MixTable, mixesAround } from "./mix-table.js";
import { SiteFilling } from "./site-filling.js";
import { areAlike, type Weighting, weightedLoad, weightingAgainst, weightingAt, weightingByTime } from "./weighting.js";

/**
 * Finds cheap filters for a site's loads, where filters share their time. Weightings rule out most mixes at a glance,
 * sharing out the time decides, and each failure gives a new weighting. It may miss a mix, so no proof rests on it.
 */
export class MixFinder {
  /** The first weighs traffic by what it costs to stop. */
  readonly common: Weighting[];
  /** By node, the sites with their capacities in that first weighting. */
  readonly weightedSites: Site[];
  private readonly own = new Map<number, Weighting[]>();
  private readonly tableByNode: MixTable[] = [];
  private readonly tableByKind = new Map<string, MixTable>();
  /** By node, the last mix that held its loads. */
  private readonly lastMixes = new Map<number, number[]>();
  private readonly useful: number[];
  private readonly types: number;

  constructor(readonly instance: SharingInstance) {
    const prices = lowestPrices(instance);
    const least = FULL.mixFinder.leastPriceShare * Math.max(0, ...prices) || 1;
    this.types = prices.length;
    this.useful = instance.scenario.filters.map(({ capacity }) => Math.ceil(instance.demand / capacity));
    this.common = [
      weightingAt(
        instance.kinds,
        prices.map((price) => price || least),
      ),
    ];
    this.weightedSites = instance.sites.map((site, node) =>
      linkAt(instance, node) ? site : siteFor(site, this.common[0].capacities),
    );
    for (let filter = 0; filter < this.types && this.common.length < FULL.mixFinder.mostCommon / 2; filter++) {
      const weighting = weightingByTime(instance.kinds, filter, this.types);
      if (!this.common.some((known) => areAlike(known, weighting))) this.common.push(weighting);
    }
  }

  weightingsAt(node: number): Weighting[] {
    return [...this.common, ...(this.own.get(node) ?? [])];
  }

  holds(node: number, mix: number[], loads: Loads): boolean {
    const { kinds, sites } = this.instance;
    return loads.size === 0 || holdsAll(shareTime(kinds, loads, countsWith(sites[node], mix, this.types)), loads);
  }

  /** `suggested` must fit the site's resources. */
  cheapest(node: number, loads: Loads, suggested?: number[]): number[] | undefined {
    const site = this.instance.sites[node];
    const table = this.baseTable(node);
    let mix = this.firstToHold(node, loads, table);
    if (!mix && table.reach < Infinity) {
      mix = this.firstToHold(node, loads, mixesAround(site, this.centres(node, [loads], suggested)));
    }
    const isBetter = suggested && (!mix || mixCost(site, suggested) < mixCost(site, mix));
    if (isBetter && this.holds(node, suggested, loads)) mix = suggested;
    if (mix) this.lastMixes.set(node, mix);
    return mix;
  }

  /** The mixes worth trying for loads near any of these. */
  tableFor(node: number, loads: Loads[]): MixTable {
    const [site, table] = [this.instance.sites[node], this.baseTable(node)];
    if (table.reach === Infinity) return table;
    const centres = this.centres(node, loads);
    return centres.every((mix) => mixCost(site, mix) < table.reach) ? table : mixesAround(site, centres);
  }

  private centres(node: number, allLoads: Loads[], suggested?: number[]): number[][] {
    const { sites, kinds } = this.instance;
    const filled = allLoads.map((loads) => {
      const filling = new SiteFilling(sites[node], this.types, false);
      for (const [kind, load] of loads) filling.take(kinds.stopped[kind], load);
      return filling.mix;
    });
    const all = [...filled, suggested, this.lastMixes.get(node)];
    return all.filter((mix) => mix !== undefined).filter((mix) => fitsSite(sites[node], mix));
  }

  private firstToHold(node: number, loads: Loads, table: MixTable): number[] | undefined {
    const { kinds, sites } = this.instance;
    const testOf = (weighting: Weighting): { capacities: Float64Array; load: number } => ({
      capacities: table.columnOf(weighting).capacities,
      load: weightedLoad(weighting, loads) - 10 * LOAD_SLACK,
    });
    const tests = this.weightingsAt(node).map(testOf);
    return table.mixes.find((mix, level) => {
      for (const { capacities, load } of tests) if (capacities[level] < load) return false;
      const counts = countsWith(sites[node], mix, this.types);
      const shared = shareTime(kinds, loads, counts);
      if (holdsAll(shared, loads)) return true;
      const weighting = weightingAgainst(kinds, loads, counts, shared);
      this.learn(node, weighting);
      tests.push(testOf(weighting));
      return false;
    });
  }

  private learn(node: number, weighting: Weighting): void {
    if (this.weightingsAt(node).some((known) => areAlike(known, weighting))) return;
    if (this.common.length < FULL.mixFinder.mostCommon) this.common.push(weighting);
    else this.own.set(node, [...(this.own.get(node) ?? []), weighting].slice(-FULL.mixFinder.mostOwn));
  }

  /** Sites that are alike share one. */
  private baseTable(node: number): MixTable {
    if (this.tableByNode[node]) return this.tableByNode[node];
    const site = this.instance.sites[node];
    const kind = `${site.room}|${site.runningCounts}|${site.offers.map(({ price }) => price)}`;
    const table = this.tableByKind.get(kind) ?? cheapestMixes(site, this.useful);
    this.tableByKind.set(kind, table);
    this.tableByNode[node] = table;
    return table;
  }
}
