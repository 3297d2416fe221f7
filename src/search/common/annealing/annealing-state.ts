import type { Barrier } from "../barriers/allocation.js";
import type { CostCurve, CostCurves } from "../sites/cost-curve.js";
import { LayerState } from "./layer-state.js";

/** The state of an annealing where a site's cost depends on its total load alone. */
export class AnnealingState extends LayerState {
  readonly curves: CostCurve[];
  readonly load: Float64Array;
  private readonly loadBefore: Float64Array;

  constructor(pool: Barrier[][], curves: Pick<CostCurves, "at">) {
    super(pool);
    this.curves = this.nodes.map((node) => curves.at(node));
    this.load = new Float64Array(this.nodes.length);
    this.loadBefore = new Float64Array(this.nodes.length);
  }

  refresh(): void {
    const { rate, load, firstSite, siteList } = this;
    load.fill(0);
    for (let layer = 0; layer < rate.length; layer++) {
      for (let at = firstSite[layer]; at < firstSite[layer + 1]; at++) load[siteList[at]] += rate[layer];
    }
    this.level.fill(0);
    this.overloaded = 0;
    for (let site = 0; site < load.length; site++) this.settle(site);
  }

  cost(): number {
    if (this.overloaded > 0) return Infinity;
    let cost = 0;
    for (let site = 0; site < this.level.length; site++) cost += this.curves[site].cost(this.level[site]);
    return cost;
  }

  rise(): number {
    let rise = 0;
    for (let at = 0; at < this.changedCount; at++) {
      const site = this.changed[at];
      rise += this.energy(site, this.curves[site].levelFor(this.load[site])) - this.energyAt[site];
    }
    return rise;
  }

  room(site: number): number {
    const curve = this.curves[site];
    return curve.capacity(Math.min(curve.top, this.level[site])) - this.load[site];
  }

  roomAbove(site: number, _attack: number, levels: number): number {
    const level = this.level[site] + levels;
    return level > this.curves[site].top ? Infinity : this.curves[site].capacity(level) - this.load[site];
  }

  surplus(site: number, _attack: number, levels: number): number {
    const level = this.level[site] - levels;
    return level < 0 ? Infinity : this.load[site] - this.curves[site].capacity(level);
  }

  isOverloaded(site: number): boolean {
    return this.level[site] > this.curves[site].top;
  }

  protected restore(site: number): void {
    this.load[site] = this.loadBefore[site];
  }

  protected addLoad(layer: number, amount: number): void {
    for (let at = this.firstSite[layer]; at < this.firstSite[layer + 1]; at++) {
      const site = this.siteList[at];
      if (this.mark(site)) this.loadBefore[site] = this.load[site];
      this.load[site] += amount;
    }
  }

  protected settle(site: number): void {
    const curve = this.curves[site];
    const level = Math.min(curve.levelFor(this.load[site]), curve.top + 1);
    this.overloaded += Number(level > curve.top) - Number(this.level[site] > curve.top);
    this.level[site] = level;
    this.energyAt[site] = this.energy(site, level);
  }

  private energy(site: number, level: number): number {
    const curve = this.curves[site];
    if (level <= curve.top)
      return curve.cost(level) - this.spareValue[site] * (curve.capacity(level) - this.load[site]);
    return (
      curve.cost(curve.top) + this.overloadFine + this.overloadPrice * (this.load[site] - curve.capacity(curve.top))
    );
  }
}
