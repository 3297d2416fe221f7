import { LOAD_SLACK } from "../../../domain/tolerances.js";
import type { Allocation } from "../allocation.js";
import type { FullContext } from "../context.js";
import { unitPrice } from "../sites/prices.js";

/** Keeps a free site from joining barriers that do not need it. */
export const LEAST_SITE_PRICE = 1e-10;

/**
 * Puts each attack in turn on its cheapest barriers that still have room. It is the quickest way to a plan, but may
 * leave attacks `stuck` although a plan exists. Those go first in the next attempt.
 */
export function greedyAllocation(context: FullContext, attempts = 3): { allocation: Allocation; stuck: number[] } {
  // Attacks on one target share a search for the hops to it, and a large network has room to keep only a few.
  const { attacks } = context.instance;
  let order = context.activeAttacks.toSorted((a, b) => attacks[a].target - attacks[b].target);
  for (let attempt = 1; ; attempt++) {
    const { allocation, stuck } = fillInOrder(context, order);
    if (stuck.length === 0 || attempt === attempts) return { allocation, stuck };
    order = [...new Set([...stuck, ...order])];
  }
}

function fillInOrder(
  { instance, minCuts, curves }: FullContext,
  order: number[],
): { allocation: Allocation; stuck: number[] } {
  instance.sites.forEach((site, node) => {
    minCuts.setPrice(node, unitPrice(site) + LEAST_SITE_PRICE);
  });
  const loads = new Float64Array(instance.sites.length);
  const roomAt = (node: number): number => curves.mostAt(node) - loads[node];
  const allocation: Allocation = instance.attacks.map(() => []);
  const stuck: number[] = [];
  for (const attack of order) {
    const { source, target, rate: whole } = instance.attacks[attack];
    for (let left = whole; left > Math.min(LOAD_SLACK / 10, whole / 10); ) {
      const barrier = minCuts.find(source, target).nodes;
      if (!barrier) {
        stuck.push(attack);
        break;
      }
      const rate = barrier.reduce((least, node) => Math.min(least, roomAt(node)), left);
      for (const node of barrier) {
        loads[node] += rate;
        if (roomAt(node) <= LOAD_SLACK / 10) minCuts.setPrice(node, Infinity);
      }
      allocation[attack].push({ barrier, rate });
      left -= rate;
    }
  }
  return { allocation, stuck };
}
