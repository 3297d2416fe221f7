import type { Instance } from "../../domain/instance.js";
import type { Reason, Stats } from "../../domain/plan.js";
import type { Candidate, Channel, PlanEvent, PlanJob } from "../../domain/search.js";
import { BOUND_ERROR, MIP_TOLERANCE, SEARCH_GAP, SUM_ERROR } from "../../domain/tolerances.js";
import type { Counts } from "../../formulate/sites.js";
import { costOfCounts, objectiveOfCandidate, protectionProblem, purchasesOf } from "./protection-problem.js";
import { costStep, priceScale, withPricesTimes } from "./sites/prices.js";

/** Overloads are not whole numbers, so plans with them are told apart only to the solver's tolerance. */
const OVERLOAD_GAP = 1e-6;
const SEEDS_PER_JOB = 1024;
const MOST_COEFFICIENTS = 20_000_000;

/** A thread's best plan and bound, in the scaled prices of `instance`. It passes on each improvement. */
export class Incumbent {
  readonly instance: Instance;
  /** Two different costs are at least this far apart. */
  readonly step: number;
  cost = Infinity;
  bound = 0;
  /** The best plan, whichever thread found it. */
  best?: Candidate;
  /** Why there is no plan, once this thread has proved that. */
  reason?: Reason;
  /** Of this thread's random choices. */
  readonly seed: number;
  /** Relative. Plans that are this close cannot be told apart. */
  private readonly finestGap: number;
  private readonly gap: number;
  private readonly scale: number;
  private readonly inbox: unknown[] = [];

  constructor(
    readonly job: PlanJob,
    readonly channel: Channel<PlanEvent>,
  ) {
    const unscaled = protectionProblem(job.scenario, job.existing);
    this.scale = priceScale(unscaled);
    this.instance = withPricesTimes(unscaled, this.scale);
    this.step = costStep(unscaled) * this.scale;
    this.seed = SEEDS_PER_JOB * (job.seed ?? 0) + channel.thread;
    this.finestGap = unscaled.links.length > 0 ? OVERLOAD_GAP : SEARCH_GAP;
    this.gap = Math.max(job.gap, this.finestGap);
  }

  /** The counts must be those of a valid plan. Its quotas are asked for only if it is the best so far. */
  offer(counts: Counts, quotas: () => Pick<Candidate, "quotas" | "cases">): boolean {
    const cost = costOfCounts(this.instance, counts);
    if (cost >= this.cost * (1 - SUM_ERROR)) return false;
    this.cost = cost;
    this.best = { ...purchasesOf(this.instance, counts), ...quotas(), leak: 0 };
    this.channel.send({ type: "candidate", candidate: this.best });
    return true;
  }

  /** Whether a bound leaves no room for a plan that is really cheaper. */
  isClosedBy(bound: number): boolean {
    return this.roundUp(bound) >= this.cost * (1 - this.finestGap);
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
    this.reason = reason;
    this.channel.send({ type: "infeasible", reason });
  }

  reportTooLarge(of: "routes" | "coefficients", count: number): void {
    this.channel.send({ type: "too-large", of, count });
  }

  /** Returns whether a model with this many coefficients is too large for the solver's memory, and says so. */
  refusesModelOf(coefficients: number): boolean {
    if (coefficients > MOST_COEFFICIENTS) this.reportTooLarge("coefficients", coefficients);
    return coefficients > MOST_COEFFICIENTS;
  }

  count(stats: Partial<Stats>): void {
    this.channel.send({ type: "stats", stats });
  }

  /** Only plans that cost less than this are still worth finding. Proving that there are none settles the search. */
  cutoff(): number {
    const wanted = this.cost * (1 - this.gap);
    if (wanted === Infinity || this.step <= 100 * BOUND_ERROR * wanted) return wanted;
    return this.step * (Math.ceil(wanted / this.step) - 0.9);
  }

  isSettled(): boolean {
    return this.cost < Infinity && this.bound >= this.cost * (1 - this.gap) * (1 - SUM_ERROR);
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
    for (const event of this.channel.receive()) {
      if (event.type === "hint") this.inbox.push(event.hint);
      if (event.type === "bound") this.bound = Math.max(this.bound, event.bound * this.scale);
      if (event.type !== "candidate") continue;
      const cost = objectiveOfCandidate(this.instance, event.candidate) * this.scale;
      if (cost < this.cost) [this.cost, this.best] = [cost, event.candidate];
    }
  }
}
