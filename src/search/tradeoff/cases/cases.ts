import { hasCases } from "../../../domain/cases.js";
import { indexScenario, NO_LOSS } from "../../../domain/instance.js";
import type { TradeoffModel } from "../../../domain/plan.js";
import type { LeakProver } from "../../../domain/routing.js";
import type { Scenario } from "../../../domain/scenario.js";
import type { PlanJob } from "../../../domain/search.js";
import type { Random } from "../../common/random.js";
import type { WorkMeter } from "../../common/work-meter.js";
import { QuotaIndex, type Quotas } from "../network/quota-index.js";
import { scaledNetworksOf, withoutSites } from "../network/scaled-network.js";
import { PARAMETERS } from "../parameters.js";
import { Case, type ScaledThreat } from "./case.js";

export type Problem = Pick<PlanJob, "scenario" | "existing">;

/** Every case that a plan must hold in. Those of a loss are made when filters first stand there. */
export class Cases {
  /** The largest first. */
  readonly threats: ScaledThreat[];
  /** Those made so far. The first is the largest threat with nothing lost. */
  readonly all: Case[] = [];
  /** By threat, then by loss. */
  private readonly byThreat = new Map<ScaledThreat, Map<number, Case>>();

  constructor(
    readonly problem: Problem,
    model: TradeoffModel,
    proverFor: (threat: { scenario: Scenario }) => LeakProver,
    private readonly random: Random,
    private readonly meter: WorkMeter,
  ) {
    const { scenario, existing } = problem;
    let first: QuotaIndex | undefined;
    this.threats = scaledNetworksOf(indexScenario(scenario, existing), model).map((network) => {
      const quotaIndex = new QuotaIndex(network, first);
      first ??= quotaIndex;
      const takesAll = hasCases(scenario) && network.commodities.length === 1;
      return { network, quotaIndex, takesAll, prove: proverFor(network) };
    });
    for (const threat of this.threats) this.of(threat);
  }

  /** The threat after the loss that takes this node, or with nothing lost. */
  of(threat: ScaledThreat, node = -1): Case {
    const { losses, lossOf } = threat.network.instance;
    const loss = lossOf[node] ?? NO_LOSS;
    const own = this.byThreat.get(threat) ?? new Map<number, Case>();
    let found = own.get(loss);
    if (found) return found;
    const network = loss === NO_LOSS ? threat.network : withoutSites(threat.network, losses[loss]);
    const sharesCells = loss === NO_LOSS || threat.takesAll;
    const quotaIndex = sharesCells ? threat.quotaIndex : new QuotaIndex(network, threat.quotaIndex);
    found = new Case(threat, network, quotaIndex, this.all.length, this.random, this.meter);
    this.byThreat.set(threat, own.set(loss, found));
    this.all.push(found);
    return found;
  }

  /** Each threat with nothing lost, and after each loss that takes some of its quotas. */
  at(quotas: Quotas): Case[] {
    const found = new Set(this.threats.map((threat) => this.of(threat)));
    for (const threat of this.problem.scenario.survive ? this.threats : []) {
      const { ownCells, nodeOf } = threat.quotaIndex;
      for (const cell of ownCells) if (quotas[cell] > 0) found.add(this.of(threat, nodeOf[cell]));
    }
    return [...found];
  }

  /** Gives a case quotas of its own, if a quick routing leaks more than `leak` without. Returns whether it has them. */
  admit(each: Case, quotas: Quotas, leak: number): boolean {
    const { responsePool } = this.of(each.threat);
    each.hasQuotas ||= responsePool.leakWithout(each.network.lost, quotas, PARAMETERS.reroutings.quick) > leak;
    return each.hasQuotas;
  }
}
