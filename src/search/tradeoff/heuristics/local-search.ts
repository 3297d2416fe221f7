import { MIP_TOLERANCE } from "../../../domain/tolerances.js";
import { violatedResponses } from "../attacker/exact-response.js";
import type { ResponsePool } from "../attacker/response-pool.js";
import { Rotation } from "../cases/rotation.js";
import { cellQuotasOf } from "../cases/trials.js";
import type { Steps, TradeoffContext } from "../context.js";
import { VIOLATION } from "../cuts/separation.js";
import { sumOfPlanes } from "../funnels/envelope.js";
import { type AttackerResponse, type Funnel, leakOf, type Piece } from "../funnels/funnel.js";
import { type CountRange, LeakRelaxation, type RelaxedPoint } from "../master/relaxation.js";
import { type Quotas, sumOver } from "../network/quota-index.js";
import type { Objective } from "../objective.js";
import { PARAMETERS } from "../parameters.js";

/** The weight of cost where only the leak counts, relative to the leak that it buys. */
const SLIGHT_PRICE = 1e-4;
/** Relative. Two roundings that are this close are a tie. */
const ROUNDING_TIE = 1e-5;

/**
 * Local search for plans. Holding each funnel's cut where it is at some centre makes the leak convex, and never lower
 * than it is, so a linear programme finds the best plan of that shape. That plan is the next centre.
 */
export class LocalSearch {
  private readonly relaxation: LeakRelaxation;
  private readonly searchObjective: Objective;
  private readonly rotation: Rotation;
  /** Where each response that gave a cut came from. */
  private readonly pools = new WeakMap<AttackerResponse, ResponsePool>();
  private pieces = new WeakMap<Funnel, Piece>();
  private centre: Quotas = [];
  /** The value of its own best centre. A better plan of another shape must not cut short the climb from that one. */
  private least = Infinity;
  private work?: Steps;

  constructor(
    private readonly context: TradeoffContext,
    private readonly objective: Objective,
  ) {
    this.rotation = new Rotation(context.cases);
    // Where only the leak counts, a slight price keeps useless filters out.
    const offers = context.network.instance.sites.flatMap((site) => site.offers);
    const slight = SLIGHT_PRICE * offers.reduce((least, { capacity, price }) => Math.min(least, capacity / price), 1);
    this.searchObjective = { ...objective, costWeight: objective.costWeight || slight };
    this.relaxation = new LeakRelaxation(context.network, context.quotaIndex, this.searchObjective, context.solver);
  }

  /** Any better plan goes to the archive. `relaxed` is the tree's last solution. */
  step(relaxed: Quotas): void {
    this.work ??= this.from(this.startNear(relaxed));
    if (this.work.next().done) this.work = undefined;
  }

  dispose(): void {
    this.relaxation.dispose();
  }

  /**
   * The tree's quotas, or a mix of them with the best plan's. The tree spreads its own so thinly that no full link is
   * relieved, so they are scaled up. A start need not be a plan: it only chooses the linear piece of each funnel.
   */
  private startNear(relaxed: Quotas): Quotas {
    const { archive, quotaIndex, cases, random } = this.context;
    const { fromBest, replacing, adding } = PARAMETERS.localSearch;
    const factor = 1 + 3 * random.next() ** 2;
    const best = random.next() < fromBest ? archive.best(this.objective) : undefined;
    const known = best ? cellQuotasOf(cases, best.candidate) : [];
    if (!known.some((quota) => quota > 0)) return relaxed.map((quota) => quota * factor);
    const isReplaced = quotaIndex.owners.map(() => random.next() < replacing);
    return quotaIndex.ownerOf.map((owner, cell) => {
      const other = (relaxed[cell] ?? 0) * factor;
      return isReplaced[owner] ? other : Math.max(known[cell] ?? 0, random.next() < adding ? other : 0);
    });
  }

  private *from(start: Quotas): Steps {
    let point: RelaxedPoint | undefined;
    for (let centre = start, last = Infinity; ; last = point.objective, centre = point.quotas) {
      this.centre = centre;
      this.pieces = new WeakMap();
      this.relaxation.dropCuts();
      for (const { response } of point?.binding.keys() ?? [])
        this.addCut(this.pools.get(response) as ResponsePool, response, centre, -Infinity);
      const next: RelaxedPoint | undefined = yield* this.addCutsUntilMet(
        [],
        point ? last : PARAMETERS.localSearch.giveUp * Math.max(this.toBeat(), this.least),
      );
      if (!next) break;
      point = next;
      if (point.objective > last * (1 - PARAMETERS.localSearch.leastGain) || this.context.network.model === "arc-path")
        break;
    }
    if (!point) return;
    this.least = Math.min(this.least, point.objective);
    yield* this.finish(point);
  }

  private toBeat(): number {
    const best = this.context.archive.best(this.objective);
    return this.context.archive.valueOf(best, this.searchObjective) * (1 - MIP_TOLERANCE);
  }

  /** Makes the counts whole, then has the exact attacker prove the plan or answer it. */
  private *finish(start: RelaxedPoint): Steps {
    let limits: CountRange[] = [];
    for (
      let [point, tries]: [RelaxedPoint | undefined, number] = [start, 0];
      point && tries < PARAMETERS.localSearch.mostRoundings;
      tries++
    ) {
      if (point.objective >= this.toBeat()) return;
      if (this.relaxation.roundings(point).length > 0) limits = this.rounded(point, limits);
      else {
        const { pool, responses } = violatedResponses(this.context, point, this.context.secondsInAll() / 4);
        if (responses.length === 0 || !this.addCut(pool, responses[0], point.quotas, point.leak)) return;
      }
      point = yield* this.addCutsUntilMet(limits, this.toBeat());
      if (point || limits.length === 0) continue;
      limits = [];
      point = yield* this.addCutsUntilMet(limits, this.toBeat());
      tries += PARAMETERS.localSearch.mostRoundings / 4;
    }
  }

  /** Limits that make every count whole against the cuts so far. Each count goes to its better side. */
  private rounded(start: RelaxedPoint, before: CountRange[]): CountRange[] {
    const { relaxation, context } = this;
    const limits = [...before];
    for (
      let point: RelaxedPoint | undefined = start;
      point && limits.length < before.length + PARAMETERS.localSearch.mostRoundings;
    ) {
      const [last, sides]: [number, CountRange[]] = [point.objective, relaxation.roundings(point)];
      let best: { limit: CountRange; solved: RelaxedPoint } | undefined;
      // Rounding down often only moves the fraction to another site, so rounding up wins a tie.
      for (const limit of sides.sort((a, b) => b.lower - a.lower)) {
        if (best && best.solved.objective <= last * (1 + ROUNDING_TIE)) break;
        relaxation.moveTo([], [...limits, limit]);
        const solved = relaxation.solve(context.secondsLeft());
        if (typeof solved === "string") continue;
        if (solved.objective < (best?.solved.objective ?? Infinity) * (1 - ROUNDING_TIE)) best = { limit, solved };
      }
      if (best) limits.push(best.limit);
      point = best?.solved;
    }
    return limits;
  }

  /** Adds cuts until no quick response beats the point. Gives up once it is no better than `cutoff`. */
  private *addCutsUntilMet(limits: CountRange[], cutoff: number): Steps<RelaxedPoint | undefined> {
    this.relaxation.moveTo([], limits);
    for (let round = 0; ; round++) {
      yield;
      const point = this.relaxation.solve(this.context.secondsLeft());
      if (typeof point === "string" || point.objective > cutoff) return undefined;
      let added = 0;
      this.rotation.round(point, point.leak + VIOLATION, ({ responsePool }) => {
        const own = this.addCuts(responsePool, point);
        added += own;
        return own > 0;
      });
      if (added === 0 || round > PARAMETERS.localSearch.mostRounds) return point;
      if (round % 10 === 9) this.relaxation.dropIdleCuts();
    }
  }

  /** Returns how many one case gave. */
  private addCuts(pool: ResponsePool, { quotas, leak }: RelaxedPoint): number {
    let added = 0;
    for (const response of pool.recent(PARAMETERS.localSearch.responses))
      if (added < 6 && this.addCut(pool, response, quotas, leak)) added++;
    for (let run = 0; run < 2 && (run === 0 || added < 2); run++) {
      const [response] = pool.generate(quotas, leak + VIOLATION, added > 0 ? 4 : 12);
      if (response && this.addCut(pool, response, quotas, leak)) added++;
    }
    return added;
  }

  private addCut(pool: ResponsePool, response: AttackerResponse, quotas: Quotas, above: number): boolean {
    const pieces = response.map((funnel) => {
      const piece = this.pieces.get(funnel) ?? funnel.pieceAt(this.centre);
      this.pieces.set(funnel, piece);
      return { ...piece, height: piece.capacity - sumOver(piece.cells, quotas) };
    });
    const leaking = pieces.filter(({ height }) => height > -VIOLATION);
    if (leaking.reduce((sum, { height }) => sum + height, 0) <= above + VIOLATION) return false;
    if (leakOf(response, quotas) <= above + VIOLATION) return false;
    const planes = leaking.map(({ capacity, cells }) => ({
      constant: capacity,
      cells,
      weights: cells.map(() => 1),
      needs: [],
    }));
    this.relaxation.add({ ...sumOfPlanes(planes), response, planes, leaks: 1 });
    pool.remember(response);
    this.pools.set(response, pool);
    return true;
  }
}
