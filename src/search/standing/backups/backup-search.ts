import { SUM_ERROR } from "../../../domain/tolerances.js";
import { Random } from "../../common/random.js";
import type { CostCurves } from "../../common/sites/cost-curve.js";
import { unitPrice } from "../../common/sites/prices.js";
import type { StandingContext } from "../context.js";
import { cheapestPrice, Levels } from "../heuristics/levels.js";
import { BackupMoves } from "./backup-moves.js";
import { BackupState, type Job } from "./backup-state.js";
import { BarrierPool } from "./barrier-pool.js";
import { CaseLoads } from "./case-loads.js";

/** Temperatures, as shares of the cheapest filter's price. */
const HOT = 0.3;
const COLD = 0.03;
/** Barriers are drawn afresh this often in an annealing: so many for each attack, and more at first. */
const STAGES = 6;
const DRAWS = { first: 6, later: 3 };
/** When barriers are drawn, this is the price of the cheapest slot without filters. One with filters costs less. */
const BARE_SLOT = 4;
const JOBS_A_STEP = 40;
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
  private readonly random = new Random(1);
  /** By incident. */
  private readonly jobs: Job[][];
  private readonly largestFirst: Job[];
  private readonly price: number;

  constructor(
    private readonly context: StandingContext,
    curves: CostCurves,
  ) {
    const { problem, incidents } = context;
    this.levels = new Levels(problem, curves);
    this.state = new BackupState(problem, new CaseLoads(this.levels));
    const prices = problem.slots.map(({ offers }) => unitPrice({ offers, running: 0 }));
    this.price = prices.reduce((least, price) => (price > 0 ? Math.min(least, price) : least), Infinity);
    if (this.price === Infinity) this.price = 1;
    this.moves = new BackupMoves(this.state, problem.pools, this.random, this.price);
    this.jobs = incidents.map(({ threat }, incident) =>
      threat.floods.map((flood, index) => ({
        incident,
        index,
        flood,
        pool: new BarrierPool(context, flood),
        layers: [],
      })),
    );
    this.largestFirst = this.jobs.flat().sort((a, b) => b.flood.rate - a.flood.rate);
  }

  /** Cools once, over so much work, and pauses often. Returns whether every attack is placed. A full site may still be overloaded. */
  *anneal(work: number): Generator<void, boolean> {
    const { context, state, moves, random } = this;
    const priceOfAFilter = cheapestPrice(context.problem);
    for (let stage = 0; stage < STAGES; stage++) {
      if (!(yield* this.drawBarriers())) return false;
      for (let done = 0; done < 1; yield) {
        const [used, steps] = [this.usedSlots(), state.steps];
        if (used.length === 0) return false;
        const temperature = priceOfAFilter * HOT * (COLD / HOT) ** ((stage + done) / STAGES);
        for (const slot of used) {
          if (moves.move(slot, moves.energy - temperature * Math.log(random.next() + SUM_ERROR))) state.commit();
          else state.undo();
        }
        const spent = WORK_PER_STEP * (state.steps - steps);
        context.meter.add(spent);
        done += (spent * STAGES) / work;
      }
    }
    return true;
  }

  /** Gives each incident the deals of this plan. */
  handOver(): void {
    this.context.incidents.forEach((incident, at) => {
      for (const [loss, deal] of this.state.dealsOf(this.jobs[at], incident.threat.floods)) incident.keep(loss, deal);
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
    const { context, state, moves, random, largestFirst } = this;
    for (let from = 0; from < largestFirst.length; from += JOBS_A_STEP) {
      context.slotPrices.use(this.drawPrices());
      for (const job of largestFirst.slice(from, from + JOBS_A_STEP)) {
        const inUse = job.layers.map(({ slots }) => slots);
        job.pool.draw(inUse.length > 0 ? DRAWS.later : DRAWS.first, inUse, random);
        if (!moves.complete(job)) {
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
  private drawPrices(): Map<number, number> {
    const { context, levels, random } = this;
    const prices = new Map<number, number>();
    for (const slot of levels.usableSlots()) {
      const price = (BARE_SLOT * unitPrice(context.problem.slots[slot])) / this.price;
      prices.set(slot, Math.max(1, Math.round(price * (levels.supply[slot] > 0 ? random.next() ** 2 : 1))));
    }
    context.meter.add(WORK_PER_STEP * prices.size);
    return prices;
  }
}
