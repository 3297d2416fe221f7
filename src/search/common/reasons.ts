// Why there is no plan, in words. The searches find the route or the sites at fault.

import { canFilter, type IndexedAttack, type Instance, linkAt, NO_LOSS, survives } from "../../domain/instance.js";
import { stoppedBy } from "../../domain/packets.js";
import type { Reason } from "../../domain/plan.js";
import { nodeName } from "../../domain/scenario.js";
import { formatNumber, formatRate, listed } from "../../domain/text/format.js";
import { LOAD_SLACK } from "../../domain/tolerances.js";
import type { Solver } from "../../solver/solver.js";
import { mostAgainst } from "./sites/cost-curve.js";

export interface WeakRoute {
  /** From a source to a target. It may pass a node twice. */
  route: number[];
  loss: number;
  /** The tolls on it that are not lost, or somewhat more. */
  total: number;
}

/** Attacks that do not fit together, the full sites that prove it, and the least that must go unfiltered. */
export interface Overflow {
  attacks: number[];
  sites: number[];
  shortfall: number;
}

type Place = Pick<Reason, "nodes" | "links">;

export function namesOf(instance: Instance, nodes: number[]): string[] {
  const name = (node: number): string => nodeName(instance.scenario.nodes[node]);
  return nodes.map((node) => {
    const link = linkAt(instance, node);
    return link ? `the link ${name(link.from)} → ${name(link.to)}` : name(node);
  });
}

/** The ids of the sites among these nodes, and of the links. */
export function placeOf(instance: Instance, nodes: number[]): Place {
  const idOf = (node: number): string => instance.scenario.nodes[node].id;
  const links = nodes
    .flatMap((node) => linkAt(instance, node) ?? [])
    .map(({ from, to }) => ({ from: idOf(from), to: idOf(to) }));
  return { nodes: nodes.filter((node) => !linkAt(instance, node)).map(idOf), ...(links.length > 0 && { links }) };
}

/** For a route whose sites cannot hold the attack, even when they are full. An open threat has no attack to name. */
export function routeReason(
  instance: Instance,
  solver: Solver,
  attack: IndexedAttack,
  { route, loss, total }: WeakRoute,
  isOpen = false,
): Reason {
  const place = placeOf(instance, route);
  const [sites, [link]] = [route.slice(0, place.nodes.length), route.slice(place.nodes.length)];
  const spare = instance.sites[link]?.running ?? 0;
  const { limit, words } = limitAt(
    instance,
    solver,
    sites.filter((node) => survives(instance, node, loss)),
    [attack],
  );
  const other = loss === NO_LOSS ? "" : "other ";
  const holds =
    total > spare
      ? `the ${other}sites can hold filters for only ${formatRate(total - spare)}`
      : `no ${other}site can hold a filter${limit === "vector" ? " for it" : ""}`;
  const onward =
    link === undefined ? "" : ` It then takes ${namesOf(instance, [link])}, which has ${formatRate(spare)} to spare.`;
  const shortfall = Number((attack.rate - total).toFixed(6));
  const message =
    `${isOpen ? "It" : `Attack ${attack.id} (${formatRate(attack.rate)})`} can take the route ${namesOf(instance, sites).join(" → ")}, ` +
    `where ${holds}.${onward} That is ${formatRate(shortfall)} short.${words}`;
  return {
    attacks: isOpen ? [] : [attack.id],
    ...place,
    message,
    route: place.nodes,
    shortfall,
    ...(limit && { limit }),
  };
}

/** `attacks` is what the overflow's indexes refer to. */
export function contentionReason(
  instance: Instance,
  solver: Solver,
  attacks: IndexedAttack[],
  overflow: Overflow,
): Reason {
  const rivals = overflow.attacks.map((attack) => attacks[attack]);
  const { limit, words } = limitAt(instance, solver, overflow.sites, rivals);
  const named = rivals.map(
    ({ id, rate, traffic: { vector } }) => `${id} (${formatRate(rate)}${vector === undefined ? "" : ` of ${vector}`})`,
  );
  const message =
    `Attacks ${listed(named)} cannot all be stopped: they compete for ${listed(namesOf(instance, overflow.sites))}. ` +
    `With every site full, ${instance.kinds ? "at least " : ""}${formatRate(overflow.shortfall)} is still unfiltered.${words}`;
  return {
    attacks: rivals.map(({ id }) => id),
    ...placeOf(instance, overflow.sites),
    message,
    // With time sharing the shortfall is only a floor.
    ...(limit ? { limit } : { shortfall: Number(overflow.shortfall.toFixed(6)) }),
  };
}

/** Leaves out one attack at a time, and keeps it out if the rest still do not fit. Undefined if `decide` cannot tell. */
export function narrowDown(
  overflow: Overflow,
  decide: (attacks: number[]) => Overflow | "fits" | undefined,
): Overflow | undefined {
  let smallest = overflow;
  for (const attack of overflow.attacks.toReversed()) {
    if (!smallest.attacks.includes(attack)) continue;
    const smaller = decide(smallest.attacks.filter((other) => other !== attack));
    if (!smaller) return undefined;
    if (smaller !== "fits") smallest = smaller;
  }
  return smallest;
}

/** What holds these sites back against these attacks, where filter types differ in that, and a sentence that says so. */
export function limitAt(
  instance: Instance,
  solver: Solver,
  nodes: number[],
  attacks: IndexedAttack[],
): Pick<Reason, "limit"> & { words: string } {
  if (!instance.kinds) return { words: "" };
  const hosts = nodes.filter((node) => !linkAt(instance, node) && canFilter(instance.sites[node]));
  const most = (usage: number[]): number =>
    mostAgainst(instance, usage, solver, hosts).reduce((sum, rate) => sum + Math.min(instance.demand, rate), 0);
  for (const { traffic } of attacks) {
    if (instance.scenario.filters.some((filter) => stoppedBy(filter, traffic) > 0)) continue;
    const { vector } = traffic;
    const remedy = vector === undefined ? "Give the attack its vector" : `List ${vector} in a filter's stops`;
    return {
      limit: "vector",
      words: ` No filter stops ${vector ?? "traffic with no vector"}. ${remedy}, or add a filter type that stops it.`,
    };
  }
  if (hosts.length === 0) return { limit: "bits", words: "" };
  if (attacks.every(({ usage }) => most(usage) === 0))
    return {
      limit: "vector",
      words: ` No filter that fits there stops ${attacks[0].traffic.vector ?? "traffic with no vector"}.`,
    };
  const small = attacks.filter(
    ({ usage }) => most(usage) < most(usage.map((use) => (use < Infinity ? 1 : use))) - LOAD_SLACK,
  );
  if (small.length === 0) return { limit: "bits", words: " The filters there run out of bits, not packets." };
  const sizes = small.map(({ id, traffic }) => `${id} counts at ${formatNumber(traffic.packetSize)} bytes a packet`);
  return { limit: "packets", words: ` The filters there run out of packets a second: ${listed(sizes)}.` };
}
