import { slotOf } from "../../../domain/instance.js";
import type { Case } from "../cases/case.js";
import type { Prices } from "./cut-finder.js";
import type { Cutset, Stream } from "./cutsets.js";
import type { StreamModel } from "./stream-model.js";

/** A smaller part of the objective is noise in the duals. */
const LEAST_SHARE = 1e-7;

/**
 * What filtering costs each case, by the duals of one solution. A filter serves all cases, so the part of its price that
 * no case pays yet is split among them, by their parts of the objective. Without a solution these are the list prices.
 */
export class DualPrices {
  /** For each case that binds. They add up to 1. */
  readonly shares = new Map<Case, number>();
  /** A budget that binds raises every price by one factor. */
  private readonly markup: number;

  constructor(
    private readonly streamModel: StreamModel,
    cutsets = new Map<Case, Cutset[]>(),
    readonly duals: Float64Array = new Float64Array(),
    private readonly reducedCosts: Float64Array = new Float64Array(),
  ) {
    this.markup = 1 - this.dualOf(streamModel.budgetRow);
    const parts = [...cutsets].map(([each, own]) => {
      const streams = own.flatMap((cutset) => cutset.streams);
      return { each, part: streams.reduce((sum, stream) => sum + this.worthOf(each, stream) * stream.rate, 0) };
    });
    const all = parts.reduce((sum, { part }) => sum + part, 0);
    for (const { each, part } of parts) if (part > LEAST_SHARE * all) this.shares.set(each, part / all);
  }

  /** What stopping one more unit of the stream would save. */
  worthOf(each: Case, stream: Stream): number {
    return Math.max(0, this.dualOf(this.streamModel.rowsOf(each).of(stream).row));
  }

  /** The cost that a price of 1 stands for. */
  scaleOf(each: Case): number {
    return this.streamModel.goal.priceUnit * this.markup * (this.shares.get(each) ?? 1);
  }

  /** For traffic with this usage. A site costs it what the cheapest of its pools does. */
  of(each: Case, usage: number[]): Prices {
    const { streamModel } = this;
    const { instance, hostable } = each.network;
    const { lp, leakRow } = streamModel.rowsOf(each);
    const [share, scale] = [this.shares.get(each) ?? 1, this.scaleOf(each)];
    const sites = new Float64Array(instance.sites.length).fill(Infinity);
    instance.sites.forEach(({ offers }, node) => {
      if (hostable[node] === 0) return;
      const [counts, held] = [streamModel.counts.byNode.get(node), streamModel.held(node)];
      const consider = (slot: number, unpaid: number): void => {
        const use = usage[slot % instance.pools];
        const paid = counts ? Math.max(0, -this.dualOf(lp.capacity.rows.get(slot))) : 0;
        if (use < Infinity) sites[node] = Math.min(sites[node], (use * (paid + share * unpaid)) / scale);
      };
      offers.forEach(({ filter, price, capacity }, offer) => {
        const unpaid = held ? 0 : Math.max(0, (counts && this.reducedCosts[counts[offer]]) ?? price * this.markup);
        if (!held || held[offer] > 0) consider(slotOf(instance, node, filter), unpaid / capacity);
      });
      for (let slot = node * instance.pools; slot < (node + 1) * instance.pools; slot++) {
        if (instance.slots[slot].running > 0) consider(slot, 0);
      }
    });
    return { sites, leak: Math.max(0, -(this.duals[leakRow] ?? -streamModel.goal.leakPrice) / scale) };
  }

  /** A row that joined after the solve has none. */
  private dualOf(row: number | undefined): number {
    return row === undefined ? 0 : (this.duals[row] ?? 0);
  }
}
