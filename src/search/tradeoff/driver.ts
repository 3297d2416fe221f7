import type { Workbench } from "./context.js";
import { Descent } from "./heuristics/local-search.js";
import { startFor } from "./heuristics/starting-points.js";
import { Tree } from "./master/branch-and-cut.js";
import type { Aim } from "./objective.js";

export interface PursuitOptions {
  gap: number;
  /** The part of the time that goes to local search. */
  descending: number;
  /** Called between steps with the proved bound, in the aim's units. Return true to stop. */
  onStep(bound: number): boolean;
}

/** Rounds of the tree before the first local search, which needs a fair place to start from. */
const WARM_UP = 6;

/** Alternates between the tree, which proves, and local search, which finds plans. Returns whether the tree ended. */
export function pursue(bench: Workbench, aim: Aim, { gap, descending, onStep }: PursuitOptions): boolean {
  const tree = new Tree(bench, aim, gap);
  const descent = new Descent(bench, aim, () => startFor(bench, aim, tree.latest));
  const started = bench.secondsLeft();
  try {
    for (let [steps, descended] = [0, 0]; bench.secondsLeft() > 0; ) {
      const before = bench.secondsLeft();
      if (steps < WARM_UP || descended >= descending * (started - before)) {
        tree.step();
        steps++;
      } else {
        descent.step();
        descended += before - bench.secondsLeft();
      }
      if (onStep(tree.bound) || tree.finished) return tree.finished;
    }
    return false;
  } finally {
    tree.dispose();
    descent.dispose();
  }
}
