import { MIP_TOLERANCE } from "../../../domain/tolerances.js";
import type { Case } from "../cases/case.js";
import type { Steps, TradeoffContext } from "../context.js";
import { PARAMETERS } from "../parameters.js";
import type { DualPrices } from "./dual-prices.js";
import type { PricedGoal } from "./goal.js";
import type { Moves } from "./moves.js";
import type { CasePlan } from "./plan.js";
import { proposalsFor } from "./proposals.js";
import { CutsetRelaxation, type PricedPlan } from "./relaxation.js";

/** Takes every change of cutsets that lowers the relaxation. Losses are met by reserves, which is far quicker. */
export class Descent {
  relaxed?: PricedPlan;
  private relaxation?: CutsetRelaxation;
  private freshSize = 0;
  private failures = 0;

  constructor(
    private readonly context: TradeoffContext,
    private readonly goal: PricedGoal,
    private readonly moves: Moves,
  ) {}

  get hasEnded(): boolean {
    const binding = [...(this.relaxed?.prices.shares.keys() ?? [])];
    const commodities = binding.reduce((sum, { network }) => sum + network.commodities.length, 2);
    return !this.relaxed || this.failures >= PARAMETERS.descent.patience * commodities;
  }

  /** From the cutsets of the last goal's plan, or else from least cuts at list prices. */
  *start(listPrices: DualPrices): Steps {
    const { context } = this;
    const start = new Map<Case, CasePlan>();
    for (const threat of context.cases.threats) {
      const [intact, proposals] = [context.cases.of(threat), proposalsFor(context, threat)];
      for (const { usage } of threat.network.commodities.slice(proposals.latest.length)) {
        proposals.latest.push(proposals.first(proposals.latest.length, listPrices.of(intact, usage)));
        yield;
      }
      start.set(intact, { cutsets: proposals.latest, layers: new Map() });
    }
    yield* this.open(start);
  }

  /** One proposal. */
  *step(): Steps {
    const { moves } = this;
    const isBloated = (this.relaxation?.size ?? 0) > PARAMETERS.descent.growth * this.freshSize;
    if (this.relaxed && isBloated) yield* this.open(this.relaxed.cases);
    const { relaxation, relaxed } = this;
    if (!relaxation || !relaxed) return;
    const cutoff = relaxed.value * (1 - PARAMETERS.pricing.leastSaving) - MIP_TOLERANCE;
    const better = yield* moves.tryCutsets(relaxation, relaxed, moves.focusOf(relaxed), cutoff);
    this.relaxed = better ?? relaxed;
    this.failures = better ? 0 : this.failures + 1;
  }

  dispose(): void {
    this.relaxation?.dispose();
  }

  private *open(start: Map<Case, CasePlan>): Steps {
    this.dispose();
    this.relaxation = new CutsetRelaxation(this.context, this.goal, start, "reserves");
    this.relaxed = yield* this.relaxation.solve();
    this.freshSize = this.relaxation.size;
  }
}
