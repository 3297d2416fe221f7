import { type Arc, arcsOf } from "./arc-sets/arcs.js";
import { isOpen, lossesAmong, threatsOf, wholeRateOf } from "./cases.js";
import { InputError } from "./errors.js";
import { sharesTime, stoppedBy, type Traffic, trafficOf, trafficOfEach } from "./packets.js";
import type { Placement } from "./plan.js";
import { type Attack, ownValue, priceAt, type Scenario, sourcesOf } from "./scenario.js";
import { RESOURCE_SLACK } from "./tolerances.js";

/** Arcs grouped by the node that they leave: those of v are `first[v]` up to `first[v + 1]`. */
export interface Graph {
  nodeCount: number;
  first: Int32Array;
  head: Int32Array;
}

/** A filter type that fits at a site, at that site's price. */
export interface Offer {
  filter: number;
  capacity: number;
  price: number;
  /** How many fit when no other is added. Infinity for a filter that uses nothing. */
  most: number;
  /** By resource index. */
  uses: number[];
  /** Set where any fraction can be bought, which is so only for the overload of a link. */
  divisible?: boolean;
}

export interface Site {
  offers: Offer[];
  /** What running filters leave of each resource, by resource index. */
  room: number[];
  /** The capacity of the filters that already run, which costs nothing. */
  running: number;
  /** How many of each type run, by filter index. Absent where none does. */
  runningCounts?: number[];
}

/** Every walk from any of the sources to any of the targets. */
export interface RouteSet {
  sources: number[];
  targets: number[];
  /** The only arcs that they take. Absent means all. */
  arcs?: Int32Array;
}

/** An attack, or a threat with `sources`. */
export interface IndexedAttack extends RouteSet {
  id: string;
  /** The first of the sources, and of the targets. */
  source: number;
  target: number;
  rate: number;
  traffic: Traffic;
  /** By pool: the capacity that one Mbps takes, or Infinity. Attacks that filters treat alike share one list. */
  usage: number[];
}

export interface IndexedThreat {
  /** Absent for the scenario's own attacks. */
  id?: string;
  /** The attacks of an open threat come one at a time, and have no quotas. */
  isOpen: boolean;
  attacks: IndexedAttack[];
  /** In all, as the scenario states it. */
  rate: number;
}

/** Attacks are of one kind if each filter type stops as much of one as of the other. */
export interface TrafficKinds {
  /** By attack. */
  kindOf: number[];
  /** φ[n,k], by kind and then by filter index. */
  stopped: number[][];
}

/**
 * A scenario by index, as the searches use it. Nodes, filters and attacks keep the scenario's order.
 *
 * A site's filters form pools of capacity: one for each type where types differ in what they stop, and otherwise one for
 * all. A slot is one pool of one site, and is numbered node × pools + pool.
 */
export interface Instance {
  scenario: Scenario;
  graph: Graph;
  /** By arc. Infinity where unlimited. */
  bandwidth: Float64Array;
  /** By node. Infinity where unlimited. */
  forwarding: Float64Array;
  resources: string[];
  sites: Site[];
  pools: number;
  /** By slot: a site with that pool's filters only. */
  slots: Site[];
  /** The scenario's own. */
  attacks: IndexedAttack[];
  /** Those attacks, if there are any, and then the scenario's threats. A case is one of these with one loss or none. */
  threats: IndexedThreat[];
  /** The sites that can be lost together. Empty unless the plan must survive. */
  losses: number[][];
  /** By node: its index in `losses`, or `NO_LOSS`. */
  lossOf: Int32Array;
  /** No slot has a use for more capacity. */
  demand: number;
  /** The arcs that stand as sites after the scenario's nodes. Only the searches for full protection add any. */
  links: Arc[];
  /** Set where filters share their time. The capacities of offers and sites then only bound what they stop. */
  kinds?: TrafficKinds;
}

export const NO_LOSS = -1;

export type SharingInstance = Instance & { kinds: TrafficKinds };

export function isSharing(instance: Instance): instance is SharingInstance {
  return instance.kinds !== undefined;
}

export function indexScenario(scenario: Scenario, existing: Placement[] = []): Instance {
  const indexes = new Map(scenario.nodes.map((node, index) => [node.id, index]));
  const indexOf = (id: string): number => {
    const index = indexes.get(id);
    if (index === undefined) throw new InputError(`No node has the id "${id}". Add it to the scenario's nodes.`);
    return index;
  };
  const arcs = arcsOf(scenario);
  const resources = [...new Set(scenario.filters.flatMap((filter) => Object.keys(filter.uses)))];
  const uses = scenario.filters.map((filter) => resources.map((name) => ownValue(filter.uses, name) ?? 0));
  const sites = scenario.nodes.map(
    (node): Site => ({ offers: [], room: resources.map((name) => ownValue(node.resources, name) ?? 0), running: 0 }),
  );
  for (const { node, filter, count } of existing) {
    const [site, type] = [sites[indexOf(node)], scenario.filters.findIndex(({ id }) => id === filter)];
    site.running += count * scenario.filters[type].capacity;
    site.runningCounts ??= scenario.filters.map(() => 0);
    site.runningCounts[type] += count;
    site.room = site.room.map((amount, resource) => Math.max(0, amount - count * uses[type][resource]));
  }
  sites.forEach((site, node) => {
    if (scenario.nodes[node].transit) return;
    scenario.filters.forEach((type, filter) => {
      const [most, price] = [howManyFit(site.room, uses[filter]), priceAt(type, scenario.nodes[node])];
      if (most > 0) site.offers.push({ filter, capacity: type.capacity, price, most, uses: uses[filter] });
    });
  });

  const losses = lossesAmong(scenario, ({ id }) => canFilter(sites[indexOf(id)])).map((ids) => ids.map(indexOf));
  const lossOf = new Int32Array(sites.length).fill(NO_LOSS);
  for (const [loss, nodes] of losses.entries()) for (const node of nodes) lossOf[node] = loss;
  const threats = indexThreats(scenario, indexOf);
  const attacks = scenario.attacks.length > 0 ? threats[0].attacks : [];
  const pools = sharesTime(scenario) ? scenario.filters.length : 1;
  const mostUsed = ({ rate, usage }: IndexedAttack): number => rate * Math.max(1, ...usage.filter(Number.isFinite));
  return {
    scenario,
    graph: graphOf(scenario.nodes.length, arcs),
    bandwidth: Float64Array.from(arcs, (arc) => arc.bandwidth),
    forwarding: Float64Array.from(scenario.nodes, (node) => node.forwarding ?? Infinity),
    resources,
    sites,
    pools,
    slots: slotsOf(scenario, sites, pools),
    attacks,
    threats,
    losses,
    lossOf,
    demand: Math.max(0, ...threats.map((threat) => threat.attacks.reduce((sum, each) => sum + mostUsed(each), 0))),
    links: [],
    ...(sharesTime(scenario) && { kinds: kindsOf(scenario, attacks) }),
  };
}

function indexThreats(scenario: Scenario, indexOf: (id: string) => number): IndexedThreat[] {
  const usages = new Map<string, number[]>();
  const isShared = sharesTime(scenario);
  const indexed = (
    { id, rate }: Pick<Attack, "id" | "rate">,
    from: string[],
    to: string[],
    traffic: Traffic,
  ): IndexedAttack => {
    const own = isShared ? scenario.filters.map((type) => type.capacity / stoppedBy(type, traffic)) : [1];
    const usage = usages.get(String(own)) ?? own;
    usages.set(String(own), usage);
    const [sources, targets] = [from.map(indexOf), to.map(indexOf)];
    return { id, sources, targets, source: sources[0], target: targets[0], rate, traffic, usage };
  };
  return threatsOf(scenario).map((threat) => {
    const header = { id: threat.id, isOpen: isOpen(threat), rate: wholeRateOf(threat) };
    if (isOpen(threat))
      return { ...header, attacks: [indexed(threat, threat.sources, threat.targets, trafficOf(threat))] };
    const traffic = trafficOfEach(threat.attacks);
    return {
      ...header,
      attacks: threat.attacks.map((each, at) => indexed(each, sourcesOf(each), [each.target], traffic[at])),
    };
  });
}

function kindsOf({ filters }: Scenario, attacks: IndexedAttack[]): TrafficKinds {
  const known = new Map<number[], number>();
  const stopped: number[][] = [];
  const kindOf = attacks.map(({ usage, traffic }) => {
    const kind = known.get(usage) ?? stopped.push(filters.map((filter) => stoppedBy(filter, traffic))) - 1;
    known.set(usage, kind);
    return kind;
  });
  return { kindOf, stopped };
}

function slotsOf({ filters }: Scenario, sites: Site[], pools: number): Site[] {
  if (pools === 1) return sites;
  return sites.flatMap(({ offers, room, running, runningCounts }) =>
    Array.from({ length: pools }, (_, pool) => ({
      offers: offers.filter(({ filter }) => filter === pool),
      room,
      // Capacity that runs and is no filter's is a link's, which has the pool after the filters'.
      running:
        pool < filters.length ? filters[pool].capacity * (runningCounts?.[pool] ?? 0) : runningCounts ? 0 : running,
    })),
  );
}

/** The same problem on other sites. */
export function withSites<Indexed extends Instance>(instance: Indexed, sites: Site[]): Indexed {
  return { ...instance, sites, slots: slotsOf(instance.scenario, sites, instance.pools) };
}

export function slotOf({ pools }: Instance, node: number, filter: number): number {
  return pools > 1 ? node * pools + filter : node;
}

export function nodeOfSlot({ pools }: Instance, slot: number): number {
  return (slot / pools) | 0;
}

export function lossOfSlot(instance: Instance, slot: number): number {
  return instance.lossOf[nodeOfSlot(instance, slot)];
}

/** Whether the node still has its filters after the loss. */
export function survives({ lossOf }: Instance, node: number, loss: number): boolean {
  return loss === NO_LOSS || lossOf[node] !== loss;
}

/** The arc that the node stands for, unless it is one of the scenario's. */
export function linkAt({ links, scenario }: Instance, node: number): Arc | undefined {
  return node < scenario.nodes.length ? undefined : links[node - scenario.nodes.length];
}

export function canFilter({ offers, running }: Site): boolean {
  return offers.length > 0 || running > 0;
}

/** The site as it is to an attack that has all its filters to itself. Its offers keep their places. */
export function siteAgainst(instance: Instance, node: number, usage: number[]): Site {
  const { sites, slots, pools } = instance;
  const offers = sites[node].offers.map((offer) => ({
    ...offer,
    capacity: offer.capacity / usage[slotOf(instance, 0, offer.filter)],
  }));
  return {
    offers,
    room: sites[node].room,
    running: usage.reduce((sum, use, pool) => sum + slots[node * pools + pool].running / use, 0),
  };
}

/** The site as it is to traffic of which one filter stops `stopped`, by filter index. Its offers keep their places. */
export function siteFor(site: Site, stopped: ArrayLike<number>): Site {
  const offers = site.offers.map((offer) => ({ ...offer, capacity: stopped[offer.filter] }));
  return { ...site, offers, running: runningFor(site, stopped) };
}

export function runningFor({ runningCounts = [] }: Site, stopped: ArrayLike<number>): number {
  return runningCounts.reduce((sum, count, filter) => sum + count * stopped[filter], 0);
}

export function howManyFit(room: number[], uses: number[]): number {
  let most = Infinity;
  for (let resource = 0; resource < uses.length; resource++) {
    if (uses[resource] > 0) most = Math.min(most, Math.floor((room[resource] + RESOURCE_SLACK) / uses[resource]));
  }
  return most;
}

/** Arcs that leave one node keep their order. */
export function graphOf(nodeCount: number, arcs: { from: number; to: number }[]): Graph {
  const first = new Int32Array(nodeCount + 1);
  for (const { from } of arcs) first[from + 1]++;
  for (let node = 0; node < nodeCount; node++) first[node + 1] += first[node];
  const next = first.slice();
  const head = new Int32Array(arcs.length);
  for (const { from, to } of arcs) head[next[from]++] = to;
  return { nodeCount, first, head };
}
