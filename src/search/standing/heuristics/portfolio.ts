import { indexScenario, type Offer } from "../../../domain/instance.js";
import { type Supply, supplyOf } from "../../common/barriers/deal.js";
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
  /** How far the work on backups is ahead of its share. */
  private lead = 0;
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
    const { context, backups } = this;
    const turn = backups && (this.lead <= 0 || !this.hasStart) ? "backups" : "cuts";
    if (turn === "cuts" && !this.hasStart) return false;
    const [work, best] = [context.meter.work, this.plans.best];
    if (backups && turn === "backups") this.annealBackups(backups);
    else {
      if (this.point) this.onCuts.startNear(this.point);
      this.point = undefined;
      this.onCuts.improve();
    }
    if (this.plans.best !== best) this.favoured = turn;
    const share = (context.meter.work - work) / (turn === this.favoured ? STANDING.portfolio.favour : 1);
    if (this.hasStart) this.lead += turn === "backups" ? share : -share;
    return true;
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
