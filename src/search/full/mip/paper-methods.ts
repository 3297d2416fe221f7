// The three methods that hand one formulation to the solver, untuned, so that they can be compared with the paper.
import { compactModel, compactRows } from "../../../formulate/compact.js";
import { QuotaModel } from "../../../formulate/quotas.js";
import { forEachRoute } from "../../../graph/all-routes.js";
import { LinearModel } from "../../../solver/linear-model.js";
import type { FullContext } from "../context.js";
import { firstPlan } from "../feasibility/first-plan.js";
import { RowGeneration } from "./row-generation.js";

/** The paper's EXP: one constraint for every route. */
export function solveExplicit(context: FullContext): void {
  const { instance, incumbent } = context;
  const eachRoute = (visit: (attack: number, route: number[]) => boolean): void => {
    for (const [attack, { source, target }] of instance.attacks.entries()) {
      forEachRoute(instance.graph, source, target, (route) => visit(attack, route));
    }
  };
  let [routes, coefficients] = [0, 0];
  eachRoute((_, route) => {
    coefficients += route.length;
    return ++routes <= incumbent.job.maxRoutes;
  });
  if (routes > incumbent.job.maxRoutes) {
    incumbent.reportTooLarge("routes", incumbent.job.maxRoutes);
    return;
  }
  if (context.incumbent.refusesModelOf(coefficients)) return;
  const quotas = new QuotaModel(new LinearModel(), instance);
  eachRoute((attack, route) => {
    quotas.coverRoute(attack, route);
    return true;
  });
  finish(context, new RowGeneration(context, quotas, true));
}

/** The paper's LCG: from each attack's fewest-hop route, add the least-filtered one until none falls short. */
export function solveLazy(context: FullContext): void {
  const search = new RowGeneration(context, new QuotaModel(new LinearModel(), context.instance), false);
  const noTolls = new Float64Array(context.instance.graph.nodeCount);
  for (const [at, attack] of context.instance.attacks.entries())
    search.cover(at, context.routes.find(attack, noTolls).route);
  search.coverRelaxation();
  finish(context, search);
}

export function solveCompact(context: FullContext): void {
  if (context.incumbent.refusesModelOf(3 * compactRows(context.instance))) return;
  finish(context, new RowGeneration(context, compactModel(context.instance).quotas, true));
}

function finish(context: FullContext, search: RowGeneration): void {
  try {
    if (search.run() === "finished" && !context.incumbent.best) firstPlan(context);
  } finally {
    search.dispose();
  }
}
