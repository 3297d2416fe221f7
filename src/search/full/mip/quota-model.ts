import type { Instance } from "../../../domain/instance.js";
import { addSite, canFilter, type SiteVariables } from "../../../formulate/sites.js";
import { LinearModel, type Term, type Variable } from "../../../solver/linear-model.js";

/** Below this share of a filter, an attack could hide in the solver's tolerance for whole numbers. */
const TINY_SHARE = 1e-3;

/** The paper's variables and its constraints (1.1) and (1.2). Each is made when it is first needed. */
export class QuotaModel {
  readonly model = new LinearModel();
  readonly sites = new Map<number, SiteVariables>();
  /** By attack, then by node. */
  readonly quotas: Map<number, Variable>[];
  routeCount = 0;
  private readonly demand: number;

  constructor(readonly instance: Instance) {
    this.quotas = instance.attacks.map(() => new Map());
    this.demand = instance.attacks.reduce((sum, { rate }) => sum + rate, 0);
  }

  site(node: number): SiteVariables {
    const site = this.sites.get(node) ?? addSite(this.model, this.instance, node, this.demand);
    this.sites.set(node, site);
    return site;
  }

  /** A node that can hold no filter has no quota. */
  quota(node: number, attack: number): Variable | undefined {
    const { sites, attacks, scenario } = this.instance;
    const known = this.quotas[attack].get(node);
    if (known !== undefined || !canFilter(sites[node])) return known;
    const { rate } = attacks[attack];
    const { counts, capacityRow } = this.site(node);
    const name = `${scenario.nodes[node].id}_${scenario.attacks[attack].id}`;
    const quota = this.model.addVariable({ upper: rate, name: `q_${name}` });
    this.quotas[attack].set(node, quota);
    this.model.addTerm(capacityRow, [quota, 1]);

    // q[v,k] ≤ Σₙ min(φₙ, ψₖ)·x[v,n]
    const { offers, running } = sites[node];
    if (offers.some(({ capacity }) => rate < TINY_SHARE * capacity)) {
      const filters = offers.map(({ capacity }, offer): Term => [counts[offer], -Math.min(capacity, rate)]);
      this.model.atMost([[quota, 1], ...filters], running, `tiny_${name}`);
    }
    return quota;
  }

  quotasOn(attack: number, route: number[], coefficient = 1): Term[] {
    const terms: Term[] = [];
    for (const node of route) {
      const quota = this.quota(node, attack);
      if (quota !== undefined) terms.push([quota, coefficient]);
    }
    return terms;
  }

  /** (1.3) The route filters all of the attack: Σ over its nodes of q[v,k] ≥ ψₖ. */
  coverRoute(attack: number, route: number[]): void {
    this.model.atLeast(this.quotasOn(attack, route), this.instance.attacks[attack].rate);
    this.routeCount++;
  }
}
