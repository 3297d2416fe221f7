import type { FrontierBound } from "../../domain/results/assessment.js";
import { type CostBound, coversLeak, type FrontierEvent } from "../../domain/search.js";
import { KILOBIT, OPTIMAL_GAP } from "../../domain/tolerances.js";

interface Point {
  cost: number;
  leak: number;
}

/** What a frontier's search has proved. A bound on the leak at one cost is also one on the cost of a smaller leak, and the reverse. */
export class FrontierBounds {
  /** The least leak for each budget that was tried. */
  readonly budgets = new Map([
    [0, 0],
    [Infinity, 0],
  ]);
  /** The least cost for each leak. */
  private readonly costs = new Map<number, number>();

  record(event: FrontierEvent): void {
    const raise = (bounds: Map<number, number>, key: number, bound: number): void => {
      bounds.set(key, Math.max(bound, bounds.get(key) ?? 0));
    };
    if (event.type === "bound") raise(this.budgets, event.budget, event.bound);
    if (event.type === "cost-bound") raise(this.costs, event.leak, event.bound);
  }

  /** No plan that costs as little leaks less. */
  leakBound({ cost }: Point): number {
    let most = 0;
    for (const [budget, bound] of this.budgets) if (budget >= cost) most = Math.max(most, bound);
    // A bound on cost may be a hair too high, and must not rule out the very plan that meets it.
    for (const [leak, bound] of this.costs) if (cost < bound * (1 - OPTIMAL_GAP)) most = Math.max(most, leak);
    return most;
  }

  /** No plan that leaks as little costs less. */
  costBound({ leak }: Point): CostBound {
    let most = 0;
    for (const [limit, bound] of this.costs) if (coversLeak(limit, leak)) most = Math.max(most, bound);
    for (const [budget, bound] of this.budgets) {
      if (budget < Infinity && bound > leak * (1 + OPTIMAL_GAP) + KILOBIT) most = Math.max(most, budget);
    }
    return { type: "cost-bound", leak, bound: most };
  }

  /** By rising cost and falling leak, without the steps that others imply. */
  staircase(): FrontierBound[] {
    const steps = [...this.budgets, ...[...this.costs].map(([leak, cost]) => [cost, leak])]
      .filter(([cost]) => cost > 0)
      .sort(([a, less], [b, more]) => (a === b ? more - less : b - a));
    const kept: FrontierBound[] = [];
    for (const [cost, leak] of steps) {
      if (leak > (kept.at(-1)?.leak ?? 0)) kept.push(cost < Infinity ? { cost, leak } : { leak });
    }
    return kept.reverse();
  }
}

/**
 * At most `most` of the points, which are by rising cost, with both ends. They leave the least area under their
 * staircase, so they are spread along both axes, and a poor plan gives way to a good one nearby.
 */
export function wellSpread<Item extends Point>(points: Item[], most: number): Item[] {
  if (points.length <= most) return points;
  const spare = points.length - most;
  // After each round, areas[skipped] is the least area up to the point that is reached with that many left out.
  let areas = [0];
  const choices: number[][] = [];
  for (let kept = 1; kept < most; kept++) {
    const [next, choice] = [Array(spare + 1).fill(Infinity), Array(spare + 1).fill(0)];
    areas.forEach((area, before) => {
      const { cost, leak } = points[kept - 1 + before];
      for (let skipped = before; skipped <= spare; skipped++) {
        const total = area + leak * (points[kept + skipped].cost - cost);
        if (total >= next[skipped]) continue;
        next[skipped] = total;
        choice[skipped] = before;
      }
    });
    areas = next;
    choices.push(choice);
  }
  const chosen: Item[] = [];
  for (let kept = most - 1, skipped = spare; kept > 0; skipped = choices[--kept][skipped]) {
    chosen.push(points[kept + skipped]);
  }
  return [points[0], ...chosen.reverse()];
}
