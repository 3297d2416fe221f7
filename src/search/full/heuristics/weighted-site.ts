import { LOAD_SLACK } from "../../../domain/tolerances.js";
import type { AnnealedSite, Fines } from "../../common/annealing/annealed-site.js";
import type { MixTable } from "../sharing/mix-table.js";
import type { Weighting } from "../sharing/weighting.js";

/**
 * One site of an annealing with time sharing. Its level is its cheapest mix that holds its load in each of a few
 * weightings. That is quick but may be too low, so its mix is only a suggestion.
 */
export class WeightedSite implements AnnealedSite {
  spareValue = 0.5;
  private readonly top: number;
  private readonly costs: Float64Array;
  private settled = 0;
  private readonly weights: number[][];
  /** By weighting and then by level. */
  private readonly capacities: Float64Array[];
  /** By level, the most that it or any cheaper level holds in the first weighting. */
  private readonly reached: Float64Array;
  /** For each weighting, the level that holds the most. */
  private readonly largest: number[];
  private readonly loads: number[];
  private readonly saved: number[];
  /** The lowest level for `loads` and for `saved`, or -1 until it is worked out. */
  private level = -1;
  private savedLevel = -1;

  constructor(
    private readonly table: MixTable,
    private readonly weightings: Weighting[],
    /** By attack. */
    private readonly kindOf: number[],
  ) {
    const columns = weightings.map((weighting) => table.columnOf(weighting));
    this.top = table.mixes.length - 1;
    this.costs = table.costs;
    this.weights = weightings.map(({ weights }) => weights);
    this.capacities = columns.map(({ capacities }) => capacities);
    this.reached = columns[0].reached;
    this.largest = [...new Set(columns.map(({ largest }) => largest))];
    // Starting from a fraction makes these arrays of doubles, which the hot loops need.
    this.loads = weightings.map(() => 0.5);
    this.saved = this.loads.slice();
    this.clear();
  }

  get mix(): number[] | undefined {
    return this.table.mixes[this.settled];
  }

  /** Itself, or else an empty site that knows the newer weightings. */
  weighingBy(weightings: Weighting[]): WeightedSite {
    const isKnown = weightings.every((weighting, at) => weighting === this.weightings[at]);
    return isKnown ? this : new WeightedSite(this.table, weightings, this.kindOf);
  }

  clear(): void {
    for (let at = 0; at < this.loads.length; at++) this.loads[at] = 0;
    this.level = -1;
  }

  add(attack: number, rate: number): void {
    const { loads, weights } = this;
    const kind = this.kindOf[attack];
    for (let at = 0; at < loads.length; at++) loads[at] += rate * weights[at][kind];
    this.level = -1;
  }

  save(): void {
    for (let at = 0; at < this.loads.length; at++) this.saved[at] = this.loads[at];
    this.savedLevel = this.level;
  }

  restore(): void {
    for (let at = 0; at < this.loads.length; at++) this.loads[at] = this.saved[at];
    this.level = this.savedLevel;
  }

  settle(): void {
    this.settled = this.lowestLevel();
  }

  energy({ fine, price }: Fines): number {
    const level = this.lowestLevel();
    if (level <= this.top) return this.costs[level] - this.spareValue * (this.capacities[0][level] - this.loads[0]);
    const nearest = this.nearestLevel();
    return this.costs[nearest] + fine + price * this.excess(nearest);
  }

  cost(): number {
    return this.settled > this.top ? Infinity : this.costs[this.settled];
  }

  room(attack: number): number {
    return this.roomAt(this.settled > this.top ? this.nearestLevel() : this.settled, attack);
  }

  /** Levels that hold no more of the attack than a cheaper one do not count. */
  roomAbove(attack: number, levels: number): number {
    let most = this.roomAt(this.settled, attack);
    for (let level = this.settled + 1, left = levels; level <= this.top; level++) {
      const room = this.roomAt(level, attack);
      if (room <= most + LOAD_SLACK) continue;
      most = room;
      if (--left === 0) return room;
    }
    return Infinity;
  }

  /** Levels that the attack's leaving cannot bring about do not count. */
  surplus(attack: number, levels: number): number {
    if (this.settled > this.top) return -this.room(attack);
    for (let level = this.settled - 1, left = levels; level >= 0; level--) {
      const room = this.roomAt(level, attack);
      if (room > -Infinity && --left === 0) return -room;
    }
    return Infinity;
  }

  /** The cheapest level that holds the load in every weighting, or more than `top` if none does. */
  private lowestLevel(): number {
    if (this.level >= 0) return this.level;
    const { loads, capacities, reached, top } = this;
    const wanted = loads[0] - LOAD_SLACK;
    let level = 0;
    for (let high = wanted > reached[0] ? top + 1 : 0; level < high; ) {
      const middle = (level + high) >> 1;
      if (reached[middle] < wanted) level = middle + 1;
      else high = middle;
    }
    // Each weighting in turn moves up to a level that suits it, until all agree.
    for (let at = 0, agreed = 0; agreed < loads.length && level <= top; at = at + 1 < loads.length ? at + 1 : 0) {
      const column = capacities[at];
      const load = loads[at] - LOAD_SLACK;
      if (column[level] < load) agreed = 0;
      while (level <= top && column[level] < load) level++;
      agreed++;
    }
    this.level = level;
    return level;
  }

  /** Of the largest levels, the one that the load passes by the least. */
  private nearestLevel(): number {
    const { largest } = this;
    let nearest = largest[0];
    for (let at = 1; at < largest.length; at++)
      if (this.excess(largest[at]) < this.excess(nearest)) nearest = largest[at];
    return nearest;
  }

  private excess(level: number): number {
    let most = 0;
    for (let at = 0; at < this.loads.length; at++) most = Math.max(most, this.loads[at] - this.capacities[at][level]);
    return most;
  }

  /** How many more Mbps of the attack the level holds. -Infinity if it is overfilled by other kinds alone. */
  private roomAt(level: number, attack: number): number {
    const { loads, capacities, weights } = this;
    const kind = this.kindOf[attack];
    let least = Infinity;
    for (let at = 0; at < loads.length; at++) {
      const left = capacities[at][level] - loads[at];
      const weight = weights[at][kind];
      if (weight > 0) least = Math.min(least, left / weight);
      else if (left < -LOAD_SLACK) return -Infinity;
    }
    return least;
  }
}
