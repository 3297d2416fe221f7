import { MIP_TOLERANCE } from "../../../domain/tolerances.js";
import { type Allocation, type Barrier, loadsOf, quotasOf } from "../../common/barriers/allocation.js";
import type { Random } from "../../common/random.js";
import { LEAST_SITE_PRICE, unitPrice } from "../../common/sites/prices.js";
import { type FullContext, inOrderOfKind } from "../context.js";
import { TypePrices } from "../sharing/type-prices.js";

const PRICE_NOISE = 0.3;
/** As a multiple of the dearest barrier that the attack uses. */
const DEAREST_SAMPLED = 3;

/**
 * One more barrier for each attack, which the relaxation had no reason to find: prices get random noise, sites with spare
 * capacity in the plan are cheap, and most barriers that the attack uses lose a site.
 */
export function sampleBarriers(context: FullContext, allocation: Allocation, random: Random): (Barrier | undefined)[] {
  const { instance, minCuts, sharing } = context;
  const loads = loadsOf(quotasOf(allocation));
  const typePrices = sharing && new TypePrices(sharing.instance, minCuts);
  instance.sites.forEach((site, node) => {
    const load = loads.get(node);
    let factor = 1 + PRICE_NOISE * random.next();
    if (load !== undefined) factor *= discountAt(context, node, load, random);
    if (typePrices) typePrices.setOffers(node, factor);
    else minCuts.setPrice(node, factor * unitPrice(site) + LEAST_SITE_PRICE);
  });
  const sampled: (Barrier | undefined)[] = allocation.map(() => undefined);
  for (const attack of inOrderOfKind(instance, context.activeAttacks)) {
    const layers = allocation[attack];
    if (layers.length === 0) continue;
    typePrices?.setFor(attack);
    const { source, target } = instance.attacks[attack];
    const avoided = layers
      .map(({ barrier }) => barrier[random.below(barrier.length)])
      .filter(() => random.next() < 0.8);
    const prices = avoided.map((node) => minCuts.priceOf(node));
    const dearest = Math.max(
      ...layers.map(({ barrier }) => barrier.reduce((sum, node) => sum + minCuts.priceOf(node), 0)),
    );
    for (const node of avoided) minCuts.setPrice(node, Infinity);
    const { nodes } = minCuts.find(source, target, DEAREST_SAMPLED * dearest);
    for (const [at, node] of avoided.entries()) minCuts.setPrice(node, prices[at]);
    sampled[attack] = nodes;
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
