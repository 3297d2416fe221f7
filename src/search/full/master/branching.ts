import { type Instance, linkAt } from "../../../domain/instance.js";
import { LP_TOLERANCE } from "../../../domain/tolerances.js";
import type { CountBounds } from "../../../formulate/sites.js";
import type { FractionalSolution } from "../cuts/separator.js";
import { FULL } from "../parameters.js";

export interface CountChoice {
  node: number;
  offer: number;
  count: number;
}

interface FractionalCount extends CountChoice {
  /** To the nearest whole number. */
  distance: number;
}

function fractionalCounts(instance: Instance, { counts }: FractionalSolution): FractionalCount[] {
  const found: FractionalCount[] = [];
  for (const [node, mix] of counts) {
    mix.forEach((count, offer) => {
      const distance = Math.abs(count - Math.round(count));
      if (distance > LP_TOLERANCE && !linkAt(instance, node)) found.push({ node, offer, count, distance });
    });
  }
  return found;
}

/** The nearer side comes first. */
export function sidesOf({ node, offer, count }: CountChoice): CountBounds[] {
  const down = { node, offer, lower: 0, upper: Math.floor(count) };
  const up = { node, offer, lower: Math.ceil(count), upper: Infinity };
  return count % 1 < 0.5 ? [down, up] : [up, down];
}

/** Picks the count to branch on, and learns from each branch: branching on sites that can swap filters at no cost gains nothing. */
export class BranchingRule {
  private readonly history = new Map<string, { branches: number; credit: number }>();

  constructor(private readonly instance: Instance) {}

  record({ node, offer }: CountBounds, result: keyof typeof FULL.branching.credit): void {
    const { branches = 0, credit = 0 } = this.history.get(`${node}:${offer}`) ?? {};
    this.history.set(`${node}:${offer}`, { branches: branches + 1, credit: credit + FULL.branching.credit[result] });
  }

  /** Branching on a small fraction at a barely used site only moves it to a neighbour, so well-used sites go first. */
  choose(point: FractionalSolution): FractionalCount | undefined {
    const scored = fractionalCounts(this.instance, point).map((choice) => {
      const { node, offer, count, distance } = choice;
      const { branches = 0, credit = 0 } = this.history.get(`${node}:${offer}`) ?? {};
      const record = (credit + FULL.branching.creditUntried) / (branches + 1);
      return {
        choice,
        score: distance * this.instance.sites[node].offers[offer].capacity * Math.log(2 + count) * record ** 2,
      };
    });
    return scored.sort((a, b) => b.score - a.score)[0]?.choice;
  }
}
