import { type Scope, WHOLE } from "../attacker/scopes.js";
import type { Case } from "../cases/case.js";
import { Rotation } from "../cases/rotation.js";
import type { TradeoffContext } from "../context.js";
import type { BranchConstraint } from "../funnels/envelope.js";
import type { RelaxedPoint } from "../master/relaxation.js";
import type { QuotaIndex, Quotas } from "../network/quota-index.js";
import { PARAMETERS } from "../parameters.js";
import { Separation, VIOLATION } from "./separation.js";

type Effort = typeof PARAMETERS.cuts.effort.whole;
/** Where a branch is: the root, below splits of quotas only, or below a rounded count. */
export type Depth = keyof Effort["runs"];

/** Looks for cuts in each round: case by case, in each target's scopes and then among responses for all targets. */
export class CutSearch {
  /** By scope: the quotas and leak at which it last gave no cut. */
  private readonly barren = new Map<Scope, string>();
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
    { scopes, responsePool, quotaIndex, network }: Case,
    constraints: BranchConstraint[],
    depth: Depth,
  ): void {
    const { point } = separation;
    const { effort } = PARAMETERS.cuts;
    // With no leak to share, the targets have nothing to do with each other.
    const leaks = point.leak > VIOLATION;
    for (const scope of leaks ? [...scopes.alone, ...scopes.sharing] : scopes.alone) {
      const state = `${fingerprintOf(quotaIndex, scope, point.quotas)} ${point.leaks.get(scope.part)} ${constraints.length}`;
      if (this.barren.get(scope) === state) continue;
      if (this.search(separation, scope, effort.scope, depth) === 0) this.barren.set(scope, state);
    }
    const whole = { pool: responsePool, part: WHOLE };
    // Losses are many, and each is much like the others.
    if (scopes.alone.length === 0 && network.lost.length === 0) this.search(separation, whole, effort.whole, depth);
    else if (leaks || scopes.alone.length === 0) this.search(separation, whole, effort.scope, depth);
  }

  /** Returns how many cuts it found. */
  private search(separation: Separation, scope: Pick<Scope, "pool" | "part">, effort: Effort, depth: Depth): number {
    const { point, cuts } = separation;
    const { pool, part } = scope;
    const before = cuts.length;
    const binding = [...point.binding.keys()].map(({ response }) => response).filter((response) => pool.has(response));
    for (const response of new Set([...binding, ...pool.recent(effort.responses)])) {
      if (cuts.length - before < effort.mostCuts) separation.consider(response, scope);
    }
    for (let run = 0; run < effort.runs[depth] && cuts.length - before < effort.fewCuts; run++) {
      const beaten = separation.beaten.has(pool);
      const above = (point.leaks.get(part) ?? 0) + VIOLATION;
      // Each run that fails to beat the point tries harder than the last.
      const tries = beaten ? effort.tries.beaten : effort.tries.perRun * (run + 1);
      for (const response of pool.generate(point.quotas, above, tries)) separation.consider(response, scope);
    }
    const worst = separation.beaten.get(pool);
    if (worst) pool.remember(worst.response);
    return cuts.length - before;
  }
}

function fingerprintOf({ owners }: QuotaIndex, { commodities }: Scope, quotas: Quotas): string {
  const cells = commodities.flatMap((commodity) => [...owners[commodity].cells.values()]);
  const held = cells.filter((cell) => quotas[cell] > 0);
  return `${held} ${held.map((cell) => quotas[cell].toFixed(6))}`;
}
