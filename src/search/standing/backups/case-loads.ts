import { NO_LOSS } from "../../../domain/instance.js";
import { LOAD_SLACK } from "../../../domain/tolerances.js";
import { levelHolding } from "../../common/sites/cost-curve.js";
import type { Levels } from "../heuristics/levels.js";

/** What is left when equal loads are added and taken away. */
const DRIFT = LOAD_SLACK / 10;

/** One incident at one slot: its load with nothing lost, what each loss adds to that, and the most that any adds. */
type IncidentLoad = { intact: number; shifts: Map<number, number>; peak: number };

/** Each slot's load in every case, with its level kept at the lowest that holds them all. */
export class CaseLoads {
  /** The sum over slots of their highest loads, and of what those have beyond the top level. */
  total = 0;
  overload = 0;
  private readonly highest: Float64Array;
  private readonly excess: Float64Array;
  private readonly bySlot: (Map<number, IncidentLoad> | undefined)[];

  constructor(readonly levels: Levels) {
    this.highest = new Float64Array(levels.level.length);
    this.excess = new Float64Array(levels.level.length);
    this.bySlot = Array.from(levels.level, () => undefined);
  }

  /** A load that is added with nothing lost stays in every case, so it meets the incident's highest. */
  loadIn(slot: number, incident: number, loss: number): number {
    const own = this.bySlot[slot]?.get(incident);
    return own ? own.intact + (loss === NO_LOSS ? own.peak : (own.shifts.get(loss) ?? 0)) : 0;
  }

  highestAt(slot: number): number {
    return this.highest[slot];
  }

  /** The slot must then be settled. */
  add(slot: number, incident: number, loss: number, amount: number): void {
    this.bySlot[slot] ??= new Map();
    let own = this.bySlot[slot].get(incident);
    if (!own) {
      own = { intact: 0, shifts: new Map(), peak: 0 };
      this.bySlot[slot].set(incident, own);
    }
    if (loss === NO_LOSS) {
      own.intact = Math.abs(own.intact + amount) < DRIFT ? 0 : own.intact + amount;
      return;
    }
    const before = own.shifts.get(loss) ?? 0;
    const after = Math.abs(before + amount) < DRIFT ? 0 : before + amount;
    if (after === 0) own.shifts.delete(loss);
    else own.shifts.set(loss, after);
    if (after >= own.peak) own.peak = after;
    else if (before === own.peak && before > 0) {
      own.peak = 0;
      for (const shift of own.shifts.values()) if (shift > own.peak) own.peak = shift;
    }
  }

  settle(slot: number): void {
    const { levels, excess } = this;
    let highest = 0;
    for (const { intact, peak } of this.bySlot[slot]?.values() ?? []) highest = Math.max(highest, intact + peak);
    this.total += highest - this.highest[slot];
    this.highest[slot] = highest;
    levels.set(slot, Math.min(levelHolding(levels.curves.at(slot), highest), levels.top(slot)));
    const over = highest - levels.supply[slot] > LOAD_SLACK ? highest - levels.supply[slot] : 0;
    this.overload += over - excess[slot];
    excess[slot] = over;
  }
}
