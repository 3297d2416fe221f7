// Quotas on filters that already run, changed as little as they can be.
import { type Instance, linkAt, nodeOfSlot } from "../../../domain/instance.js";
import { KILOBIT, NEAR_ZERO } from "../../../domain/tolerances.js";
import type { Allocation } from "./allocation.js";
import { type BarrierFinder, inOrderOfKind } from "./barrier-finder.js";
import { addLayer, allocationOf, type Deal, emptyDeal, type Supply, supplyOf, workingSlots } from "./deal.js";
import { Dealer, type DealingTools } from "./dealer.js";
import { GreedyLayers, NOTHING } from "./greedy-layers.js";

/** An attack that its kept barriers stop whole counts this many times, so that it is not let through to stop more of another. */
const STOPPED_WEIGHT = 1e4;

/**
 * Ever better deals of the scenario's own attacks, with no filter added. Each attack keeps its
 * `kept` barriers where they still fit, and the rest goes wherever there is room. What then falls short is dealt by the
 * linear programme, which is given only the attacks that hold a slot with a price. Once none outside it does, no deal is
 * better. If it `buys`, links may be overloaded at their offers' prices.
 */
export function* dealsOnRunningFilters(
  instance: Instance,
  tools: DealingTools,
  kept: Allocation,
  buys = false,
): Generator<Deal> {
  const { attacks } = instance;
  const supply = supplyOf(instance);
  let { deal, weights } = fillGreedily(instance, tools.finder, supply, kept);
  yield deal;
  if (deal.short.size === 0) return;
  const dealer = new Dealer(instance, attacks, tools, { buys, weights });
  try {
    dealer.learn(allocationOf(instance, attacks, deal));
    for (let free = new Set(deal.short.keys()); ; ) {
      const held = emptyDeal();
      for (const layer of deal.layers) if (!free.has(layer.attack)) addLayer(attacks, held, layer);
      const left = supply.map((capacity, slot) =>
        capacity > 0 ? Math.max(Number.MIN_VALUE, capacity - (held.loads.get(slot) ?? 0)) : 0,
      );
      const found = dealer.deal(left, { rates: attacks.map(({ rate }, attack) => (free.has(attack) ? rate : 0)) });
      if (!found) return;
      const rivals = held.layers.filter(({ slots }) => slots.some((slot) => (found.prices.get(slot) ?? 0) > NEAR_ZERO));
      deal = { ...held, short: found.short };
      for (const layer of found.layers) addLayer(attacks, deal, layer);
      yield deal;
      if (rivals.length === 0) return;
      free = new Set([...free, ...rivals.map(({ attack }) => attack)]);
    }
  } finally {
    dealer.dispose();
  }
}

function fillGreedily(
  instance: Instance,
  finder: BarrierFinder,
  supply: Supply,
  kept: Allocation,
): { deal: Deal; weights: number[] } {
  const { attacks } = instance;
  const deal = emptyDeal();
  const roomAt = (slot: number): number => supply[slot] - (deal.loads.get(slot) ?? 0);
  finder.usePrices(workingSlots(supply), (slot) => (linkAt(instance, nodeOfSlot(instance, slot)) ? 0 : 1));
  const greedy = new GreedyLayers(attacks, finder, (attack, barrier, most) => {
    const { usage } = attacks[attack];
    if (finder.priceOf(attacks[attack], barrier) === Infinity) return 0;
    const slots = finder.slotsOn(attacks[attack], barrier);
    const rate = Math.min(most, ...slots.map((slot) => roomAt(slot) / usage[slot % usage.length]));
    if (!(rate > 0)) return 0;
    addLayer(attacks, deal, { attack, slots, rate });
    for (const slot of slots) if (roomAt(slot) <= NOTHING) finder.setPrice(slot, Infinity);
    return rate;
  });
  const order = inOrderOfKind(attacks);
  for (const attack of order) greedy.keep(attack, kept[attack] ?? []);
  const weights = greedy.left.map((rest) => (rest < KILOBIT ? STOPPED_WEIGHT : 1));
  for (const attack of order) if (!greedy.complete(attack)) deal.short.set(attack, greedy.left[attack]);
  return { deal, weights };
}
