import FlatQueue from "flatqueue";
import { challenge } from "../attacker/exact-response.js";
import type { Workbench } from "../context.js";
import type { Fact } from "../cuts/envelope.js";
import { Separation, VIOLATION } from "../cuts/separation.js";
import type { Aim } from "../objective.js";
import type { Quotas } from "../quota-index.js";
import { bestRounding } from "./count-branching.js";
import { factsOf, splitsFor } from "./quota-branching.js";
import { type Cut, type Limit, Relaxation, type Solved } from "./relaxation.js";

/** A child is taken next while its bound is within this part of the gap from the least. */
const PLUNGE = 0.25;
/** A branch is split once this many rounds of cuts have closed less than `SLOW_GAIN` of its gap. */
const PATIENCE = 3;
const ROOT_PATIENCE = 10;
const SLOW_GAIN = 0.05;
const REPLIES_A_ROUND = 25;
const MOST_CUTS = 9;
/** Known replies may give fewer cuts than this, so each round also makes new ones. */
const FEW_CUTS = 12;
const RAIDS = 6;
/** Rounding a count changes the quotas little, so known replies mostly do. */
const LEAST_RAIDS = 2;
const ROOT_RAIDS = 12;
const TRIES = 3;
/** How much of the running mean each round keeps, and how many raids are made against it. */
const MEMORY = 0.6;
const USUAL = 0.3;

interface Branch {
  facts: Fact[];
  limits: Limit[];
  bound: number;
  /** The cuts that held its parent's bound up. */
  cuts: Cut[];
}

/** Branch and cut on the quotas themselves. It works one branch at a time, so that its caller can do other things. */
export class Tree {
  private branches = 0;
  /** The last solution of the relaxation, as a place from which to look for plans. */
  latest: Quotas = [];
  private readonly relaxation: Relaxation;
  private readonly open = new FlatQueue<Branch>();
  /** A running mean of the solutions. A raid against it avoids where the quotas will move next. */
  private usual: Quotas = [];
  private next?: Branch;
  /** The objective after each round at the present branch. */
  private history: number[] = [];
  /** The least bound of the branches that were closed. */
  private floor = Infinity;

  constructor(
    private readonly bench: Workbench,
    private readonly aim: Aim,
    private readonly gap: number,
  ) {
    this.relaxation = new Relaxation(bench.arena, bench.slots, aim, bench.solver);
    this.next = { facts: [], limits: [], bound: 0, cuts: [] };
  }

  get finished(): boolean {
    return !this.next && this.open.length === 0;
  }

  /** No plan within the aim's limits is better. Infinity if there is none. */
  get bound(): number {
    return Math.min(this.best, this.floor, this.next?.bound ?? Infinity, this.open.peekValue() ?? Infinity);
  }

  private get best(): number {
    const { archive } = this.bench;
    return archive.valueOf(archive.best(this.aim), this.aim);
  }

  private get cutoff(): number {
    return this.best * (1 - Math.max(this.gap, this.branches < 100 ? 1e-8 : 5e-5));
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
    const { relaxation, bench, history } = this;
    if (history.length === 0) {
      this.branches++;
      relaxation.moveTo(branch.facts, branch.limits);
      for (const cut of branch.cuts) relaxation.add(cut);
    }
    if (history.length % 8 === 0) relaxation.dropIdleCuts();
    const point = relaxation.solve(bench.secondsLeft());
    if (point === "stopped") return [];
    branch.bound = point === "infeasible" ? Infinity : Math.max(branch.bound, point.objective);
    if (point === "infeasible" || branch.bound >= this.cutoff) return [];
    this.latest = point.quotas;
    this.usual = point.quotas.map((quota, slot) => MEMORY * (this.usual[slot] ?? 0) + (1 - MEMORY) * quota);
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
      const replies = challenge(bench, point, bench.secondsInAll() / 2);
      if (branch.bound >= this.cutoff) return [];
      const exact = new Separation(bench, point, branch.facts, VIOLATION);
      for (const reply of replies) exact.consider(reply);
      if (exact.cuts.length === 0) return this.childrenOf(branch, exact);
      separation.cuts.push(...exact.cuts);
    }
    for (const cut of separation.cuts) relaxation.add(cut);
    return undefined;
  }

  private separate(point: Solved, { facts, limits }: Branch): Separation {
    const { adversary } = this.bench;
    const separation = new Separation(this.bench, point, facts, VIOLATION);
    const { cuts } = separation;
    const recent = new Set([
      ...[...point.binding.keys()].map(({ reply }) => reply),
      ...adversary.recent(REPLIES_A_ROUND),
    ]);
    for (const reply of recent) if (cuts.length < MOST_CUTS) separation.consider(reply);
    const raids = this.branches === 1 ? ROOT_RAIDS : limits.length > 0 ? LEAST_RAIDS : RAIDS;
    for (let raid = 0; raid < raids && cuts.length < FEW_CUTS; raid++) {
      const replies = adversary.raid(
        separation.worst && this.bench.random() < USUAL ? this.usual : point.quotas,
        point.leak + VIOLATION,
        separation.worst ? TRIES : 4 * (raid + 1),
      );
      for (const reply of replies) separation.consider(reply);
    }
    if (separation.worst) adversary.remember(separation.worst);
    return separation;
  }

  private childrenOf(branch: Branch, separation: Separation): Branch[] {
    const { point, worst, worstLeak } = separation;
    const child = { ...branch, cuts: [...point.binding.keys(), ...separation.cuts] };
    const limits = this.relaxation.roundings(point);
    const [split] = worst ? splitsFor(separation, branch.facts) : [];
    // Whole counts come first once the leak is near enough right that it could not close the branch.
    const room = Math.min(this.cutoff - point.objective, 0.01 * point.objective);
    const closing = this.aim.leakWeight > 0 ? room / this.aim.leakWeight : 0;
    if (split && (limits.length === 0 || worstLeak - point.leak > 0.3 * closing)) {
      const facts = factsOf(split);
      return facts.map((fact) => ({ ...child, facts: [...branch.facts, fact] }));
    }
    if (limits.length === 0) return [];
    for (const cut of separation.cuts) this.relaxation.add(cut);
    return bestRounding(this.relaxation, point, branch, this.cutoff, this.bench.secondsLeft).map(
      ({ limit, bound }) => ({
        ...child,
        limits: [...branch.limits, limit],
        bound: Math.max(bound, branch.bound),
      }),
    );
  }
}
