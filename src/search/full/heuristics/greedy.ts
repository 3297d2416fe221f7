import { isSharing, type SharingInstance } from "../../../domain/instance.js";
import { LOAD_SLACK } from "../../../domain/tolerances.js";
import type { MinCutFinder } from "../../../graph/min-cut.js";
import type { Allocation } from "../../common/barriers/allocation.js";
import { LEAST_SITE_PRICE, unitPrice } from "../../common/sites/prices.js";
import type { FullContext } from "../context.js";
import { SiteFilling } from "../sharing/site-filling.js";
import { TypePrices } from "../sharing/type-prices.js";

export interface GreedyResult {
  allocation: Allocation;
  stuck: number[];
  /** With time sharing, the filters that hold the allocation, by node. */
  mixes?: Map<number, number[]>;
}

/** The sites as they fill. They keep the cut finder's prices, with Infinity where there is no room. */
interface Filling {
  setPricesFor(attack: number): void;
  roomAt(node: number, attack: number): number;
  take(node: number, attack: number, rate: number): void;
  mixes?: Map<number, number[]>;
}

/**
 * Puts each attack in turn on its cheapest barriers that still have room. It is the quickest way to a plan, but may
 * leave attacks `stuck` although a plan exists. Those go first in the next attempt.
 */
export function greedyAllocation(context: FullContext, attempts = context.sharing ? 2 : 3): GreedyResult {
  // Attacks on one target share a search for the hops to it, and a large network has room to keep only a few.
  const { instance, minCuts } = context;
  const { attacks } = instance;
  let order = context.activeAttacks.toSorted((a, b) => attacks[a].target - attacks[b].target);
  for (let attempt = 1; ; attempt++) {
    const filling = isSharing(instance) ? sharedFilling(instance, minCuts, attempt > 1) : plainFilling(context);
    const result = fillInOrder(context, order, filling);
    if (result.stuck.length === 0 || attempt === attempts) return result;
    order = [...new Set([...result.stuck, ...order])];
  }
}

function fillInOrder({ instance, minCuts }: FullContext, order: number[], filling: Filling): GreedyResult {
  const allocation: Allocation = instance.attacks.map(() => []);
  const stuck: number[] = [];
  for (const attack of order) {
    const { source, target, rate: whole } = instance.attacks[attack];
    filling.setPricesFor(attack);
    for (let left = whole; left > Math.min(LOAD_SLACK / 10, whole / 10); ) {
      const barrier = minCuts.find(source, target).nodes;
      if (!barrier) {
        stuck.push(attack);
        break;
      }
      const rate = barrier.reduce((least, node) => Math.min(least, filling.roomAt(node, attack)), left);
      for (const node of barrier) filling.take(node, attack, rate);
      allocation[attack].push({ barrier, rate });
      left -= rate;
    }
  }
  return { allocation, stuck, mixes: filling.mixes };
}

function plainFilling({ instance, minCuts, curves }: FullContext): Filling {
  instance.sites.forEach((site, node) => {
    minCuts.setPrice(node, unitPrice(site) + LEAST_SITE_PRICE);
  });
  const loads = new Float64Array(instance.sites.length);
  const roomAt = (node: number): number => curves.mostAt(node) - loads[node];
  return {
    setPricesFor: () => {},
    roomAt,
    take(node, _attack, rate) {
      loads[node] += rate;
      if (roomAt(node) <= LOAD_SLACK / 10) minCuts.setPrice(node, Infinity);
    },
  };
}

function sharedFilling(instance: SharingInstance, minCuts: MinCutFinder, dense: boolean): Filling {
  const { sites, kinds, scenario } = instance;
  const prices = new TypePrices(instance, minCuts);
  for (let node = 0; node < sites.length; node++) prices.setOffers(node);
  const fillings: SiteFilling[] = [];
  const mixes = new Map<number, number[]>();
  const at = (node: number): SiteFilling => {
    fillings[node] ??= new SiteFilling(sites[node], scenario.filters.length, dense);
    return fillings[node];
  };
  return {
    mixes,
    setPricesFor: (attack) => prices.setFor(attack),
    roomAt: (node, attack) => at(node).roomFor(kinds.stopped[kinds.kindOf[attack]]),
    take(node, attack, rate) {
      const filling = at(node);
      filling.take(kinds.stopped[kinds.kindOf[attack]], rate);
      mixes.set(node, filling.mix);
      filling.spare.forEach((time, filter) => {
        if (time > 0) return;
        const offer = sites[node].offers.findIndex((each) => each.filter === filter);
        prices.set(node, filter, offer >= 0 && filling.canAdd(offer) ? sites[node].offers[offer].price : Infinity);
      });
    },
  };
}
