import { howManyFit, type Instance, nodeOfSlot, slotOf } from "../../../domain/instance.js";
import type { Counts } from "../../../formulate/sites.js";
import type { Solver } from "../../../solver/solver.js";
import { type Supply, supplyOf } from "../../common/barriers/deal.js";
import { type CostCurve, CostCurves } from "../../common/sites/cost-curve.js";

/** Cost curves by slot. */
export function slotCurves({ slots, demand }: Instance, solver: Solver): CostCurves {
  return new CostCurves({ sites: slots, demand }, solver);
}

/** Whole filters that fit their sites, as a level on each slot's cost curve. */
export class Levels {
  readonly level: Float64Array;
  readonly supply: Supply;
  cost = 0;
  /** Where set, only these slots are raised. */
  kernel?: Uint8Array;

  constructor(
    private readonly instance: Instance,
    readonly curves: CostCurves,
  ) {
    this.level = new Float64Array(instance.slots.length);
    this.supply = supplyOf(instance);
  }

  set(slot: number, level: number): void {
    const curve = this.curves.at(slot);
    this.cost += curve.cost(level) - curve.cost(this.level[slot]);
    this.level[slot] = level;
    this.supply[slot] = curve.capacity(level);
  }

  /** The highest level that fits beside the site's other pools. */
  top(slot: number, curve: CostCurve = this.curves.at(slot)): number {
    const { pools, slots } = this.instance;
    if (curve.divisible) return curve.top;
    if (this.kernel?.[slot] === 0) return this.level[slot];
    if (pools === 1 || curve.top === 0) return curve.top;
    const room = [...slots[slot].room];
    for (let other = slot - (slot % pools), end = other + pools; other < end; other++) {
      if (other === slot || this.level[other] === 0) continue;
      for (const [resource, use] of slots[other].offers[0].uses.entries()) room[resource] -= use * this.level[other];
    }
    return Math.min(curve.top, howManyFit(room, slots[slot].offers[0].uses));
  }

  /** The slots that have filters, or may be given some. */
  usableSlots(): number[] {
    const { slots } = this.instance;
    return [...slots.keys()].filter(
      (slot) =>
        this.supply[slot] > 0 ||
        (slots[slot].offers.length > 0 && (this.kernel?.[slot] !== 0 || slots[slot].offers[0].divisible)),
    );
  }

  /** By slot, those above 0. */
  snapshot(): Map<number, number> {
    const levels = new Map<number, number>();
    for (let slot = 0; slot < this.level.length; slot++) if (this.level[slot] > 0) levels.set(slot, this.level[slot]);
    return levels;
  }

  counts(): Counts {
    const { instance } = this;
    const counts: Counts = new Map();
    for (const [slot, level] of this.snapshot()) {
      const node = nodeOfSlot(instance, slot);
      const { offers } = instance.sites[node];
      const mix = instance.kinds
        ? offers.map(({ filter }) => this.level[slotOf(instance, node, filter)])
        : this.curves.at(slot).counts(level);
      counts.set(node, mix);
    }
    return counts;
  }
}
