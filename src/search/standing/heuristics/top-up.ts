import { nodeOfSlot, type Site, survives } from "../../../domain/instance.js";
import { LOAD_SLACK } from "../../../domain/tolerances.js";
import { addLayer, allocationOf, type Deal } from "../../common/barriers/deal.js";
import { levelHolding } from "../../common/sites/cost-curve.js";
import { LEAST_SITE_PRICE, unitPrice } from "../../common/sites/prices.js";
import type { StandingContext } from "../context.js";
import type { IncidentDeals } from "../incident.js";
import { STANDING } from "../parameters.js";
import type { Levels } from "./levels.js";

const WORK_PER_SLOT = 0.15;

/**
 * Completes a deal greedily: what is short goes on the cheapest barriers, where spare capacity is free and more is bought.
 * Returns false if it gets stuck, which it can although a plan exists.
 */
export function topUp(
  { instance, finder, meter, secondsLeft }: StandingContext,
  levels: Levels,
  incident: IncidentDeals,
  loss: number,
  deal: Deal,
): boolean {
  const { attacks } = incident.threat;
  const spareAt = (slot: number): number => levels.supply[slot] - (deal.loads.get(slot) ?? 0);
  const roomAt = (slot: number): number =>
    spareAt(slot) + levels.curves.at(slot).capacity(levels.top(slot)) - levels.supply[slot];
  const usable = levels.usableSlots().filter((slot) => survives(instance, nodeOfSlot(instance, slot), loss));
  for (const [attack, whole] of [...deal.short].sort((a, b) => b[1] - a[1])) {
    const usageAt = (slot: number): number => attacks[attack].usage[slot % instance.pools];
    for (let left = whole; left > Math.min(LOAD_SLACK / 10, whole / 1e4); ) {
      const prices = new Map<number, number>();
      for (const slot of usable) {
        const isBare = levels.supply[slot] === 0;
        const room = isBare && instance.pools === 1 ? Infinity : roomAt(slot);
        if (room <= LOAD_SLACK / 10 || usageAt(slot) === Infinity) continue;
        prices.set(
          slot,
          priceOfLoad(instance.slots[slot], Math.min(room, left * usageAt(slot)), isBare ? 0 : spareAt(slot)),
        );
      }
      meter.add(WORK_PER_SLOT * usable.length);
      finder.usePrices(prices.keys(), (slot) => prices.get(slot) as number);
      const nodes = secondsLeft() > 0 && finder.cheapest(attacks[attack]).nodes;
      if (!nodes) return false;
      const barrier = finder.slotsOn(attacks[attack], nodes);
      const rate = barrier.reduce((least, slot) => Math.min(least, roomAt(slot) / usageAt(slot)), left);
      if (!(rate > 0)) return false;
      addLayer(attacks, deal, { attack, slots: barrier, rate });
      left -= rate;
      for (const slot of barrier) {
        levels.set(
          slot,
          Math.max(levels.level[slot], levelHolding(levels.curves.at(slot), deal.loads.get(slot) as number)),
        );
      }
    }
  }
  deal.short.clear();
  incident.dealer.learn(allocationOf(instance, attacks, deal));
  return true;
}

/** For each Mbps of a load. What is left of the filters that it buys may serve another attack, so it pays for only part of that. */
function priceOfLoad({ offers }: Site, load: number, spare: number): number {
  const missing = load - spare;
  if (missing <= LOAD_SLACK / 10) return LEAST_SITE_PRICE;
  let whole = Infinity;
  for (const { capacity, price } of offers) whole = Math.min(whole, price * Math.ceil(missing / capacity));
  const used = missing * unitPrice({ offers, running: 0 });
  return LEAST_SITE_PRICE + (used + STANDING.topUp.leftoverShare * (whole - used)) / load;
}
