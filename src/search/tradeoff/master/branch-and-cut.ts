import FlatQueue from "flatqueue";
import { OPTIMAL_GAP, SEARCH_GAP } from "../../../domain/tolerances.js";
import { violatedResponses } from "../attacker/exact-response.js";
import type { TradeoffContext } from "../context.js";
import type { BranchConstraint } from "../cuts/envelope.js";
import { Separation, VIOLATION } from "../cuts/separation.js";
import type { Objective } from "../objective.js";
import type { Quotas } from "../quota-index.js";
import { bestRounding } from "./count-branching.js";
import { constraintsOf, splitsFor } from "./quota-branching.js";
import { type CountRange, type LeakCut, LeakRelaxation, type RelaxedPoint } from "./relaxation.js";

/** A child is taken next while its bound is within this part of the gap from the least. */
const PLUNGE = 0.25;
/** A branch is split once this many rounds of cuts have closed less than `SLOW_GAIN` of its gap. */
const PATIENCE = 3;
const ROOT_PATIENCE = 10;
const SLOW_GAIN = 0.05;
const RESPONSES_A_ROUND = 25;
const MOST_CUTS = 9;
/** Known responses may give fewer cuts than this, so each round also makes new ones. */
const FEW_CUTS = 12;
const HEURISTIC_RUNS = 6;
/** Rounding a count changes the quotas little, so known responses mostly do. */
const LEAST_HEURISTIC_RUNS = 2;
const ROOT_HEURISTIC_RUNS = 12;
const TRIES = 3;
/** How much of the running mean each round keeps, and the share of heuristic runs that face it. */
const MEMORY = 0.6;
const AGAINST_MEAN = 0.3;

interface Branch {
  constraints: BranchConstraint[];
  limits: CountRange[];
  bound: number;
  /** The cuts that were binding at its parent. */
  cuts: LeakCut[];
}

/** Branch and cut on the quotas themselves. It works one branch at a time, so that its caller can do other things. */
export class BranchAndCut {
  private branches = 0;
  /** The last solution of the relaxation, as a place from which to look for plans. */
  latest: Quotas = [];
  private readonly relaxation: LeakRelaxation;
  private readonly open = new FlatQueue<Branch>();
  /** A running mean of the solutions. Responses to it are less easily dodged by the next solution. */
  private meanQuotas: Quotas = [];
  private next?: Branch;
  /** The objective after each round at the present branch. */
  private history: number[] = [];
  /** The least bound of the branches that were closed. */
  private floor = Infinity;

  constructor(
    private readonly context: TradeoffContext,
    private readonly objective: Objective,
    private readonly gap: number,
  ) {
    this.relaxation = new LeakRelaxation(context.network, context.quotaIndex, objective, context.solver);
    this.next = { constraints: [], limits: [], bound: 0, cuts: [] };
  }

  get finished(): boolean {
    return !this.next && this.open.length === 0;
  }

  /** No plan within the objective's limits is better. Infinity if there is none. */
  get bound(): number {
    return Math.min(this.best, this.floor, this.next?.bound ?? Infinity, this.open.peekValue() ?? Infinity);
  }

  private get best(): number {
    const { archive } = this.context;
    return archive.valueOf(archive.best(this.objective), this.objective);
  }

  private get cutoff(): number {
    return this.best * (1 - Math.max(this.gap, this.branches < 100 ? SEARCH_GAP : OPTIMAL_GAP / 2));
  }

  /** One round at one branch: solve, then cut, branch or close. */
  step(): void {
    const branch = this.next ?? this.open.pop();
    if (!branch) return;
    const children = branch.bound >= this.cutoff ? [] : this.explore(branch);
    this.next = children ? undefined : branch;
    if (!children) return;
    this.history = [];
    if (children.length === 0) this.floor = Math.min(this.floor, branch.bound);
    // Going on with a child keeps the programme warm and leads to plans, but only the least bound raises the proof.
    const least = Math.min(branch.bound, this.open.peekValue() ?? Infinity);
    if (branch.bound <= least + PLUNGE * (this.cutoff - least)) this.next = children.shift();
    for (const child of children) this.open.push(child, child.bound);
  }

  dispose(): void {
    this.relaxation.dispose();
  }

  /** Returns the branch's children, none if it is closed, or nothing if it has new cuts and needs another round. */
  private explore(branch: Branch): Branch[] | undefined {
    const { relaxation, context, history } = this;
    if (history.length === 0) {
      this.branches++;
      relaxation.moveTo(branch.constraints, branch.limits);
      for (const cut of branch.cuts) relaxation.add(cut);
    }
    if (history.length % 8 === 0) relaxation.dropIdleCuts();
    const point = relaxation.solve(context.secondsLeft());
    if (point === "stopped") return [];
    branch.bound = point === "infeasible" ? Infinity : Math.max(branch.bound, point.objective);
    if (point === "infeasible" || branch.bound >= this.cutoff) return [];
    this.latest = point.quotas;
    this.meanQuotas = point.quotas.map((quota, slot) => MEMORY * (this.meanQuotas[slot] ?? 0) + (1 - MEMORY) * quota);
    history.push(point.objective);

    const separation = this.separate(point, branch);
    const span = this.branches === 1 ? ROOT_PATIENCE : PATIENCE;
    const gain = point.objective - (history.at(-1 - span) ?? -Infinity);
    const slow = gain < SLOW_GAIN * (Math.min(this.cutoff, 2 * point.objective + 1) - point.objective);
    if (separation.cuts.length === 0 || slow) {
      const children = this.childrenOf(branch, separation);
      if (children.length > 0) return children;
    }
    if (separation.cuts.length === 0) {
      const responses = violatedResponses(context, point, context.secondsInAll() / 2);
      if (branch.bound >= this.cutoff) return [];
      const exact = new Separation(context, point, branch.constraints, VIOLATION);
      for (const response of responses) exact.consider(response);
      if (exact.cuts.length === 0) return this.childrenOf(branch, exact);
      separation.cuts.push(...exact.cuts);
    }
    for (const cut of separation.cuts) relaxation.add(cut);
    return undefined;
  }

  private separate(point: RelaxedPoint, { constraints, limits }: Branch): Separation {
    const { responsePool } = this.context;
    const separation = new Separation(this.context, point, constraints, VIOLATION);
    const { cuts } = separation;
    const recent = new Set([
      ...[...point.binding.keys()].map(({ response }) => response),
      ...responsePool.recent(RESPONSES_A_ROUND),
    ]);
    for (const response of recent) if (cuts.length < MOST_CUTS) separation.consider(response);
    const runs = this.branches === 1 ? ROOT_HEURISTIC_RUNS : limits.length > 0 ? LEAST_HEURISTIC_RUNS : HEURISTIC_RUNS;
    for (let run = 0; run < runs && cuts.length < FEW_CUTS; run++) {
      const responses = responsePool.generate(
        separation.worst && this.context.random.next() < AGAINST_MEAN ? this.meanQuotas : point.quotas,
        point.leak + VIOLATION,
        separation.worst ? TRIES : 4 * (run + 1),
      );
      for (const response of responses) separation.consider(response);
    }
    if (separation.worst) responsePool.remember(separation.worst);
    return separation;
  }

  private childrenOf(branch: Branch, separation: Separation): Branch[] {
    const { point, worst, worstLeak } = separation;
    const child = { ...branch, cuts: [...point.binding.keys(), ...separation.cuts] };
    const limits = this.relaxation.roundings(point);
    const [split] = worst ? splitsFor(separation, branch.constraints) : [];
    // Whole counts come first once the leak is near enough right that it could not close the branch.
    const room = Math.min(this.cutoff - point.objective, 0.01 * point.objective);
    const closing = this.objective.leakWeight > 0 ? room / this.objective.leakWeight : 0;
    if (split && (limits.length === 0 || worstLeak - point.leak > 0.3 * closing)) {
      const constraints = constraintsOf(split);
      return constraints.map((constraint) => ({ ...child, constraints: [...branch.constraints, constraint] }));
    }
    if (limits.length === 0) return [];
    for (const cut of separation.cuts) this.relaxation.add(cut);
    return bestRounding(this.relaxation, point, branch, this.cutoff, this.context.secondsLeft).map(
      ({ limit, bound }) => ({
        ...child,
        limits: [...branch.limits, limit],
        bound: Math.max(bound, branch.bound),
      }),
    );
  }
}
