import type { Random } from "../../common/random.js";
import { type Allocation, type Barrier, loadsOf, quotasOf } from "../allocation.js";
import type { Workshop } from "../context.js";
import { unitPrice } from "../sites/prices.js";
import { TOKEN_PRICE } from "./greedy.js";

const SHAKE = 0.3;
/** As a multiple of the dearest barrier that the attack uses. */
const DEAREST_SCOUTED = 3;

/**
 * One more barrier for each attack, which the relaxation had no reason to find: prices are shaken, sites with spare
 * capacity in the plan are cheap, and most barriers that the attack uses lose a site.
 */
export function scoutBarriers(shop: Workshop, allocation: Allocation, random: Random): (Barrier | undefined)[] {
  const { instance, cuts, menus } = shop;
  const loads = loadsOf(quotasOf(allocation));
  instance.sites.forEach((site, node) => {
    const load = loads.get(node);
    let factor = 1 + SHAKE * random.next();
    if (load !== undefined) {
      const menu = menus.at(node);
      const level = Math.min(menu.top, menu.levelFor(load));
      if (menu.capacity(level) > load * (1 + 1e-6)) factor *= random.next();
      else if (level === menu.top) factor *= 1 + 3 * random.next();
    }
    cuts.setPrice(node, factor * unitPrice(site) + TOKEN_PRICE);
  });
  return allocation.map((layers, attack) => {
    if (layers.length === 0) return undefined;
    const { source, target } = instance.attacks[attack];
    const avoided = layers
      .map(({ barrier }) => barrier[random.below(barrier.length)])
      .filter(() => random.next() < 0.8);
    const prices = avoided.map((node) => cuts.priceOf(node));
    const dearest = Math.max(
      ...layers.map(({ barrier }) => barrier.reduce((sum, node) => sum + cuts.priceOf(node), 0)),
    );
    for (const node of avoided) cuts.setPrice(node, Infinity);
    const { nodes } = cuts.find(source, target, DEAREST_SCOUTED * dearest);
    for (const [at, node] of avoided.entries()) cuts.setPrice(node, prices[at]);
    return nodes;
  });
}
