import type { CostCurves } from "../../common/sites/cost-curve.js";
import type { TradeoffContext } from "../context.js";
import { NOISE } from "../scaled-network.js";
import { type Barrier, type Cutset, holdsUnder, knownBarriers, type Layers, type Stream } from "./cutsets.js";
import type { PricedGoal } from "./stream-model.js";
import type { StreamPricing } from "./stream-pricing.js";
import type { StreamSolution } from "./stream-relaxation.js";
import { loadsOf, type Neighbourhood, type WholePlan } from "./whole-plan.js";

/** Where to change a plan: the streams of some commodities, under cutsets that may differ from the plan's. */
export interface Focus {
  cutsets: Cutset[];
  relaxed: StreamSolution;
  commodities: number[];
}

const MOST_FREE_STREAMS = 40;
/** Each neighbourhood draws how rich it is, up to these for each stream. The solver must take the poorer half. */
const MOST_SAMPLES = 8;
const MOST_BARRIERS = 36;
const CHANCES = { anotherCommodity: 0.7, afresh: 0.6, discount: 0.5 };
/** As a multiple of the dearest barrier that the stream uses. */
const DEAREST_SAMPLED = 2.5;

/** The cheapest filters that hold the relaxation's loads, or as much of them as the sites and the budget allow. */
export function roundedUp(
  { layers }: StreamSolution,
  curves: CostCurves,
  { budget }: PricedGoal,
): Pick<Neighbourhood, "barriers" | "held"> {
  const counts = new Map<number, number[]>();
  let left = budget;
  for (const [node, load] of [...loadsOf(layers.values())].sort((a, b) => b[1] - a[1])) {
    const curve = curves.at(node);
    let level = Math.min(curve.top, curve.levelFor(load));
    while (level > 0 && curve.cost(level) > left) level--;
    left -= curve.cost(level);
    counts.set(node, curve.counts(level));
  }
  const barriers = new Map([...layers].map(([stream, own]) => [stream, [...own.keys()]]));
  return { barriers, held: (node) => counts.get(node) };
}

/** Chooses which streams to place anew, and the barriers that they may use. The others keep theirs. */
export function neighbourhoodOf(
  context: TradeoffContext,
  pricing: StreamPricing,
  plan: WholePlan,
  focus: Focus,
): Neighbourhood {
  const { random } = context;
  const { cutsets, relaxed } = focus;
  const start = new Map<Stream, Layers>();
  const barriers = new Map<Stream, Barrier[]>();
  for (const cutset of cutsets) {
    for (const stream of cutset.streams) {
      const layers = plan.layers.get(stream);
      const valid = [...(layers?.keys() ?? [])].filter((barrier) => holdsUnder(barrier, cutset));
      barriers.set(stream, valid);
      if (layers?.size === valid.length) start.set(stream, layers);
    }
  }
  const free = freeStreams(context, focus, barriers, start);
  const restart = random.next() < CHANCES.afresh;
  const afresh = restart || start.size < barriers.size;

  // Sites that a change of cutsets leaves behind are free too.
  const moving = [...plan.layers].filter(([stream]) => free.has(stream) || !barriers.has(stream));
  const freeSites = new Set(loadsOf(moving.map(([, layers]) => layers)).keys());
  const richness = random.next() / (relaxed.isOnBudget ? 2 : 1);
  for (const cutset of cutsets) {
    const streams = cutset.streams.filter((stream) => free.has(stream));
    if (streams.length === 0) continue;
    sampleBarriers(context, pricing, plan, { ...cutset, streams }, relaxed, 1 + richness * MOST_SAMPLES);
    for (const stream of streams) {
      const fractional: Layers = relaxed.layers.get(stream) ?? new Map();
      const known = knownBarriers(stream, cutset, 2 + richness * MOST_BARRIERS).reverse();
      const own = [...new Set([...(barriers.get(stream) ?? []), ...fractional.keys(), ...known])];
      barriers.set(stream, own);
      if (restart || !start.has(stream)) start.set(stream, fractional);
      for (const { sites } of own) for (const node of sites) freeSites.add(node);
    }
  }
  const held = (node: number): number[] | undefined => (freeSites.has(node) ? undefined : plan.counts.get(node));
  return { cutsets, barriers, free, start, afresh, held };
}

/** Those that have no place yet, then those of the focus, then those that share sites with them. */
function freeStreams(
  { random }: TradeoffContext,
  { cutsets, relaxed, commodities }: Focus,
  barriers: Map<Stream, Barrier[]>,
  start: Map<Stream, Layers>,
): Set<Stream> {
  const free = new Set([...barriers.keys()].filter((stream) => !start.has(stream)));
  const widen = (streams: Stream[]): void => {
    for (const stream of random.shuffled(streams)) if (free.size < MOST_FREE_STREAMS) free.add(stream);
  };
  const sitesOf = (stream: Stream): number[] =>
    [...(barriers.get(stream) ?? []), ...(relaxed.layers.get(stream)?.keys() ?? [])].flatMap(({ sites }) => sites);
  widen(commodities.flatMap((commodity) => cutsets[commodity].streams));
  // Commodities that share no site still compete for a budget, or for the leak that is allowed.
  for (let more = 0; more < 2 && random.next() < CHANCES.anotherCommodity; more++)
    widen([...cutsets[random.below(cutsets.length)].streams]);
  const touched = new Set([...free].flatMap(sitesOf));
  widen([...barriers.keys()].filter((stream) => sitesOf(stream).some((node) => touched.has(node))));
  return free;
}

/** Finds barriers that the relaxation had no reason to: with noise, with the plan's sites cheap, and with a site barred. */
function sampleBarriers(
  { random, network }: TradeoffContext,
  pricing: StreamPricing,
  plan: WholePlan,
  cutset: Cutset,
  relaxed: StreamSolution,
  samples: number,
): void {
  const loads = loadsOf(plan.layers.values());
  const used = [...loadsOf(cutset.streams.map((stream) => relaxed.layers.get(stream) ?? new Map())).keys()];
  const priceOf = (node: number): number => relaxed.prices.sites.get(node) ?? pricing.listPrices[node];
  const limitOf = (stream: Stream): number => {
    const layers = [...(relaxed.layers.get(stream)?.keys() ?? [])];
    const dearest = Math.max(0, ...layers.map(({ sites }) => sites.reduce((sum, node) => sum + priceOf(node), 0)));
    return DEAREST_SAMPLED * Math.max(1, dearest || relaxed.prices.leak);
  };
  for (let sample = 0; sample < samples; sample++) {
    const prices = new Map(relaxed.prices.sites);
    for (const node of used) prices.set(node, priceOf(node) * (1 + random.next()));
    for (const [node, load] of loads) {
      const { offers, running } = network.instance.sites[node];
      const counts = plan.counts.get(node) ?? [];
      const room = offers.reduce((sum, { capacity }, offer) => sum + capacity * counts[offer], running);
      if (room > load + NOISE || random.next() < CHANCES.discount) prices.set(node, priceOf(node) * random.next());
    }
    if (used.length > 0 && sample > 0) prices.set(used[random.below(used.length)], Infinity);
    pricing.use(prices);
    pricing.cheapest(cutset, limitOf);
  }
}
