import type { Random } from "../../common/random.js";
import type { ScaledThreat } from "../cases/case.js";
import type { TradeoffContext } from "../context.js";
import type { ScaledNetwork } from "../network/scaled-network.js";
import { PARAMETERS } from "../parameters.js";
import { CutFinder, type Origin, type Prices } from "./cut-finder.js";
import { type Cutset, Cutsets } from "./cutsets.js";

/** Commodities that choose their arcs together: one alone, or all on one target, which can then share an arc's leak. */
interface Bundle extends Origin {
  commodities: number[];
}

const known = new WeakMap<ScaledThreat, Proposals>();

/** All goals share them. They are made when first asked for, which takes a while on a large network. */
export function proposalsFor({ random, meter }: TradeoffContext, threat: ScaledThreat): Proposals {
  if (!known.has(threat)) {
    const proposals = new Proposals(threat.network, random);
    meter.include(proposals);
    known.set(threat, proposals);
  }
  return known.get(threat) as Proposals;
}

/** The first are the commodities, in order. */
function bundlesOf({ commodities }: ScaledNetwork): Bundle[] {
  const alone = commodities.map(({ target, supplies }, commodity) => ({ target, supplies, commodities: [commodity] }));
  const byTarget = new Map<number, Bundle>();
  commodities.forEach(({ target, supplies }, commodity) => {
    const bundle: Bundle = byTarget.get(target) ?? { target, supplies: new Map(), commodities: [] };
    for (const [vertex, rate] of supplies) bundle.supplies.set(vertex, rate + (bundle.supplies.get(vertex) ?? 0));
    bundle.commodities.push(commodity);
    byTarget.set(target, bundle);
  });
  return [...alone, ...[...byTarget.values()].filter((bundle) => bundle.commodities.length > 1)];
}

/** Proposes arcs for the commodities of one threat to take as full. */
export class Proposals {
  /** By commodity: those of the latest best plan, as a start for the next goal. */
  latest: Cutset[] = [];
  /** One finder has prices on sites, and the other on arcs and sources. */
  readonly barriers: CutFinder;
  private readonly finder: CutFinder;
  private readonly bundles: Bundle[];
  private readonly cutsets: Cutsets;

  constructor(
    private readonly network: ScaledNetwork,
    private readonly random: Random,
  ) {
    this.bundles = bundlesOf(network);
    this.cutsets = new Cutsets(network);
    this.barriers = new CutFinder(network, this.bundles);
    this.finder = new CutFinder(network, this.bundles);
  }

  get work(): number {
    return this.finder.work + this.barriers.work;
  }

  /** The least cut at the given prices. */
  first(commodity: number, prices: Prices): Cutset {
    this.barriers.usePrices(prices);
    const [cutset] = this.cutsetsOf(commodity, this.leastCut(commodity, prices, 0));
    this.findBarriers(cutset, prices);
    return cutset;
  }

  /** A random change, for the cutset's commodity alone or for all on its target. */
  next(present: Cutset, prices: Prices): Cutset[] {
    const { byLeastCut, byMixedBarrier } = PARAMETERS.proposals;
    const own = [...this.bundles.keys()].filter((at) => this.bundles[at].commodities.includes(present.commodity));
    const [bundle, draw] = [this.any(own) as number, this.random.next()];
    this.barriers.usePrices(prices);
    if (draw < byLeastCut) return this.cutsetsOf(bundle, this.shakenCut(bundle, present, prices));
    const isMixed = draw < byLeastCut + byMixedBarrier;
    return this.cutsetsOf(bundle, isMixed ? this.withMixedBarrier(present, prices) : this.withVertexMoved(present));
  }

  /** Each stream learns its cheapest barrier, unless leaking is cheaper. The prices are those last proposed at. */
  findBarriers(cutset: Cutset, { leak }: Prices): void {
    for (const stream of cutset.streams) this.barriers.cheapestFor(stream, cutset, leak);
  }

  private cutsetsOf(bundle: number, arcs: number[]): Cutset[] {
    const full = new Set(arcs);
    return this.bundles[bundle].commodities.map((commodity) => this.cutsets.of(commodity, full));
  }

  /** A least cut with noise in its weights, which mostly must avoid one of the present streams. */
  private shakenCut(bundle: number, present: Cutset, prices: Prices): number[] {
    const { random, network } = this;
    const { forbidding, noise, keepingNested } = PARAMETERS.proposals;
    const forbidden = random.next() < forbidding ? this.any(present.streams) : undefined;
    const cut = this.leastCut(bundle, prices, noise * random.next(), present, forbidden);
    if (random.next() >= keepingNested) return cut;
    return [...cut, ...[...present.arcs].filter((arc) => present.inside.has(network.tail[arc]))];
  }

  /** An arc weighs its capacity, and a source its rate, times the price of stopping one unit from there on. */
  private leastCut(
    bundle: number,
    prices: Prices,
    noise: number,
    present?: Cutset,
    forbidden?: { vertex: number; arc?: number },
  ): number[] {
    const { finder, random } = this;
    const { capacity, head, entering } = this.network;
    const { target, commodities } = this.bundles[bundle];
    const known = new Map<number, number>();
    const guess = Math.min(prices.leak, prices.sites[target] ?? Infinity, 1 + 2 * noise * random.next());
    // Each commodity needs a quota of its own behind an arc, but they share its leak.
    const weigh = (arc: number, price: number): void => {
      const weight = capacity[arc] * Math.min(prices.leak, commodities.length * price) * (1 + noise * random.next());
      finder.setArcPrice(arc, arc === forbidden?.arc ? Infinity : weight);
    };
    const learn = (vertex: number): number => {
      const price = known.get(vertex) ?? this.priceFrom(vertex, target, prices, present);
      known.set(vertex, price);
      for (const arc of entering[vertex]) if (finder.canFill(arc)) weigh(arc, price);
      return price;
    };
    for (const arc of finder.narrow) weigh(arc, guess);
    for (const vertex of [target, ...[...(present?.arcs ?? [])].map((arc) => head[arc])]) learn(vertex);
    const weighSource = (vertex: number, rate: number): number => {
      const barred = forbidden && forbidden.arc === undefined && forbidden.vertex === vertex;
      return rate * (barred ? 10 * prices.leak : (known.get(vertex) ?? guess));
    };
    for (let round = 0; ; round++) {
      const { arcs = [] } = finder.cut(bundle, weighSource) ?? {};
      const sources = round === 0 ? [...this.bundles[bundle].supplies.keys()] : [];
      const guessed = [...arcs.map((arc) => head[arc]), ...sources].filter((vertex) => !known.has(vertex));
      if (guessed.length === 0 || round === PARAMETERS.proposals.refinements) return arcs;
      for (const vertex of guessed) learn(vertex);
    }
  }

  private priceFrom(vertex: number, target: number, prices: Prices, present?: Cutset): number {
    const finder = this.barriers;
    const price = (): number => finder.barrier(vertex, target, prices.leak).price;
    return present?.inside.has(vertex) && this.random.next() < 0.5 ? finder.whileFull(present.arcs, price) : price();
  }

  /** Lets one stream's barrier hold new arcs, each at the price of its own traffic, spread over some of the others. */
  private withMixedBarrier(present: Cutset, prices: Prices): number[] {
    const { random, network } = this;
    const finder = this.barriers;
    const { target } = network.commodities[present.commodity];
    const stream = this.any(present.streams);
    if (!stream) return [];
    const total = present.streams.reduce((sum, { rate }) => sum + rate, 0);
    const price = Math.min(prices.leak, 1 + random.next()) / (stream.rate + (total - stream.rate) * random.next());
    const open = finder.narrow.filter((arc) => present.inside.has(network.head[arc]) && !present.arcs.has(arc));
    for (const arc of open) finder.setArcPrice(arc, network.capacity[arc] * price * (1 + random.next()));
    const { barrier } = finder.whileFull(present.arcs, () => finder.barrier(stream.vertex, target, prices.leak));
    for (const arc of open) finder.setArcPrice(arc, Infinity);
    return [...present.arcs, ...(barrier?.arcs ?? [])];
  }

  /** Drops one arc, or moves the cut past the vertex at either end of it. */
  private withVertexMoved({ arcs, inside }: Cutset): number[] {
    const { tail, head, leaving, entering } = this.network;
    const arc = this.any([...arcs]);
    if (arc === undefined) return [];
    const others = (dropped: number[]): number[] => [...arcs].filter((other) => !dropped.includes(other));
    const narrow = (some: number[]): number[] => some.filter((other) => this.finder.canFill(other));
    if (this.random.next() < 0.4) return [...others(entering[head[arc]]), ...narrow(leaving[head[arc]])];
    if (inside.has(tail[arc])) return others([arc]);
    const fromOutside = entering[tail[arc]].filter((other) => !inside.has(tail[other]));
    return [...others(leaving[tail[arc]]), ...narrow(fromOutside)];
  }

  private any<Item>(items: Item[]): Item | undefined {
    return items[this.random.below(items.length)];
  }
}
