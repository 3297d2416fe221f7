import { MIP_TOLERANCE } from "../../../domain/tolerances.js";
import type { BranchConstraint } from "../funnels/envelope.js";
import { PARAMETERS } from "../parameters.js";
import type { CountRange, LeakRelaxation, RelaxedPoint } from "./relaxation.js";

export interface Side {
  limit: CountRange;
  bound: number;
}

/**
 * The two sides of the fractional count that raises the bound most, the lower first. Rounding a count often only moves
 * its fraction to another site, and nothing but trying tells which will. None if every count is whole.
 */
export function bestRounding(
  relaxation: LeakRelaxation,
  point: RelaxedPoint,
  { constraints, limits }: { constraints: BranchConstraint[]; limits: CountRange[] },
  cutoff: number,
  secondsLeft: () => number,
): Side[] {
  let [best, bestScore]: [Side[], number] = [[], -1];
  const gain = ({ bound }: Side): number => Math.min(bound, cutoff) - point.objective + MIP_TOLERANCE * point.objective;
  for (const roundings of relaxation.allRoundings(point).slice(0, PARAMETERS.tree.countsTried)) {
    const sides = roundings.map((limit): Side => {
      relaxation.moveTo(constraints, [...limits, limit]);
      const solved = relaxation.solve(secondsLeft());
      if (solved === "stopped") return { limit, bound: point.objective };
      return { limit, bound: solved === "infeasible" ? Infinity : Math.max(point.objective, solved.objective) };
    });
    if (sides.some(({ bound }) => bound >= cutoff)) return lowerFirst(sides);
    const score = gain(sides[0]) * gain(sides[1]);
    if (score > bestScore) [best, bestScore] = [sides, score];
  }
  return lowerFirst(best);
}

function lowerFirst(sides: Side[]): Side[] {
  return sides.length > 0 && sides[1].bound < sides[0].bound ? sides.reverse() : sides;
}
