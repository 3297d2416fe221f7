import type { Instance } from "../../domain/instance.js";
import type { Quota } from "../../domain/plan.js";
import { distancesFrom } from "./distances.js";
import type { Network } from "./network.js";

export interface Entry {
  attack: number;
  node: number;
  rate: number;
  /** A quota at the source that serves this attack alone. */
  ownQuota: number;
}

/** Traffic that the filters cannot tell apart. */
export interface Stream {
  target: number;
  entries: Entry[];
  /** By node. */
  quotas: Map<number, number>;
}

/** One stream for each attack, or for each target where quotas are pooled. */
export function streamsOf({ scenario, attacks }: Instance, pooled: boolean, quotas: Quota[]): Stream[] {
  const nodes = new Map(scenario.nodes.map(({ id }, node) => [id, node]));
  const streams = new Map<string | undefined, Stream>();
  attacks.forEach(({ source, target, rate }, attack) => {
    const owner = pooled ? scenario.nodes[target].id : scenario.attacks[attack].id;
    const stream: Stream = streams.get(owner) ?? { target, entries: [], quotas: new Map() };
    stream.entries.push({ attack, node: source, rate, ownQuota: 0 });
    streams.set(owner, stream);
  });
  for (const quota of quotas) {
    const [stream, node] = [streams.get(pooled ? quota.target : quota.attack), nodes.get(quota.node)];
    if (stream && node !== undefined && quota.rate > 0) {
      stream.quotas.set(node, (stream.quotas.get(node) ?? 0) + quota.rate);
    }
  }
  return [...streams.values()];
}

/** Streams for one target that meet no quota after their sources behave as one. */
export function mergeUnfiltered(streams: Stream[]): Stream[] {
  const merged = new Map<number, Stream>();
  const others = streams.filter(({ target, entries, quotas }) => {
    const ownQuota = entries.length === 1 ? (quotas.get(entries[0].node) ?? 0) : 0;
    if (quotas.size > (ownQuota > 0 ? 1 : 0)) return true;
    const stream: Stream = merged.get(target) ?? { target, entries: [], quotas: new Map() };
    for (const entry of entries) stream.entries.push({ ...entry, ownQuota });
    merged.set(target, stream);
    return false;
  });
  return [...others, ...merged.values()];
}

/**
 * A stream without quotas that leaks at least as much. An attack loses at least the quotas on its least-filtered
 * route, and dealing a pooled quota out among attacks never lowers the leak, so any deal gives a bound.
 */
export function afterLeastFiltering(network: Network, { target, entries, quotas }: Stream): Stream {
  const undealt = new Map(quotas);
  const remains = entries.map((entry): Entry => {
    const outward = neededQuotas(network, entry.node, target, "along", entry.rate, undealt);
    if (entries.length > 1) {
      const inward = neededQuotas(network, target, entry.node, "against", outward.met, outward.needed);
      for (const [node, rate] of inward.needed) undealt.set(node, Math.max(0, (undealt.get(node) ?? 0) - rate));
    }
    return { ...entry, rate: entry.rate - outward.met };
  });
  return { target, entries: remains.filter(({ rate }) => rate > 0), quotas: new Map() };
}

/** What every route meets, up to `most`, and the part of the quotas that is enough for it. */
function neededQuotas(
  network: Network,
  start: number,
  end: number,
  direction: "along" | "against",
  most: number,
  quotas: Map<number, number>,
): { met: number; needed: Map<number, number> } {
  const { distance } = distancesFrom(network, start, direction, (_, node) => quotas.get(node) ?? 0);
  const atStart = quotas.get(start) ?? 0;
  const needed = new Map<number, number>();
  if (distance[end] === Infinity) return { met: most, needed };
  const met = Math.min(most, atStart + distance[end]);
  for (const [node, quota] of quotas) {
    const after = atStart + distance[node];
    if (after - quota < met) needed.set(node, Math.min(met, after) - (after - quota));
  }
  return { met, needed };
}

export function rateOf({ entries }: Stream): number {
  return entries.reduce((sum, { rate }) => sum + rate, 0);
}
