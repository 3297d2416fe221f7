import type { Instance } from "../../domain/instance.js";
import { costOf } from "../../domain/placements.js";
import type { Reason, Stats } from "../../domain/plan.js";
import type { Candidate, Channel, PlanEvent, PlanJob } from "../../domain/search.js";
import { BOUND_ERROR, MIP_TOLERANCE, SEARCH_GAP, SUM_ERROR } from "../../domain/tolerances.js";
import { candidateOf, type Protection, protectionCost, type QuotaTable } from "./barriers/allocation.js";
import { costStep, priceScale, withPricesTimes } from "./sites/prices.js";

/** A thread's best plan and bound, in the scaled prices of `instance`. It passes on each improvement. */
export class Incumbent {
  readonly instance: Instance;
  /** Two different costs are at least this far apart. */
  readonly step: number;
  cost = Infinity;
  bound = 0;
  /** Those of the best plan, whichever thread found it. */
  quotas?: QuotaTable;
  private readonly scale: number;
  private readonly inbox: unknown[] = [];

  constructor(
    unscaled: Instance,
    readonly job: PlanJob,
    readonly channel: Channel<PlanEvent>,
  ) {
    this.scale = priceScale(unscaled);
    this.instance = withPricesTimes(unscaled, this.scale);
    this.step = costStep(unscaled) * this.scale;
  }

  /** The plan must be valid. */
  offer(protection: Protection | undefined): void {
    if (!protection) return;
    const cost = protectionCost(this.instance, protection);
    if (cost >= this.cost * (1 - SUM_ERROR)) return;
    this.quotas = protection.quotas;
    this.accept(candidateOf(this.instance, protection), cost);
  }

  /** The plan must be valid, and cheaper than the best. */
  accept(candidate: Candidate, cost: number): void {
    this.cost = cost;
    this.channel.send({ type: "candidate", candidate });
  }

  /** Records a bound, raised to the next cost that can occur. */
  prove(bound: number): void {
    const raised = Math.min(this.cost, this.roundUp(bound));
    if (!(raised > this.bound && raised < Infinity)) return;
    this.bound = raised;
    this.channel.send({ type: "bound", bound: Number((raised / this.scale).toPrecision(14)) });
  }

  roundUp(bound: number): number {
    const { step } = this;
    const error = BOUND_ERROR * Math.abs(bound) + MIP_TOLERANCE * step;
    return step > 10 * error ? step * Math.ceil((bound - error) / step) : bound;
  }

  reportInfeasible(reason: Reason): void {
    this.channel.send({ type: "infeasible", reason });
  }

  reportTooLarge(of: "routes" | "coefficients", count: number): void {
    this.channel.send({ type: "too-large", of, count });
  }

  count(stats: Partial<Stats>): void {
    this.channel.send({ type: "stats", stats });
  }

  /** Only plans that cost less than this are still worth finding. Proving that there are none settles the search. */
  cutoff(): number {
    const wanted = this.cost * (1 - Math.max(this.job.gap, SEARCH_GAP));
    if (wanted === Infinity || this.step <= 100 * BOUND_ERROR * wanted) return wanted;
    return this.step * (Math.ceil(wanted / this.step) - 0.9);
  }

  isSettled(): boolean {
    return this.cost < Infinity && this.bound >= this.cost * (1 - Math.max(this.job.gap, SEARCH_GAP)) * (1 - SUM_ERROR);
  }

  isOver(): boolean {
    this.listen();
    return this.isSettled() || this.channel.secondsLeft() <= 0;
  }

  /** Sends data to the other threads. The main thread passes it on unread. */
  hint(hint: unknown): void {
    if (this.channel.threads > 1) this.channel.send({ type: "hint", hint });
  }

  takeHints(): unknown[] {
    this.listen();
    return this.inbox.splice(0);
  }

  private listen(): void {
    if (this.channel.threads === 1) return;
    const { scenario } = this.instance;
    for (const event of this.channel.receive()) {
      if (event.type === "hint") this.inbox.push(event.hint);
      if (event.type === "bound") this.bound = Math.max(this.bound, event.bound * this.scale);
      if (event.type !== "candidate") continue;
      const cost = costOf(scenario, event.candidate.added) * this.scale;
      if (cost >= this.cost) continue;
      const nodes = new Map(scenario.nodes.map(({ id }, index) => [id, index]));
      const table = new Map(scenario.attacks.map(({ id }): [unknown, Map<number, number>] => [id, new Map()]));
      for (const { node: id, attack, rate } of event.candidate.quotas) {
        const [quotas, node] = [table.get(attack), nodes.get(id) ?? -1];
        quotas?.set(node, rate + (quotas.get(node) ?? 0));
      }
      this.cost = cost;
      this.quotas = [...table.values()];
    }
  }
}
