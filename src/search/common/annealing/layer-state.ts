import type { Allocation, Barrier } from "../barriers/allocation.js";
import type { AnnealedSite, Fines } from "./annealed-site.js";

/** A load within this of 0 is rounding left by many moves. */
const LEAST_LAYER = 1e-9;
const MOST_STEPS = 16;

/**
 * An allocation over a fixed pool of barriers, laid out for millions of small moves a second.
 * A layer is one barrier of one attack, numbered across attacks; sites are numbered in order of appearance.
 */
export class LayerState<Kind extends AnnealedSite = AnnealedSite> {
  readonly attackOf: Int32Array;
  /** The layers of attack k are `firstLayer[k]` up to `firstLayer[k + 1]`. */
  readonly firstLayer: Int32Array;
  readonly firstSite: Int32Array;
  readonly siteList: Int32Array;
  /** By site, the layers that touch it. */
  readonly layersAt: Int32Array[];
  readonly nodes: number[] = [];
  readonly rate: Float64Array;
  readonly sites: Kind[];
  readonly fines: Fines = { fine: 0.5, price: 0.5 };

  private readonly barriers: Barrier[];
  private readonly energyAt: Float64Array;
  private readonly steps = new Int32Array(2 * MOST_STEPS);
  private readonly stepRates = new Float64Array(2 * MOST_STEPS);
  private stepCount = 0;
  private readonly changed: Int32Array;
  private changedCount = 0;
  private readonly isChanged: Uint8Array;

  constructor(pool: Barrier[][], siteAt: (node: number) => Kind) {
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
    const sites = this.nodes.length;
    this.rate = new Float64Array(this.barriers.length);
    this.sites = this.nodes.map(siteAt);
    this.energyAt = new Float64Array(sites);
    this.changed = new Int32Array(sites);
    this.isChanged = new Uint8Array(sites);
  }

  /** Works the sites out afresh from the rates and the prices. */
  refresh(): void {
    const { rate, sites, firstSite, siteList, attackOf } = this;
    for (const site of sites) site.clear();
    for (let layer = 0; layer < rate.length; layer++) {
      if (rate[layer] === 0) continue;
      for (let at = firstSite[layer]; at < firstSite[layer + 1]; at++)
        sites[siteList[at]].add(attackOf[layer], rate[layer]);
    }
    for (let site = 0; site < sites.length; site++) this.settle(site);
  }

  /** Infinity while any site is overloaded. */
  cost(): number {
    let cost = 0;
    for (let site = 0; site < this.sites.length; site++) cost += this.sites[site].cost();
    return cost;
  }

  /** How much the shifts so far raise the energy. */
  rise(): number {
    let rise = 0;
    for (let at = 0; at < this.changedCount; at++) {
      const site = this.changed[at];
      rise += this.sites[site].energy(this.fines) - this.energyAt[site];
    }
    return rise;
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
      this.sites[site].restore();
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
        this.sites[site].save();
      }
      this.sites[site].add(this.attackOf[layer], amount);
    }
  }

  private settle(site: number): void {
    this.sites[site].settle();
    this.energyAt[site] = this.sites[site].energy(this.fines);
  }
}

function startsOf(lists: unknown[][]): Int32Array {
  const starts = new Int32Array(lists.length + 1);
  for (let list = 0; list < lists.length; list++) starts[list + 1] = starts[list] + lists[list].length;
  return starts;
}
