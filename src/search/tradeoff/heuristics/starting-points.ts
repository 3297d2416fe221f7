import { hopsFrom, reversed } from "../../../graph/hops.js";
import type { Workbench } from "../context.js";
import type { Aim } from "../objective.js";
import type { Quotas, Slots } from "../quota-index.js";
import type { Arena } from "../scaled-network.js";

const FAR = 12;
const FROM_BEST = 0.3;

/**
 * A centre for local search. The relaxation spreads its quotas too thinly to pass any narrow link's threshold, so they
 * are magnified. A centre need not be a plan: it only chooses the cuts.
 */
export function startFor({ archive, slots, random }: Workbench, aim: Aim, relaxed: Quotas): Quotas {
  const best = archive.best(aim)?.candidate.quotas ?? [];
  const base = best.length > 0 && random() < FROM_BEST ? slots.quotasOf(best) : undefined;
  const factor = 1 + 3 * random() ** 2;
  if (!base) return relaxed.map((quota) => quota * factor);
  const changed = slots.owners.map(() => random() < 0.4);
  return base.map((quota, slot) => {
    const other = (relaxed[slot] ?? 0) * factor;
    return changed[slots.ownerOf[slot]] ? other : Math.max(quota, random() < 0.3 ? other : 0);
  });
}

/** A slight price on quotas far from their sources and target. Few routes avoid the near ones, so few cuts are needed. */
export function nearTheEnds({ instance, streams }: Arena, slots: Slots, costWeight: number): (slot: number) => number {
  const offers = instance.sites.flatMap((site) => site.offers);
  const slight =
    2e-4 * costWeight * offers.reduce((least, { price, capacity }) => Math.min(least, price / capacity), 1e3);
  const backwards = reversed(instance.graph);
  const known = new Map<number, Uint8Array>();
  const hopsOf = (stream: number): Uint8Array => {
    const sources = new Set(streams[stream].attacks.map((attack) => instance.attacks[attack].source));
    const hops = new Uint8Array(instance.graph.nodeCount).fill(FAR);
    const shorten = (counts: Int32Array): void => {
      for (const [node, count] of counts.entries()) if (count >= 0 && count < hops[node]) hops[node] = count;
    };
    shorten(hopsFrom(backwards, streams[stream].target));
    for (const source of sources) shorten(hopsFrom(instance.graph, source));
    known.set(stream, hops);
    return hops;
  };
  return (slot) => {
    const { stream } = slots.owners[slots.ownerOf[slot]];
    return slight * (known.get(stream) ?? hopsOf(stream))[slots.nodeOf[slot]];
  };
}
