import { linkAt, nodeOfSlot } from "../../../domain/instance.js";
import { KILOBIT, MIP_TOLERANCE } from "../../../domain/tolerances.js";
import { type Allocation, type Barrier, loadsOf, quotasOf } from "../../common/barriers/allocation.js";
import { inOrderOfKind } from "../../common/barriers/barrier-finder.js";
import type { Random } from "../../common/random.js";
import { LEAST_SITE_PRICE, unitPrice } from "../../common/sites/prices.js";
import type { FullContext } from "../context.js";
import { FULL } from "../parameters.js";

/**
 * One more barrier for each attack, which the relaxation had no reason to find: prices get random noise, sites with spare
 * capacity in the plan are cheap, and most barriers that the attack uses lose a site.
 */
export function sampleBarriers(context: FullContext, allocation: Allocation, random: Random): (Barrier | undefined)[] {
  const { instance, finder } = context;
  const loads = loadsOf(quotasOf(allocation));
  const factors = instance.sites.map((_, node) => {
    const load = loads.get(node);
    return (
      (1 + FULL.barrierSampling.priceNoise * random.next()) *
      (load === undefined ? 1 : discountAt(context, node, load, random))
    );
  });
  finder.usePrices(instance.slots.keys(), (slot) => {
    const [site, node] = [instance.slots[slot], nodeOfSlot(instance, slot)];
    const isFull = linkAt(instance, node) && (loads.get(node) ?? 0) > site.running - KILOBIT;
    return factors[node] * unitPrice(isFull ? { ...site, running: 0 } : site) + LEAST_SITE_PRICE;
  });
  const sampled: (Barrier | undefined)[] = allocation.map(() => undefined);
  for (const at of inOrderOfKind(instance.attacks)) {
    const [attack, barriers] = [instance.attacks[at], allocation[at].map(({ barrier }) => barrier)];
    if (barriers.length === 0) continue;
    const sites = barriers
      .map((barrier) => barrier[random.below(barrier.length)])
      .filter(() => random.next() < FULL.barrierSampling.avoidChance);
    const dearest = Math.max(...barriers.map((barrier) => finder.priceOf(attack, barrier)));
    sampled[at] = finder.cheapest(attack, FULL.barrierSampling.dearestSampled * dearest, [
      { sites, price: Infinity },
    ]).nodes;
  }
  return sampled;
}

/** With time sharing, what is spare depends on the attack, so any site in use may be taken for either. */
function discountAt({ curves, sharing }: FullContext, node: number, load: number, random: Random): number {
  if (sharing) return 1.5 * random.next();
  const curve = curves.at(node);
  const level = Math.min(curve.top, curve.levelFor(load));
  if (curve.capacity(level) > load * (1 + MIP_TOLERANCE)) return random.next();
  return level === curve.top ? 1 + 3 * random.next() : 1;
}
