import type { Site } from "../../../domain/instance.js";
import { COMMON } from "../parameters.js";
import type { Random } from "../random.js";
import { cheapestPrice, LEAST_SITE_PRICE, unitPrice } from "../sites/prices.js";
import { AnnealingMoves } from "./annealing-moves.js";
import type { LayerState } from "./layer-state.js";
import { temperatureAt } from "./temperature.js";

export const MOVES_PER_REHEAT = COMMON.cooling.neighbourhood * COMMON.cooling.movesEach;

/** The cooling schedule of an annealing, scaled to the prices at its sites. */
export class Cooling {
  private readonly moves: AnnealingMoves;
  private readonly unitPrices: number[];
  private readonly priceOfAFilter: number;

  /** `sites` is by node. One that it lacks has no filters. */
  constructor(
    private readonly state: LayerState,
    sites: Site[],
    private readonly random: Random,
  ) {
    this.moves = new AnnealingMoves(state, random);
    const offers = state.nodes.map((node) => sites[node]?.offers ?? []);
    this.unitPrices = offers.map((own) => (own.length > 0 ? unitPrice({ offers: own, running: 0 }) : 0));
    this.priceOfAFilter = cheapestPrice(offers.map((own) => ({ offers: own })));
  }

  /** Ends in the cheapest state that any stage ended in, or in the first that costs no more than `enough`. */
  run(attacks: Int32Array, movesPerAttack: number, enough = 0): void {
    const { state, priceOfAFilter, unitPrices } = this;
    if (attacks.length === 0) return;
    const dearestUnit = unitPrices.reduce((most, price) => Math.max(most, price), LEAST_SITE_PRICE);
    let best = { cost: Infinity, rate: state.rate };
    for (let stage = 0; stage < COMMON.cooling.stages && best.cost > enough; stage++) {
      const progress = stage / (COMMON.cooling.stages - 1);
      const spare = COMMON.cooling.spareHot + (COMMON.cooling.spareCold - COMMON.cooling.spareHot) * progress;
      for (let site = 0; site < unitPrices.length; site++) state.sites[site].spareValue = spare * unitPrices[site];
      // A site may be overfilled in passing, at a price that rises until none is.
      state.fines.price = dearestUnit * 2 * (1 + 10 * progress ** 4);
      state.fines.fine = priceOfAFilter * (0.3 + 2 * progress ** 2);
      state.refresh();
      const temperature = temperatureAt(COMMON.cooling.temperatures, priceOfAFilter, progress);
      this.moves.run(attacks, Math.ceil((movesPerAttack * attacks.length) / COMMON.cooling.stages), temperature);
      if (state.cost() <= best.cost) best = { cost: state.cost(), rate: state.rate.slice() };
    }
    state.rate.set(best.rate);
    state.refresh();
  }

  /** Reheats a few neighbouring attacks at a time, and keeps each result that is no worse. */
  reheat(movable: Int32Array, rounds: number, enough = 0): void {
    const { state } = this;
    const [kept, allowed] = [state.rate.slice(), new Set(movable)];
    for (let [round, cost] = [0, state.cost()]; round < rounds && movable.length > 0 && cost > enough; round++) {
      this.run(this.neighbours(movable, allowed), COMMON.cooling.movesEach, enough);
      if (state.cost() <= cost) {
        cost = state.cost();
        kept.set(state.rate);
      } else state.rate.set(kept);
    }
    state.refresh();
  }

  /** A random attack, and others whose barriers share sites with those chosen so far. */
  private neighbours(movable: Int32Array, allowed: Set<number>): Int32Array {
    const { state, random } = this;
    const chosen = [movable[random.below(movable.length)]];
    const size = 2 + random.below(2 * COMMON.cooling.neighbourhood);
    const within = (starts: Int32Array, index: number): number =>
      starts[index] + random.below(starts[index + 1] - starts[index]);
    for (let tries = 0; tries < 10 * size && chosen.length < size; tries++) {
      const layer = within(state.firstLayer, chosen[random.below(chosen.length)]);
      const layers = state.layersAt[state.siteList[within(state.firstSite, layer)]];
      const attack = state.attackOf[layers[random.below(layers.length)]];
      if (allowed.has(attack) && !chosen.includes(attack)) chosen.push(attack);
    }
    return Int32Array.from(chosen);
  }
}
