import type { ResponsePool } from "../attacker/response-pool.js";
import type { Case } from "../cases/case.js";
import { Rotation } from "../cases/rotation.js";
import type { TradeoffContext } from "../context.js";
import type { BranchConstraint } from "../funnels/envelope.js";
import type { RelaxedPoint } from "../master/relaxation.js";
import type { QuotaIndex, Quotas } from "../network/quota-index.js";
import { PARAMETERS } from "../parameters.js";
import { Separation, VIOLATION } from "./separation.js";

type Effort = typeof PARAMETERS.cuts.effort.thorough;
/** Where a branch is: the root, below splits of quotas only, or below a rounded count. */
export type Depth = keyof Effort["runs"];

/** Looks for cuts in each round: case by case, among responses for one target and then for all. */
export class CutSearch {
  /** By target's pool: the quotas and leak at which it last gave no cut. */
  private readonly barren = new Map<ResponsePool, string>();
  private readonly rotation: Rotation;

  constructor(private readonly context: TradeoffContext) {
    this.rotation = new Rotation(context.cases);
  }

  separate(point: RelaxedPoint, constraints: BranchConstraint[], depth: Depth): Separation {
    const separation = new Separation(this.context, point, constraints);
    this.rotation.round(point, point.leak + VIOLATION, (each) => {
      const before = separation.cuts.length;
      this.searchCase(separation, each, constraints, depth);
      return separation.cuts.length > before;
    });
    return separation;
  }

  private searchCase(
    separation: Separation,
    { targetPools, responsePool, quotaIndex, network }: Case,
    constraints: BranchConstraint[],
    depth: Depth,
  ): void {
    const { point } = separation;
    const { effort } = PARAMETERS.cuts;
    for (const pool of targetPools) {
      const state = `${fingerprintOf(quotaIndex, pool, point.quotas)} ${point.leak} ${constraints.length}`;
      if (this.barren.get(pool) === state) continue;
      if (this.search(separation, pool, effort.light, depth) === 0) this.barren.set(pool, state);
    }
    // With no leak to share, the targets have nothing to do with each other.
    if (targetPools.length > 0 && point.leak <= VIOLATION) return;
    // Losses are many, and each is much like the others.
    const isLight = targetPools.length > 0 || network.lost.length > 0;
    this.search(separation, responsePool, isLight ? effort.light : effort.thorough, depth);
  }

  /** Returns how many cuts it found. */
  private search(separation: Separation, pool: ResponsePool, effort: Effort, depth: Depth): number {
    const { point, cuts } = separation;
    const before = cuts.length;
    const binding = [...point.binding.keys()].map(({ response }) => response).filter((response) => pool.has(response));
    for (const response of new Set([...binding, ...pool.recent(effort.responses)])) {
      if (cuts.length - before < effort.mostCuts) separation.consider(response, pool);
    }
    for (let run = 0; run < effort.runs[depth] && cuts.length - before < effort.fewCuts; run++) {
      const beaten = separation.beaten.has(pool);
      const above = point.leak + VIOLATION;
      // Each run that fails to beat the point tries harder than the last.
      const tries = beaten ? effort.tries.beaten : effort.tries.perRun * (run + 1);
      for (const response of pool.generate(point.quotas, above, tries)) separation.consider(response, pool);
    }
    const worst = separation.beaten.get(pool);
    if (worst) pool.remember(worst.response);
    return cuts.length - before;
  }
}

function fingerprintOf({ owners }: QuotaIndex, { members }: ResponsePool, quotas: Quotas): string {
  const cells = members.flatMap((commodity) => [...owners[commodity].cells.values()]);
  const held = cells.filter((cell) => quotas[cell] > 0);
  return `${held} ${held.map((cell) => quotas[cell].toFixed(6))}`;
}
