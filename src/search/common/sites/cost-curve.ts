import { type Instance, type Offer, type Site, siteAgainst } from "../../../domain/instance.js";
import { LOAD_SLACK } from "../../../domain/tolerances.js";
import type { Solver } from "../../../solver/solver.js";
import { cheapMixes, largestMix, type Mix, mixOf } from "./filter-mixes.js";

/** What a site can be given, as levels of rising capacity and cost. Level 0 adds nothing to what already runs. */
export interface CostCurve {
  /** The highest level. Its capacity is the most that the site can hold, or enough for all attacks. */
  readonly top: number;
  /** Set where a level may be any fraction. */
  readonly divisible?: boolean;
  /** The lowest level that stops the load, or more than `top` if none does. */
  levelFor(load: number): number;
  capacity(level: number): number;
  cost(level: number): number;
  counts(level: number): number[];
}

class SingleTypeCurve implements CostCurve {
  readonly top: number;
  readonly divisible?: boolean;
  private readonly each: number;
  private readonly price: number;

  constructor(
    offer: Offer,
    private readonly running: number,
    demand: number,
  ) {
    this.top = Math.min(offer.most, Math.ceil(demand / offer.capacity));
    this.divisible = offer.divisible;
    this.each = offer.capacity;
    this.price = offer.price;
  }

  levelFor(load: number): number {
    const wanted = load - LOAD_SLACK - this.running;
    if (wanted <= 0) return 0;
    return this.divisible ? (load - this.running) / this.each : Math.ceil(wanted / this.each);
  }
  capacity(level: number): number {
    return this.running + level * this.each;
  }
  cost(level: number): number {
    return level * this.price;
  }
  counts(level: number): number[] {
    return [level];
  }
}

class MixedCurve implements CostCurve {
  readonly top: number;
  private readonly capacities: Float64Array;
  private readonly costs: Float64Array;
  /** The lowest level for each equal slice of the capacity, so that a look-up walks only a step or two. */
  private readonly slices: Int32Array;
  private readonly slicesPerMbps: number;

  constructor(
    private readonly mixes: Mix[],
    running: number,
  ) {
    this.top = mixes.length - 1;
    this.capacities = Float64Array.from(mixes, ({ capacity }) => running + capacity);
    this.costs = Float64Array.from(mixes, ({ cost }) => cost);
    this.slices = new Int32Array(2 * mixes.length + 1);
    this.slicesPerMbps = (2 * mixes.length) / (this.capacities[this.top] || 1);
    for (let slice = 0, level = 0; slice < this.slices.length; slice++) {
      while (level < this.top && this.capacities[level] * this.slicesPerMbps < slice) level++;
      this.slices[slice] = level;
    }
  }

  levelFor(load: number): number {
    const wanted = load - LOAD_SLACK;
    if (wanted <= 0) return 0;
    if (wanted > this.capacities[this.top]) return this.top + 1;
    let level = this.slices[(wanted * this.slicesPerMbps) | 0];
    while (this.capacities[level] < wanted) level++;
    return level;
  }
  capacity(level: number): number {
    return this.capacities[level];
  }
  cost(level: number): number {
    return this.costs[level];
  }
  counts(level: number): number[] {
    return this.mixes[level].counts;
  }
}

/** Builds a site's curve when it is first asked for. Sites that are alike share one. */
export class CostCurves {
  private readonly byNode: (CostCurve | undefined)[];
  private readonly byKind = new Map<string, CostCurve>();
  private readonly largestByRoom = new Map<string, Mix>();
  readonly demand: number;

  /** The sites may be slots, or any others. */
  constructor(
    private readonly instance: Pick<Instance, "sites" | "demand">,
    private readonly solver: Solver,
  ) {
    this.byNode = instance.sites.map(() => undefined);
    this.demand = instance.demand;
  }

  at(node: number): CostCurve {
    this.byNode[node] ??= this.curveFor(this.instance.sites[node]);
    return this.byNode[node];
  }

  /** The most that the node can stop, or enough for all attacks. */
  mostAt(node: number): number {
    const curve = this.byNode[node];
    const site = this.instance.sites[node];
    return curve ? curve.capacity(curve.top) : site.running + this.largest(site).capacity;
  }

  private curveFor(site: Site): CostCurve {
    if (site.offers.length === 1) return new SingleTypeCurve(site.offers[0], site.running, this.demand);
    const kind = `${site.room}|${site.running}|${site.offers.map(({ price }) => price)}`;
    let curve = this.byKind.get(kind);
    if (!curve) {
      const largest = mixOf(site, this.largest(site).counts);
      curve = new MixedCurve(largest.capacity > 0 ? cheapMixes(site, largest) : [largest], site.running);
      this.byKind.set(kind, curve);
    }
    return curve;
  }

  private largest(site: Site): Mix {
    const room = `${site.room}|${site.offers.map(({ filter }) => filter)}`;
    const mix = this.largestByRoom.get(room) ?? largestMix(site, this.demand, this.solver);
    this.largestByRoom.set(room, mix);
    return mix;
  }
}

/** The lowest level that holds a load, or one above the top. However small a load is, it needs a filter. */
export function levelHolding(curve: CostCurve, load: number): number {
  return Math.max(curve.levelFor(load), load > 0 && curve.capacity(0) === 0 && !curve.divisible ? 1 : 0);
}

/** For each node, the most that it can stop of one attack alone, or at least the demand. Exact: proofs rest on it. */
export function mostAgainst(
  instance: Instance,
  usage: number[],
  solver: Solver,
  nodes = [...instance.sites.keys()],
): Float64Array {
  const sites = nodes.map((node) => {
    const site = siteAgainst(instance, node, usage);
    return { ...site, offers: site.offers.filter(({ capacity }) => capacity > 0) };
  });
  const curves = new CostCurves({ sites, demand: instance.demand }, solver);
  return Float64Array.from(sites, (_, node) => curves.mostAt(node));
}
