import { LONG_SUM_ERROR, SUM_ERROR } from "../../../domain/tolerances.js";
import { Random } from "../../common/random.js";
import { type Allocation, type Barrier, layersOf, quotasOf, withFilters } from "../allocation.js";
import type { FullContext } from "../context.js";
import { unitPrice } from "../sites/prices.js";
import { AnnealingMoves } from "./annealing-moves.js";
import { AnnealingState } from "./annealing-state.js";
import { sampleBarriers } from "./barrier-sampling.js";
import { LEAST_SITE_PRICE } from "./greedy.js";

/** What the relaxation knows that helps the search for plans. */
export interface RelaxationHint {
  /** Each attack's barriers, the most promising first. */
  pool: Barrier[][];
  allocation: Allocation;
}

const STAGES = 20;
/** Temperatures, as shares of the cheapest filter's price. */
const HOT = 0.15;
const COLD = 0.02;
/** What spare capacity counts for at those temperatures, as shares of its price. */
const SPARE_HOT = 0.3;
const SPARE_COLD = 0.05;
/** A reheat, which is a short annealing of a few attacks, takes this many on average, and tries this many moves for each. */
const NEIGHBOURHOOD = 6;
const MOVES_PER_REHEAT = 400;
/** The thread may be killed at any moment, so gains are handed in this often. */
const REHEATS_PER_OFFER = 64;
const FRESH_SHARE = 0.25;
const MOST_BARRIERS = 40;
const MOST_SAMPLES = 8;

/** Looks for cheaper plans by annealing over the barriers that the relaxation has found. */
export class Annealing {
  private readonly random: Random;
  private pool: Barrier[][] = [];
  private state!: AnnealingState;
  private annealingMoves!: AnnealingMoves;
  private movable = new Int32Array(0);
  private unitPrices: number[] = [];
  private priceOfAFilter = 0;
  private best: Allocation;
  private bestCost = Infinity;

  constructor(
    private readonly context: FullContext,
    private readonly effort = { movesPerSample: 2000 },
  ) {
    this.random = new Random(context.incumbent.channel.thread);
    this.best = context.instance.attacks.map(() => []);
  }

  /** Spends about `movesPerAttack`, partly on a fresh start from the relaxation and partly around the best plan. */
  improve(hint: RelaxationHint, movesPerAttack: number): void {
    if (this.context.incumbent.isOver()) return;
    this.follow(hint, Math.min(MOST_SAMPLES, Math.floor(movesPerAttack / this.effort.movesPerSample)));
    this.fromRelaxation(hint.allocation, FRESH_SHARE * movesPerAttack);
    const moves = (1 - FRESH_SHARE) * movesPerAttack * this.movable.length;
    this.aroundBest(Math.ceil(moves / (MOVES_PER_REHEAT * NEIGHBOURHOOD)));
  }

  /** Takes up the relaxation's latest barriers, and the best plan if it was found elsewhere. */
  private follow(hint: RelaxationHint, samples: number): void {
    const { instance, incumbent, curves, routes } = this.context;
    if (incumbent.quotas && incumbent.cost < this.bestCost * (1 - SUM_ERROR)) {
      this.best = incumbent.quotas.map((quotas, attack) => layersOf(instance, routes, attack, quotas));
      this.bestCost = incumbent.cost;
    }
    const sampled = Array.from({ length: samples }, () => sampleBarriers(this.context, this.best, this.random));
    this.pool = hint.pool.map((barriers, attack) => {
      const used = [...this.best[attack], ...hint.allocation[attack]].map(({ barrier }) => barrier);
      const all = [
        ...used,
        ...barriers.slice(0, MOST_BARRIERS),
        ...sampled.map((found) => found[attack]).filter((found) => found !== undefined),
      ];
      return [...new Map(all.map((barrier) => [String(barrier), barrier])).values()];
    });
    this.state = new AnnealingState(this.pool, curves);
    this.annealingMoves = new AnnealingMoves(this.state, this.random);
    this.movable = Int32Array.from(this.context.activeAttacks.filter((attack) => this.pool[attack].length > 1));
    const sites = this.state.nodes.map((node) => instance.sites[node]);
    this.unitPrices = sites.map((site) => (site.offers.length > 0 ? unitPrice({ ...site, running: 0 }) : 0));
    const prices = sites.flatMap(({ offers }) => offers.map(({ price }) => price).filter((price) => price > 0));
    this.priceOfAFilter = prices.reduce((least, price) => Math.min(least, price), prices[0] ?? 1);
  }

  /** Anneals all attacks, from the relaxation's solution. */
  private fromRelaxation(allocation: Allocation, movesPerAttack: number): void {
    this.state.assign(allocation);
    this.anneal(this.movable, movesPerAttack);
    this.keepIfBetter();
  }

  /** Reheats a few neighbouring attacks of the best plan at a time, and keeps each result that is no worse. */
  private aroundBest(rounds: number): void {
    const { state } = this;
    if (this.movable.length === 0 || this.bestCost === Infinity) return;
    state.assign(this.best);
    let cost = state.cost();
    const kept = state.rate.slice();
    for (let round = 0; round < rounds && !this.context.incumbent.isOver(); round++) {
      this.anneal(this.neighbours(), MOVES_PER_REHEAT);
      if (state.cost() <= cost) {
        cost = state.cost();
        kept.set(state.rate);
      } else state.rate.set(kept);
      if (round % REHEATS_PER_OFFER === REHEATS_PER_OFFER - 1) this.keepIfBetter();
    }
    this.keepIfBetter();
  }

  /** Ends in the cheapest state that any stage ended in. */
  private anneal(attacks: Int32Array, movesPerAttack: number): void {
    const { state, priceOfAFilter, unitPrices } = this;
    const { incumbent } = this.context;
    if (attacks.length === 0) return;
    const dearestUnit = unitPrices.reduce((most, price) => Math.max(most, price), LEAST_SITE_PRICE);
    let best = { cost: Infinity, rate: state.rate };
    for (let stage = 0; stage < STAGES && best.cost > incumbent.bound * (1 + LONG_SUM_ERROR); stage++) {
      const progress = stage / (STAGES - 1);
      const spare = SPARE_HOT + (SPARE_COLD - SPARE_HOT) * progress;
      for (let site = 0; site < unitPrices.length; site++) state.spareValue[site] = spare * unitPrices[site];
      // A site may be overfilled in passing, at a price that rises until none is.
      state.overloadPrice = dearestUnit * 2 * (1 + 10 * progress ** 4);
      state.overloadFine = priceOfAFilter * (0.3 + 2 * progress ** 2);
      state.refresh();
      const temperature = priceOfAFilter * HOT * (COLD / HOT) ** progress;
      this.annealingMoves.run(attacks, Math.ceil((movesPerAttack * attacks.length) / STAGES), temperature);
      if (state.cost() <= best.cost) best = { cost: state.cost(), rate: state.rate.slice() };
    }
    state.rate.set(best.rate);
    state.refresh();
  }

  /** A random attack, and others whose barriers share sites with those chosen so far. */
  private neighbours(): Int32Array {
    const { state, random, movable } = this;
    const chosen = [movable[random.below(movable.length)]];
    const size = 2 + random.below(2 * NEIGHBOURHOOD);
    const within = (starts: Int32Array, index: number): number =>
      starts[index] + random.below(starts[index + 1] - starts[index]);
    for (let tries = 0; tries < 10 * size && chosen.length < size; tries++) {
      const layer = within(state.firstLayer, chosen[random.below(chosen.length)]);
      const layers = state.layersAt[state.siteList[within(state.firstSite, layer)]];
      const attack = state.attackOf[layers[random.below(layers.length)]];
      if (this.pool[attack].length > 1 && !chosen.includes(attack)) chosen.push(attack);
    }
    return Int32Array.from(chosen);
  }

  private keepIfBetter(): void {
    this.state.refresh();
    const cost = this.state.cost();
    if (cost > this.bestCost || cost === Infinity) return;
    this.best = this.state.allocation();
    if (cost < this.bestCost) this.context.incumbent.offer(withFilters(quotasOf(this.best), this.context.curves));
    this.bestCost = cost;
  }
}
