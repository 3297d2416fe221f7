import { canFilter, type Instance, slotOf } from "../domain/instance.js";
import type { LinearModel, Row, Term, Variable } from "../solver/linear-model.js";
import { type FilterCounts, placeName } from "./sites.js";

/** Where one kind of traffic at one site enters the model. */
export interface Load {
  row: Row;
  /** Of one unit of rate in that row. */
  coefficient: number;
  /** The slots that can stop it. Where there are several, each has a variable for its part of the rate. */
  parts: { slot: number; variable?: Variable }[];
}

/** Holds the quotas of one case to the filters. Rows join when they are first asked for. */
export class CapacityRows {
  /** By slot, in units of its capacity. */
  readonly rows = new Map<number, Row>();
  private readonly loads = new Map<number[], Map<number, Load>>();

  /** Without `counts` no filters are bought. `suffix` ends the names of this case's rows. */
  constructor(
    private readonly model: LinearModel,
    private readonly instance: Instance,
    private readonly counts?: FilterCounts,
    private readonly suffix = "",
  ) {}

  /** `usage` is an attack's. Kinds of traffic are told apart by that list's identity. */
  loadAt(node: number, usage: number[]): Load {
    const byNode = this.loads.get(usage) ?? new Map<number, Load>();
    const load = byNode.get(node) ?? this.addLoad(node, usage);
    this.loads.set(usage, byNode.set(node, load));
    return load;
  }

  /** The capacity of a slot's added filters, times a factor. */
  capacityOf(node: number, slot: number, factor: number): Term[] {
    const counts = this.counts?.at(node);
    if (!counts) return [];
    return this.instance.sites[node].offers.flatMap(({ filter, capacity }, offer): Term[] =>
      slotOf(this.instance, node, filter) === slot && capacity > 0 ? [[counts[offer], factor * capacity]] : [],
    );
  }

  /** The slots of a site that have filters, or may be given some. Each now has its row. */
  join(node: number): number[] {
    const { pools, slots, scenario } = this.instance;
    const own = Array.from({ length: pools }, (_, pool) => node * pools + pool).filter((slot) =>
      canFilter(slots[slot]),
    );
    this.counts?.at(node);
    for (const slot of own.filter((each) => !this.rows.has(each))) {
      const type = pools > 1 && scenario.filters[slot % pools];
      const name = `capacity_${placeName(this.instance, node)}${type ? `_${type.id}` : ""}${this.suffix}`;
      // (1.2) A slot hands out no more than its filters can stop: Σₖ u[k]·q[v,k] ≤ Σₙ φₙ·x[v,n].
      this.rows.set(slot, this.model.atMost(this.capacityOf(node, slot, -1), slots[slot].running, name));
    }
    return own;
  }

  private addLoad(node: number, usage: number[]): Load {
    const { model, rows, instance } = this;
    const usageAt = (slot: number): number => usage[slot % instance.pools];
    const slots = this.join(node).filter((slot) => usageAt(slot) < Infinity);
    if (slots.length === 1)
      return { row: rows.get(slots[0]) as Row, coefficient: usageAt(slots[0]), parts: [{ slot: slots[0] }] };
    const name = `${placeName(instance, node)}_${model.constraints.length}`;
    const parts = slots.map((slot) => {
      const variable = model.addVariable({ name: `s_${name}_${instance.scenario.filters[slot % instance.pools].id}` });
      model.addTerm(rows.get(slot) as Row, [variable, usageAt(slot)]);
      return { slot, variable };
    });
    // Some type stops each quota: Σ over the attacks of kind j of q[v,k] ≤ Σₙ s[v,n,j].
    return {
      row: model.atMost(
        parts.map(({ variable }) => [variable, -1]),
        0,
        `load_${name}`,
      ),
      coefficient: 1,
      parts,
    };
  }
}
