import type { IndexedAttack } from "../../../domain/instance.js";
import type { MinCutFinder } from "../../../graph/min-cut.js";
import type { Barrier } from "../../common/barriers/allocation.js";

/** A charge that a barrier pays once if it touches any of the sites. */
export interface Surcharge {
  sites: number[];
  price: number;
}

const MOST_BRANCHES = 48;

/**
 * The barriers that cost less than `limit` at the finder's prices plus surcharges, the cheapest last, and a `floor`
 * that none is below. A surcharge on several sites is no node price, so it is branched on: avoid them all, or pay it.
 */
export function cheapBarriers(
  minCuts: MinCutFinder,
  { source, target }: IndexedAttack,
  surcharges: Surcharge[],
  limit: number,
): { barriers: Barrier[]; floor: number } {
  const barriers: Barrier[] = [];
  let [best, unexplored, branches] = [limit, Infinity, 0];

  function withRaised(raised: Surcharge[], work: () => void): void {
    const before = raised.flatMap(({ sites }) => sites.map((node) => ({ node, price: minCuts.priceOf(node) })));
    for (const { sites, price } of raised)
      for (const node of sites) minCuts.setPrice(node, minCuts.priceOf(node) + price);
    work();
    for (const { node, price } of before) minCuts.setPrice(node, price);
  }

  function explore(open: Surcharge[], paid: number, known?: { price: number; nodes?: Barrier }): void {
    const cut = known ?? minCuts.find(source, target, best - paid);
    const { nodes } = cut;
    if (!nodes || paid + cut.price >= best) return;
    const touched = open.filter(({ sites }) => sites.some((node) => nodes.includes(node)));
    const price = touched.reduce((sum, surcharge) => sum + surcharge.price, paid + cut.price);
    if (price < best) {
      best = price;
      barriers.push(nodes);
    }
    if (touched.length === 0) return;
    if (++branches > MOST_BRANCHES) {
      unexplored = Math.min(unexplored, paid + cut.price);
      return;
    }
    const dearest = touched.reduce((a, b) => (b.price > a.price ? b : a));
    const rest = open.filter((surcharge) => surcharge !== dearest);
    withRaised([{ sites: dearest.sites, price: Infinity }], () => explore(rest, paid));
    explore(rest, paid + dearest.price, cut);
  }

  const groups = surcharges.filter(({ sites }) => sites.length > 1);
  withRaised(
    surcharges.filter(({ sites }) => sites.length === 1),
    () => explore(groups, 0),
  );
  return { barriers, floor: Math.min(best, unexplored) };
}
