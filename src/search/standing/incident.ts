import { type IndexedThreat, type Instance, lossOfSlot, NO_LOSS } from "../../domain/instance.js";
import type { PlanCase, Quota } from "../../domain/plan.js";
import { allocationOf, type Deal, dealFits, quotasOfDeal, type Supply } from "../common/barriers/deal.js";
import { Dealer, type DealingTools, type QuotaLimit, quotasAbove } from "../common/barriers/dealer.js";
import { STANDING } from "./parameters.js";

/** An incident, or the scenario's own attacks, with the last deal that stopped it in each of its cases. */
export class IncidentDeals {
  readonly dealer: Dealer;
  /** The losses after which a deal fell short lately, each with how often it has held since. */
  readonly suspects = new Map<number, number>();
  private readonly deals = new Map<number, Deal>();
  private readonly named = new WeakMap<Deal, Quota[]>();
  readonly threat: IndexedThreat;

  constructor(
    private readonly instance: Instance,
    readonly index: number,
    tools: DealingTools,
  ) {
    this.threat = instance.threats[index];
    this.dealer = new Dealer(instance, this.threat.attacks, tools);
  }

  /** Nothing lost, and then each loss that touches the intact deal. Deal the first before asking for the others. */
  *losses(): Generator<number> {
    yield NO_LOSS;
    const { instance } = this;
    const slots = instance.losses.length > 0 ? [...(this.deals.get(NO_LOSS)?.loads.keys() ?? [])] : [];
    yield* new Set(slots.map((slot) => lossOfSlot(instance, slot)).filter((loss) => loss !== NO_LOSS));
  }

  holds(supply: Supply, loss: number, most?: QuotaLimit): boolean {
    const deal = this.deals.get(loss);
    if (deal?.short.size !== 0 || !dealFits(this.instance, deal, supply, loss)) return false;
    const { attacks } = this.threat;
    return !most || quotasAbove(attacks, allocationOf(this.instance, attacks, deal), most).length === 0;
  }

  noteTrial(loss: number, held: boolean): void {
    const times = held ? (this.suspects.get(loss) ?? Infinity) + 1 : 0;
    if (times < STANDING.incident.trialsToClear) this.suspects.set(loss, times);
    else this.suspects.delete(loss);
  }

  keep(loss: number, deal: Deal): void {
    this.deals.set(loss, deal);
  }

  /** Every case must hold. */
  asPlan(supply: Supply): { quotas: Quota[]; cases: PlanCase[] } {
    const { instance, threat } = this;
    const holdsFilters = (node: number): boolean =>
      supply.subarray(node * instance.pools, (node + 1) * instance.pools).some((capacity) => capacity > 0);
    const [intact, ...others] = [...this.losses()].map((loss) => ({
      ...(threat.id !== undefined && { threat: threat.id }),
      ...(loss !== NO_LOSS && {
        lost: instance.losses[loss].filter(holdsFilters).map((node) => instance.scenario.nodes[node].id),
      }),
      quotas: this.quotasOf(this.deals.get(loss) as Deal),
    }));
    return threat.id === undefined
      ? { quotas: intact.quotas, cases: others }
      : { quotas: [], cases: [intact, ...others] };
  }

  private quotasOf(deal: Deal): Quota[] {
    const quotas = this.named.get(deal) ?? quotasOfDeal(this.instance, this.threat.attacks, deal);
    this.named.set(deal, quotas);
    return quotas;
  }
}
