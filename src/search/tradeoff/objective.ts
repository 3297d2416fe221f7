import type { Goal } from "../../domain/plan.js";
import type { ScaledNetwork } from "./network/scaled-network.js";

/** Every goal in one form, in scaled units: minimise a weighted sum of cost and leak, within a limit on each. */
export interface Objective {
  costWeight: number;
  leakWeight: number;
  budget: number;
  maxLeak: number;
  /** What one unit of the weighted sum is in the goal's own objective. */
  unit: number;
}

export function objectiveFor(goal: Goal, { rateUnit, costUnit }: ScaledNetwork): Objective {
  const free = { budget: Infinity, maxLeak: Infinity };
  if (goal.kind === "penalty") {
    return { ...free, costWeight: 1, leakWeight: (goal.value * rateUnit) / costUnit, unit: costUnit };
  }
  if (goal.kind === "max-leak") {
    return { ...free, costWeight: 1, leakWeight: 0, maxLeak: goal.value / rateUnit, unit: costUnit };
  }
  const budget = goal.kind === "budget" ? goal.value / costUnit : Infinity;
  return { ...free, costWeight: 0, leakWeight: 1, budget, unit: rateUnit };
}
