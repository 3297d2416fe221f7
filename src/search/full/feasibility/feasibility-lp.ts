import { isSharing } from "../../../domain/instance.js";
import { FINEST_TOLERANCE, LP_TOLERANCE } from "../../../domain/tolerances.js";
import { LinearModel, type Row, type Variable } from "../../../solver/linear-model.js";
import type { Session } from "../../../solver/solver.js";
import type { Allocation, Barrier } from "../../common/barriers/allocation.js";
import { type FullContext, inOrderOfKind } from "../context.js";
import { type FullSites, PlainFullSites, SharedFullSites } from "./full-sites.js";

/** A shortfall below this many Mbps is the solver's rounding. */
const NEGLIGIBLE = 1e-5;

/** With time sharing, a count that is off by the solver's usual tolerance can stop more than a kilobit. */
export const COUNT_TOLERANCE = 1e-9;

/** The least that must go unfiltered, with the attacks and the full sites that prove it. */
export type Overflow = { fits: false; shortfall: number; attacks: number[]; sites: number[] };
/** `mixes`, by node, are given where they could not be found from the allocation. */
export type Feasibility = { fits: true; allocation: Allocation; mixes?: Map<number, number[]> } | Overflow;

/** A way to fill the sites, which need not stop all of each attack. `least` says that none leaves less unfiltered. */
export interface Filling {
  allocation: Allocation;
  least: boolean;
}

/**
 * Decides whether attacks fit when every site is filled with filters, whatever the cost. Whole numbers then play no
 * part, so this is a linear program: leave as little as possible unfiltered. Barriers join it as they become useful.
 * With time sharing it also chooses the filters, in fractions, so that only its "no" is a proof.
 */
export class FeasibilityLp {
  /** What the last call of `fit` ended with. */
  filling: Filling;
  readonly model = new LinearModel();
  readonly session: Session;
  private readonly attackRows = new Map<number, Row>();
  readonly sites: FullSites;
  /** Of the last solve. */
  values: Float64Array = new Float64Array(0);
  private readonly layers = new Map<string, { attack: number; barrier: Barrier; rate: Variable }>();

  constructor(
    private readonly context: FullContext,
    start: Allocation,
  ) {
    this.filling = { allocation: start, least: false };
    this.session = context.solver.open(this.model);
    const { instance, minCuts } = context;
    this.sites = isSharing(instance)
      ? new SharedFullSites(this.model, instance, minCuts)
      : new PlainFullSites(this.model, context);
    for (const attack of context.activeAttacks) {
      this.attackRows.set(attack, this.model.exactly([[this.model.addVariable({ cost: 1 }), 1]], 0));
      for (const { barrier } of start[attack]) this.addBarrier(attack, barrier);
    }
  }

  fit(attacks: number[]): Feasibility {
    return this.fitWhile(attacks, () => true) as Feasibility;
  }

  /** Like `fit`, but gives up after any round in which `goOn` says no. */
  fitWhile(attacks: number[], goOn: () => boolean): Feasibility | undefined {
    const { instance, minCuts } = this.context;
    const chosen = new Set(attacks);
    for (const [attack, row] of this.attackRows) {
      const rate = chosen.has(attack) ? instance.attacks[attack].rate : 0;
      if (rate !== this.model.constraints[row].upper) this.session.setRowBounds(row, rate, rate);
    }
    const tolerance = instance.kinds && COUNT_TOLERANCE;
    for (;;) {
      const { values, duals, objective } = this.session.solve({ relaxed: true, tolerance });
      if (!values || !duals) throw new Error("The solver could not tell whether the attacks fit.");
      this.values = values;
      this.filling = { allocation: this.allocationIn(values), least: objective <= NEGLIGIBLE };
      if (this.filling.least) return { fits: true, allocation: this.filling.allocation };

      const full = this.sites.takePrices(duals);
      const pressed = attacks.filter((attack) => duals[this.attackRows.get(attack) as Row] > LP_TOLERANCE);
      const known = this.layers.size;
      for (const attack of inOrderOfKind(instance, pressed)) {
        this.sites.setPricesFor(attack);
        const { source, target } = instance.attacks[attack];
        const { nodes } = minCuts.find(source, target, duals[this.attackRows.get(attack) as Row] - LP_TOLERANCE);
        if (nodes) this.addBarrier(attack, nodes);
      }
      if (this.layers.size > known) {
        if (goOn()) continue;
        return undefined;
      }
      this.filling.least = true;
      return { fits: false, shortfall: objective, attacks: pressed, sites: full.sort((a, b) => a - b) };
    }
  }

  dispose(): void {
    this.session.dispose();
  }

  private addBarrier(attack: number, barrier: Barrier): void {
    const key = `${attack}:${barrier}`;
    if (this.layers.has(key)) return;
    const rate = this.model.addVariable();
    this.layers.set(key, { attack, barrier, rate });
    this.model.addTerm(this.attackRows.get(attack) as Row, [rate, 1]);
    for (const node of barrier) this.model.addTerm(this.sites.loadRow(node, attack), [rate, 1]);
  }

  private allocationIn(values: Float64Array): Allocation {
    const allocation: Allocation = this.context.instance.attacks.map(() => []);
    for (const { attack, barrier, rate } of this.layers.values()) {
      if (values[rate] > FINEST_TOLERANCE) allocation[attack].push({ barrier, rate: values[rate] });
    }
    return allocation;
  }
}
