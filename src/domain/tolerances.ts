// The tolerances that decide what a result may claim, or that several parts must agree on.
// One that only steers a heuristic is named beside that heuristic, and the checker's own are in check/tolerances.ts.

/** The largest gap that may be called optimal. */
export const OPTIMAL_GAP = 1e-4;
/** A search asked for a gap of 0 stops at this one, since its bounds are floating-point sums. */
export const SEARCH_GAP = 1e-8;
/** A smaller gap is rounding, and is reported as 0. */
export const ZERO_GAP = 1e-9;

/** In Mbps. Quotas hold to this, whatever the solver's tolerances. */
export const KILOBIT = 1e-3;
/** In Mbps. A load may pass a capacity by 1 bit/s, which is rounding in sums of rates. */
export const LOAD_SLACK = 1e-6;
/** In Mbps. A plan may be this far over a greatest leak, for the solver's noise. */
export const LEAK_SLACK = 0.1 * KILOBIT;
/** In Mbps. Added before rounding to whole bits a second, it rounds up all but the solver's noise. */
export const UNDER_HALF_A_BIT = 4e-7;
/** Forgives the rounding in sums of decimal amounts, such as 3 × 0.1 of 0.3. */
export const RESOURCE_SLACK = 5e-10;

/** Relative. Two sums of the same few numbers differ by less, whatever their order. */
export const SUM_ERROR = 1e-12;
/** Relative. The same for sums of thousands of numbers, or of the solver's output. */
export const LONG_SUM_ERROR = 1e-9;
/** Relative. The solver's bounds hold to about this, which rounding a bound up must not magnify. */
export const BOUND_ERROR = 1e-7;

/** How far the solver lets a row or a dual be off by default. Smaller amounts in its output mean nothing. */
export const LP_TOLERANCE = 1e-7;
/** How far the solver lets a whole number be off by default. */
export const MIP_TOLERANCE = 1e-6;
/** The finest tolerance that the solver accepts. Below it, a value in a solution is 0. */
export const FINEST_TOLERANCE = 1e-10;
/** A share or a dual below this is 0, even where it multiplies a large rate. */
export const NEAR_ZERO = 1e-11;

/** Whether a cost is within a budget, but for rounding. */
export function isWithinBudget(cost: number, budget: number): boolean {
  return cost <= budget * (1 + SUM_ERROR);
}
