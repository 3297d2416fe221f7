import { groupBy } from "../../../domain/group-by.js";
import { MIP_TOLERANCE } from "../../../domain/tolerances.js";
import type { Steps, TradeoffContext } from "../context.js";
import { PARAMETERS } from "../parameters.js";
import type { PricedGoal } from "./goal.js";
import { type CutsetPlan, loadsOf } from "./plan.js";
import type { CutsetRelaxation, PricedPlan } from "./relaxation.js";
import { StreamModel } from "./stream-model.js";

/**
 * Gives a relaxation's sites whole filters, the dearest sites first. It is solved again in between, so that what the
 * large sites have to spare can empty the small ones. Nothing if the value passes `cutoff` on the way.
 */
export function* roundSites(
  context: TradeoffContext,
  goal: PricedGoal,
  relaxation: CutsetRelaxation,
  cutoff: number,
): Steps<PricedPlan | undefined> {
  const { sites } = context.network.instance;
  const costOf = (node: number, here: number[]): number =>
    sites[node].offers.reduce((sum, { price }, offer) => sum + price * (here[offer] ?? 0), 0);
  const whole = new Set<number>();
  let { budget } = goal;
  for (;;) {
    const solution = yield* relaxation.solve(cutoff);
    const left = [...(solution?.counts ?? [])].filter(([node]) => !whole.has(node));
    if (!solution || left.length === 0) return solution;
    left.sort((a, b) => costOf(...b) - costOf(...a));
    for (const [node, fractions] of left.slice(0, Math.ceil(PARAMETERS.wholeFilters.sitesARound * left.length))) {
      const isWhole = fractions.every((count) => Math.abs(count - Math.round(count)) < MIP_TOLERANCE);
      const fits = isWhole && costOf(node, fractions.map(Math.round)) <= budget;
      const counts = fits ? fractions.map(Math.round) : bestMix(context, { ...goal, budget }, solution, node);
      relaxation.hold(node, counts);
      whole.add(node);
      budget = Math.max(0, budget - costOf(node, counts));
    }
  }
}

/** The whole filters that serve a site's loads in every case, or leave to leak what is not worth one more. */
function bestMix({ network, solver }: TradeoffContext, goal: PricedGoal, plan: CutsetPlan, node: number): number[] {
  const site = new StreamModel(network, { ...goal, freeLeak: 0 });
  for (const [each, own] of plan.cases) {
    for (const alike of groupBy([...own.layers.keys()], ({ usage }) => usage).values()) {
      const rate = loadsOf(own, alike).get(node);
      if (rate) site.rowsOf(each).addBarrier({ ...alike[0], rate, arc: undefined }, { sites: [node], arcs: [] });
    }
  }
  const { values } = solver.solve(site.model, { effort: "light", mostBranches: PARAMETERS.wholeFilters.mostBranches });
  return (values && site.countsIn(values.map(Math.round)).get(node)) ?? [];
}
