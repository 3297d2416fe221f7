import { LOAD_SLACK, LONG_SUM_ERROR } from "../../../domain/tolerances.js";
import { COMMON } from "../parameters.js";
import type { Random } from "../random.js";
import type { LayerState } from "./layer-state.js";
import { allowedRise } from "./temperature.js";

const NONE = -1;

/**
 * Simulated annealing. A move shifts part of an attack between two of its barriers, by an amount that empties a layer,
 * frees a filter or fills one. It may go on as a chain: make room where it overfilled, or use the room that it left.
 */
export class AnnealingMoves {
  constructor(
    private readonly state: LayerState,
    private readonly random: Random,
  ) {}

  /** Tries `moves` moves that start from `attacks`, each of which must have two barriers or more. */
  run(attacks: Int32Array, moves: number, temperature: number): void {
    const { state, random } = this;
    for (let move = 0; move < moves; move++) {
      const attack = attacks[random.below(attacks.length)];
      let from = this.usedLayer(attack, NONE);
      let to = this.otherLayer(attack, from);
      const amount = this.amountFor(from, to);
      if (amount <= LOAD_SLACK / 10) continue;
      state.shift(from, to, amount);
      let rise = state.rise();
      let allowed = -1;
      for (let length = 1; ; length++) {
        if (rise > 0 && allowed < 0) allowed = allowedRise(temperature, random);
        if (rise <= LONG_SUM_ERROR || rise <= allowed) {
          state.commit();
          break;
        }
        let extended = false;
        if (length < COMMON.annealingMoves.longestChain && random.next() < COMMON.annealingMoves.chainChance) {
          if (random.next() < 0.5) {
            const next = this.makeRoom(to);
            extended = next !== NONE;
            if (extended) to = next;
          } else {
            const next = this.useRoom(from);
            extended = next !== NONE;
            if (extended) from = next;
          }
        }
        if (!extended) {
          state.undo();
          break;
        }
        rise = state.rise();
      }
    }
  }

  private amountFor(from: number, to: number): number {
    const { state, random } = this;
    const whole = state.rate[from];
    const kind = random.next();
    if (kind < COMMON.annealingMoves.wholeLayerChance) return whole;
    const attack = state.attackOf[from];
    if (kind < (1 + COMMON.annealingMoves.wholeLayerChance) / 2) {
      const site = this.siteOf(from);
      return Math.min(whole, state.sites[site].surplus(attack, 1 + (random.next() < 0.25 ? random.below(4) : 0)));
    }
    const site = this.siteOf(to);
    if (state.sites[site].cost() === Infinity) return whole;
    const room = state.sites[site].room(attack);
    if (room >= LOAD_SLACK && random.next() >= 0.3) return Math.min(whole, room);
    return Math.min(whole, state.sites[site].roomAbove(attack, 1 + (random.next() < 0.3 ? random.below(4) : 0)));
  }

  /** Moves another attack off a site that the layer has pushed past its filters. Returns where it went. */
  private makeRoom(layer: number): number {
    const { state, random } = this;
    const site = this.siteOf(layer);
    if (state.sites[site].room(state.attackOf[layer]) >= -LOAD_SLACK) return NONE;
    const layers = state.layersAt[site];
    const start = random.below(layers.length);
    for (let step = 0; step < layers.length; step++) {
      const from = layers[start + step < layers.length ? start + step : start + step - layers.length];
      const attack = state.attackOf[from];
      if (state.rate[from] === 0 || from === layer || state.firstLayer[attack + 1] - state.firstLayer[attack] < 2)
        continue;
      const excess = -state.sites[site].room(attack);
      if (excess <= 0) continue;
      const used = random.next() < 0.4 ? this.usedLayer(attack, from) : NONE;
      const to = used === NONE ? this.otherLayer(attack, from) : used;
      state.shift(from, to, random.next() < 0.25 ? state.rate[from] : Math.min(excess, state.rate[from]));
      return to;
    }
    return NONE;
  }

  /** Moves another attack into the room that the layer has left at one of its sites. Returns where it came from. */
  private useRoom(layer: number): number {
    const { state, random } = this;
    const site = this.siteOf(layer);
    if (state.sites[site].room(state.attackOf[layer]) <= LOAD_SLACK) return NONE;
    const layers = state.layersAt[site];
    const to = layers[random.below(layers.length)];
    const room = state.sites[site].room(state.attackOf[to]);
    const from = to === layer || room <= LOAD_SLACK ? NONE : this.usedLayer(state.attackOf[to], to);
    if (from !== NONE) state.shift(from, to, Math.min(room, state.rate[from]));
    return from;
  }

  private siteOf(layer: number): number {
    const { firstSite, siteList } = this.state;
    const count = firstSite[layer + 1] - firstSite[layer];
    return siteList[count === 1 ? firstSite[layer] : firstSite[layer] + this.random.below(count)];
  }

  private usedLayer(attack: number, except: number): number {
    const { firstLayer, rate } = this.state;
    let [chosen, seen] = [NONE, 0];
    for (let layer = firstLayer[attack]; layer < firstLayer[attack + 1]; layer++) {
      if (rate[layer] > 0 && layer !== except && (++seen === 1 || this.random.next() * seen < 1)) chosen = layer;
    }
    return chosen;
  }

  /** An attack's barriers are listed with the most promising first, and those are drawn more often. */
  private otherLayer(attack: number, except: number): number {
    const first = this.state.firstLayer[attack];
    const others = this.state.firstLayer[attack + 1] - first - 1;
    const draw = this.random.next();
    const layer = first + ((draw * draw * others) | 0);
    return layer < except ? layer : layer + 1;
  }
}
