import { linkAt, slotOf, type TrafficKinds } from "../../../domain/instance.js";
import type { Counts } from "../../../formulate/sites.js";
import type { Allocation } from "../../common/barriers/allocation.js";
import { GreedyLayers, NOTHING } from "../../common/barriers/greedy-layers.js";
import { LEAST_SITE_PRICE, unitPrice } from "../../common/sites/prices.js";
import type { FullContext } from "../context.js";
import { FULL } from "../parameters.js";
import { SiteFilling } from "../sharing/site-filling.js";

export interface GreedyResult {
  allocation: Allocation;
  stuck: number[];
  /** With time sharing, the filters that hold the allocation. */
  counts: Counts;
}

/**
 * Puts each attack in turn on its cheapest barriers that still have room, after its `kept` ones. It is the quickest way
 * to a plan, but may leave attacks `stuck` although a plan exists. Those go first in the next attempt.
 */
export function greedyAllocation(context: FullContext, kept: Allocation = []): GreedyResult {
  // Attacks on one target share a search for the hops to it, and a large network has room to keep only a few.
  const { attacks } = context.instance;
  let order = [...attacks.keys()].sort((a, b) => attacks[a].target - attacks[b].target);
  for (let attempt = 1; ; attempt++) {
    const result = new Filling(context, attempt > 1).fill(order, attempt > 1 ? [] : kept);
    if (result.stuck.length === 0 || attempt === FULL.greedy.attempts) return result;
    order = [...new Set([...result.stuck, ...order])];
  }
}

/** The sites as they fill. It keeps the finder's prices, with Infinity where there is no room. */
class Filling {
  private readonly loads: Float64Array;
  private readonly shared = new Map<number, SiteFilling>();

  /** If `dense`, sites that share their time take the filters that stop the most, and not the cheapest. */
  constructor(
    private readonly context: FullContext,
    private readonly dense: boolean,
  ) {
    const { slots, sites } = context.instance;
    context.finder.usePrices(slots.keys(), (slot) => unitPrice(slots[slot]) + LEAST_SITE_PRICE);
    this.loads = new Float64Array(sites.length);
  }

  fill(order: number[], kept: Allocation): GreedyResult {
    const { instance, finder } = this.context;
    const allocation: Allocation = instance.attacks.map(() => []);
    const greedy = new GreedyLayers(instance.attacks, finder, (attack, barrier, most) => {
      const rate = barrier.reduce((least, node) => Math.min(least, this.roomAt(node, attack)), most);
      if (!(rate > 0)) return 0;
      for (const node of barrier) this.take(node, attack, rate);
      allocation[attack].push({ barrier, rate });
      return rate;
    });
    for (const [attack, layers] of kept.entries()) greedy.keep(attack, layers);
    const stuck = order.filter((attack) => !greedy.complete(attack));
    return { allocation, stuck, counts: new Map([...this.shared].map(([node, { mix }]) => [node, mix])) };
  }

  /** Capacity that already runs is free, so it is filled apart from the rest. */
  private roomAt(node: number, attack: number): number {
    const { instance, curves } = this.context;
    const free = instance.sites[node].running - this.loads[node];
    return (
      this.sharedAt(node)?.roomFor(this.stoppedOf(attack)) ??
      (free > NOTHING ? free : curves.mostAt(node) - this.loads[node])
    );
  }

  private take(node: number, attack: number, rate: number): void {
    const { instance, finder } = this.context;
    const { offers, running } = instance.sites[node];
    const filling = this.sharedAt(node);
    if (filling) {
      filling.take(this.stoppedOf(attack), rate);
      filling.spare.forEach((time, filter) => {
        if (time > 0) return;
        const offer = offers.findIndex((each) => each.filter === filter);
        const price = offer >= 0 && filling.canAdd(offer) ? offers[offer].price / offers[offer].capacity : Infinity;
        finder.setPrice(slotOf(instance, node, filter), price + LEAST_SITE_PRICE);
      });
      return;
    }
    this.loads[node] += rate;
    if (this.loads[node] < running - NOTHING) return;
    const price = this.roomAt(node, attack) > NOTHING ? unitPrice({ offers, running: 0 }) : Infinity;
    finder.setPrice((node + 1) * instance.pools - 1, price + LEAST_SITE_PRICE);
  }

  private sharedAt(node: number): SiteFilling | undefined {
    const { instance } = this.context;
    if (!instance.kinds || linkAt(instance, node)) return undefined;
    const filling =
      this.shared.get(node) ?? new SiteFilling(instance.sites[node], instance.scenario.filters.length, this.dense);
    this.shared.set(node, filling);
    return filling;
  }

  private stoppedOf(attack: number): number[] {
    const { stopped, kindOf } = this.context.instance.kinds as TrafficKinds;
    return stopped[kindOf[attack]];
  }
}
