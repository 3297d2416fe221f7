import type { CarriedInput, Scope } from "../carried-input.js";
import type { Plan, TradeoffModel } from "../plan.js";

/** What a plan was judged on. */
export interface Judgement {
  /** `plan` where the attacks that the plan carries took the place of the scenario's. */
  attacksFrom: "plan" | "scenario";
  /** Their ids. Those of threats are not listed. */
  attacks: string[];
  /** What was left aside, or was not taken as the plan states it. */
  warnings: string[];
}

/** The worst case against a plan. With threats or losses, `leak` holds for them all, and the routing is the worst found. */
export interface Assessment {
  version: 1;
  model: TradeoffModel;
  /** `optimal` when `reached` meets `leak`. */
  status: "optimal" | "feasible";
  /** A guarantee: no routing leaks more. */
  leak: number;
  /** What the routing shown leaks. */
  reached: number;
  /** The threat of the routing shown. Absent for the scenario's own attacks. */
  threat?: string;
  /** The sites whose filters are lost in the routing shown. */
  lost?: string[];
  /** What the routing shown leaks at each target. For a threat with `sources`, `attacked` is what it sends there. */
  targets: { target: string; attacked: number; leak: number }[];
  routes: AttackRoute[];
  /** Every link direction that the routing uses. */
  links: { from: string; to: string; load: number; bandwidth?: number; full: boolean }[];
  /** Every node with a forwarding limit that the routing uses. */
  nodes: { node: string; load: number; forwarding: number; full: boolean }[];
  /** Where the scenario has threats, or must survive a loss: every case, the worst first. */
  cases?: AssessedCase[];
  judged: Judgement;
  stats: { seconds: number };
}

/** The scenario's own attacks or one threat, with one loss or none. */
export interface AssessedCase extends Pick<Assessment, "threat" | "lost" | "leak" | "reached" | "status"> {
  /** The threat's whole rate. */
  rate: number;
}

/** What the attacker sends of one attack on one route. */
export interface AttackRoute {
  attack: string;
  /** Node ids from the source. It ends at the target, or where the traffic is used up by a filter. */
  route: string[];
  sent: number;
  /** What is left after the filters at each node of `route`. */
  left: number[];
  /** What gets past the target's filters. */
  leak: number;
}

/** Proved: every plan that costs less than `cost` leaks at least `leak`. Without a `cost`, every plan does. */
export interface FrontierBound {
  cost?: number;
  leak: number;
}

/** Non-dominated plans, by rising cost and falling leak. */
export interface Frontier extends Scope, Pick<CarriedInput, "warnings"> {
  version: 1;
  model: TradeoffModel;
  /** Each is a plan for a `budget` goal, so its `bound` is the least leak that its cost could buy. */
  points: Plan[];
  /** False where the time limit or an interruption ended the search, so that better points may exist. */
  complete?: boolean;
  /** A staircase that no plan lies below, by rising cost. */
  bounds?: FrontierBound[];
  stats: { seconds: number };
}
