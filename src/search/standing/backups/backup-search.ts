import { lossOfSlot, NO_LOSS } from "../../../domain/instance.js";
import { allowedRise, temperatureAt } from "../../common/annealing/temperature.js";
import { Random } from "../../common/random.js";
import type { CostCurves } from "../../common/sites/cost-curve.js";
import { cheapestPrice, unitPrice } from "../../common/sites/prices.js";
import type { StandingContext } from "../context.js";
import { Levels } from "../heuristics/levels.js";
import { STANDING } from "../parameters.js";
import { BackupMoves } from "./backup-moves.js";
import { BackupState, type PlacedAttack } from "./backup-state.js";
import { BarrierPool } from "./barrier-pool.js";
import { CaseLoads } from "./case-loads.js";

/** In rough microseconds. */
const WORK_PER_STEP = 0.3;

/**
 * Anneals plans in which each attack has primary barriers, and backups for each loss that takes one away. That is less
 * than a fresh deal can do, but it needs no linear programme, so it suits incidents with hundreds of losses.
 */
export class BackupSearch {
  readonly levels: Levels;
  private readonly state: BackupState;
  private readonly moves: BackupMoves;
  private readonly random: Random;
  /** By incident. */
  private readonly placed: PlacedAttack[][];
  private readonly largestFirst: PlacedAttack[];
  private readonly price: number;

  constructor(
    private readonly context: StandingContext,
    curves: CostCurves,
    seed: number,
  ) {
    this.random = new Random(seed);
    const { instance, incidents } = context;
    this.levels = new Levels(instance, curves);
    this.state = new BackupState(instance, new CaseLoads(this.levels));
    const prices = instance.slots.map(({ offers }) => unitPrice({ offers, running: 0 }));
    this.price = prices.reduce((least, price) => (price > 0 ? Math.min(least, price) : least), Infinity);
    if (this.price === Infinity) this.price = 1;
    this.moves = new BackupMoves(this.state, instance.pools, this.random, this.price);
    this.placed = incidents.map(({ threat }, incident) =>
      threat.attacks.map((attack, index) => ({
        incident,
        index,
        attack,
        pool: new BarrierPool(context, attack),
        layers: [],
      })),
    );
    this.largestFirst = this.placed.flat().sort((a, b) => b.attack.rate - a.attack.rate);
  }

  /** Cools once, over so much work, and pauses often. Returns whether every attack is placed. A full site may still be overloaded. */
  *anneal(work: number): Generator<void, boolean> {
    const { context, state, moves, random } = this;
    const priceOfAFilter = cheapestPrice(context.instance.sites);
    for (let stage = 0; stage < STANDING.backupSearch.stages; stage++) {
      if (!(yield* this.drawBarriers())) return false;
      for (let done = 0; done < 1; yield) {
        const [used, steps] = [this.usedSlots(), state.steps];
        if (used.length === 0) return false;
        const temperature = temperatureAt(
          STANDING.backupSearch.temperatures,
          priceOfAFilter,
          (stage + done) / STANDING.backupSearch.stages,
        );
        for (const slot of used) {
          if (moves.move(slot, moves.energy + allowedRise(temperature, random))) state.commit();
          else state.undo();
        }
        const spent = WORK_PER_STEP * (state.steps - steps);
        context.meter.add(spent);
        done += (spent * STANDING.backupSearch.stages) / work;
      }
    }
    return true;
  }

  /** Gives each incident the deals of this plan. */
  handOver(): void {
    this.context.incidents.forEach((incident, at) => {
      for (const [loss, deal] of this.state.dealsOf(this.placed[at], incident.threat.attacks))
        incident.keep(loss, deal);
    });
  }

  private usedSlots(): number[] {
    const { layersAt } = this.state;
    const used: number[] = [];
    for (let slot = 0; slot < layersAt.length; slot++) if (layersAt[slot].length > 0) used.push(slot);
    return used;
  }

  /** Draws barriers for every attack, and places those that have none yet. Returns false if one cannot be placed. */
  private *drawBarriers(): Generator<void, boolean> {
    const { state, moves, random, largestFirst } = this;
    for (let from = 0; from < largestFirst.length; from += STANDING.backupSearch.jobsAStep) {
      this.drawPrices();
      for (const owner of largestFirst.slice(from, from + STANDING.backupSearch.jobsAStep)) {
        const inUse = owner.layers.map(({ slots }) => slots);
        owner.pool.draw(
          inUse.length > 0 ? STANDING.backupSearch.draws.later : STANDING.backupSearch.draws.first,
          inUse,
          random,
        );
        if (!moves.complete(owner)) {
          state.undo();
          return false;
        }
        state.commit();
      }
      yield;
    }
    return true;
  }

  /** Whole numbers, since a minimum cut then needs few paths. */
  private drawPrices(): void {
    const { context, levels, random } = this;
    const usable = levels.usableSlots();
    context.finder.usePrices(usable, (slot) => {
      const price = (STANDING.backupSearch.bareSlot * unitPrice(context.instance.slots[slot])) / this.price;
      const least = lossOfSlot(context.instance, slot) === NO_LOSS ? 0 : 1;
      return Math.max(least, Math.round(price * (levels.supply[slot] > 0 ? random.next() ** 2 : 1)));
    });
    context.meter.add(WORK_PER_STEP * usable.length);
  }
}
