import type { Scope } from "./carried-input.js";
import type {
  Goal,
  Method,
  Model,
  Overload,
  Placement,
  PlanCase,
  Quota,
  Reason,
  Stats,
  TradeoffModel,
} from "./plan.js";
import type { CaseProof } from "./routing.js";
import type { Scenario } from "./scenario.js";
import { LOAD_SLACK } from "./tolerances.js";

/** How a search reports results and reads the clock. Several threads may work on one job. */
export interface Channel<Event> {
  /** Thread 0 must reach the answer alone; the job ends when it returns. Other threads only help, and start late. */
  thread: number;
  threads: number;
  /** The thread is killed when this reaches 0, so whatever is worth keeping is sent at once. */
  secondsLeft(): number;
  send(event: Event): void;
  /** What the other threads have sent since the last call. */
  receive(): Event[];
  /** Sleeps briefly, for a thread that has nothing to do until it hears from another. */
  wait?(): void;
}

export interface PlanJob {
  scenario: Scenario;
  existing: Placement[];
  model: Model;
  method: Method;
  goal: Goal;
  /** The gap at which to stop. */
  gap: number;
  maxRoutes: number;
  /** For the result to carry. `scenario` has it applied already. */
  scope?: Scope;
  /** Of the random choices. The default is 0. */
  seed?: number;
  /** An earlier plan, for the search to begin near. */
  start?: { placements: Placement[]; quotas: Quota[] };
}

/** Quotas for the scenario's own attacks on exactly these filters, which stop as much as they can. */
export interface AllocationJob {
  scenario: Scenario;
  placements: Placement[];
  /** The quotas in force, to stay close to. */
  previous?: Quota[];
}

/** A plan before it is checked and priced. */
export interface Candidate {
  /** Filters beyond the existing ones. */
  added: Placement[];
  quotas: Quota[];
  cases?: PlanCase[];
  overloads?: Overload[];
  /** 0 for `full`; otherwise the bound that the independent attacker proved, in the worst case. */
  leak: number;
  /** For a trade-off model: what the attacker proved in each case. */
  proofs?: CaseProof[];
}

/** Proved: no plan that leaks at most `leak` costs less than `bound`. */
export interface CostBound {
  type: "cost-bound";
  leak: number;
  bound: number;
}

/** Whether a cost bound for plans that leak at most `limit` speaks of a plan with this leak. Leaks are rounded to a bit. */
export function coversLeak(limit: number, leak: number): boolean {
  return leak <= limit + LOAD_SLACK;
}

export type PlanEvent =
  /** One that misses a `max-leak` goal is kept only as the least leak found. */
  | { type: "candidate"; candidate: Candidate }
  | { type: "bound"; bound: number }
  | CostBound
  /** A later reason replaces an earlier one. */
  | { type: "infeasible"; reason: Reason }
  /** The method cannot take on a model with this many routes or coefficients. */
  | { type: "too-large"; of: "routes" | "coefficients"; count: number }
  /** For the other threads only. */
  | { type: "hint"; hint: unknown }
  | { type: "stats"; stats: Partial<Stats> };

export interface FrontierJob {
  scenario: Scenario;
  existing: Placement[];
  model: TradeoffModel;
  /** How many plans to look for. */
  points: number;
  gap: number;
  seed?: number;
}

export type FrontierEvent =
  | { type: "candidate"; candidate: Candidate }
  /** No plan that costs at most `budget` leaks less than `bound`. The best plan for each such budget is a point. */
  | { type: "bound"; budget: number; bound: number }
  | CostBound
  /** The budget needs no more work. */
  | { type: "closed"; budget: number };

export interface HeadroomJob {
  scenario: Scenario;
  placements: Placement[];
  /** What the plan admits on the links. */
  overloads?: Overload[];
}

/** How many times some filters stop an incident, or the scenario's own attacks. It is yet to be checked. */
export interface IncidentHeadroom {
  threat?: string;
  /** Infinity if no attack can reach its target. */
  factor: number;
  /** Proved: no quotas stop a larger multiple. */
  bound?: number;
  /** The links that allow no more. */
  links?: { from: string; to: string }[];
  /** The loss that hurts most, if any does. */
  lost: string[];
  /** Just beyond the factor, these attacks no longer fit these sites. */
  attacks: string[];
  nodes: string[];
  /** Quotas that stop `factor` times the rates, as in a plan. */
  quotas: Quota[];
  cases: PlanCase[];
}
