import { linkAt } from "../../../domain/instance.js";
import { LONG_SUM_ERROR, SUM_ERROR } from "../../../domain/tolerances.js";
import type { Counts } from "../../../formulate/sites.js";
import { type AnnealedSite, CurveSite } from "../../common/annealing/annealed-site.js";
import { Cooling, MOVES_PER_REHEAT } from "../../common/annealing/cooling.js";
import { LayerState } from "../../common/annealing/layer-state.js";
import { type Allocation, type Barrier, quotasOf } from "../../common/barriers/allocation.js";
import { costOfCounts } from "../../common/protection-problem.js";
import { Random } from "../../common/random.js";
import { loadsByKind } from "../../common/sites/time-share.js";
import type { FullContext } from "../context.js";
import { FULL } from "../parameters.js";
import { allocationFrom, offerQuotas } from "../plans.js";
import { sampleBarriers } from "./barrier-sampling.js";
import { WeightedSite } from "./weighted-site.js";

/** What the relaxation knows that helps the search for plans. */
export interface RelaxationHint {
  /** Each attack's barriers, the most promising first. */
  pool: Barrier[][];
  allocation: Allocation;
}

/** Looks for cheaper plans by annealing over the barriers that the relaxation has found. */
export class Annealing {
  private readonly random: Random;
  private pool: Barrier[][] = [];
  private state!: LayerState;
  private cooling!: Cooling;
  private movable = new Int32Array(0);
  private best: Allocation;
  private bestCost = Infinity;

  constructor(private readonly context: FullContext) {
    this.random = new Random(context.incumbent.seed);
    this.best = context.instance.attacks.map(() => []);
  }

  /** Spends about `movesPerAttack`, partly on a fresh start from the relaxation and partly around the best plan. */
  improve(hint: RelaxationHint, movesPerAttack: number): void {
    if (this.context.incumbent.isOver()) return;
    this.follow(hint, Math.min(FULL.annealing.mostSamples, Math.floor(movesPerAttack / FULL.annealing.movesPerSample)));
    this.fromRelaxation(hint.allocation, FULL.annealing.freshShare * movesPerAttack);
    const moves = (1 - FULL.annealing.freshShare) * movesPerAttack * this.movable.length;
    this.aroundBest(Math.ceil(moves / MOVES_PER_REHEAT));
  }

  /** Takes up the relaxation's latest barriers, and the best plan if it was found elsewhere. */
  private follow(hint: RelaxationHint, samples: number): void {
    const { instance, incumbent, sharing } = this.context;
    if (incumbent.best && incumbent.cost < this.bestCost * (1 - LONG_SUM_ERROR)) {
      this.best = allocationFrom(this.context, incumbent.best.quotas);
      this.bestCost = incumbent.cost;
    }
    const sampled = Array.from({ length: samples }, () => sampleBarriers(this.context, this.best, this.random));
    this.pool = hint.pool.map((barriers, attack) => {
      const used = [...this.best[attack], ...hint.allocation[attack]].map(({ barrier }) => barrier);
      const all = [
        ...used,
        ...barriers.slice(0, FULL.annealing.mostBarriers),
        ...sampled.map((found) => found[attack]).filter((found) => found !== undefined),
      ];
      return [...new Map(all.map((barrier) => [String(barrier), barrier])).values()];
    });
    this.state = new LayerState(this.pool, this.sitesNear([this.best, hint.allocation]));
    this.cooling = new Cooling(this.state, sharing?.weightedSites ?? instance.sites, this.random);
    this.movable = Int32Array.from([...instance.attacks.keys()].filter((attack) => this.pool[attack].length > 1));
  }

  /** With time sharing, a site with too many mixes to list gets those that suit these allocations. */
  private sitesNear(allocations: Allocation[]): (node: number) => AnnealedSite {
    const { instance, curves, sharing } = this.context;
    const loads = sharing ? allocations.map((each) => loadsByKind(sharing.instance.kinds, quotasOf(each))) : [];
    return (node) => {
      if (!sharing || linkAt(instance, node)) return new CurveSite(curves.at(node));
      const table = sharing.tableFor(
        node,
        loads.flatMap((byNode) => byNode.get(node) ?? []),
      );
      return new WeightedSite(table, sharing.weightingsAt(node), sharing.instance.kinds.kindOf);
    };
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
    for (let left = reheats; left > 0 && !this.context.incumbent.isOver(); left -= FULL.annealing.reheatsPerOffer) {
      this.cooling.reheat(this.movable, Math.min(left, FULL.annealing.reheatsPerOffer), this.enough());
      this.keepIfBetter();
    }
  }

  private enough(): number {
    return this.context.incumbent.bound * (1 + LONG_SUM_ERROR);
  }

  /** With time sharing the state's cost is a guess, until real filters are found for its loads. A wrong guess corrects it. */
  private keepIfBetter(): void {
    const { state, context } = this;
    const { instance, sharing } = context;
    state.refresh();
    if (state.cost() > this.bestCost || state.cost() === Infinity) return;
    const allocation = state.allocation();
    const suggested: Counts = new Map();
    state.sites.forEach((site, at) => {
      if (site instanceof WeightedSite && site.mix) suggested.set(state.nodes[at], site.mix);
    });
    const counts = offerQuotas(context, quotasOf(allocation), suggested);
    const cost = counts ? costOfCounts(instance, counts) : Infinity;
    if (cost <= this.bestCost * (1 + SUM_ERROR) && counts) [this.best, this.bestCost] = [allocation, cost];
    if (!sharing) return;
    state.sites.forEach((site, at) => {
      if (site instanceof WeightedSite) state.sites[at] = site.weighingBy(sharing.weightingsAt(state.nodes[at]));
    });
    state.refresh();
  }
}
