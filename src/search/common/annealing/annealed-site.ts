import type { CostCurve } from "../sites/cost-curve.js";

/** What a site that is overfilled in passing costs: once, and for each Mbps. */
export interface Fines {
  fine: number;
  price: number;
}

/** One site of an annealing. Its choices of filters are levels, by rising cost. */
export interface AnnealedSite {
  /** What one Mbps of unused capacity counts for. It steers the search along plateaus. */
  spareValue: number;
  clear(): void;
  add(attack: number, rate: number): void;
  save(): void;
  restore(): void;
  /** Takes the level that its load needs. Until then, the methods below but `energy` speak of the old level. */
  settle(): void;
  /** The cost of its load, with overload priced in and spare capacity credited. */
  energy(fines: Fines): number;
  /** Infinity if it is overloaded. */
  cost(): number;
  /** How much more of the attack its filters hold. It is negative where they are overfilled. */
  room(attack: number): number;
  /** How much more of the attack fits this many levels up. Infinity if there is no such level. */
  roomAbove(attack: number, levels: number): number;
  /** How much of the attack must leave for it to come this many levels down. Infinity if it cannot. */
  surplus(attack: number, levels: number): number;
}

/** A site whose cost depends on its total load alone. */
export class CurveSite implements AnnealedSite {
  // Starting from fractions makes these fields doubles, which the hot loops need.
  spareValue = 0.5;
  load = 0.5;
  private saved = 0.5;
  level = 0;

  constructor(readonly curve: CostCurve) {}

  clear(): void {
    this.load = 0;
  }
  add(_attack: number, rate: number): void {
    this.load += rate;
  }
  save(): void {
    this.saved = this.load;
  }
  restore(): void {
    this.load = this.saved;
  }
  settle(): void {
    // An overload has no steps, so the only amount worth moving is what lies above or below the link's spare bandwidth.
    this.level = this.curve.divisible ? 0 : Math.min(this.curve.levelFor(this.load), this.curve.top + 1);
  }

  energy({ fine, price }: Fines): number {
    const { curve, load } = this;
    const level = curve.levelFor(load);
    if (curve.divisible) return curve.cost(level);
    if (level <= curve.top) return curve.cost(level) - this.spareValue * (curve.capacity(level) - load);
    return curve.cost(curve.top) + fine + price * (load - curve.capacity(curve.top));
  }

  cost(): number {
    const { curve, level } = this;
    return level > curve.top ? Infinity : curve.cost(curve.divisible ? curve.levelFor(this.load) : level);
  }

  room(): number {
    return this.curve.capacity(Math.min(this.curve.top, this.level)) - this.load;
  }

  roomAbove(_attack: number, levels: number): number {
    const level = this.level + levels;
    return level > this.curve.top || this.curve.divisible ? Infinity : this.curve.capacity(level) - this.load;
  }

  surplus(_attack: number, levels: number): number {
    if (this.curve.divisible && this.room() < 0) return -this.room();
    const level = this.level - levels;
    return level < 0 ? Infinity : this.load - this.curve.capacity(level);
  }
}
