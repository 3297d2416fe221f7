import { canFilter, type IndexedAttack, type Instance, survives } from "../../../domain/instance.js";
import { LOAD_SLACK, SUM_ERROR } from "../../../domain/tolerances.js";
import type { Supply } from "../../common/barriers/deal.js";

/** Σ min(weight·supply, ceiling) ≥ need, over some slots. Every plan meets it, or else one case has no quotas that work. */
export interface CapacityCut {
  /** In rising order. */
  slots: number[];
  weights: number[];
  /** A slot is of no use beyond the attacks that pass it. */
  ceilings: number[];
  /** By slot and then by filter type: the most that one more filter adds, where that is known to be less than these allow. */
  gains?: number[];
  need: number;
  /** The case that it comes from, and the attacks of that threat that it counts. */
  threat: number;
  loss: number;
  attacks: number[];
}

/** A demand that is itself near the slack may be short by only this share. */
const TINY_DEMAND_SLACK = 1e-3;

/** What is enough for a demand, but for rounding. */
export function leastThatMeets(need: number): number {
  return need * (1 - SUM_ERROR) - Math.min(LOAD_SLACK, TINY_DEMAND_SLACK * need);
}

/** It leaves the ceilings out, which hold only at the threat's own rates. */
export function activityOf({ slots, weights }: CapacityCut, supply: Supply): number {
  let activity = 0;
  for (let at = 0; at < slots.length; at++) activity += weights[at] * supply[slots[at]];
  return activity;
}

/** The sites of a route that are not lost must hold all of an attack. */
export function routeCut(
  instance: Instance,
  { rate, usage }: IndexedAttack,
  route: number[],
  origin: Pick<CapacityCut, "threat" | "loss" | "attacks">,
): CapacityCut {
  const { pools, slots: sites } = instance;
  const [slots, weights]: number[][] = [[], []];
  for (const node of [...new Set(route)].sort((a, b) => a - b)) {
    if (!survives(instance, node, origin.loss)) continue;
    for (let pool = 0; pool < pools; pool++) {
      if (usage[pool] === Infinity || !canFilter(sites[node * pools + pool])) continue;
      slots.push(node * pools + pool);
      weights.push(1 / usage[pool]);
    }
  }
  return { slots, weights, ceilings: slots.map(() => rate), need: rate, ...origin };
}

/** All cuts that are known, in the order in which they were found. */
export class CutPool {
  readonly cuts: CapacityCut[] = [];
  private readonly needs = new Map<string, number>();

  /** Returns whether it says more than those before it. */
  add(cut: CapacityCut): boolean {
    const isPlain = cut.attacks.length === 1 && cut.weights.every((weight) => weight === 1);
    const key = isPlain ? String(cut.slots) : `${cut.slots}|${cut.weights}|${cut.ceilings}|${cut.gains}`;
    if (cut.need <= (this.needs.get(key) ?? 0)) return false;
    this.needs.set(key, cut.need);
    this.cuts.push(cut);
    return true;
  }
}
