import type { IndexedAttack } from "../../../domain/instance.js";
import { LOAD_SLACK } from "../../../domain/tolerances.js";
import type { Barrier, Layer } from "./allocation.js";
import type { BarrierFinder } from "./barrier-finder.js";

/** In Mbps. Less than this is no room, and nothing left to stop. */
export const NOTHING = LOAD_SLACK / 10;

/** Puts up to `most` of an attack on a barrier, and keeps the finder's prices. Returns how much had room. */
type Place = (attack: number, barrier: Barrier, most: number) => number;

/** Puts attacks on barriers while those have room. What room is, is for `place` to say. */
export class GreedyLayers {
  /** By attack: what is not placed yet. */
  readonly left: number[];

  constructor(
    private readonly attacks: IndexedAttack[],
    private readonly finder: BarrierFinder,
    private readonly place: Place,
  ) {
    this.left = attacks.map(({ rate }) => rate);
  }

  /** Places as much of these earlier layers as still fits. */
  keep(attack: number, layers: Layer[]): void {
    for (const { barrier, rate } of layers)
      for (let rest = rate, taken = 1; rest > NOTHING && taken > 0; rest -= taken)
        taken = this.take(attack, barrier, rest);
  }

  /** Places the rest on the cheapest barriers. Returns false if they run out. */
  complete(attack: number): boolean {
    while (this.left[attack] > Math.min(NOTHING, this.attacks[attack].rate / 10)) {
      const barrier = this.finder.cheapest(this.attacks[attack]).nodes;
      if (!barrier || this.take(attack, barrier, Infinity) === 0) return false;
    }
    return true;
  }

  private take(attack: number, barrier: Barrier, most: number): number {
    const rate = this.place(attack, barrier, Math.min(most, this.left[attack]));
    this.left[attack] -= rate;
    return rate;
  }
}
