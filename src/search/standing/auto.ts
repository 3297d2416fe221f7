// The default method. Its schedule counts work, never time, so that one thread takes the same steps on any machine.
import type { Supply } from "../common/barriers/deal.js";
import type { StandingContext } from "./context.js";
import type { CapacityCut } from "./cuts/cut-pool.js";
import type { Separation } from "./cuts/separation.js";
import { Portfolio } from "./heuristics/portfolio.js";
import { Decomposition, type Progress } from "./master/decomposition.js";
import { STANDING } from "./parameters.js";
import type { Plans } from "./plans.js";

/** What threads tell each other: new cuts, a solution of the master that is worth starting from, and a better plan. */
type Hint = { cuts: CapacityCut[]; point?: Supply; best?: Supply };

export class AutoSearch {
  private readonly portfolio: Portfolio;
  /** How many of the pool's cuts the other threads know, and the best plan that they were sent. */
  private shared: { cuts: number; best?: Supply } = { cuts: 0 };

  constructor(
    private readonly context: StandingContext,
    private readonly separation: Separation,
    private readonly plans: Plans,
  ) {
    const { thread, threads } = plans.incumbent.channel;
    this.portfolio = new Portfolio(context, separation, plans, thread === Math.min(1, threads - 1));
  }

  /** Returns whether it found a first plan. */
  start(): boolean {
    return this.portfolio.findFirstPlan();
  }

  /** Takes turns between the relaxation, the search for plans and branching, until the search is over. */
  prove(): Progress {
    const { context, portfolio } = this;
    const { incumbent } = this.plans;
    const decomposition = new Decomposition(context, this.separation, this.plans);
    const share = STANDING.auto.forPlans[incumbent.channel.threads > 1 ? "helped" : "alone"];
    try {
      if (this.relax(decomposition) === "none") return "none";
      for (let [branches, work] = [STANDING.auto.firstBranches, context.meter.work]; !incumbent.isOver(); ) {
        portfolio.suggest(decomposition.point);
        this.findPlans(share * work);
        this.exchange();
        if (incumbent.isOver()) break;
        const before = { work: context.meter.work, nodes: decomposition.branchNodes };
        const progress = decomposition.branch(branches);
        if (progress !== "open") return progress;
        if (decomposition.branchNodes - before.nodes >= branches) branches *= 4;
        work = context.meter.work - before.work;
        this.exchange(decomposition.point);
      }
      return "open";
    } finally {
      incumbent.count({ branchNodes: decomposition.branchNodes });
      decomposition.master.dispose();
    }
  }

  /** For a thread that only looks for plans. */
  help(): void {
    const { incumbent } = this.plans;
    while (!incumbent.isOver()) {
      this.portfolio.suggest(this.exchange());
      if (!this.portfolio.improve()) incumbent.channel.wait?.();
    }
  }

  private findPlans(work: number): void {
    const { meter } = this.context;
    const until = meter.work + work;
    while (this.portfolio.improve() && meter.work < until && !this.plans.incumbent.isOver());
  }

  private relax(decomposition: Decomposition): Progress {
    const { incumbent } = this.plans;
    const { meter } = this.context;
    const objectives: number[] = [];
    for (let due = meter.work + STANDING.auto.longRelaxation; !incumbent.isOver(); ) {
      const progress = decomposition.cutRelaxation();
      const { objective, point } = decomposition;
      const gain = objective - (objectives.at(-STANDING.auto.patience) ?? 0);
      const gap = Math.min(incumbent.cost - objective, STANDING.auto.likelyGap * objective);
      const isLast =
        progress !== "open" || (objectives.length >= STANDING.auto.patience && gain <= STANDING.auto.worthwhile * gap);
      objectives.push(objective);
      // Early points lack most of the filters and mislead, but a slow relaxation may never give better ones.
      const isDue = meter.work >= due;
      this.exchange(
        isLast || isDue || (gain < gap && objectives.length % STANDING.auto.patience === 0) ? point : undefined,
      );
      if (isLast) return progress;
      if (isDue && incumbent.channel.threads === 1) {
        this.portfolio.suggest(point);
        this.findPlans(STANDING.auto.longRelaxation);
      }
      if (isDue) due = meter.work + STANDING.auto.longRelaxation;
    }
    return "open";
  }

  /** Trades cuts and plans with the other threads. Returns the last point that they sent. */
  private exchange(point?: Supply): Supply | undefined {
    const { plans, shared } = this;
    const { pool } = this.context;
    const best = plans.best === shared.best ? undefined : plans.best;
    if (point || best || pool.cuts.length > shared.cuts) {
      plans.incumbent.hint({ cuts: pool.cuts.slice(shared.cuts), point, best } satisfies Hint);
    }
    const hints = plans.incumbent.takeHints() as Hint[];
    for (const hint of hints) {
      for (const cut of hint.cuts) pool.add(cut);
      plans.best = hint.best ?? plans.best;
    }
    this.shared = { cuts: pool.cuts.length, best: plans.best };
    return hints.findLast((hint) => hint.point)?.point;
  }
}
