// Mixed-integer rounding of a cut, once it is written in filter counts.

/** Relative. A smaller remainder is rounding in the sums, and gives no cut. */
const LEAST_REMAINDER = 1e-11;

/** F, for a need rounded by a unit: Σ F(weight)·count ≥ F(need) holds for all whole counts that meet the need. */
export class Rounding {
  readonly needed: number;
  readonly remainder: number;

  constructor(
    need: number,
    private readonly unit: number,
  ) {
    this.needed = Math.ceil((need / unit) * (1 - LEAST_REMAINDER));
    this.remainder = Math.min(unit, need - (this.needed - 1) * unit);
  }

  /** For an amount that need not be whole. */
  ofDivisible(weight: number): number {
    return weight / this.remainder;
  }

  of(weight: number): number {
    const whole = Math.floor(weight / this.unit);
    return Math.min(this.needed, whole + Math.min(1, (weight - whole * this.unit) / this.remainder));
  }
}
