import { LONG_SUM_ERROR, SUM_ERROR } from "../../../domain/tolerances.js";
import { AnnealingState } from "../../common/annealing/annealing-state.js";
import { Cooling, MOVES_PER_REHEAT } from "../../common/annealing/cooling.js";
import type { LayerState } from "../../common/annealing/layer-state.js";
import {
  type Allocation,
  type Barrier,
  layersOf,
  protectionCost,
  quotasOf,
  withFilters,
} from "../../common/barriers/allocation.js";
import { Random } from "../../common/random.js";
import type { FullContext } from "../context.js";
import { sampleBarriers } from "./barrier-sampling.js";
import { SharedTimeState } from "./shared-time-state.js";

/** What the relaxation knows that helps the search for plans. */
export interface RelaxationHint {
  /** Each attack's barriers, the most promising first. */
  pool: Barrier[][];
  allocation: Allocation;
}

/** The thread may be killed at any moment, so gains are handed in this often. */
const REHEATS_PER_OFFER = 32;
const FRESH_SHARE = 0.25;
const MOST_BARRIERS = 40;
const MOST_SAMPLES = 8;

/** Looks for cheaper plans by annealing over the barriers that the relaxation has found. */
export class Annealing {
  private readonly random: Random;
  private pool: Barrier[][] = [];
  private state!: LayerState;
  private cooling!: Cooling;
  private movable = new Int32Array(0);
  private best: Allocation;
  private bestCost = Infinity;

  constructor(
    private readonly context: FullContext,
    private readonly effort = { movesPerSample: 2000 },
  ) {
    this.random = new Random(context.incumbent.channel.thread);
    this.best = context.instance.attacks.map(() => []);
  }

  /** Spends about `movesPerAttack`, partly on a fresh start from the relaxation and partly around the best plan. */
  improve(hint: RelaxationHint, movesPerAttack: number): void {
    if (this.context.incumbent.isOver()) return;
    this.follow(hint, Math.min(MOST_SAMPLES, Math.floor(movesPerAttack / this.effort.movesPerSample)));
    this.fromRelaxation(hint.allocation, FRESH_SHARE * movesPerAttack);
    const moves = (1 - FRESH_SHARE) * movesPerAttack * this.movable.length;
    this.aroundBest(Math.ceil(moves / MOVES_PER_REHEAT));
  }

  /** Takes up the relaxation's latest barriers, and the best plan if it was found elsewhere. */
  private follow(hint: RelaxationHint, samples: number): void {
    const { instance, incumbent, curves, routes, sharing } = this.context;
    if (incumbent.quotas && incumbent.cost < this.bestCost * (1 - SUM_ERROR)) {
      this.best = incumbent.quotas.map((quotas, attack) => layersOf(instance, routes, attack, quotas));
      this.bestCost = incumbent.cost;
    }
    const sampled = Array.from({ length: samples }, () => sampleBarriers(this.context, this.best, this.random));
    this.pool = hint.pool.map((barriers, attack) => {
      const used = [...this.best[attack], ...hint.allocation[attack]].map(({ barrier }) => barrier);
      const all = [
        ...used,
        ...barriers.slice(0, MOST_BARRIERS),
        ...sampled.map((found) => found[attack]).filter((found) => found !== undefined),
      ];
      return [...new Map(all.map((barrier) => [String(barrier), barrier])).values()];
    });
    this.state = sharing
      ? new SharedTimeState(this.pool, sharing, [this.best, hint.allocation])
      : new AnnealingState(this.pool, curves);
    this.cooling = new Cooling(this.state, sharing?.weightedSites ?? instance.sites, this.random);
    this.movable = Int32Array.from(this.context.activeAttacks.filter((attack) => this.pool[attack].length > 1));
  }

  /** Anneals all attacks, from the relaxation's solution. */
  private fromRelaxation(allocation: Allocation, movesPerAttack: number): void {
    this.state.assign(allocation);
    this.cooling.run(this.movable, movesPerAttack, this.enough());
    this.keepIfBetter();
  }

  private aroundBest(reheats: number): void {
    if (this.movable.length === 0 || this.bestCost === Infinity) return;
    this.state.assign(this.best);
    for (let left = reheats; left > 0 && !this.context.incumbent.isOver(); left -= REHEATS_PER_OFFER) {
      this.cooling.reheat(this.movable, Math.min(left, REHEATS_PER_OFFER), this.enough());
      this.keepIfBetter();
    }
  }

  private enough(): number {
    return this.context.incumbent.bound * (1 + LONG_SUM_ERROR);
  }

  private keepIfBetter(): void {
    this.state.refresh();
    const cost = this.state.cost();
    if (cost > this.bestCost || cost === Infinity) return;
    if (this.state instanceof SharedTimeState) {
      this.keepIfDealt(this.state);
      return;
    }
    this.best = this.state.allocation();
    if (cost < this.bestCost) this.context.incumbent.offer(withFilters(quotasOf(this.best), this.context.curves));
    this.bestCost = cost;
  }

  /** With time sharing, the state's cost is a guess until its loads are dealt. A wrong guess corrects the state. */
  private keepIfDealt(state: SharedTimeState): void {
    const { instance, incumbent } = this.context;
    const allocation = state.allocation();
    const protection = state.protection(quotasOf(allocation));
    const cost = protection ? protectionCost(instance, protection) : Infinity;
    if (cost > this.bestCost * (1 + SUM_ERROR) || cost === Infinity) return;
    incumbent.offer(protection);
    [this.best, this.bestCost] = [allocation, cost];
  }
}
