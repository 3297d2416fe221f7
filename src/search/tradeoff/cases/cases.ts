import { hasCases, isOpen, lossesAmong, scenarioOfThreat, threatsOf, withEntryNodes } from "../../../domain/cases.js";
import { type Instance, indexScenario } from "../../../domain/instance.js";
import type { TradeoffModel } from "../../../domain/plan.js";
import type { LeakProver } from "../../../domain/routing.js";
import type { PlanJob } from "../../../domain/search.js";
import type { Random } from "../../common/random.js";
import type { WorkMeter } from "../../common/work-meter.js";
import type { DefenderPoint } from "../master/defender-model.js";
import { QuotaIndex, type Quotas } from "../quota-index.js";
import { type Scale, scaleOf } from "../scale.js";
import { type ScaledNetwork, scaledNetworkOf, withoutSites } from "../scaled-network.js";
import { Case, type ScaledThreat } from "./case.js";

export type Problem = Pick<PlanJob, "scenario" | "existing">;

/** Reroutings in the test of whether a case needs quotas of its own. */
const TRIES = 2;

/** Every case that a plan must hold in. Those of a loss are made when filters first stand there. */
export class Cases {
  /** The largest first. */
  readonly threats: ScaledThreat[];
  /** Those made so far. The first is the largest threat with nothing lost. */
  readonly all: Case[] = [];
  /** Whether there is one case, in which a site's filters add up to one capacity. */
  readonly isSingle: boolean;
  /** For the sites, their prices and the units. Beyond a single case its capacities only limit the counts. */
  readonly network: ScaledNetwork;
  /** By node: the sites that are lost with it. Empty unless the plan must survive. */
  readonly losses = new Map<number, number[]>();
  private readonly byThreat = new Map<ScaledThreat, Map<number[] | undefined, Case>>();

  constructor(
    readonly problem: Problem,
    model: TradeoffModel,
    proverFor: (instance: Instance) => LeakProver,
    private readonly random: Random,
    private readonly meter: WorkMeter,
  ) {
    const { scenario, existing } = problem;
    const sending = threatsOf(scenario).filter((each) =>
      (isOpen(each) ? [each] : each.attacks).some(({ rate }) => rate),
    );
    const threats = sending.length > 0 ? sending : [{ id: undefined, attacks: scenario.attacks }];
    const instances = threats.map((threat) =>
      indexScenario(withEntryNodes(scenarioOfThreat(scenario, threat)), existing),
    );
    const scale = scaleOf(instances);
    let first: QuotaIndex | undefined;
    this.threats = threats
      .map((threat, at) => ({ threat, instance: instances[at], network: scaledNetworkOf(instances[at], model, scale) }))
      .sort((a, b) => b.network.totalRate - a.network.totalRate)
      .map(({ threat, instance, network }) => {
        const quotaIndex = new QuotaIndex(network, first);
        first ??= quotaIndex;
        const takesAll = hasCases(scenario) && network.commodities.length === 1;
        return { id: threat.id, isOpen: isOpen(threat), network, quotaIndex, takesAll, prove: proverFor(instance) };
      });
    for (const threat of this.threats) this.of(threat);
    const [{ network }] = this.threats;
    this.isSingle = threats.length === 1 && !scenario.survive && !network.sharesTime;
    this.network = this.isSingle ? network : forAllThreats(network, scale);
    const indexes = new Map(scenario.survive ? scenario.nodes.map(({ id }, node) => [id, node]) : []);
    for (const ids of lossesAmong(scenario, () => true)) {
      const loss = ids.map((id) => indexes.get(id) as number);
      for (const node of loss) this.losses.set(node, loss);
    }
  }

  /** The threat after the loss that takes this node, or with nothing lost. */
  of(threat: ScaledThreat, node = -1): Case {
    const loss = this.losses.get(node);
    const own = this.byThreat.get(threat) ?? new Map<number[] | undefined, Case>();
    let found = own.get(loss);
    if (found) return found;
    const network = loss ? withoutSites(threat.network, loss) : threat.network;
    const quotaIndex = loss && !threat.takesAll ? new QuotaIndex(network, threat.quotaIndex) : threat.quotaIndex;
    found = new Case(threat, network, quotaIndex, this.all.length, this.random, this.meter);
    this.byThreat.set(threat, own.set(loss, found));
    this.all.push(found);
    return found;
  }

  /** Each threat with nothing lost, and after each loss that takes some of what the point gives it. */
  at({ quotas }: Pick<DefenderPoint, "quotas">): Case[] {
    const found = new Set(this.threats.map((threat) => this.of(threat)));
    for (const threat of this.losses.size > 0 ? this.threats : []) {
      for (const { slots } of threat.quotaIndex.owners) {
        for (const [node, slot] of slots) if (quotas[slot] > 0) found.add(this.of(threat, node));
      }
    }
    return [...found];
  }

  /** Gives a case quotas of its own, if a quick search shows that it leaks more than `leak` without. Returns whether it has them. */
  admit(candidate: Case, quotas: Quotas, leak: number): boolean {
    const { responsePool } = this.of(candidate.threat);
    candidate.isDealt ||= responsePool.leakWithout(candidate.network.lost, quotas, TRIES) > leak;
    return candidate.isDealt;
  }
}

/** The largest threat's network. No site needs more filters than would stop that much of the traffic that they stop worst. */
function forAllThreats(largest: ScaledNetwork, { leastStopped, rateUnit }: Scale): ScaledNetwork {
  const { instance, demand } = largest;
  const sites = instance.sites.map((site) => ({
    ...site,
    offers: site.offers.map((offer) => ({
      ...offer,
      capacity: Math.min(demand, leastStopped[offer.filter] / rateUnit),
    })),
  }));
  return { ...largest, instance: { ...instance, sites } };
}
