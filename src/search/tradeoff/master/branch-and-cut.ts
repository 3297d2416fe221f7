import FlatQueue from "flatqueue";
import { OPTIMAL_GAP, SEARCH_GAP } from "../../../domain/tolerances.js";
import { violatedResponses } from "../attacker/exact-response.js";
import type { TradeoffContext } from "../context.js";
import { CutSearch } from "../cuts/cut-search.js";
import { roundingCuts } from "../cuts/rounding-cuts.js";
import { Separation } from "../cuts/separation.js";
import type { BranchConstraint } from "../funnels/envelope.js";
import type { Quotas } from "../network/quota-index.js";
import type { Objective } from "../objective.js";
import { PARAMETERS } from "../parameters.js";
import { bestRounding } from "./count-branching.js";
import { constraintsOf, splitsFor } from "./quota-branching.js";
import { type CountRange, type LeakCut, LeakRelaxation, type RelaxedPoint } from "./relaxation.js";

interface Branch {
  constraints: BranchConstraint[];
  limits: CountRange[];
  bound: number;
  /** The cuts that were binding at its parent. */
  cuts: LeakCut[];
}

/** Branch and cut on the quotas themselves. It works one branch at a time, so that its caller can do other things. */
export class BranchAndCut {
  rounds = 0;
  private branches = 0;
  /** The last solution of the relaxation, as a place from which to look for plans. */
  latest: Quotas = [];
  private readonly relaxation: LeakRelaxation;
  private readonly open = new FlatQueue<Branch>();
  private readonly cutSearch: CutSearch;
  private next?: Branch;
  /** The objective after each round at the present branch. */
  private history: number[] = [];
  /** The least bound of the branches that were closed. */
  private floor = Infinity;
  /** The least bound of the branches that were given up, since the solver or the exact attacker was stopped there. */
  private unsettled = Infinity;

  constructor(
    private readonly context: TradeoffContext,
    private readonly objective: Objective,
    private readonly gap: number,
  ) {
    this.relaxation = new LeakRelaxation(context.network, context.quotaIndex, objective, context.solver);
    this.cutSearch = new CutSearch(context);
    this.next = { constraints: [], limits: [], bound: 0, cuts: [] };
  }

  get hasWork(): boolean {
    return this.next !== undefined || this.open.length > 0;
  }

  /** Whether every branch is settled, so that the best plan is proved. */
  get isClosed(): boolean {
    return !this.hasWork && this.unsettled >= this.best * (1 - Math.max(this.gap, OPTIMAL_GAP));
  }

  /** No plan within the objective's limits is better. Infinity if there is none. */
  get bound(): number {
    const open = Math.min(this.next?.bound ?? Infinity, this.open.peekValue() ?? Infinity);
    return Math.min(this.best, this.floor, open);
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
    this.rounds++;
    const children = branch.bound >= this.cutoff ? [] : this.explore(branch);
    this.next = children ? undefined : branch;
    if (!children) return;
    this.history = [];
    if (children.length === 0) this.floor = Math.min(this.floor, branch.bound);
    // Going on with a child keeps the programme warm and leads to plans, but only the least bound raises the proof.
    const least = Math.min(branch.bound, this.open.peekValue() ?? Infinity);
    if (branch.bound <= least + PARAMETERS.tree.plunge * (this.cutoff - least)) this.next = children.shift();
    for (const child of children) this.open.push(child, child.bound);
  }

  dispose(): void {
    this.relaxation.dispose();
  }

  /** Returns the branch's children, which are none if it ends here, or nothing if it needs another round of cuts. */
  private explore(branch: Branch): Branch[] | undefined {
    const { relaxation, context, history } = this;
    if (history.length === 0) {
      this.branches++;
      relaxation.moveTo(branch.constraints, branch.limits);
      for (const cut of branch.cuts) relaxation.add(cut);
    }
    if (history.length % 8 === 0) relaxation.dropIdleCuts();
    const point = relaxation.solve(context.secondsLeft());
    if (point === "stopped") return this.giveUp(branch);
    branch.bound = point === "infeasible" ? Infinity : Math.max(branch.bound, point.objective);
    if (point === "infeasible" || branch.bound >= this.cutoff) return [];
    this.latest = point.quotas;
    history.push(point.objective);

    const depth = this.branches === 1 ? "root" : branch.limits.length > 0 ? "rounded" : "split";
    const separation = this.cutSearch.separate(point, branch.constraints, depth);
    if (this.coarseness(point) > PARAMETERS.cuts.coarse) separation.cuts.push(...roundingCuts(context, point));
    const { rounds, gain } = PARAMETERS.tree.stall[depth === "root" ? "root" : "branch"];
    const gained = point.objective - (history.at(-1 - rounds) ?? -Infinity);
    const slow = gained < gain * (Math.min(this.cutoff, 2 * point.objective + 1) - point.objective);
    if (separation.cuts.length === 0 || slow) {
      const children = this.childrenOf(branch, separation);
      if (children.length > 0) return children;
    }
    if (separation.cuts.length === 0) {
      const { pool, responses, isStopped } = violatedResponses(context, point, context.secondsInAll() / 2);
      if (branch.bound >= this.cutoff) return [];
      if (responses.length === 0 && isStopped) return this.giveUp(branch);
      const exact = new Separation(context, point, branch.constraints);
      for (const response of responses) exact.consider(response, pool);
      if (exact.cuts.length === 0) {
        const children = this.childrenOf(branch, exact);
        // A response that gives neither a cut nor a split beats the point only by noise, so the point is a plan.
        if (children.length === 0 && responses.length > 0) context.archive.submit(point, context.secondsInAll() / 2);
        return children;
      }
      separation.cuts.push(...exact.cuts);
    }
    for (const cut of separation.cuts) relaxation.add(cut);
    return undefined;
  }

  private giveUp({ bound }: Branch): Branch[] {
    this.unsettled = Math.min(this.unsettled, bound);
    return [];
  }

  /** What the largest filter at the point's sites is worth in the objective, as a part of the gap. */
  private coarseness({ counts, objective }: RelaxedPoint): number {
    const { costWeight, leakWeight } = this.objective;
    const offers = [...counts.keys()].flatMap((node) => this.context.network.instance.sites[node].offers);
    const worth = offers.reduce(
      (most, { price, capacity }) => Math.max(most, costWeight * price || leakWeight * capacity),
      0,
    );
    return worth / (Math.min(this.cutoff, 2 * objective) - objective);
  }

  private childrenOf(branch: Branch, separation: Separation): Branch[] {
    const { point, worst } = separation;
    const child = { ...branch, cuts: [...point.binding.keys(), ...separation.cuts] };
    const limits = this.relaxation.roundings(point);
    const [split] = worst ? splitsFor(separation, branch.constraints) : [];
    // Counts go first where the leak is too little above the relaxation's for a split to close the branch.
    const room = Math.min(this.cutoff - point.objective, 0.01 * point.objective);
    const closing = this.objective.leakWeight > 0 ? room / this.objective.leakWeight : 0;
    if (split && (limits.length === 0 || (worst?.excess ?? 0) > 0.3 * closing)) {
      return constraintsOf(split).map((constraint) => ({ ...child, constraints: [...branch.constraints, constraint] }));
    }
    if (limits.length === 0) return [];
    for (const cut of separation.cuts) this.relaxation.add(cut);
    const sides = bestRounding(this.relaxation, point, branch, this.cutoff, this.context.secondsLeft);
    return sides.map(({ limit, bound }) => ({
      ...child,
      limits: [...branch.limits, limit],
      bound: Math.max(bound, branch.bound),
    }));
  }
}
