import { howManyFit } from "../../../domain/instance.js";
import type { Solver } from "../../../solver/solver.js";
import { type CostCurve, CostCurves } from "../../common/sites/cost-curve.js";
import { type Counts, nodeOfSlot, type StandingProblem, type Supply, slotOf, supplyOf } from "../problem.js";

/** Cost curves by slot. */
export function slotCurves({ instance, slots, demand }: StandingProblem, solver: Solver, sites = slots): CostCurves {
  return new CostCurves({ ...instance, sites, attacks: [{ source: 0, target: 0, rate: demand }] }, solver);
}

/** Whole filters that fit their sites, as a level on each slot's cost curve. */
export class Levels {
  readonly level: Int32Array;
  readonly supply: Supply;
  cost = 0;
  /** Where set, only these slots are raised. */
  kernel?: Uint8Array;

  constructor(
    private readonly problem: StandingProblem,
    readonly curves: CostCurves,
  ) {
    this.level = new Int32Array(problem.slots.length);
    this.supply = supplyOf(problem, new Map());
  }

  set(slot: number, level: number): void {
    const curve = this.curves.at(slot);
    this.cost += curve.cost(level) - curve.cost(this.level[slot]);
    this.level[slot] = level;
    this.supply[slot] = curve.capacity(level);
  }

  /** The highest level that fits beside the site's other pools. */
  top(slot: number, curve: CostCurve = this.curves.at(slot)): number {
    const { pools, slots } = this.problem;
    if (this.kernel?.[slot] === 0) return this.level[slot];
    if (pools === 1 || curve.top === 0) return curve.top;
    const room = [...slots[slot].room];
    for (let other = slot - (slot % pools), end = other + pools; other < end; other++) {
      if (other === slot || this.level[other] === 0) continue;
      for (const [resource, use] of slots[other].offers[0].uses.entries()) room[resource] -= use * this.level[other];
    }
    return Math.min(curve.top, howManyFit(room, slots[slot].offers[0].uses));
  }

  /** The lowest level that holds a load, or one above the top. However small a load is, it needs a filter. */
  levelFor(slot: number, load: number): number {
    const curve = this.curves.at(slot);
    return Math.max(curve.levelFor(load), load > 0 && curve.capacity(0) === 0 ? 1 : 0);
  }

  /** The slots that have filters, or may be given some. */
  usableSlots(): number[] {
    const { slots } = this.problem;
    return [...slots.keys()].filter(
      (slot) => this.supply[slot] > 0 || (slots[slot].offers.length > 0 && this.kernel?.[slot] !== 0),
    );
  }

  /** By slot, those above 0. */
  snapshot(): Map<number, number> {
    const levels = new Map<number, number>();
    for (let slot = 0; slot < this.level.length; slot++) if (this.level[slot] > 0) levels.set(slot, this.level[slot]);
    return levels;
  }

  counts(): Counts {
    const { problem } = this;
    const counts: Counts = new Map();
    for (const [slot, level] of this.snapshot()) {
      const node = nodeOfSlot(problem, slot);
      const { offers } = problem.instance.sites[node];
      const mix = problem.sharesTime
        ? offers.map(({ filter }) => this.level[slotOf(problem, node, filter)])
        : this.curves.at(slot).counts(level);
      counts.set(node, mix);
    }
    return counts;
  }
}

export function cheapestPrice({ instance }: StandingProblem): number {
  let cheapest = Infinity;
  for (const { offers } of instance.sites) {
    for (const { price } of offers) if (price > 0) cheapest = Math.min(cheapest, price);
  }
  return cheapest < Infinity ? cheapest : 1;
}
