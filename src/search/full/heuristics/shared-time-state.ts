import { LOAD_SLACK } from "../../../domain/tolerances.js";
import { LayerState } from "../../common/annealing/layer-state.js";
import {
  type Allocation,
  type Barrier,
  type Protection,
  type QuotaTable,
  quotasOf,
} from "../../common/barriers/allocation.js";
import { loadsByKind } from "../../common/sites/time-share.js";
import type { MixFinder } from "../sharing/mix-finder.js";
import type { MixTable } from "../sharing/mix-table.js";
import { WeightedSite } from "./weighted-site.js";

/**
 * The state of an annealing where filters share their time. A site's level is its cheapest mix that holds its load in
 * each of a few weightings. That is quick but may be too low, so only `protection` gives a plan.
 */
export class SharedTimeState extends LayerState {
  private readonly tables: MixTable[];
  private readonly sites: WeightedSite[];
  private readonly kindOf: Int32Array;

  /** Sites with too many mixes to list get those that suit the allocations in `near`. */
  constructor(
    pool: Barrier[][],
    private readonly finder: MixFinder,
    near: Allocation[],
  ) {
    super(pool);
    const { kinds } = finder.instance;
    const loads = near.map((allocation) => loadsByKind(kinds, quotasOf(allocation)));
    this.kindOf = Int32Array.from(kinds.kindOf);
    this.tables = this.nodes.map((node) =>
      finder.tableFor(
        node,
        loads.flatMap((byNode) => byNode.get(node) ?? []),
      ),
    );
    this.sites = this.nodes.map((node, site) => new WeightedSite(this.tables[site], finder.weightingsAt(node)));
  }

  /** Filters that do hold the state's quotas, if any are known. The state takes up the weightings that this teaches. */
  protection(quotas: QuotaTable): Protection | undefined {
    const { finder, nodes, tables, sites, level } = this;
    const mixes = new Map(nodes.map((node, site) => [node, tables[site].mixes[level[site]]]));
    const counts = finder.countsFor(quotas, (node) => mixes.get(node));
    nodes.forEach((node, site) => {
      const weightings = finder.weightingsAt(node);
      if (!sites[site].weighsBy(weightings)) sites[site] = new WeightedSite(tables[site], weightings);
    });
    this.refresh();
    return counts && { counts, quotas };
  }

  refresh(): void {
    const { rate, sites, firstSite, siteList, kindOf, attackOf } = this;
    for (const site of sites) site.clear();
    for (let layer = 0; layer < rate.length; layer++) {
      if (rate[layer] === 0) continue;
      const kind = kindOf[attackOf[layer]];
      for (let at = firstSite[layer]; at < firstSite[layer + 1]; at++) sites[siteList[at]].add(kind, rate[layer]);
    }
    this.level.fill(0);
    this.overloaded = 0;
    for (let site = 0; site < sites.length; site++) this.settle(site);
  }

  cost(): number {
    if (this.overloaded > 0) return Infinity;
    let cost = 0;
    for (let site = 0; site < this.level.length; site++) cost += this.sites[site].costs[this.level[site]];
    return cost;
  }

  rise(): number {
    let rise = 0;
    for (let at = 0; at < this.changedCount; at++) {
      const site = this.changed[at];
      rise += this.energy(site, this.sites[site].lowestLevel()) - this.energyAt[site];
    }
    return rise;
  }

  room(site: number, attack: number): number {
    const own = this.sites[site];
    return own.room(this.isOverloaded(site) ? own.nearestLevel() : this.level[site], this.kindOf[attack]);
  }

  /** Levels that hold no more of the attack than a cheaper one do not count. */
  roomAbove(site: number, attack: number, levels: number): number {
    const [own, kind] = [this.sites[site], this.kindOf[attack]];
    let most = own.room(this.level[site], kind);
    for (let level = this.level[site] + 1, left = levels; level <= own.top; level++) {
      const room = own.room(level, kind);
      if (room <= most + LOAD_SLACK) continue;
      most = room;
      if (--left === 0) return room;
    }
    return Infinity;
  }

  /** Levels that the attack's leaving cannot bring about do not count. */
  surplus(site: number, attack: number, levels: number): number {
    const [own, kind] = [this.sites[site], this.kindOf[attack]];
    if (this.isOverloaded(site)) return -this.room(site, attack);
    for (let level = this.level[site] - 1, left = levels; level >= 0; level--) {
      const room = own.room(level, kind);
      if (room > -Infinity && --left === 0) return -room;
    }
    return Infinity;
  }

  isOverloaded(site: number): boolean {
    return this.level[site] > this.sites[site].top;
  }

  protected addLoad(layer: number, amount: number): void {
    const kind = this.kindOf[this.attackOf[layer]];
    for (let at = this.firstSite[layer]; at < this.firstSite[layer + 1]; at++) {
      const site = this.siteList[at];
      if (this.mark(site)) this.sites[site].save();
      this.sites[site].add(kind, amount);
    }
  }

  protected restore(site: number): void {
    this.sites[site].restore();
  }

  protected settle(site: number): void {
    const own = this.sites[site];
    const level = own.lowestLevel();
    this.overloaded += Number(level > own.top) - Number(this.level[site] > own.top);
    this.level[site] = level;
    this.energyAt[site] = this.energy(site, level);
  }

  private energy(site: number, level: number): number {
    const own = this.sites[site];
    if (level <= own.top) return own.costs[level] - this.spareValue[site] * own.spare(level);
    const nearest = own.nearestLevel();
    return own.costs[nearest] + this.overloadFine + this.overloadPrice * own.excess(nearest);
  }
}
