import { canFilter, type Instance, siteAgainst } from "../domain/instance.js";
import type { LinearModel, Term, Variable } from "../solver/linear-model.js";
import { CapacityRows } from "./capacity-rows.js";
import { FilterCounts, placeName } from "./sites.js";

/** Below this share of a filter, an attack could hide in the solver's tolerance for whole numbers. */
const TINY_SHARE = 1e-3;

/** The paper's quotas q[v,k] for attacks that come together. Each is made when it is first needed. */
export class QuotaModel {
  /** By attack, then by node. */
  readonly quotas: Map<number, Variable>[];
  routeCount = 0;
  private readonly capacity: CapacityRows;

  /** `suffix` ends the names of this case's variables and rows. */
  constructor(
    readonly model: LinearModel,
    private readonly instance: Instance,
    readonly counts = new FilterCounts(model, instance),
    private readonly attacks = instance.attacks,
    private readonly suffix = "",
  ) {
    this.quotas = attacks.map(() => new Map());
    this.capacity = new CapacityRows(model, instance, counts, suffix);
  }

  /** A node that can hold no filter has no quota. */
  quota(node: number, attack: number): Variable | undefined {
    const { model, instance } = this;
    const known = this.quotas[attack].get(node);
    if (known !== undefined || !canFilter(instance.sites[node])) return known;
    const { id, rate, usage } = this.attacks[attack];
    const { row, coefficient } = this.capacity.loadAt(node, usage);
    const name = `${placeName(instance, node)}_${id}${this.suffix}`;
    const quota = model.addVariable({ upper: rate, name: `q_${name}` });
    this.quotas[attack].set(node, quota);
    model.addTerm(row, [quota, coefficient]);

    // q[v,k] ≤ Σₙ min(φ[n,k], ψₖ)·x[v,n]
    const { offers, running } = siteAgainst(instance, node, usage);
    if (offers.some(({ capacity, divisible }) => !divisible && rate < TINY_SHARE * capacity)) {
      const filters = offers.map(
        ({ capacity }, offer): Term => [this.counts.at(node)[offer], -Math.min(capacity, rate)],
      );
      model.atMost([[quota, 1], ...filters.filter(([, each]) => each < 0)], running, `tiny_${name}`);
    }
    return quota;
  }

  quotasOn(attack: number, route: number[]): Term[] {
    return route.flatMap((node): Term[] => {
      const quota = this.quota(node, attack);
      return quota === undefined ? [] : [[quota, 1]];
    });
  }

  /** (1.3) The route filters all of the attack: Σ over its nodes of q[v,k] ≥ ψₖ. */
  coverRoute(attack: number, route: number[]): void {
    this.model.atLeast(this.quotasOn(attack, route), this.attacks[attack].rate);
    this.routeCount++;
  }
}
