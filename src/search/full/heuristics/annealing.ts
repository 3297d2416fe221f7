import { Random } from "../../common/random.js";
import { type Allocation, type Barrier, equip, layersOf, quotasOf } from "../allocation.js";
import type { Workshop } from "../context.js";
import { unitPrice } from "../sites/prices.js";
import { Annealer } from "./annealing-moves.js";
import { LayerState } from "./annealing-state.js";
import { scoutBarriers } from "./barrier-sampling.js";

/** What the relaxation knows that helps the search for plans. */
export interface Lead {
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
/** A reheat takes this many attacks on average, and tries this many moves for each. */
const NEIGHBOURHOOD = 6;
const MOVES_PER_REHEAT = 400;
/** The thread may be killed at any moment, so gains are handed in this often. */
const REHEATS_PER_OFFER = 64;
const FRESH_SHARE = 0.25;
const MOST_BARRIERS = 40;
const MOST_SCOUTS = 8;

/** Looks for cheaper plans by annealing over the barriers that the relaxation has found. */
export class Improver {
  private readonly random: Random;
  private pool: Barrier[][] = [];
  private state!: LayerState;
  private annealer!: Annealer;
  private movable = new Int32Array(0);
  private unitPrices: number[] = [];
  private priceOfAFilter = 0;
  private best: Allocation;
  private bestCost = Infinity;

  constructor(
    private readonly shop: Workshop,
    private readonly effort = { movesPerScout: 2000 },
  ) {
    this.random = new Random(shop.board.channel.lane);
    this.best = shop.instance.attacks.map(() => []);
  }

  /** Spends about `movesPerAttack`, partly on a fresh start from the relaxation and partly around the best plan. */
  improve(lead: Lead, movesPerAttack: number): void {
    if (this.shop.board.isOver()) return;
    this.follow(lead, Math.min(MOST_SCOUTS, Math.floor(movesPerAttack / this.effort.movesPerScout)));
    this.fromRelaxation(lead.allocation, FRESH_SHARE * movesPerAttack);
    const moves = (1 - FRESH_SHARE) * movesPerAttack * this.movable.length;
    this.aroundBest(Math.ceil(moves / (MOVES_PER_REHEAT * NEIGHBOURHOOD)));
  }

  /** Takes up the relaxation's latest barriers, and the best plan if it was found elsewhere. */
  private follow(lead: Lead, scouts: number): void {
    const { instance, board, menus, routes } = this.shop;
    if (board.quotas && board.cost < this.bestCost * (1 - 1e-12)) {
      this.best = board.quotas.map((quotas, attack) => layersOf(instance, routes, attack, quotas));
      this.bestCost = board.cost;
    }
    const scouted = Array.from({ length: scouts }, () => scoutBarriers(this.shop, this.best, this.random));
    this.pool = lead.pool.map((barriers, attack) => {
      const used = [...this.best[attack], ...lead.allocation[attack]].map(({ barrier }) => barrier);
      const all = [
        ...used,
        ...barriers.slice(0, MOST_BARRIERS),
        ...scouted.map((found) => found[attack]).filter((found) => found !== undefined),
      ];
      return [...new Map(all.map((barrier) => [String(barrier), barrier])).values()];
    });
    this.state = new LayerState(this.pool, menus);
    this.annealer = new Annealer(this.state, this.random);
    this.movable = Int32Array.from(this.shop.threats.filter((attack) => this.pool[attack].length > 1));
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

  /** Reheats a few neighbouring attacks of the best plan at a time, and keeps each outcome that is no worse. */
  private aroundBest(rounds: number): void {
    const { state } = this;
    if (this.movable.length === 0 || this.bestCost === Infinity) return;
    state.assign(this.best);
    let cost = state.cost();
    const kept = state.rate.slice();
    for (let round = 0; round < rounds && !this.shop.board.isOver(); round++) {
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
    const { board } = this.shop;
    if (attacks.length === 0) return;
    const dearestUnit = unitPrices.reduce((most, price) => Math.max(most, price), 1e-9);
    let best = { cost: Infinity, rate: state.rate };
    for (let stage = 0; stage < STAGES && best.cost > board.bound * (1 + 1e-9); stage++) {
      const progress = stage / (STAGES - 1);
      const spare = SPARE_HOT + (SPARE_COLD - SPARE_HOT) * progress;
      for (let site = 0; site < unitPrices.length; site++) state.spareValue[site] = spare * unitPrices[site];
      // A site may be overfilled in passing, at a price that rises until none is.
      state.overloadPrice = dearestUnit * 2 * (1 + 10 * progress ** 4);
      state.overloadFine = priceOfAFilter * (0.3 + 2 * progress ** 2);
      state.refresh();
      const temperature = priceOfAFilter * HOT * (COLD / HOT) ** progress;
      this.annealer.run(attacks, Math.ceil((movesPerAttack * attacks.length) / STAGES), temperature);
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
    if (cost < this.bestCost) this.shop.board.offer(equip(quotasOf(this.best), this.shop.menus));
    this.bestCost = cost;
  }
}
