// The three methods that hand one formulation to the solver, untuned, so that they can be compared with the paper.
import { LimitError } from "../../../domain/errors.js";
import { formatNumber } from "../../../domain/format.js";
import { forEachRoute } from "../../../graph/all-routes.js";
import { quotasOf, withFilters } from "../allocation.js";
import type { FullContext } from "../context.js";
import { anyAllocation } from "../feasibility.js";
import { compactQuotaModel } from "./compact.js";
import { QuotaModel } from "./quota-model.js";
import { RowGeneration } from "./row-generation.js";

/** A model with more coefficients than this does not fit in the solver's memory. */
const MOST_COEFFICIENTS = 20_000_000;

/** The paper's EXP: one constraint for every route. */
export function solveExplicit(context: FullContext): void {
  const { instance, activeAttacks, incumbent } = context;
  const eachRoute = (visit: (attack: number, route: number[]) => boolean): void => {
    for (const attack of activeAttacks) {
      const { source, target } = instance.attacks[attack];
      forEachRoute(instance.graph, source, target, (route) => visit(attack, route));
    }
  };
  let [routes, coefficients] = [0, 0];
  eachRoute((_, route) => {
    coefficients += route.length;
    if (++routes <= incumbent.job.maxRoutes) return true;
    throw new LimitError(
      `The attacks have more than ${formatNumber(incumbent.job.maxRoutes)} routes, too many to list. ` +
        "Use --method lazy or auto, which reach the same optimum, or raise --max-routes.",
    );
  });
  refuseIfTooLarge("explicit", coefficients);
  const quotas = new QuotaModel(instance);
  eachRoute((attack, route) => {
    quotas.coverRoute(attack, route);
    return true;
  });
  finish(context, new RowGeneration(context, quotas, true));
}

/** The paper's LCG: from each attack's fewest-hop route, add the least-filtered one until none falls short. */
export function solveLazy(context: FullContext): void {
  const search = new RowGeneration(context, new QuotaModel(context.instance), false);
  const noTolls = new Float64Array(context.instance.graph.nodeCount);
  for (const attack of context.activeAttacks) {
    const { source, target } = context.instance.attacks[attack];
    search.cover(attack, context.routes.find(source, target, noTolls).route);
  }
  search.coverRelaxation();
  finish(context, search);
}

export function solveCompact(context: FullContext): void {
  const { graph, attacks } = context.instance;
  refuseIfTooLarge("compact", 3 * attacks.length * (graph.head.length + graph.nodeCount));
  finish(context, new RowGeneration(context, compactQuotaModel(context.instance), true));
}

function refuseIfTooLarge(method: string, coefficients: number): void {
  if (coefficients <= MOST_COEFFICIENTS) return;
  throw new LimitError(
    `The ${method} model would have ${formatNumber(coefficients)} coefficients, more than the solver can hold. ` +
      "Use --method lazy or auto, which reach the same optimum.",
  );
}

function finish(context: FullContext, search: RowGeneration): void {
  try {
    if (search.run() === "interrupted" || context.incumbent.quotas) return;
    const allocation = anyAllocation(context);
    if (allocation) context.incumbent.offer(withFilters(quotasOf(allocation), context.curves));
  } finally {
    search.dispose();
  }
}
