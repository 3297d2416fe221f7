import { type IndexedAttack, lossOfSlot, NO_LOSS, nodeOfSlot } from "../../../domain/instance.js";
import type { Surcharge } from "../../common/barriers/barrier-finder.js";
import type { Random } from "../../common/random.js";
import type { StandingContext } from "../context.js";
import { STANDING } from "../parameters.js";

/** Some cheap and varied barriers of one attack. They are drawn at the context's slot prices, and quickest where those are whole numbers. */
export class BarrierPool {
  /** Those used or drawn last come last. */
  barriers: number[][] = [];

  constructor(
    private readonly context: StandingContext,
    private readonly attack: IndexedAttack,
  ) {}

  draw(count: number, inUse: number[][], random: Random): void {
    const { instance } = this.context;
    const surcharges: Surcharge[] = [];
    const drawn: number[][] = [];
    for (let left = count; left > 0; left--) {
      const slots = this.cheapest(surcharges);
      if (!slots) break;
      drawn.push(slots);
      for (const slot of slots) {
        const price = Math.round(
          STANDING.barrierPool.repulsion * this.attack.usage[slot % instance.pools] * random.next() ** 2,
        );
        if (lossOfSlot(instance, slot) !== NO_LOSS) surcharges.push({ sites: [nodeOfSlot(instance, slot)], price });
      }
    }
    const distinct = new Map<string, number[]>();
    for (const slots of [...this.barriers, ...inUse, ...drawn]) {
      distinct.delete(String(slots));
      distinct.set(String(slots), slots);
    }
    this.barriers = [...distinct.values()].slice(-STANDING.barrierPool.mostBarriers);
  }

  /** Adds one that does without the lost sites. Returns false if there is none. */
  drawWithout(loss: number): boolean {
    const slots = this.cheapest([{ sites: this.context.instance.losses[loss], price: Infinity }]);
    if (slots) this.barriers.push(slots);
    return slots !== undefined;
  }

  private cheapest(surcharges: Surcharge[]): number[] | undefined {
    const { finder } = this.context;
    const { nodes } = finder.cheapest(this.attack, Infinity, surcharges);
    return nodes && finder.slotsOn(this.attack, nodes);
  }
}
