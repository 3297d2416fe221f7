import type { Random } from "../../common/random.js";
import type { ScaledNetwork } from "../scaled-network.js";
import { CutFinder, type Origin } from "./cut-finder.js";
import type { Cutset, Cutsets } from "./cutsets.js";
import type { Prices, StreamPricing } from "./stream-pricing.js";

/** Commodities that choose their arcs together: one alone, or all on one target, which can then share an arc's leak. */
export interface Bundle extends Origin {
  commodities: number[];
}

/** The price of filtering behind an arc is guessed at first, and worked out for the arcs of this many cuts in turn. */
const REFINEMENTS = 6;
const NOISE = 0.6;
const CHANCES = { leastCut: 0.45, mixedBarrier: 0.3, keepNested: 0.5, forbid: 0.75 };

export function bundlesOf({ commodities }: ScaledNetwork): Bundle[] {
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

/** Proposes other arcs for a bundle to take as full. The pricing must hold the prices that are passed in. */
export class CutsetMoves {
  private readonly finder: CutFinder;

  constructor(
    private readonly network: ScaledNetwork,
    readonly bundles: Bundle[],
    private readonly cutsets: Cutsets,
    private readonly pricing: StreamPricing,
    private readonly random: Random,
  ) {
    this.finder = new CutFinder(network, bundles);
  }

  get work(): number {
    return this.finder.work;
  }

  /** The least cut at the given prices, with no noise. */
  first(bundle: number, prices: Prices): Cutset[] {
    return this.cutsetsOf(bundle, this.leastCut(bundle, prices, 0));
  }

  propose(bundle: number, present: Cutset, prices: Prices): Cutset[] {
    const draw = this.random.next();
    if (draw < CHANCES.leastCut) return this.cutsetsOf(bundle, this.shakenCut(bundle, present, prices));
    const mixed = draw < CHANCES.leastCut + CHANCES.mixedBarrier;
    return this.cutsetsOf(bundle, mixed ? this.withMixedBarrier(present, prices) : this.withVertexMoved(present));
  }

  private cutsetsOf(bundle: number, arcs: number[]): Cutset[] {
    const full = new Set(arcs);
    return this.bundles[bundle].commodities.map((commodity) => this.cutsets.of(commodity, full));
  }

  private shakenCut(bundle: number, present: Cutset, prices: Prices): number[] {
    const { random, network } = this;
    const forbidden = random.next() < CHANCES.forbid ? this.any(present.streams) : undefined;
    const cut = this.leastCut(bundle, prices, NOISE * random.next(), present, forbidden);
    if (random.next() >= CHANCES.keepNested) return cut;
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
    const guess = Math.min(prices.leak, this.pricing.finder.sitePrice(target), 1 + 2 * noise * random.next());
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
      if (guessed.length === 0 || round === REFINEMENTS) return arcs;
      for (const vertex of guessed) learn(vertex);
    }
  }

  private priceFrom(vertex: number, target: number, prices: Prices, present?: Cutset): number {
    const { finder } = this.pricing;
    const price = (): number => finder.barrier(vertex, target, prices.leak).price;
    return present?.inside.has(vertex) && this.random.next() < 0.5 ? finder.whileFull(present.arcs, price) : price();
  }

  /** Lets one stream's barrier hold new arcs, each at the price of its own traffic, spread over some of the others. */
  private withMixedBarrier(present: Cutset, prices: Prices): number[] {
    const { random, network } = this;
    const { finder } = this.pricing;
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
