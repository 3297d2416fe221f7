// The sites of the relaxation, and what its duals say that one more Mbps costs at each node.
import type { SharingInstance } from "../../../domain/instance.js";
import { LONG_SUM_ERROR } from "../../../domain/tolerances.js";
import { SharedSites } from "../../../formulate/shared-sites.js";
import { PlainSites, type SiteRows } from "../../../formulate/sites.js";
import type { MinCutFinder } from "../../../graph/min-cut.js";
import type { LinearModel, Term, Variable } from "../../../solver/linear-model.js";
import type { SolveResult } from "../../../solver/solver.js";
import { LEAST_SITE_PRICE, unitPrice } from "../../common/sites/prices.js";
import type { FullContext } from "../context.js";
import { TypePrices } from "../sharing/type-prices.js";

export type LpSolution = Required<Pick<SolveResult, "values" | "duals" | "reducedCosts" | "objective">>;

export interface PricedSites extends SiteRows {
  /** Reads a solution's dual prices. Returns at how many sites one may be raised to the least price. */
  takePrices(solution: LpSolution): number;
  /** Makes sure that the cut finder has those prices, for one Mbps of the attack. */
  setPricesFor(attack: number): void;
  /** Fractions of several filter types can hold more than any whole mix. Returns at how many sites it now forbids that. */
  capOverfull(solution: LpSolution): number;
}

/**
 * How far the dual price of a filter that is not bought can rise and stay optimal.
 * Pricing at the highest dual generates fewer useless barriers.
 */
function dualSlack(model: LinearModel, count: Variable, { reducedCosts }: LpSolution): number {
  const { lower, upper } = model.variables[count];
  if (upper <= 0) return Infinity;
  return lower > 0 ? 0 : Math.max(0, reducedCosts[count]);
}

export class PlainPricedSites extends PlainSites implements PricedSites {
  private readonly capped = new Set<number>();

  constructor(
    model: LinearModel,
    private readonly context: FullContext,
  ) {
    super(model, context.instance);
  }

  takePrices(solution: LpSolution): number {
    let raised = 0;
    this.instance.sites.forEach((site, node) => {
      const row = this.capacityRows.get(node);
      const price = row === undefined ? unitPrice(site) : this.slackPerMbps(node, solution) - solution.duals[row];
      if (price < LEAST_SITE_PRICE) raised++;
      this.context.minCuts.setPrice(node, Math.max(price, LEAST_SITE_PRICE));
    });
    return raised;
  }

  setPricesFor(): void {
    // Every attack has the prices that `takePrices` set.
  }

  capOverfull({ values }: LpSolution): number {
    const { curves } = this.context;
    const before = this.capped.size;
    for (const [node, counts] of this.counts) {
      const { offers, running } = this.instance.sites[node];
      if (offers.length < 2 || this.capped.has(node)) continue;
      const most = curves.mostAt(node) - running;
      const held = offers.reduce((sum, { capacity }, offer) => sum + capacity * values[counts[offer]], 0);
      if (most >= curves.demand || !(held > most * (1 + LONG_SUM_ERROR))) continue;
      this.model.atMost(
        offers.map(({ capacity }, offer): Term => [counts[offer], capacity]),
        most,
      );
      this.capped.add(node);
    }
    return this.capped.size - before;
  }

  private slackPerMbps(node: number, solution: LpSolution): number {
    const { offers, running } = this.instance.sites[node];
    return this.countsAt(node).reduce(
      (least, count, offer) => Math.min(least, dualSlack(this.model, count, solution) / offers[offer].capacity),
      running > 0 ? 0 : Infinity,
    );
  }
}

export class SharedPricedSites extends SharedSites implements PricedSites {
  private readonly prices: TypePrices;

  constructor(model: LinearModel, instance: SharingInstance, minCuts: MinCutFinder) {
    super(model, instance);
    this.prices = new TypePrices(instance, minCuts);
    for (let node = 0; node < instance.sites.length; node++) this.prices.setOffers(node);
  }

  takePrices(solution: LpSolution): number {
    const { sites, scenario } = this.instance;
    this.prices.forget();
    let raised = 0;
    sites.forEach((site, node) => {
      const [rows, counts] = [this.timeRows.get(node), this.counts.get(node) ?? []];
      let least = rows ? Infinity : unitPrice(site);
      for (const [filter, row] of rows ?? []) {
        const { capacity } = scenario.filters[filter];
        const count = counts[site.offers.findIndex((offer) => offer.filter === filter)];
        const slack = site.runningCounts?.[filter] ? 0 : dualSlack(this.model, count, solution);
        const price = Math.max(0, slack - capacity * solution.duals[row]);
        this.prices.set(node, filter, price);
        least = Math.min(least, price / capacity);
      }
      if (least < LEAST_SITE_PRICE) raised++;
    });
    return raised;
  }

  setPricesFor(attack: number): void {
    this.prices.setFor(attack);
  }

  /** No one mix is the largest for all traffic, so this is left to branching. */
  capOverfull(): number {
    return 0;
  }
}
