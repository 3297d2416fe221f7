import { SUM_ERROR } from "../../../domain/tolerances.js";
import { allowedRise, temperatureAt } from "../../common/annealing/temperature.js";
import type { Random } from "../../common/random.js";
import { STANDING } from "../parameters.js";
import type { Covering } from "./covering.js";

const NONE = -1;

/** Simulated annealing on the known cuts. A move takes filters away or adds some, mends greedily, and drops what is spare. */
export class RuinAndRecreate {
  private readonly raised: number[] = [];
  private readonly lacks: number[] = [];
  private readonly weights: number[] = [];
  private readonly seen: Int32Array;
  private stamp = 0;

  constructor(
    private readonly covering: Covering,
    private readonly random: Random,
    private readonly priceOfAFilter: number,
  ) {
    this.seen = new Int32Array(covering.levels.level.length);
  }

  /** Raises slots other than `spared` until no cut is broken. Returns false if that cannot be done. */
  mend(spared = NONE, noise = 0): boolean {
    const { covering, random } = this;
    for (let cut = covering.brokenCut(random.next()); cut !== undefined; cut = covering.brokenCut(random.next())) {
      if (!this.raiseFor(cut, spared, noise)) return false;
    }
    return true;
  }

  trimAll(): void {
    this.trim([...this.covering.levels.snapshot().keys()]);
  }

  /** Cools from a state that breaks no cut. `progress` is asked often, and runs from 0 to 1. */
  anneal(progress: () => number): void {
    const { covering, random } = this;
    const { levels } = covering;
    covering.commit();
    let best = { cost: levels.cost, levels: levels.snapshot() };
    for (let done = 0; done < 1; done = progress()) {
      const temperature = temperatureAt(STANDING.ruinAndRecreate.temperatures, this.priceOfAFilter, done);
      const used = [...levels.snapshot().keys()];
      if (used.length === 0) return;
      for (const slot of used) {
        const allowed = levels.cost + allowedRise(temperature, random);
        if (levels.level[slot] > 0 && this.move(slot) && levels.cost <= allowed) covering.commit();
        else covering.undo();
        if (levels.cost < best.cost * (1 - SUM_ERROR) && used.length < STANDING.ruinAndRecreate.fewSlots)
          best = { cost: levels.cost, levels: levels.snapshot() };
      }
      if (levels.cost < best.cost) best = { cost: levels.cost, levels: levels.snapshot() };
    }
    if (best.cost < levels.cost) this.moveTo(best.levels);
  }

  /** A neighbour for about this share of the slots in use. */
  someNeighbours(share: number): number[] {
    const used = [...this.covering.levels.snapshot().keys()];
    return used.filter(() => this.random.next() < share).map((slot) => this.neighbourOf(slot));
  }

  private moveTo(wanted: Map<number, number>): void {
    const { covering } = this;
    for (const slot of covering.levels.snapshot().keys()) if (!wanted.has(slot)) covering.set(slot, 0);
    for (const [slot, level] of wanted) if (covering.levels.level[slot] !== level) covering.set(slot, level);
    covering.commit();
  }

  private move(slot: number): boolean {
    const { covering, random, raised } = this;
    const { levels } = covering;
    raised.length = 0;
    if (random.next() < STANDING.ruinAndRecreate.raiseChance) {
      const other = this.neighbourOf(slot);
      const room = levels.top(other) - levels.level[other];
      if (room <= 0) return false;
      covering.set(
        other,
        levels.level[other] + 1 + Math.floor(random.next() ** 3 * Math.min(room, 2 + 2 * levels.level[slot])),
      );
      raised.push(other);
      this.trimAround(other);
      this.trim([other]);
      return true;
    }
    this.lower(slot);
    for (let other = slot; random.next() < STANDING.ruinAndRecreate.secondRuinChance; ) {
      other = this.neighbourOf(other);
      if (levels.level[other] > 0) this.lower(other);
    }
    if (!this.mend(slot, STANDING.ruinAndRecreate.noise)) return false;
    this.trimAround(NONE);
    return true;
  }

  private lower(slot: number): void {
    const level = this.covering.levels.level[slot];
    const draw = this.random.next();
    this.covering.set(
      slot,
      draw < 1 / 3 || this.covering.levels.curves.at(slot).divisible
        ? 0
        : draw < 2 / 3
          ? level - 1
          : this.random.below(level),
    );
  }

  /** A slot that shares a cut with this one, most often a cut with little to spare. */
  private neighbourOf(slot: number): number {
    const { covering, random } = this;
    const cuts = covering.cutsAt[slot];
    if (cuts.length === 0) return slot;
    let cut = cuts[random.below(cuts.length)];
    for (let draw = 0; draw < 4; draw++) {
      const other = cuts[random.below(cuts.length)];
      if (covering.deficit[other] > covering.deficit[cut]) cut = other;
    }
    const { slots } = covering.pool.cuts[cut];
    return slots[random.below(slots.length)];
  }

  /** Raises the one slot of a cut that mends the most for its cost. */
  private raiseFor(cut: number, spared: number, noise: number): boolean {
    const { covering, lacks, weights } = this;
    const { levels } = covering;
    const { slots, weights: own, ceilings } = covering.pool.cuts[cut];
    let [bestSlot, bestLevel, bestPrice] = [NONE, 0, Infinity];
    for (let at = 0; at < slots.length; at++) {
      const slot = slots[at];
      const curve = levels.curves.at(slot);
      const [now, supply, top] = [levels.level[slot], levels.supply[slot], levels.top(slot, curve)];
      if (slot === spared || now >= top || own[at] * supply >= ceilings[at]) continue;
      covering.lacksAt(slot, lacks, weights);
      const wanted = covering.levelHolding(
        slot,
        Math.min(ceilings[at] / own[at], supply + covering.deficit[cut] / own[at]),
      );
      const enough = curve.divisible ? wanted : Math.min(top, Math.max(now + 1, wanted));
      const factor = 1 + noise * this.random.next();
      for (let level = enough; level > now; level = curve.divisible ? now : level - 1 - ((level - now) >> 3)) {
        const added = curve.capacity(level) - supply;
        let gain = 0;
        for (let each = 0; each < lacks.length; each++) gain += weights[each] * Math.min(added, lacks[each]);
        const price = (factor * (curve.cost(level) - curve.cost(now))) / gain;
        if (price >= bestPrice) continue;
        bestSlot = slot;
        bestLevel = level;
        bestPrice = price;
      }
    }
    if (bestSlot === NONE) return false;
    covering.set(bestSlot, bestLevel);
    this.raised.push(bestSlot);
    return true;
  }

  /** Lowers the slots that share cuts with the raised ones. */
  private trimAround(spared: number): void {
    const { covering, seen, random } = this;
    const { level } = covering.levels;
    const stamp = ++this.stamp;
    const around: number[] = [];
    for (const raised of this.raised) {
      const cuts = covering.cutsAt[raised];
      for (let draw = 0; draw < Math.min(cuts.length, STANDING.ruinAndRecreate.cutsSampled); draw++) {
        const { slots } =
          covering.pool.cuts[
            cuts[cuts.length > STANDING.ruinAndRecreate.cutsSampled ? random.below(cuts.length) : draw]
          ];
        for (let at = 0; at < slots.length; at++) {
          if (level[slots[at]] === 0 || seen[slots[at]] === stamp || slots[at] === spared) continue;
          seen[slots[at]] = stamp;
          around.push(slots[at]);
        }
      }
    }
    this.trim(around);
  }

  private trim(slots: number[]): void {
    const { covering } = this;
    for (const slot of this.random.shuffled(slots)) {
      const lowest = covering.lowestLevel(slot);
      if (lowest < covering.levels.level[slot]) covering.set(slot, lowest);
    }
  }
}
