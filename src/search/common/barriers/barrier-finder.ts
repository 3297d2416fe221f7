import { groupBy } from "../../../domain/group-by.js";
import { type IndexedAttack, type Instance, linkAt, nodeOfSlot } from "../../../domain/instance.js";
import { MinCutFinder, type VertexCut } from "../../../graph/min-cut.js";
import { COMMON } from "../parameters.js";
import { LEAST_SITE_PRICE } from "../sites/prices.js";
import type { Barrier } from "./allocation.js";

/** A charge for each Mbps that a barrier pays once if it touches any of the sites. */
export interface Surcharge {
  sites: number[];
  price: number;
}

/** Least cuts and flows at prices on slots. A site costs an attack what its cheapest slot does. */
export class BarrierFinder {
  private readonly cuts: MinCutFinder;
  /** By slot, for one Mbps of capacity. */
  private readonly prices: Float64Array;
  private readonly priced = new Set<number>();
  /** That of the attacks for which `cuts` has its prices. */
  private usage?: number[];

  /** Every price starts at Infinity. */
  constructor(private readonly instance: Instance) {
    this.cuts = new MinCutFinder(instance.graph);
    this.prices = new Float64Array(instance.slots.length).fill(Infinity);
  }

  get work(): number {
    return this.cuts.work;
  }

  /** The other slots cannot be used. */
  usePrices(slots: Iterable<number>, priceOf: (slot: number) => number): void {
    const { pools } = this.instance;
    for (const node of this.priced) {
      for (let pool = 0; pool < pools; pool++) this.prices[node * pools + pool] = Infinity;
      this.cuts.setPrice(node, Infinity);
    }
    this.priced.clear();
    this.usage = undefined;
    for (const slot of slots) this.setPrice(slot, priceOf(slot));
  }

  setPrice(slot: number, price: number): void {
    const node = nodeOfSlot(this.instance, slot);
    this.prices[slot] = price;
    if (price < Infinity) this.priced.add(node);
    if (this.usage) this.pass(node, this.usage);
  }

  /** For one Mbps of the attack. */
  priceOf({ usage }: IndexedAttack, barrier: Barrier): number {
    this.prepare(usage);
    return barrier.reduce((sum, node) => sum + this.cuts.priceOf(node), 0);
  }

  /** The slot that the attack would use at each node. */
  slotsOn({ usage }: IndexedAttack, barrier: Barrier): number[] {
    return barrier.map((node) => this.cheapestSlot(node, usage));
  }

  /** The cheapest barrier, if it costs less than `limit`. Each site of a surcharge pays it. */
  cheapest(attack: IndexedAttack, limit = Infinity, surcharges: Surcharge[] = []): VertexCut {
    this.prepare(attack.usage);
    return this.withRaised(surcharges, () => this.cuts.across(attack, limit));
  }

  /** A flow of up to `limit` that passes no site with more than its price. */
  flow(attack: IndexedAttack, limit: number, surcharges: Surcharge[]): { value: number; loads: Map<number, number> } {
    this.prepare(attack.usage);
    const loads = new Map<number, number>();
    return { value: this.withRaised(surcharges, () => this.cuts.across(attack, limit, loads)).price, loads };
  }

  /**
   * Barriers that cost less than `limit`, the cheapest last, and a `floor` that none is below. A surcharge on several
   * sites is no node price, so it is branched on: avoid them all, or pay it.
   */
  cheaperThan(attack: IndexedAttack, limit: number, surcharges: Surcharge[]): { barriers: Barrier[]; floor: number } {
    const barriers: Barrier[] = [];
    let [best, unexplored, branches] = [limit, Infinity, 0];
    const explore = (open: Surcharge[], paid: number, cut = this.cuts.across(attack, best - paid)): void => {
      const { nodes } = cut;
      if (!nodes || paid + cut.price >= best) return;
      const touched = open.filter(({ sites }) => sites.some((node) => nodes.includes(node)));
      const price = touched.reduce((sum, surcharge) => sum + surcharge.price, paid + cut.price);
      if (price < best) {
        best = price;
        barriers.push(nodes);
      }
      if (touched.length === 0) return;
      if (++branches > COMMON.barrierFinder.mostBranches) {
        unexplored = Math.min(unexplored, paid + cut.price);
        return;
      }
      const dearest = touched.reduce((a, b) => (b.price > a.price ? b : a));
      const rest = open.filter((surcharge) => surcharge !== dearest);
      this.withRaised([{ sites: dearest.sites, price: Infinity }], () => explore(rest, paid));
      explore(rest, paid + dearest.price, cut);
    };
    this.prepare(attack.usage);
    const groups = surcharges.filter(({ sites }) => sites.length > 1);
    this.withRaised(
      surcharges.filter(({ sites }) => sites.length === 1),
      () => explore(groups, 0),
    );
    return { barriers, floor: Math.min(best, unexplored) };
  }

  private withRaised<Result>(surcharges: Surcharge[], work: () => Result): Result {
    const { cuts } = this;
    const before: [node: number, price: number][] = [];
    for (const { sites, price } of surcharges) {
      for (const node of sites) {
        before.push([node, cuts.priceOf(node)]);
        cuts.setPrice(node, cuts.priceOf(node) + price);
      }
    }
    const result = work();
    for (const [node, price] of before.reverse()) cuts.setPrice(node, price);
    return result;
  }

  private prepare(usage: number[]): void {
    if (usage !== this.usage) for (const node of this.priced) this.pass(node, usage);
    this.usage = usage;
  }

  private pass(node: number, usage: number[]): void {
    const slot = this.cheapestSlot(node, usage);
    const use = usage[slot - node * usage.length];
    const price = use < Infinity ? this.prices[slot] * use : Infinity;
    // A barrier holds a link only if it must, so a free link needs no token price. Each would cost a search for a path.
    this.cuts.setPrice(node, price < 10 * LEAST_SITE_PRICE && linkAt(this.instance, node) ? 0 : price);
  }

  private cheapestSlot(node: number, usage: number[]): number {
    let [best, least] = [0, Infinity];
    for (let pool = 0; pool < usage.length; pool++) {
      // A free pool that does not stop the traffic gives NaN, which is never less.
      const price = this.prices[node * usage.length + pool] * usage[pool];
      if (price < least) {
        best = pool;
        least = price;
      }
    }
    return node * usage.length + best;
  }
}

/** The attacks' indexes with those of one kind together, which then share one setting of the prices. */
export function inOrderOfKind(attacks: IndexedAttack[]): number[] {
  return [...groupBy([...attacks.keys()], (attack) => attacks[attack].usage).values()].flat();
}
