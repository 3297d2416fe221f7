import { arcsOf } from "../../../domain/arc-sets/arcs.js";
import { isOpen, scenarioOfThreat, threatsOf, withEntryNodes } from "../../../domain/cases.js";
import { type Graph, graphOf, type Instance, type Site, siteAgainst } from "../../../domain/instance.js";
import { destinationKey } from "../../../domain/packets.js";
import type { TradeoffModel } from "../../../domain/plan.js";
import type { Scenario } from "../../../domain/scenario.js";
import { LONG_SUM_ERROR } from "../../../domain/tolerances.js";
import { type Units, unitsOf, withScaledSites } from "./units.js";

/** Traffic that shares its quotas: one attack, or in `pooled` all attacks with one target and vector. */
export interface Commodity {
  target: number;
  /** The rate that enters at each vertex. */
  supplies: Map<number, number>;
  rate: number;
  attacks: number[];
  /** That of its attacks, as the instance has it. */
  usage: number[];
}

/**
 * The flow network of one threat. Forwarding is an arc like any other: a node whose limit can bind is entered at a
 * vertex of its own, and filters at the vertex that has the node's index.
 */
export interface ScaledNetwork extends Units {
  model: TradeoffModel;
  /** The whole problem, with its sites in these units. The networks of all threats share it. */
  instance: Instance;
  /** Absent for the scenario's own attacks. */
  threatId?: string;
  isOpen: boolean;
  /** The threat alone, with one source and one target for each attack. Its nodes and attacks number those here. */
  scenario: Scenario;
  attacks: { source: number; target: number; rate: number }[];
  commodities: Commodity[];
  /** By attack. */
  commodityOf: number[];
  totalRate: number;
  /** By node: the vertex at which it is entered. */
  entryVertex: number[];
  graph: Graph;
  /** By arc. */
  tail: number[];
  head: number[];
  capacity: Float64Array;
  /** By vertex: its arcs. */
  leaving: number[][];
  entering: number[][];
  /** By vertex: no mix of filters there stops more. */
  hostable: Float64Array;
  /** The nodes whose filters are lost. */
  lost: number[];
}

/** In arc-path each of an attack's routes can need a quota of its own at one site. */
const ROUTES_AT_A_SITE = 1e6;

/** One for each threat that sends anything, the largest first. If none does, there is one that is empty. */
export function scaledNetworksOf(original: Instance, model: TradeoffModel): ScaledNetwork[] {
  const units = unitsOf(original);
  const instance = withScaledSites(original, units, original.demand * (model === "arc-path" ? ROUTES_AT_A_SITE : 1));
  const whole = original.scenario;
  const sending = [...threatsOf(whole).entries()].filter(([at]) => original.threats[at].rate > 0);
  const threats: typeof sending = sending.length > 0 ? sending : [[0, { attacks: whole.attacks }]];
  const networks = threats.map(([at, threat]): ScaledNetwork => {
    const scenario = withEntryNodes(scenarioOfThreat(whole, threat));
    const indexes = new Map(scenario.nodes.map(({ id }, node) => [id, node]));
    const attacks = scenario.attacks.map(({ source, target, rate }, attack) => ({
      source: indexes.get(source) as number,
      target: indexes.get(target) as number,
      rate: rate / units.rateUnit,
      usage: original.threats[at].attacks[attack].usage,
    }));
    const totalRate = attacks.reduce((sum, { rate }) => sum + rate, 0);
    const split = splitNodes(scenario, attacks, totalRate, units);
    const hostable = new Float64Array(split.leaving.length);
    const usage = leastUsage(instance, attacks);
    hostable.set(instance.sites.map((_, node) => mostHostable(siteAgainst(instance, node, usage))));
    const header = { ...units, model, instance, threatId: threat.id, isOpen: isOpen(threat), scenario };
    const commodities = commoditiesOf(scenario, attacks, split.entryVertex, model);
    return { ...header, ...split, ...commodities, attacks, totalRate, hostable, lost: [] };
  });
  return networks.sort((a, b) => b.totalRate - a.totalRate);
}

export function withoutSites(network: ScaledNetwork, lost: number[]): ScaledNetwork {
  const hostable = network.hostable.slice();
  for (const node of lost) hostable[node] = 0;
  return { ...network, hostable, lost };
}

function splitNodes(
  scenario: Scenario,
  attacks: ScaledNetwork["attacks"],
  totalRate: number,
  { rateUnit }: Units,
): Pick<ScaledNetwork, "entryVertex" | "graph" | "tail" | "head" | "capacity" | "leaving" | "entering"> {
  const links = arcsOf(scenario).map(({ from, to, bandwidth }) => ({ from, to, limit: bandwidth / rateUnit }));
  const arriving = scenario.nodes.map(() => 0);
  for (const { to, limit } of links) arriving[to] += limit;
  for (const { source, rate } of attacks) arriving[source] += rate;
  const forwardings: typeof links = [];
  const entryVertex = scenario.nodes.map(({ forwarding = Infinity }, node) => {
    const [from, limit] = [arriving.length + forwardings.length, forwarding / rateUnit];
    if (limit >= Math.min(arriving[node], totalRate)) return node;
    forwardings.push({ from, to: node, limit });
    return from;
  });
  const arcs = [...links.map((link) => ({ ...link, to: entryVertex[link.to] })), ...forwardings];
  const leaving = [...arriving, ...forwardings].map((): number[] => []);
  const entering = leaving.map((): number[] => []);
  arcs.forEach(({ from, to }, arc) => {
    leaving[from].push(arc);
    entering[to].push(arc);
  });
  const [tail, head] = [arcs.map(({ from }) => from), arcs.map(({ to }) => to)];
  const capacity = Float64Array.from(arcs, ({ limit }) => Math.min(limit, totalRate));
  return { entryVertex, graph: graphOf(leaving.length, arcs), tail, head, capacity, leaving, entering };
}

function commoditiesOf(
  scenario: Scenario,
  attacks: (ScaledNetwork["attacks"][number] & Pick<Commodity, "usage">)[],
  entryVertex: number[],
  model: TradeoffModel,
): Pick<ScaledNetwork, "commodities" | "commodityOf"> {
  const commodities: Commodity[] = [];
  const byDestination = new Map<string, number>();
  const commodityOf = attacks.map(({ source, target, rate, usage }, attack) => {
    const key = destinationKey(scenario.attacks[attack]);
    const index =
      byDestination.get(key) ?? commodities.push({ target, supplies: new Map(), rate: 0, attacks: [], usage }) - 1;
    if (model === "pooled") byDestination.set(key, index);
    const commodity = commodities[index];
    commodity.supplies.set(entryVertex[source], (commodity.supplies.get(entryVertex[source]) ?? 0) + rate);
    commodity.rate += rate;
    commodity.attacks.push(attack);
    return index;
  });
  return { commodities, commodityOf };
}

/** Each pool of filters stops most when it faces the traffic that takes least of it. */
function leastUsage({ pools }: Instance, attacks: Pick<Commodity, "usage">[]): number[] {
  return Array.from({ length: pools }, (_, pool) =>
    attacks.reduce((least, { usage }) => Math.min(least, usage[pool]), Infinity),
  );
}

/** Each resource alone bounds the capacity, by the filter that makes the most of it. */
export function mostHostable({ offers: all, room, running }: Site): number {
  const offers = all.filter(({ capacity }) => capacity > 0);
  let added = offers.reduce((sum, { most, capacity }) => sum + most * capacity, 0);
  room.forEach((amount, resource) => {
    if (offers.length < 2 || offers.some(({ uses }) => uses[resource] === 0)) return;
    const best = Math.max(...offers.map(({ capacity, uses }) => capacity / uses[resource]));
    added = Math.min(added, best * amount * (1 + LONG_SUM_ERROR));
  });
  return running + added;
}

/** What a site's running filters stop together with `counts` more, which go with its offers. */
export function capacityWith({ offers, running }: Site, counts: number[] = []): number {
  return offers.reduce((sum, { capacity }, offer) => sum + capacity * (counts[offer] ?? 0), running);
}

/** The arcs that lead from where a route's first node is entered to its last node, each with its place in the route. */
export function arcsAlong(
  { entryVertex, leaving, head }: ScaledNetwork,
  nodes: number[],
): { arc: number; hop: number }[] {
  const arcTo = (from: number, to: number): number => leaving[from].find((arc) => head[arc] === to) as number;
  return nodes.flatMap((node, hop) => [
    ...(hop > 0 ? [{ arc: arcTo(nodes[hop - 1], entryVertex[node]), hop }] : []),
    ...(entryVertex[node] !== node ? [{ arc: arcTo(entryVertex[node], node), hop }] : []),
  ]);
}
