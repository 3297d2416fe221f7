import { indexScenario, type Offer } from "../../../domain/instance.js";
import { type Supply, supplyOf } from "../../common/barriers/deal.js";
import { Scheduler, type Task } from "../../common/scheduler.js";
import { BackupSearch } from "../backups/backup-search.js";
import type { StandingContext } from "../context.js";
import type { Separation } from "../cuts/separation.js";
import { STANDING } from "../parameters.js";
import type { Plans } from "../plans.js";
import { slotCurves } from "./levels.js";
import { LocalSearch } from "./local-search.js";

/** Shares a thread's work between the two searches for plans: on cuts, and on backups where incidents must survive a loss. */
export class Portfolio {
  private readonly onCuts: LocalSearch;
  private backups?: BackupSearch;
  private annealing?: Generator<void, boolean>;
  private readonly attacks: number;
  private effort = STANDING.portfolio.backupEffort.least;
  private favoured: "cuts" | "backups" = "backups";
  private readonly scheduler: Scheduler;
  private point?: Supply;
  private hasStart = false;

  constructor(
    private readonly context: StandingContext,
    separation: Separation,
    private readonly plans: Plans,
    withBackups: boolean,
  ) {
    const curves = slotCurves(context.instance, context.solver);
    this.onCuts = new LocalSearch(context, separation, plans, curves);
    this.attacks = context.incidents.reduce((sum, { threat }) => sum + threat.attacks.length, 0);
    if (withBackups && this.attacks > 0 && context.instance.losses.length > 0)
      this.backups = new BackupSearch(context, curves, plans.incumbent.seed);
    const task = (name: Portfolio["favoured"], isReady: () => boolean, step: () => void): Task => ({
      isReady,
      share: () => (name === this.favoured ? STANDING.portfolio.favour : 1),
      step: () => {
        const { best } = plans;
        step();
        if (plans.best !== best) this.favoured = name;
      },
    });
    this.scheduler = new Scheduler(context.meter, [
      task(
        "backups",
        () => this.backups !== undefined,
        () => this.annealBackups(this.backups as BackupSearch),
      ),
      task(
        "cuts",
        () => this.hasStart,
        () => this.annealOnCuts(),
      ),
    ]);
  }

  /** Returns whether it found one. */
  findFirstPlan(): boolean {
    const { instance } = this.context;
    const { start, scenario } = this.plans.incumbent.job;
    const earlier = start && indexScenario(scenario, start.placements).sites;
    if (earlier) {
      const extra = (node: number, { filter }: Offer): number =>
        (earlier[node]?.runningCounts?.[filter] ?? 0) - (instance.sites[node].runningCounts?.[filter] ?? 0);
      const counts = instance.sites.map(({ offers }, node) => offers.map((offer) => Math.max(0, extra(node, offer))));
      if (this.onCuts.completeNear(supplyOf(instance, new Map(counts.entries())))) return true;
    }
    return this.onCuts.completeFrom(new Map());
  }

  /** A solution of the master, for the search on cuts to go on from. */
  suggest(point: Supply | undefined): void {
    this.point = point ?? this.point;
    this.hasStart ||= point !== undefined;
  }

  /** Gives one search a turn. Returns false if neither has anything to go on from. */
  improve(): boolean {
    return this.scheduler.step();
  }

  private annealOnCuts(): void {
    if (this.point) this.onCuts.startNear(this.point);
    this.point = undefined;
    this.onCuts.improve();
  }

  private annealBackups(backups: BackupSearch): void {
    const { plans, context } = this;
    this.annealing ??= backups.anneal(this.effort * this.attacks);
    const until = context.meter.work + STANDING.portfolio.backupTurn;
    let step = this.annealing.next();
    while (!step.done && context.meter.work < until && context.secondsLeft() > 0) step = this.annealing.next();
    if (!step.done) return;
    this.annealing = undefined;
    const cost = step.value ? backups.levels.cost : Infinity;
    if (cost < plans.incumbent.cutoff()) {
      backups.handOver();
      if (this.onCuts.completeFrom(backups.levels.snapshot())) this.point ??= plans.best;
    } else if (this.effort === STANDING.portfolio.backupEffort.most) {
      this.favoured = "cuts";
      if (cost >= STANDING.portfolio.hopeless * plans.incumbent.cost) this.backups = undefined;
    }
    this.effort = Math.min(STANDING.portfolio.backupEffort.most, STANDING.portfolio.backupEffort.growth * this.effort);
  }
}
