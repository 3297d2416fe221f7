import { costOf } from "../../domain/placements.js";
import { type PathFlow, toBits } from "../../domain/routing.js";
import type { Candidate } from "../../domain/search.js";
import { isWithinBudget, LEAK_SLACK } from "../../domain/tolerances.js";
import { paretoFront } from "../common/pareto.js";
import type { Cases } from "./cases/cases.js";
import { namedPlan, type Point, type Unproved } from "./cases/named-plan.js";
import { type Certifier, certify, type ProofOptions, promiseOf, proveWorst, type WorstTrial } from "./cases/proof.js";
import { type Trial, trialsOf } from "./cases/trials.js";
import type { ScaledNetwork } from "./network/scaled-network.js";
import type { Objective } from "./objective.js";

/** A plan whose leak is proved, in scaled units. */
export interface Proved {
  cost: number;
  leak: number;
  candidate: Candidate;
  /** Whether the exact attacker has yet to see it, and may prove a lower leak. */
  isRough: boolean;
  /** What is proved of each case. Absent for the plan of another thread. */
  trials?: Trial[];
}

/** The plans that no other beats in both cost and leak. */
export class Archive {
  plans: Proved[] = [];
  private readonly network: ScaledNetwork;

  constructor(
    private readonly cases: Cases,
    private readonly onPlan: (candidate: Candidate) => void,
  ) {
    this.network = cases.all[0].network;
  }

  /** Turns a point with whole counts into a plan, and has the exact attacker prove its leak. */
  submit(point: Point, seconds: number, { enough = Infinity, least = 0 } = {}): WorstTrial {
    const { rateUnit } = this.network;
    const plan = namedPlan(this.cases, point);
    const limits = { enough: enough * rateUnit, least: toBits(least * rateUnit) };
    return this.prove(plan, trialsOf(this.cases, plan), { seconds, ...limits });
  }

  /** The same, with only the leak that certificates prove. */
  submitCertified(point: Point, certifier: Certifier): void {
    this.keepCertified(namedPlan(this.cases, point), certifier);
  }

  keepCertified(plan: Unproved, certifier: Certifier): void {
    this.keep(plan, certify(trialsOf(this.cases, plan), certifier), true);
  }

  /** Sends a plan out, but does not let it steer this search. */
  passOn(plan: Unproved, certifier: Certifier): void {
    this.onPlan({ ...plan, ...promiseOf(certify(trialsOf(this.cases, plan), certifier)) });
  }

  /** `known` gives a routing against a case, which may spare the attacker its search. */
  proveExactly(plan: Proved, seconds: number, known: (trial: Trial) => PathFlow[]): void {
    plan.isRough = false;
    this.prove(plan.candidate, plan.trials ?? trialsOf(this.cases, plan.candidate), { seconds, known });
  }

  private prove(plan: Unproved, trials: Trial[], options: ProofOptions): WorstTrial {
    return proveWorst(trials, options, () => this.keep(plan, trials, options.seconds === 0));
  }

  private keep(plan: Unproved, trials: Trial[], isRough: boolean): void {
    const candidate = { ...plan, ...promiseOf(trials) };
    if (this.adopt(candidate, isRough && candidate.leak > 0, trials)) this.onPlan(candidate);
  }

  /** Takes a plan that is already proved. Returns whether it is kept. */
  adopt(candidate: Candidate, isRough = false, trials?: Trial[]): boolean {
    const { instance, costUnit, rateUnit } = this.network;
    const [cost, leak] = [costOf(instance.scenario, candidate.added) / costUnit, candidate.leak / rateUnit];
    const proved = { cost, leak, candidate, isRough, trials };
    this.plans = paretoFront(
      [...this.plans, proved],
      (plan) => plan.cost,
      (plan) => plan.leak,
    );
    return this.plans.includes(proved);
  }

  best(objective: Objective): Proved | undefined {
    let best: Proved | undefined;
    for (const plan of this.plans) if (this.valueOf(plan, objective) < this.valueOf(best, objective)) best = plan;
    return best;
  }

  /** Infinity for a plan that breaks the objective's limits. */
  valueOf(plan: Pick<Proved, "cost" | "leak"> | undefined, objective: Objective): number {
    if (!plan || !isWithinBudget(plan.cost, objective.budget)) return Infinity;
    if (plan.leak > objective.maxLeak + LEAK_SLACK / this.network.rateUnit) return Infinity;
    return objective.costWeight * plan.cost + objective.leakWeight * plan.leak;
  }
}
