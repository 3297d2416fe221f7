import { LOAD_SLACK } from "../../../domain/tolerances.js";
import { type CutPool, leastThatMeets } from "../cuts/cut-pool.js";
import type { Levels } from "./levels.js";

/** In rough microseconds, for each cut of a slot that is looked at. */
const WORK_PER_ENTRY = 0.004;

/** Levels against the known cuts, laid out for many small changes that can be undone. */
export class Covering {
  /** By cut: how far its need is from being met. It is met at 0 or below. */
  readonly deficit: number[] = [];
  /** By slot: its cuts, and its weight in each. */
  readonly cutsAt: number[][];
  private readonly weightsAt: number[][];
  /** By slot: the supply beyond which it does no more for each cut. */
  private readonly usefulAt: number[][];
  /** Every broken cut is here, and some that are met again. */
  private readonly broken: number[] = [];
  private readonly isListed: boolean[] = [];
  /** Pairs of a slot and its level before. */
  private readonly journal: number[] = [];
  /** By slot: where among its cuts the last one that held it up is. */
  private readonly blocker: Int32Array;
  private entries = 0;

  constructor(
    readonly pool: CutPool,
    readonly levels: Levels,
  ) {
    const none: number[] = [];
    this.cutsAt = Array.from(levels.level, () => none);
    this.weightsAt = [...this.cutsAt];
    this.usefulAt = [...this.cutsAt];
    this.blocker = new Int32Array(levels.level.length);
  }

  get work(): number {
    return WORK_PER_ENTRY * this.entries;
  }

  /** Takes in the pool's new cuts, and works every deficit out afresh. */
  refresh(): void {
    const { cuts } = this.pool;
    for (let cut = this.deficit.length; cut < cuts.length; cut++) {
      cuts[cut].slots.forEach((slot, at) => {
        if (this.cutsAt[slot].length === 0)
          [this.cutsAt[slot], this.weightsAt[slot], this.usefulAt[slot]] = [[], [], []];
        this.cutsAt[slot].push(cut);
        this.weightsAt[slot].push(cuts[cut].weights[at]);
        this.usefulAt[slot].push(cuts[cut].ceilings[at] / cuts[cut].weights[at]);
      });
    }
    this.broken.length = this.journal.length = 0;
    const { supply } = this.levels;
    cuts.forEach(({ slots, weights, ceilings, need }, cut) => {
      let deficit = leastThatMeets(need);
      for (let at = 0; at < slots.length; at++) deficit -= Math.min(weights[at] * supply[slots[at]], ceilings[at]);
      this.deficit[cut] = deficit;
      this.isListed[cut] = deficit > 0;
      if (deficit > 0) this.broken.push(cut);
      this.entries += slots.length;
    });
  }

  set(slot: number, level: number): void {
    this.journal.push(slot, this.levels.level[slot]);
    this.apply(slot, level);
  }

  commit(): void {
    this.journal.length = 0;
  }

  undo(): void {
    for (let at = this.journal.length - 2; at >= 0; at -= 2) this.apply(this.journal[at], this.journal[at + 1]);
    this.journal.length = 0;
  }

  /** A broken cut, picked by a number from 0 to below 1. */
  brokenCut(draw: number): number | undefined {
    const { broken } = this;
    while (broken.length > 0) {
      const at = (draw * broken.length) | 0;
      const cut = broken[at];
      if (this.deficit[cut] > 0) return cut;
      this.isListed[cut] = false;
      broken[at] = broken[broken.length - 1];
      broken.pop();
    }
    return undefined;
  }

  /** Collects the slot's broken cuts: the supply that each lacks there, and its weight. */
  lacksAt(slot: number, lacks: number[], weights: number[]): void {
    const [cuts, own, { deficit }] = [this.cutsAt[slot], this.weightsAt[slot], this];
    const [useful, supply] = [this.usefulAt[slot], this.levels.supply[slot]];
    lacks.length = weights.length = 0;
    for (let at = 0; at < cuts.length; at++) {
      if (deficit[cuts[at]] <= 0 || useful[at] <= supply) continue;
      lacks.push(Math.min(deficit[cuts[at]] / own[at], useful[at] - supply));
      weights.push(own[at]);
    }
    this.entries += cuts.length;
  }

  /** The lowest level at which the slot breaks no cut. */
  lowestLevel(slot: number): number {
    const [cuts, weights, { deficit, levels }] = [this.cutsAt[slot], this.weightsAt[slot], this];
    const [level, curve] = [levels.level[slot], levels.curves.at(slot)];
    const [useful, supply, below] = [
      this.usefulAt[slot],
      levels.supply[slot],
      curve.capacity(curve.divisible ? level : level - 1),
    ];
    let needed = 0;
    for (let seen = 0, at = this.blocker[slot]; seen < cuts.length; seen++, at = at + 1 === cuts.length ? 0 : at + 1) {
      this.entries++;
      const wanted = Math.min(supply, useful[at]) + deficit[cuts[at]] / weights[at];
      if (wanted <= needed) continue;
      needed = wanted;
      this.blocker[slot] = at;
      if (needed > below) return level;
    }
    return this.levelHolding(slot, needed);
  }

  /** Unlike the curve's own look-up it forgives nothing, since deficits already do. */
  levelHolding(slot: number, supply: number): number {
    const curve = this.levels.curves.at(slot);
    if (curve.divisible) return supply > curve.capacity(0) ? supply + LOAD_SLACK - curve.capacity(0) : 0;
    const level = curve.levelFor(supply);
    return level <= curve.top && curve.capacity(level) < supply ? level + 1 : level;
  }

  private apply(slot: number, level: number): void {
    const [cuts, weights, { deficit, isListed, levels }] = [this.cutsAt[slot], this.weightsAt[slot], this];
    const before = levels.supply[slot];
    levels.set(slot, level);
    const [useful, after] = [this.usefulAt[slot], levels.supply[slot]];
    for (let at = 0; at < cuts.length; at++) {
      const cut = cuts[at];
      deficit[cut] -= (Math.min(after, useful[at]) - Math.min(before, useful[at])) * weights[at];
      if (deficit[cut] <= 0 || isListed[cut]) continue;
      isListed[cut] = true;
      this.broken.push(cut);
    }
    this.entries += cuts.length;
  }
}
