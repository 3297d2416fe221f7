import { type Goal, gapOf, minimisesLeak, objectiveOf } from "../../../domain/plan.js";
import { formatBound, formatGap, formatNumber } from "../../../domain/text/format.js";
import { KILOBIT, OPTIMAL_GAP } from "../../../domain/tolerances.js";
import type { CheckedPlan } from "../checked-plan.js";
import { shortRate } from "../short-rate.js";

/** How close to the best a plan is known to be. */
export interface Closeness {
  /** The wider of the gaps, where there are two. */
  gap: number;
  /** Such as "the plan is proved optimal". Absent where the bounds say nothing. */
  clause?: string;
  /** Such as "within 2.00% of the best", where the cost has a bound of its own. */
  ofCost?: string;
  note?: string;
}

/** The gaps are worked out afresh, so a plan's own `status`, `gap` and `costGap` count for nothing. */
export function boundOf({ plan, cost, leak, solved, overloadPrice = 0 }: CheckedPlan): Closeness | undefined {
  const { goal, bound, costBound = 0 } = plan;
  if (!goal || bound === undefined) return undefined;
  const objective = objectiveOf(goal, cost, leak) + overloadPrice;
  if (isDisproved(bound, objective) || isDisproved(costBound, cost)) return undefined;
  const noteOn = (claims: string[]): string =>
    solved
      ? `Proved: ${claims.join(", and ")}.`
      : `The plan file states that ${claims.join(", and that ")}; that was not proved again for this page.`;
  const gap = gapOf(objective, bound);
  if (!minimisesLeak(goal)) {
    const closeness = gap <= OPTIMAL_GAP ? "optimal" : `within ${formatGap(gap)} of the best`;
    const priced: Goal = overloadPrice > 0 ? { kind: "penalty", value: 0 } : goal;
    const ofCost = priced.kind === "max-leak" ? closeness : undefined;
    return {
      gap,
      clause: `the plan is proved ${closeness}`,
      ofCost,
      note: noteOn([claimOf(priced, bound, objective)]),
    };
  }

  const costGap = gapOf(cost, costBound);
  const near = (open: number): string => (open <= OPTIMAL_GAP ? "the least" : `within ${formatGap(open)} of the least`);
  // That no plan leaks or costs less than nothing goes without saying.
  const parts = [
    { name: "leak", bound, gap, claim: claimOf(goal, bound, objective) },
    {
      name: "cost",
      bound: costBound,
      gap: costGap,
      claim: `no plan that leaks as little costs less than ${formatBound(costBound)}`,
    },
  ].filter((part) => part.bound > 0);
  const widest = Math.max(gap, costGap);
  const clauses = parts.map((part) => `the ${part.name} is proved ${near(part.gap)}`).join(" and ");
  const notes = [
    ...(parts.length > 0 ? [noteOn(parts.map(({ claim }) => claim))] : []),
    ...(gap === 1 ? ["A plan that leaks less may exist."] : []),
    ...(costGap === 1 ? ["A cheaper plan may leak as little."] : []),
  ];
  return {
    gap: widest,
    clause: widest <= OPTIMAL_GAP ? "the plan is proved optimal" : clauses || undefined,
    ofCost: costBound > 0 ? near(costGap) : undefined,
    note: notes.join(" ") || undefined,
  };
}

/** The plan itself disproves a bound above its own value. */
function isDisproved(bound: number, value: number): boolean {
  return !(bound <= value * (1 + OPTIMAL_GAP) + 10 * KILOBIT);
}

function claimOf(goal: Goal, bound: number, objective: number): string {
  const leaksLess = `leaks less than ${shortRate(bound, Math.floor)}`;
  if (goal.kind === "least-leak") return `no plan ${leaksLess}`;
  if (goal.kind === "budget") return `no plan that costs at most ${formatNumber(goal.value)} ${leaksLess}`;
  if (goal.kind === "penalty") {
    return `no plan has a cost plus penalty below ${formatBound(bound)} (this one's is ${formatNumber(objective)})`;
  }
  const limit = goal.value > 0 ? `leaks at most ${shortRate(goal.value)}` : "stops everything";
  return `no plan that ${limit} costs less than ${formatBound(bound)}`;
}
