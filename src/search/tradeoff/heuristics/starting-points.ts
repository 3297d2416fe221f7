import { hopsFrom, reversed } from "../../../graph/hops.js";
import { cellQuotasOf } from "../cases/trials.js";
import type { TradeoffContext } from "../context.js";
import type { QuotaIndex, Quotas } from "../network/quota-index.js";
import type { Commodity, ScaledNetwork } from "../network/scaled-network.js";
import type { Objective } from "../objective.js";
import { PARAMETERS } from "../parameters.js";

/** For each hop from the nearer end, relative to the price of filtering. */
const HOP_PRICE = 2e-4;
const FAR = 12;

/**
 * Quotas from which to start a local search. The relaxation spreads its own so thinly that no full link is relieved, so
 * they are scaled up. They need not be a plan: they only choose the linear piece of each funnel.
 */
export function startFor(
  { archive, quotaIndex, cases, random }: TradeoffContext,
  objective: Objective,
  relaxed: Quotas,
  own?: Quotas,
): Quotas {
  const best = archive.best(objective)?.candidate;
  const ofBest = (): Quotas | false => {
    const quotas = best ? cellQuotasOf(cases, best) : [];
    return quotas.some((quota) => quota > 0) && quotas;
  };
  const known = own && random.next() < PARAMETERS.localSearch.fromOwn ? own : ofBest();
  const base =
    random.next() < PARAMETERS.localSearch.fromBest && known && quotaIndex.nodeOf.map((_, cell) => known[cell] ?? 0);
  const factor = 1 + 3 * random.next() ** 2;
  if (!base) return relaxed.map((quota) => quota * factor);
  const changed = quotaIndex.owners.map(() => random.next() < 0.4);
  return base.map((quota, cell) => {
    const other = (relaxed[cell] ?? 0) * factor;
    return changed[quotaIndex.ownerOf[cell]] ? other : Math.max(quota, random.next() < 0.3 ? other : 0);
  });
}

/** A slight price on quotas far from their sources and target. Few routes avoid the near ones, so few cuts are needed. */
export function nearTheEnds(
  network: ScaledNetwork,
  quotaIndex: QuotaIndex,
  costWeight: number,
): (cell: number) => number {
  const offers = network.instance.sites.flatMap((site) => site.offers);
  const slight =
    HOP_PRICE * costWeight * offers.reduce((least, { price, capacity }) => Math.min(least, price / capacity), 1e3);
  const known = new Map<Commodity, Uint8Array>();
  const hopsOf = ({ graph }: ScaledNetwork, commodity: Commodity): Uint8Array => {
    const hops = new Uint8Array(graph.nodeCount).fill(FAR);
    const shorten = (counts: Int32Array): void => {
      for (const [node, count] of counts.entries()) if (count >= 0 && count < hops[node]) hops[node] = count;
    };
    shorten(hopsFrom(reversed(graph), commodity.target));
    for (const source of commodity.supplies.keys()) shorten(hopsFrom(graph, source));
    known.set(commodity, hops);
    return hops;
  };
  return (cell) => {
    const { network: own } = quotaIndex.indexOf[cell];
    const commodity = quotaIndex.commodityOf(cell);
    return slight * (known.get(commodity) ?? hopsOf(own, commodity))[quotaIndex.nodeOf[cell]];
  };
}
