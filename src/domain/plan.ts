import type { CarriedInput } from "./carried-input.js";

export const MODELS = ["full", "node-arc", "pooled", "arc-path"] as const;
export type Model = (typeof MODELS)[number];
export type TradeoffModel = Exclude<Model, "full">;

export const METHODS = ["auto", "lazy", "explicit", "compact"] as const;
export type Method = (typeof METHODS)[number];

/** What `objective` is: cost + value × leak for `penalty`, the cost for `max-leak`, and otherwise the leak. */
export type Goal = { kind: "penalty" | "budget" | "max-leak"; value: number } | { kind: "least-leak" };

export interface Placement {
  node: string;
  filter: string;
  count: number;
}

/** The part of a node's capacity that is given to an attack, to one of its routes, or to a target. */
export interface Quota {
  node: string;
  /** In every model but `pooled`. */
  attack?: string;
  /** In `pooled` only. */
  target?: string;
  /** In `pooled` only, where the attacks on the target have one. */
  vector?: string;
  /** In `arc-path` only: node ids from source to target. */
  route?: string[];
  /** The filter type that stops it. Set where any filter has `packets` or `stops`. */
  filter?: string;
  rate: number;
}

/** The quotas for an incident or after a loss. A loss that is not listed keeps the intact quotas of the other sites. */
export interface PlanCase {
  /** Absent for the scenario's own attacks. */
  threat?: string;
  /** The sites whose filters are lost. */
  lost?: string[];
  quotas: Quota[];
}

/** Traffic that starts at a node, and the part of the quotas that is counted against it. */
export interface CertifiedStream {
  /** In `pooled`, it stands for all attacks with the same target and vector. */
  attack: string;
  /** Absent for the attacks that enter at `node`. Otherwise a full link from here, or `node` itself for its forwarding. */
  from?: string;
  node: string;
  quotas: { node: string; rate: number }[];
}

/** With it, shortest paths alone prove one case's leak. A loss that is not listed may use that of the intact case. */
export interface CaseCertificate extends Pick<PlanCase, "threat" | "lost"> {
  streams: CertifiedStream[];
}

/** Which limit of one filter type runs out at one site. */
export interface Bottleneck {
  node: string;
  filter: string;
  limit: "bits" | "packets" | "both";
  /** The share of those filters' capacity, from 0 to 1, that the case with the most bits uses. */
  bits: number;
  /** The same of their packet rate. */
  packets: number;
}

/** What one direction of a link may be offered beyond its spare bandwidth, in Mbps, in its worst case. */
export interface Overload {
  from: string;
  to: string;
  rate: number;
}

export interface Stats {
  /** Wall time from the call to its result. */
  seconds: number;
  /** Wall time to the first checked plan. */
  firstPlanSeconds?: number;
  /** Time in the search itself, without starting the solver. */
  solveSeconds?: number;
  routeConstraints?: number;
  branchNodes?: number;
}

interface ResultHeader extends CarriedInput {
  version: 1;
  model: Model;
  goal: Goal;
  stats: Stats;
}

export interface Plan extends ResultHeader {
  /** `optimal` means a proved gap of at most 0.01%. */
  status: "optimal" | "feasible";
  /** With existing filters, the cost of the added ones. */
  cost: number;
  /** A guarantee: no routing leaks more. */
  leak: number;
  /** Where links are protected, it includes penalty × rate for each of the `overloads`. */
  objective: number;
  /** Proved: no plan's objective is lower. */
  bound: number;
  gap: number;
  /** Where the objective is the leak. Proved: no plan that leaks as little costs less. */
  costBound?: number;
  /** 1 − costBound / cost. `status` and `gap` speak of the leak alone. */
  costGap?: number;
  placements: Placement[];
  /** For the scenario's own attacks, with nothing lost. */
  quotas: Quota[];
  /** Where the scenario has threats, or must survive a loss. */
  cases?: PlanCase[];
  /** Where a filter has `packets`: one for each placement that has work in some case. */
  bottlenecks?: Bottleneck[];
  /** Where links are protected. Only a link with a penalty can have one. */
  overloads?: Overload[];
  /** For `node-arc` and `pooled`: of the cases whose leak was proved without a solver. */
  certificates?: CaseCertificate[];
  /** With existing filters: those to start. */
  added?: Placement[];
  /** With existing filters: running ones that the quotas no longer need. Absent where a threat or a loss may need them. */
  idle?: Placement[];
}

export interface SiteExpansion {
  node: string;
  /** The Mbps of filtering that are missing here. */
  capacity: number;
  /** `count` more of this filter type stop that much. */
  filter: string;
  count: number;
  /** What to add to the node's resources, so that those filters fit. */
  resources: Record<string, number>;
}

/** With all of this added, and any `upgrades` of the reason, the whole scenario has a plan. */
export interface Expansion {
  /** Whether it is proved that no smaller sum of `capacity` will do. Nothing of the kind is claimed for the filters. */
  least: boolean;
  sites: SiteExpansion[];
}

export interface LinkUpgrade {
  from: string;
  to: string;
  /** The Mbps to add to the link, or else to be filtered before it. */
  bandwidth: number;
  /** The sites at which that filtering would help. */
  before: string[];
}

export interface Reason {
  /** Attacks that cannot all be stopped. Without any one of them the rest can, unless `minimal` is false. */
  attacks: string[];
  /** The route or the sites that fall short. */
  nodes: string[];
  message: string;
  /** Set where a single route is at fault: node ids from source to target. */
  route?: string[];
  /** The links that cannot be kept clear, where links are to blame. */
  links?: { from: string; to: string }[];
  /** The links to widen so that a plan is possible, with any `expansion`. The largest come first. */
  upgrades?: LinkUpgrade[];
  /** How many Mbps of filtering are missing for `attacks`. */
  shortfall?: number;
  /** The threat that cannot be stopped. Absent for the scenario's own attacks. */
  threat?: string;
  /** The sites after whose loss it cannot. */
  lost?: string[];
  /** With threats or losses: no plan covers more of that threat's whole rate, in Mbps. */
  coverable?: number;
  /** Where filters have `packets` or `stops`: what runs out. `vector` means that no filter there stops the traffic. */
  limit?: "bits" | "packets" | "vector";
  /** For `full`. */
  expansion?: Expansion;
  /** Where a greatest leak cannot be met: the least leak found. */
  leastLeak?: number;
  /** False where time ran out before `attacks` was narrowed down. */
  minimal?: boolean;
}

/** It is proved that no plan meets the goal. */
export interface Infeasible extends ResultHeader {
  status: "infeasible";
  reason: Reason;
}

/** The search was stopped before it had an answer. */
export interface Unknown extends ResultHeader {
  status: "unknown";
  bound: number;
  /** Where a greatest leak was not met in time: the least leak found. */
  leastLeak?: number;
}

export type PlanResult = Plan | Infeasible | Unknown;

/** A plan as input. Only the placements are required. */
export type PlanInput = Pick<Plan, "placements"> & Partial<Plan>;

type Holder = Omit<Quota, "node" | "rate">;

/** A plan's model: the one that it states, or else the one that its quotas show. Filters alone count as `pooled`. */
export function modelOf(plan: { model?: Model; quotas?: Holder[]; cases?: { quotas: Holder[] }[] }): Model {
  if (plan.model || !(plan.quotas || plan.cases)) return plan.model ?? "pooled";
  const quotas = [plan, ...(plan.cases ?? [])].flatMap((each) => each.quotas ?? []);
  if (quotas.some(({ route }) => route)) return "arc-path";
  // A target beside an attack only repeats what the scenario says of that attack.
  return quotas.some(({ attack, target }) => attack === undefined && target !== undefined) ? "pooled" : "full";
}

/** Whether the objective is the leak, so that the cost comes second and has a bound of its own. */
export function minimisesLeak({ kind }: Goal): boolean {
  return kind === "budget" || kind === "least-leak";
}

export function objectiveOf(goal: Goal, cost: number, leak: number): number {
  if (goal.kind === "penalty") return cost + goal.value * leak;
  return goal.kind === "max-leak" ? cost : leak;
}

export function gapOf(objective: number, bound: number): number {
  return objective > 0 ? Math.max(0, 1 - bound / objective) : 0;
}

/** The wider of a plan's gaps. Where the cost comes second and has no bound, nothing is proved of it. */
export function widestGap({ goal, gap, cost, costBound = 0 }: Plan): number {
  return minimisesLeak(goal) ? Math.max(gap, gapOf(cost, costBound)) : gap;
}

export function hasPlan(result: PlanResult): result is Plan {
  return result.status === "optimal" || result.status === "feasible";
}

/** False for a plan that is filters alone. */
export function hasQuotas({ quotas, cases }: Pick<PlanInput, "quotas" | "cases">): boolean {
  return quotas !== undefined || cases !== undefined;
}
