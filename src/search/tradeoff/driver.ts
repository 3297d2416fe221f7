import type { TradeoffContext } from "./context.js";
import { LocalSearch } from "./heuristics/local-search.js";
import { startFor } from "./heuristics/starting-points.js";
import { BranchAndCut } from "./master/branch-and-cut.js";
import type { Objective } from "./objective.js";

export interface DriverOptions {
  gap: number;
  /** The part of the time that goes to local search. */
  localSearchShare: number;
  /** Called between steps with the proved bound, in the objective's units. Return true to stop. */
  onStep(bound: number): boolean;
}

/** Rounds of the tree before the first local search, which needs a fair place to start from. */
const WARM_UP = 6;

/** Alternates between the tree, which proves, and local search, which finds plans. Returns whether the tree ended. */
export function optimise(
  context: TradeoffContext,
  objective: Objective,
  { gap, localSearchShare, onStep }: DriverOptions,
): boolean {
  const tree = new BranchAndCut(context, objective, gap);
  const localSearch = new LocalSearch(context, objective, () => startFor(context, objective, tree.latest));
  const started = context.secondsLeft();
  try {
    for (let [steps, localSearchSeconds] = [0, 0]; context.secondsLeft() > 0; ) {
      const before = context.secondsLeft();
      if (steps < WARM_UP || localSearchSeconds >= localSearchShare * (started - before)) {
        tree.step();
        steps++;
      } else {
        localSearch.step();
        localSearchSeconds += before - context.secondsLeft();
      }
      if (onStep(tree.bound) || tree.finished) return tree.finished;
    }
    return false;
  } finally {
    tree.dispose();
    localSearch.dispose();
  }
}
