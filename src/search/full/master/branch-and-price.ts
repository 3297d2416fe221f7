import FlatQueue from "flatqueue";
import { type Instance, linkAt } from "../../../domain/instance.js";
import { BOUND_ERROR, KILOBIT } from "../../../domain/tolerances.js";
import type { CountBounds, Counts } from "../../../formulate/sites.js";
import { type Allocation, loadsOf, quotasOf } from "../../common/barriers/allocation.js";
import { Random } from "../../common/random.js";
import { roundedUp } from "../../common/sites/filter-mixes.js";
import type { FullContext } from "../context.js";
import { ownGroups } from "../cuts/own-groups.js";
import { violatedCuts } from "../cuts/rounding-cuts.js";
import { RouteGroups } from "../cuts/route-groups.js";
import type { FractionalSolution } from "../cuts/separator.js";
import type { RelaxationHint } from "../heuristics/annealing.js";
import { FULL } from "../parameters.js";
import { offerQuotas } from "../plans.js";
import { BranchingRule, sidesOf } from "./branching.js";
import { BarrierRelaxation, type PricingRound } from "./relaxation.js";

interface Branch {
  limits: CountBounds[];
  bound: number;
}

/** Raises the bound: by rounds of cuts at first, then by branching on filter counts. */
export class BranchAndPrice {
  branches = 0;
  private readonly relaxation: BarrierRelaxation;
  /** The latest solution of the relaxation. */
  private point!: FractionalSolution;
  private readonly random: Random;
  private readonly rootValues: number[] = [];
  private rootBound = 0;
  private readonly chooser: BranchingRule;
  private readonly open = new FlatQueue<Branch>();
  /** The child to work on next, while diving depth-first. After it comes the open branch of the lowest bound. */
  private next?: Branch;
  /** The least bound of the branches that could be neither closed nor split. */
  private unresolved = Infinity;

  /** A `thorough` search solves each relaxation to the end, and pays for stronger cuts. */
  constructor(
    private readonly context: FullContext,
    start: Allocation,
    private readonly thorough: boolean,
  ) {
    this.relaxation = new BarrierRelaxation(context, start);
    this.random = new Random(context.incumbent.seed);
    this.chooser = new BranchingRule(context.instance);
  }

  /** Returns false if the search is over, or the solver gave up. */
  solveRoot(): boolean {
    const { incumbent } = this.context;
    const before = this.rootBound;
    const isNearlySolved = ({ objective, bound }: PricingRound): boolean =>
      !this.thorough && bound - before >= (before > 0 ? FULL.branchAndPrice.nearlySolved : 0.99) * (objective - before);
    while (!incumbent.isOver()) {
      const step = this.relaxation.step();
      if (!step || step.objective === Infinity) return false;
      this.rootBound = Math.max(this.rootBound, step.bound);
      incumbent.prove(step.bound);
      if (step.added > 0 && !isNearlySolved(step)) continue;
      this.takePoint();
      // With time sharing, an objective that is not solved to the end overshoots too far to show the progress.
      this.rootValues.push(this.context.sharing ? this.rootBound : step.objective);
      return true;
    }
    return false;
  }

  /** Cuts off the root's last solution. Returns false when that has stopped paying. */
  tightenRoot(): boolean {
    const [latest = 0, earlier = -Infinity] = [
      this.rootValues.at(-1),
      this.rootValues.at(-1 - FULL.branchAndPrice.patience),
    ];
    return (
      latest - earlier >= FULL.branchAndPrice.worthwhile * (this.context.incumbent.cost - latest) && this.tighten()
    );
  }

  hint(): RelaxationHint {
    return { pool: this.relaxation.pool(), allocation: this.point.allocation };
  }

  /** Branches for about this many steps of the relaxation. Returns false when there is nothing more to do. */
  branchFor(steps: number): boolean {
    const until = this.relaxation.steps + steps;
    while (!this.context.incumbent.isOver() && this.branch()) if (this.relaxation.steps >= until) return true;
    return false;
  }

  dispose(): void {
    this.relaxation.dispose();
  }

  private branch(): boolean {
    const { incumbent } = this.context;
    const branch = this.branches === 0 ? { limits: [], bound: this.rootBound } : (this.next ?? this.open.pop());
    if (!branch) return false;
    this.branches++;
    const children = this.split(branch);
    // Diving finds plans, which with many attacks the annealing does better. Every branch then goes to raising the bound.
    this.next = this.thorough ? children.shift() : undefined;
    for (const child of children) this.open.push(child, child.bound);
    incumbent.prove(Math.min(this.unresolved, this.open.peekValue() ?? incumbent.cost));
    return true;
  }

  private split(branch: Branch): Branch[] {
    const { limits, bound: inherited } = branch;
    const state = this.solve(branch);
    const result = branch.bound > inherited * (1 + BOUND_ERROR) ? "raised" : "unmoved";
    if (limits.length > 0) this.chooser.record(limits[limits.length - 1], state === "closed" ? state : result);
    if (state === "closed") return [];
    const choice = state === "open" && this.chooser.choose(this.point);
    if (choice) return sidesOf(choice).map((side) => ({ limits: [...limits, side], bound: branch.bound }));
    this.unresolved = Math.min(this.unresolved, branch.bound);
    return [];
  }

  /** Raises the branch's bound. It is `closed` if it holds no plan that beats the best. */
  private solve(branch: Branch): "open" | "closed" | "failed" {
    const { incumbent } = this.context;
    const closes = ({ bound }: { bound: number }): boolean => incumbent.isClosedBy(bound);
    this.relaxation.restrict(branch.limits);
    for (let rounds = 0; !closes(branch); ) {
      const step = incumbent.isOver() ? undefined : this.relaxation.step();
      if (!step) return "failed";
      branch.bound = Math.max(branch.bound, step.bound);
      if (step.added > 0 || closes(branch)) continue;
      this.takePoint();
      if (
        !closes(branch) &&
        (rounds++ >= FULL.branchAndPrice.cutRoundsPerBranch[this.thorough ? "thorough" : "quick"] || !this.tighten())
      )
        return "open";
    }
    return "closed";
  }

  /** Any solution makes a plan, unless it overfills a site. Its own counts can beat a cost curve, which may miss mixes. */
  private takePoint(): void {
    const { instance, sharing } = this.context;
    this.point = this.relaxation.point();
    const mixes: Counts = new Map();
    for (const [node, counts] of this.point.counts) {
      const mix = (sharing || counts.length > 1) && !linkAt(instance, node) && roundedUp(instance.sites[node], counts);
      if (mix) mixes.set(node, mix);
    }
    offerQuotas(this.context, quotasOf(this.point.allocation), mixes);
  }

  private tighten(): boolean {
    const { context, thorough } = this;
    const { instance } = context;
    const point = withFullLinksOnly(instance, this.point);
    const weightings = context.sharing?.common;
    // With many attacks, following routes pays only where links keep the filters near the sources.
    if (!thorough && instance.links.length === 0)
      return this.relaxation.tighten(violatedCuts(instance, point, point.allocation.map(ownGroups), 1, weightings));
    const groups = new RouteGroups(context, point, this.random);
    const { draws, attacks, cuts: most } = FULL.routeGroups[thorough ? "thorough" : "quick"];
    const drawn = groups.draw(thorough ? draws : Math.min(draws, instance.attacks.length), attacks);
    const cuts = violatedCuts(instance, point, [drawn], most, weightings);
    return this.relaxation.tighten(thorough ? cuts.map((cut) => groups.widen(cut)) : cuts);
  }
}

/** A link with room to spare makes no cut tight, so it is left out of the barriers. */
function withFullLinksOnly(instance: Instance, point: FractionalSolution): FractionalSolution {
  if (instance.links.length === 0) return point;
  const loads = loadsOf(quotasOf(point.allocation));
  const matters = (node: number): boolean =>
    !linkAt(instance, node) || (loads.get(node) as number) > instance.sites[node].running - KILOBIT;
  const allocation = point.allocation.map((layers) =>
    layers.map(({ barrier, rate }) => ({ barrier: barrier.filter(matters), rate })),
  );
  return { ...point, allocation };
}
