// A deal is how attacks that come together share given filters in one case.
import { type IndexedAttack, type Instance, linkAt, nodeOfSlot, slotOf, survives } from "../../../domain/instance.js";
import type { Quota } from "../../../domain/plan.js";
import { LOAD_SLACK } from "../../../domain/tolerances.js";
import type { Counts } from "../../../formulate/sites.js";
import type { Allocation } from "./allocation.js";

/** By slot: the capacity of its filters, in Mbps. */
export type Supply = Float64Array;

/** Each of these slots filters `rate` of one attack. Their sites form a barrier, so every route loses that much. */
export interface SlotLayer {
  attack: number;
  slots: number[];
  rate: number;
}

export interface Deal {
  layers: SlotLayer[];
  /** By slot: the capacity that the layers take. */
  loads: Map<number, number>;
  /** By attack: what is not stopped, where that is more than rounding. */
  short: Map<number, number>;
}

export function emptyDeal(): Deal {
  return { layers: [], loads: new Map(), short: new Map() };
}

export function addLayer(attacks: IndexedAttack[], deal: Deal, layer: SlotLayer): void {
  const { usage } = attacks[layer.attack];
  deal.layers.push(layer);
  for (const slot of layer.slots)
    deal.loads.set(slot, (deal.loads.get(slot) ?? 0) + layer.rate * usage[slot % usage.length]);
}

/** The running filters and these. */
export function supplyOf(instance: Instance, counts: Counts = new Map()): Supply {
  const supply = new Float64Array(instance.slots.length);
  for (let slot = 0; slot < supply.length; slot++) supply[slot] = instance.slots[slot].running;
  for (const [node, here] of counts) {
    instance.sites[node].offers.forEach(({ filter, capacity }, offer) => {
      supply[slotOf(instance, node, filter)] += capacity * here[offer];
    });
  }
  return supply;
}

export function workingSlots(supply: Supply): number[] {
  const slots: number[] = [];
  for (let slot = 0; slot < supply.length; slot++) if (supply[slot] > 0) slots.push(slot);
  return slots;
}

export function dealFits(instance: Instance, { loads }: Deal, supply: Supply, loss: number): boolean {
  for (const [slot, load] of loads) {
    if (supply[slot] === 0 || load > supply[slot] + LOAD_SLACK) return false;
    if (!survives(instance, nodeOfSlot(instance, slot), loss)) return false;
  }
  return true;
}

export function allocationOf(instance: Instance, attacks: IndexedAttack[], { layers }: Deal): Allocation {
  const allocation: Allocation = attacks.map(() => []);
  for (const { attack, slots, rate } of layers) {
    allocation[attack].push({ barrier: slots.map((slot) => nodeOfSlot(instance, slot)), rate });
  }
  return allocation;
}

export function quotasOfDeal(instance: Instance, attacks: IndexedAttack[], { layers }: Deal): Quota[] {
  const { nodes, filters } = instance.scenario;
  const rates = new Map<number, number>();
  for (const { attack, slots, rate } of layers) {
    for (const slot of slots.filter((each) => !linkAt(instance, nodeOfSlot(instance, each)))) {
      const key = slot * attacks.length + attack;
      rates.set(key, rate + (rates.get(key) ?? 0));
    }
  }
  return [...rates]
    .sort(([a], [b]) => a - b)
    .map(([key, rate]) => {
      const slot = Math.floor(key / attacks.length);
      return {
        node: nodes[nodeOfSlot(instance, slot)].id,
        attack: attacks[key % attacks.length].id,
        ...(instance.kinds && { filter: filters[slot % instance.pools].id }),
        rate: Number(rate.toPrecision(13)),
      };
    });
}
