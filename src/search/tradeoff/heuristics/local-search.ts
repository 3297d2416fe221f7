import { challenge } from "../attacker/exact-response.js";
import type { Workbench } from "../context.js";
import { sumOfPlanes } from "../cuts/envelope.js";
import { type Funnel, leakOf, type Piece, type Reply } from "../cuts/funnel.js";
import { VIOLATION } from "../cuts/separation.js";
import { type Limit, Relaxation, type Solved } from "../master/relaxation.js";
import type { Aim } from "../objective.js";
import { type Quotas, sumOver } from "../quota-index.js";
import { nearTheEnds } from "./starting-points.js";

const MOST_ROUNDS = 200;
const MOST_ROUNDINGS = 60;
const MOST_LIMITS = 60;
const REPLIES_A_ROUND = 60;
/** A start is given up once it is this many times the best plan: later centres seldom gain more. */
const HOPELESS = 1.1;

/** Work that pauses after each solve. */
type Steps<Result> = Generator<void, Result>;

/**
 * Local search for plans. Holding each funnel's cut where it is at some centre makes the leak convex, and never lower
 * than it is, so a linear programme finds the best plan of that shape. That plan is the next centre.
 */
export class Descent {
  private readonly relaxation: Relaxation;
  private readonly steering: Aim;
  private pieces = new WeakMap<Funnel, Piece>();
  private centre: Quotas = [];
  private work?: Steps<void>;

  constructor(
    private readonly bench: Workbench,
    private readonly aim: Aim,
    private readonly nextStart: () => Quotas,
  ) {
    // Where only the leak counts, a slight price keeps useless filters out.
    const offers = bench.arena.instance.sites.flatMap((site) => site.offers);
    const slight = 1e-4 * offers.reduce((least, { capacity, price }) => Math.min(least, capacity / price), 1);
    this.steering = { ...aim, costWeight: aim.costWeight || slight };
    const quotaCost = nearTheEnds(bench.arena, bench.slots, this.steering.costWeight);
    this.relaxation = new Relaxation(bench.arena, bench.slots, { ...this.steering, quotaCost }, bench.solver);
  }

  /** Any better plan goes to the archive. */
  step(): void {
    this.work ??= this.from(this.nextStart());
    if (this.work.next().done) this.work = undefined;
  }

  dispose(): void {
    this.relaxation.dispose();
  }

  private *from(start: Quotas): Steps<void> {
    let point: Solved | undefined;
    for (let centre = start, last = Infinity; ; last = point.objective, centre = point.quotas) {
      this.centre = centre;
      this.pieces = new WeakMap();
      this.relaxation.dropCuts();
      for (const { reply } of point?.binding.keys() ?? []) this.addCut(reply, centre, -Infinity);
      const next: Solved | undefined = yield* this.settle([], point ? last : HOPELESS * this.toBeat());
      if (!next) break;
      point = next;
      if (point.objective > last * (1 - 1e-3) || this.bench.arena.model === "arc-path") break;
    }
    if (point) yield* this.finish(point);
  }

  private toBeat(): number {
    const best = this.bench.archive.best(this.aim);
    return this.bench.archive.valueOf(best, this.steering) * (1 - 1e-6);
  }

  /** Makes the counts whole, then has the exact attacker prove the plan or answer it. */
  private *finish(start: Solved): Steps<void> {
    let limits: Limit[] = [];
    for (let [point, tries]: [Solved | undefined, number] = [start, 0]; point && tries < MOST_ROUNDINGS; tries++) {
      if (point.objective >= this.toBeat()) return;
      if (this.relaxation.roundings(point).length > 0) limits = this.rounded(point, limits);
      else {
        const [reply] = challenge(this.bench, point, this.bench.secondsInAll() / 4);
        if (!reply || !this.addCut(reply, point.quotas, point.leak)) return;
      }
      point = yield* this.settle(limits, this.toBeat());
      if (point || limits.length === 0) continue;
      limits = [];
      point = yield* this.settle(limits, this.toBeat());
      tries += MOST_ROUNDINGS / 4;
    }
  }

  /** Limits that make every count whole against the cuts so far. Each count goes to its better side. */
  private rounded(start: Solved, before: Limit[]): Limit[] {
    const { relaxation, bench } = this;
    const limits = [...before];
    for (let point: Solved | undefined = start; point && limits.length < before.length + MOST_LIMITS; ) {
      const [last, sides]: [number, Limit[]] = [point.objective, relaxation.roundings(point)];
      let best: { limit: Limit; solved: Solved } | undefined;
      // Rounding down often only moves the fraction to another site, so rounding up wins a tie.
      for (const limit of sides.sort((a, b) => b.lower - a.lower)) {
        if (best && best.solved.objective <= last * (1 + 1e-5)) break;
        relaxation.moveTo([], [...limits, limit]);
        const solved = relaxation.solve(bench.secondsLeft());
        if (typeof solved === "string") continue;
        if (solved.objective < (best?.solved.objective ?? Infinity) * (1 - 1e-5)) best = { limit, solved };
      }
      if (best) limits.push(best.limit);
      point = best?.solved;
    }
    return limits;
  }

  /** Adds cuts until no quick reply beats the point. Gives up once it is no better than `cutoff`. */
  private *settle(limits: Limit[], cutoff: number): Steps<Solved | undefined> {
    const { adversary } = this.bench;
    this.relaxation.moveTo([], limits);
    for (let round = 0; ; round++) {
      yield;
      const point = this.relaxation.solve(this.bench.secondsLeft());
      if (typeof point === "string" || point.objective > cutoff) return undefined;
      const { quotas, leak } = point;
      let added = 0;
      for (const reply of adversary.recent(REPLIES_A_ROUND)) if (added < 6 && this.addCut(reply, quotas, leak)) added++;
      for (let raid = 0; raid < 2 && (raid === 0 || added < 2); raid++) {
        const [reply] = adversary.raid(quotas, leak + VIOLATION, added > 0 ? 4 : 12);
        if (reply && this.addCut(reply, quotas, leak)) added++;
      }
      if (added === 0 || round > MOST_ROUNDS) return point;
      if (round % 10 === 9) this.relaxation.dropIdleCuts();
    }
  }

  private addCut(reply: Reply, quotas: Quotas, above: number): boolean {
    const pieces = reply.map((funnel) => {
      const piece = this.pieces.get(funnel) ?? funnel.pieceAt(this.centre);
      this.pieces.set(funnel, piece);
      return { ...piece, height: piece.capacity - sumOver(piece.slots, quotas) };
    });
    const leaking = pieces.filter(({ height }) => height > -VIOLATION);
    if (leaking.reduce((sum, { height }) => sum + height, 0) <= above + VIOLATION) return false;
    if (leakOf(reply, quotas) <= above + VIOLATION) return false;
    const planes = leaking.map(({ capacity, slots }) => ({
      constant: capacity,
      slots,
      weights: slots.map(() => 1),
      needs: [],
    }));
    this.relaxation.add({ ...sumOfPlanes(planes), reply });
    this.bench.adversary.remember(reply);
    return true;
  }
}
