import type { Allocation, Barrier } from "../allocation.js";
import type { CostCurve, CostCurves } from "../sites/cost-curve.js";

/** A load within this of 0 is rounding left by many moves. */
const LEAST_LAYER = 1e-9;
const MOST_STEPS = 16;

/**
 * An allocation over a fixed pool of barriers, laid out for millions of small moves a second.
 * A layer is one barrier of one attack, numbered across attacks; sites are numbered in order of appearance.
 */
export class AnnealingState {
  readonly attackOf: Int32Array;
  /** The layers of attack k are `firstLayer[k]` up to `firstLayer[k + 1]`. */
  readonly firstLayer: Int32Array;
  readonly firstSite: Int32Array;
  readonly siteList: Int32Array;
  /** By site, the layers that touch it. */
  readonly layersAt: Int32Array[];
  readonly nodes: number[] = [];
  readonly curves: CostCurve[];
  readonly rate: Float64Array;
  readonly load: Float64Array;
  readonly level: Int32Array;
  /** What one Mbps of unused capacity counts for, by site. It steers the search along plateaus. */
  readonly spareValue: Float64Array;
  /** The price of one Mbps above a site's capacity. */
  overloadPrice = 0;
  overloadFine = 0;
  overloaded = 0;

  private readonly barriers: Barrier[];
  private readonly energyAt: Float64Array;
  private readonly steps = new Int32Array(2 * MOST_STEPS);
  private readonly stepRates = new Float64Array(2 * MOST_STEPS);
  private stepCount = 0;
  private readonly changed: Int32Array;
  private changedCount = 0;
  private readonly isChanged: Uint8Array;
  private readonly loadBefore: Float64Array;

  constructor(pool: Barrier[][], curves: Pick<CostCurves, "at">) {
    this.barriers = pool.flat();
    this.attackOf = Int32Array.from(pool.flatMap((barriers, attack) => barriers.map(() => attack)));
    this.firstLayer = startsOf(pool);
    this.firstSite = startsOf(this.barriers);
    const siteOf = new Map<number, number>();
    const layersAt: number[][] = [];
    this.siteList = Int32Array.from(
      this.barriers.flatMap((barrier, layer) =>
        barrier.map((node) => {
          const site = siteOf.get(node) ?? this.nodes.push(node) - 1;
          siteOf.set(node, site);
          layersAt[site] ??= [];
          layersAt[site].push(layer);
          return site;
        }),
      ),
    );
    this.layersAt = layersAt.map((layers) => Int32Array.from(layers));
    this.curves = this.nodes.map((node) => curves.at(node));
    const sites = this.nodes.length;
    this.rate = new Float64Array(this.barriers.length);
    this.load = new Float64Array(sites);
    this.level = new Int32Array(sites);
    this.spareValue = new Float64Array(sites);
    this.energyAt = new Float64Array(sites);
    this.changed = new Int32Array(sites);
    this.isChanged = new Uint8Array(sites);
    this.loadBefore = new Float64Array(sites);
  }

  /** Every barrier of the allocation must be in the pool. */
  assign(allocation: Allocation): void {
    this.rate.fill(0);
    allocation.forEach((layers, attack) => {
      for (const { barrier, rate } of layers) {
        let layer = this.firstLayer[attack];
        while (this.barriers[layer] !== barrier && String(this.barriers[layer]) !== String(barrier)) layer++;
        this.rate[layer] += rate;
      }
    });
    this.refresh();
  }

  allocation(): Allocation {
    const allocation: Allocation = Array.from({ length: this.firstLayer.length - 1 }, () => []);
    this.rate.forEach((rate, layer) => {
      if (rate > 0) allocation[this.attackOf[layer]].push({ barrier: this.barriers[layer], rate });
    });
    return allocation;
  }

  /** Works the sites out afresh from the rates and the prices. */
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

  /** Infinity while any site is overloaded. */
  cost(): number {
    if (this.overloaded > 0) return Infinity;
    let cost = 0;
    for (let site = 0; site < this.level.length; site++) cost += this.curves[site].cost(this.level[site]);
    return cost;
  }

  /** Moves part of an attack to another of its barriers, until `commit` or `undo`. Levels keep their old values. */
  shift(from: number, to: number, amount: number): void {
    const { rate, steps, stepRates } = this;
    const at = 2 * this.stepCount++;
    steps[at] = from;
    steps[at + 1] = to;
    stepRates[at] = rate[from];
    stepRates[at + 1] = rate[to];
    const moved = rate[from] - amount < LEAST_LAYER ? rate[from] : amount;
    rate[from] -= moved;
    rate[to] += moved;
    this.addLoad(from, -moved);
    this.addLoad(to, moved);
  }

  /** How much the shifts so far raise the cost, with overload priced in and spare capacity credited. */
  rise(): number {
    let rise = 0;
    for (let at = 0; at < this.changedCount; at++) {
      const site = this.changed[at];
      rise += this.energy(site, this.curves[site].levelFor(this.load[site])) - this.energyAt[site];
    }
    return rise;
  }

  commit(): void {
    for (let at = 0; at < this.changedCount; at++) {
      this.settle(this.changed[at]);
      this.isChanged[this.changed[at]] = 0;
    }
    this.changedCount = this.stepCount = 0;
  }

  undo(): void {
    for (let at = 2 * this.stepCount - 1; at >= 0; at--) this.rate[this.steps[at]] = this.stepRates[at];
    for (let at = 0; at < this.changedCount; at++) {
      const site = this.changed[at];
      this.load[site] = this.loadBefore[site];
      this.isChanged[site] = 0;
    }
    this.changedCount = this.stepCount = 0;
  }

  private addLoad(layer: number, amount: number): void {
    for (let at = this.firstSite[layer]; at < this.firstSite[layer + 1]; at++) {
      const site = this.siteList[at];
      if (!this.isChanged[site]) {
        this.isChanged[site] = 1;
        this.changed[this.changedCount++] = site;
        this.loadBefore[site] = this.load[site];
      }
      this.load[site] += amount;
    }
  }

  private settle(site: number): void {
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

function startsOf(lists: unknown[][]): Int32Array {
  const starts = new Int32Array(lists.length + 1);
  for (let list = 0; list < lists.length; list++) starts[list + 1] = starts[list] + lists[list].length;
  return starts;
}
