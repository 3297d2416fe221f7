import { groupBy } from "../../domain/group-by.js";
import { destinationKey } from "../../domain/packets.js";
import type { Quota } from "../../domain/plan.js";
import type { Attack } from "../../domain/scenario.js";
import { addTo } from "../graph/graph.js";
import { ShortestPaths } from "../graph/shortest-paths.js";
import type { Indexed, Network } from "./network.js";

export interface Ingress {
  attack: number;
  node: number;
  rate: number;
  /** A quota at the source that serves this attack alone. */
  ownQuota: number;
}

/** Traffic that the filters cannot tell apart. */
export interface Commodity {
  target: number;
  ingresses: Ingress[];
  /** By node. */
  quotas: Map<number, number>;
  /** Where set, only these nodes are modelled, and the links into them are fed without limit. It holds the target. */
  region?: Set<number>;
}

/** The indexes of the attacks that share quotas: each by itself, or where quotas are pooled, by target and vector. */
export function attacksByOwner(attacks: Attack[], pooled: boolean): Map<string, number[]> {
  return groupBy(attacks.keys(), (at) => (pooled ? destinationKey(attacks[at]) : attacks[at].id));
}

/** One commodity for each of `attacksByOwner`. */
export function commoditiesOf({ scenario, attacks, indexOf }: Indexed, pooled: boolean, quotas: Quota[]): Commodity[] {
  const commodities = new Map<string | undefined, Commodity>();
  for (const [owner, alike] of attacksByOwner(scenario.attacks, pooled)) {
    const ingresses = alike.map((attack) => ({
      attack,
      node: attacks[attack].source,
      rate: attacks[attack].rate,
      ownQuota: 0,
    }));
    commodities.set(owner, { target: attacks[alike[0]].target, ingresses, quotas: new Map() });
  }
  for (const quota of quotas) {
    const [commodity, node] = [commodities.get(pooled ? destinationKey(quota) : quota.attack), indexOf(quota.node)];
    if (commodity && node >= 0 && quota.rate > 0) addTo(commodity.quotas, node, quota.rate);
  }
  return [...commodities.values()];
}

/** Commodities for one target that meet no quota after their sources behave as one. */
export function mergeUnfiltered(commodities: Commodity[]): Commodity[] {
  const merged = new Map<number, Commodity>();
  const others = commodities.filter(({ target, ingresses, quotas }) => {
    const ownQuota = ingresses.length === 1 ? (quotas.get(ingresses[0].node) ?? 0) : 0;
    if (quotas.size > (ownQuota > 0 ? 1 : 0)) return true;
    const commodity: Commodity = merged.get(target) ?? { target, ingresses: [], quotas: new Map() };
    for (const ingress of ingresses) commodity.ingresses.push({ ...ingress, ownQuota });
    merged.set(target, commodity);
    return false;
  });
  return [...others, ...merged.values()];
}

/**
 * A commodity without quotas that leaks at least as much. An attack loses at least the quotas on its least-filtered
 * route, and dealing a pooled quota out among attacks never lowers the leak, so any deal gives a bound.
 */
export function afterLeastFiltering(network: Network, { target, ingresses, quotas }: Commodity): Commodity {
  const undealt = new Map(quotas);
  const remains = ingresses.map((ingress): Ingress => {
    const outward = neededQuotas(network, ingress.node, target, "along", ingress.rate, undealt);
    if (ingresses.length > 1) {
      const inward = neededQuotas(network, target, ingress.node, "against", outward.met, outward.needed);
      for (const [node, rate] of inward.needed) undealt.set(node, Math.max(0, (undealt.get(node) ?? 0) - rate));
    }
    return { ...ingress, rate: ingress.rate - outward.met };
  });
  return { target, ingresses: remains.filter(({ rate }) => rate > 0), quotas: new Map() };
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
  const { distance } = new ShortestPaths(network, direction).run([start], (node) => quotas.get(node) ?? 0);
  const needed = new Map<number, number>();
  if (distance[end] === Infinity) return { met: most, needed };
  const met = Math.min(most, distance[end]);
  for (const [node, quota] of quotas) {
    const after = distance[node];
    if (after - quota < met) needed.set(node, Math.min(met, after) - (after - quota));
  }
  return { met, needed };
}

export function rateOf({ ingresses }: Commodity): number {
  return ingresses.reduce((sum, { rate }) => sum + rate, 0);
}
