import { priceOverloads } from "../../check/cases/link-loads.js";
import { checkCases } from "../../check/cases/protection.js";
import { Routes } from "../../check/routes.js";
import { checkSites } from "../../check/sites.js";
import { DefendedCases } from "../../check/worst-case/defended-cases.js";
import { confirmLeak } from "../../check/worst-case/proofs.js";
import { isRouted } from "../../domain/arc-sets/arcs.js";
import { hasCases } from "../../domain/cases.js";
import { costOf, idleFilters, mergePlacements } from "../../domain/placements.js";
import {
  type CaseCertificate,
  gapOf,
  minimisesLeak,
  objectiveOf,
  type Plan,
  type PlanResult,
  type Reason,
  type Stats,
} from "../../domain/plan.js";
import { bottlenecksOf } from "../../domain/results/bottlenecks.js";
import { type Candidate, coversLeak, type PlanEvent, type PlanJob } from "../../domain/search.js";
import { isWithinBudget, KILOBIT, OPTIMAL_GAP, SUM_ERROR, ZERO_GAP } from "../../domain/tolerances.js";
import type { Progress } from "../plan-options.js";
import { tooLarge, withRemedy } from "./remedies.js";

type Priced = Candidate & { cost: number; objective: number; certificates?: CaseCertificate[] };

/** Checking may take one part in this many of the wall time, since it shares the cores with the search. */
const CHECKING_SHARE = 40;
const SLICE_MS = 20;

/** A bound within rounding of a plan's value is that value. One well above it is a bug. */
function boundBelow(value: number, bound: number): number {
  if (gapOf(bound, value) > OPTIMAL_GAP && bound - value > KILOBIT) {
    throw new Error(`The search claimed a bound of ${bound}, above a checked plan's ${value}.`);
  }
  return gapOf(value, bound) < ZERO_GAP ? value : bound;
}

function passed<Check extends { faults: string[] }>(check: Check): Check {
  if (check.faults.length > 0) throw new Error(`The search made a plan that failed its check. ${check.faults[0]}`);
  return check;
}

/** Keeps the best plan and bound that the threads have sent, and lets no plan out unchecked. */
export class ResultCollector {
  private leading?: Priced;
  private checked?: Priced;
  private bound = 0;
  /** The least cost for each leak. */
  private readonly costBounds = new Map<number, number>();
  private reason?: Reason;
  private leastLeak?: number;
  private readonly stats: Partial<Stats> = {};
  private readonly started = performance.now();
  private madeRoutes?: Routes;
  private nextCheck = 0;
  /** How long the last check took, in milliseconds. */
  checkTime = 0;

  constructor(
    private readonly job: PlanJob,
    private readonly keepsExisting: boolean,
  ) {
    // Finding each attack's arcs can take a second, so it is done in slices while the threads start.
    const prepare = (): void => {
      if (!this.routes.prepare(performance.now() + SLICE_MS)) setTimeout(prepare).unref();
    };
    if (isRouted(job.scenario)) setTimeout(prepare).unref();
  }

  record(event: PlanEvent): void {
    if (event.type === "candidate") this.consider(event.candidate);
    else if (event.type === "bound") this.bound = Math.max(this.bound, event.bound);
    else if (event.type === "cost-bound") {
      this.costBounds.set(event.leak, Math.max(event.bound, this.costBounds.get(event.leak) ?? 0));
    } else if (event.type === "infeasible") {
      // A reason with a least leak comes from one thread, whose later ones say more.
      if (!this.reason || event.reason.minimal !== false || event.reason.leastLeak !== undefined)
        this.reason = withRemedy(event.reason, this.job.scenario);
    } else if (event.type === "too-large") throw tooLarge(this.job.method, event.of, event.count);
    else if (event.type === "stats") Object.assign(this.stats, event.stats);
    if (performance.now() >= this.nextCheck) this.checkBest();
  }

  /** Whether every gap is within the one asked for. A tie that could still be broken is left to the search. */
  isSettled(): boolean {
    const { goal, gap } = this.job;
    if (!this.leading) return false;
    if (goal.kind === "max-leak" && this.leading.leak > 0) return false;
    const { costGap = 0 } = this.costProof(this.leading);
    return Math.max(gapOf(this.leading.objective, this.bound), costGap) <= gap + ZERO_GAP;
  }

  progress(): Progress {
    if (!this.checked) return { bound: this.bound };
    const { cost, leak, objective } = this.checked;
    const proof = { bound: Math.min(this.bound, objective), gap: gapOf(objective, this.bound) };
    return { cost, leak, objective, ...proof, ...this.costProof(this.checked) };
  }

  /** The best plan that is checked so far. */
  best(): Plan | undefined {
    return this.checked && (this.resultSoFar(undefined) as Plan);
  }

  result(solveSeconds: number | undefined): PlanResult {
    this.checkBest();
    return this.resultSoFar(solveSeconds);
  }

  private resultSoFar(solveSeconds: number | undefined): PlanResult {
    const { scenario, existing, model, goal, scope = {} } = this.job;
    const header = { version: 1, model, goal, ...scope } as const;
    const stats = { seconds: this.seconds(), ...(solveSeconds !== undefined && { solveSeconds }), ...this.stats };
    if (!this.checked) {
      if (this.reason) return { ...header, status: "infeasible", reason: this.reason, stats };
      const { bound, leastLeak } = this;
      return { ...header, status: "unknown", bound, ...(leastLeak !== undefined && { leastLeak }), stats };
    }
    const { added, quotas, cases = [], overloads = [], certificates = [], cost, leak, objective } = this.checked;
    const bound = boundBelow(objective, this.bound);
    const gap = gapOf(objective, bound);
    const placements = mergePlacements(scenario, [...existing, ...added]);
    // A filter without a quota here may be what a threat or a loss needs, even one that this plan leaves aside.
    const knowsIdle = !hasCases(scenario) && scope.threats === undefined && scope.survive === undefined;
    const countsPackets = scenario.filters.some(({ packets }) => packets !== undefined);
    return {
      ...header,
      status: gap <= OPTIMAL_GAP ? "optimal" : "feasible",
      cost,
      leak,
      objective,
      bound,
      gap,
      ...this.costProof(this.checked),
      placements,
      ...(this.keepsExisting && {
        added: mergePlacements(scenario, added),
        ...(knowsIdle && { idle: idleFilters(scenario, existing, added, { model, quotas }) }),
      }),
      quotas,
      ...(hasCases(scenario) && { cases }),
      ...(scenario.protect === "links" && { overloads }),
      ...(countsPackets && { bottlenecks: bottlenecksOf(scenario, { model, placements, quotas, cases }) }),
      ...(certificates.length > 0 && { certificates }),
      stats,
    };
  }

  private costProof({ cost, leak }: Priced): Pick<Plan, "costBound" | "costGap"> {
    if (!minimisesLeak(this.job.goal)) return {};
    let proved = 0;
    for (const [limit, bound] of this.costBounds) if (coversLeak(limit, leak)) proved = Math.max(proved, bound);
    const costBound = boundBelow(cost, proved);
    return { costBound, costGap: gapOf(cost, costBound) };
  }

  private consider(candidate: Candidate): void {
    const { goal, scenario } = this.job;
    if (goal.kind === "max-leak" && candidate.leak > goal.value + KILOBIT) {
      this.leastLeak = Math.min(this.leastLeak ?? Infinity, candidate.leak);
      return;
    }
    const cost = costOf(scenario, candidate.added);
    if (goal.kind === "budget" && !isWithinBudget(cost, goal.value)) return;
    const objective = objectiveOf(goal, cost, candidate.leak) + priceOverloads(this.routes, candidate.overloads).price;
    // Two leaks that differ by less than quotas can express are a tie.
    const tie = minimisesLeak(goal) ? KILOBIT : SUM_ERROR * objective;
    const gain = (this.leading?.objective ?? Infinity) - objective;
    const cheaper = cost < (this.leading?.cost ?? Infinity);
    const noDearer = cost <= (this.leading?.cost ?? Infinity);
    const tighter = goal.kind === "max-leak" && candidate.leak < (this.leading?.leak ?? Infinity);
    // The later of two equals wins, so that a search that ends by proof decides the plan.
    const noWorse = gain >= 0 && noDearer && candidate.leak <= (this.leading?.leak ?? Infinity);
    if (gain > tie || (gain >= -tie && (cheaper || tighter)) || (gain > 0 && noDearer) || noWorse) {
      this.leading = { ...candidate, cost, objective };
    }
  }

  private checkBest(): void {
    if (!this.leading || this.leading === this.checked) return;
    this.routes.prepare();
    const before = performance.now();
    const { scenario, existing, model } = this.job;
    const { added, quotas, cases, overloads, cost, leak, proofs } = this.leading;
    const plan = { model, placements: [...existing, ...added], added, quotas, cases, overloads, cost };
    passed(checkSites(scenario, plan));
    if (model === "full") {
      const { loads } = passed(checkCases(this.routes, plan, true));
      this.leading.overloads = [...(overloads ?? []), ...loads.freeOverloads()];
    } else {
      this.leading.certificates = passed(confirmLeak(new DefendedCases(scenario, plan), leak, proofs)).certificates;
    }
    this.checked = this.leading;
    this.stats.firstPlanSeconds ??= this.seconds();
    this.checkTime = performance.now() - before;
    this.nextCheck = before + CHECKING_SHARE * this.checkTime;
  }

  /** Made only when needed, so that the search starts sooner. */
  private get routes(): Routes {
    this.madeRoutes ??= new Routes(this.job.scenario);
    return this.madeRoutes;
  }

  private seconds(): number {
    return Math.round(performance.now() - this.started) / 1000;
  }
}
