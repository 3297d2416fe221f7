// The three methods that hand one formulation to the solver, untuned, so that they can be compared with the paper.
import { LimitError } from "../../../domain/errors.js";
import { formatNumber } from "../../../domain/format.js";
import { forEachRoute } from "../../../graph/all-routes.js";
import { equip, quotasOf } from "../allocation.js";
import type { Workshop } from "../context.js";
import { anyAllocation } from "../feasibility.js";
import { compactQuotaModel } from "./compact.js";
import { QuotaModel } from "./quota-model.js";
import { ExactSearch } from "./row-generation.js";

/** A model with more coefficients than this does not fit in the solver's memory. */
const MOST_COEFFICIENTS = 20_000_000;

/** The paper's EXP: one constraint for every route. */
export function solveExplicit(shop: Workshop): void {
  const { instance, threats, board } = shop;
  const eachRoute = (visit: (attack: number, route: number[]) => boolean): void => {
    for (const attack of threats) {
      const { source, target } = instance.attacks[attack];
      forEachRoute(instance.graph, source, target, (route) => visit(attack, route));
    }
  };
  let [routes, coefficients] = [0, 0];
  eachRoute((_, route) => {
    coefficients += route.length;
    if (++routes <= board.job.maxRoutes) return true;
    throw new LimitError(
      `The attacks have more than ${formatNumber(board.job.maxRoutes)} routes, too many to list. ` +
        "Use --method lazy or auto, which reach the same optimum, or raise --max-routes.",
    );
  });
  refuseIfTooLarge("explicit", coefficients);
  const quotas = new QuotaModel(instance);
  eachRoute((attack, route) => {
    quotas.coverRoute(attack, route);
    return true;
  });
  finish(shop, new ExactSearch(shop, quotas, true));
}

/** The paper's LCG: from each attack's fewest-hop route, add the least-filtered one until none falls short. */
export function solveLazy(shop: Workshop): void {
  const search = new ExactSearch(shop, new QuotaModel(shop.instance), false);
  const noTolls = new Float64Array(shop.instance.graph.nodeCount);
  for (const attack of shop.threats) {
    const { source, target } = shop.instance.attacks[attack];
    search.cover(attack, shop.routes.find(source, target, noTolls).route);
  }
  search.coverRelaxation();
  finish(shop, search);
}

export function solveCompact(shop: Workshop): void {
  const { graph, attacks } = shop.instance;
  refuseIfTooLarge("compact", 3 * attacks.length * (graph.head.length + graph.nodeCount));
  finish(shop, new ExactSearch(shop, compactQuotaModel(shop.instance), true));
}

function refuseIfTooLarge(method: string, coefficients: number): void {
  if (coefficients <= MOST_COEFFICIENTS) return;
  throw new LimitError(
    `The ${method} model would have ${formatNumber(coefficients)} coefficients, more than the solver can hold. ` +
      "Use --method lazy or auto, which reach the same optimum.",
  );
}

function finish(shop: Workshop, search: ExactSearch): void {
  try {
    if (search.run() === "interrupted" || shop.board.quotas) return;
    const allocation = anyAllocation(shop);
    if (allocation) shop.board.offer(equip(quotasOf(allocation), shop.menus));
  } finally {
    search.dispose();
  }
}
