import { FINEST_TOLERANCE, LP_TOLERANCE } from "../../domain/tolerances.js";
import { canFilter } from "../../formulate/sites.js";
import { LinearModel, type Row, type Variable } from "../../solver/linear-model.js";
import type { Session } from "../../solver/solver.js";
import type { Allocation, Barrier } from "./allocation.js";
import type { FullContext } from "./context.js";
import { LEAST_SITE_PRICE } from "./heuristics/greedy.js";

/** A shortfall below this many Mbps is the solver's rounding. */
const NEGLIGIBLE = 1e-5;

export type Feasibility =
  | { fits: true; allocation: Allocation }
  /** The least that must go unfiltered, with the attacks and the full sites that prove it. */
  | { fits: false; shortfall: number; attacks: number[]; sites: number[] };

/** A way to fill the sites, which need not stop all of each attack. `least` says that none leaves less unfiltered. */
export interface Filling {
  allocation: Allocation;
  least: boolean;
}

/**
 * Decides whether attacks fit when every site is filled with filters, whatever the cost. Whole numbers then play no
 * part, so this is a linear program: leave as little as possible unfiltered. Barriers join it as they become useful.
 */
export class FeasibilityLp {
  /** What the last call of `fit` ended with. */
  filling: Filling;
  private readonly model = new LinearModel();
  private readonly session: Session;
  private readonly attackRows = new Map<number, Row>();
  private readonly siteRows = new Map<number, Row>();
  private readonly layers = new Map<string, { attack: number; barrier: Barrier; rate: Variable }>();

  constructor(
    private readonly context: FullContext,
    start: Allocation,
  ) {
    this.filling = { allocation: start, least: false };
    this.session = context.solver.open(this.model);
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
    instance.sites.forEach((site, node) => {
      minCuts.setPrice(node, canFilter(site) ? LEAST_SITE_PRICE : Infinity);
    });
    for (;;) {
      const { values, duals, objective } = this.session.solve({ relaxed: true });
      if (!values || !duals) throw new Error("The solver could not tell whether the attacks fit.");
      this.filling = { allocation: this.allocationIn(values), least: objective <= NEGLIGIBLE };
      if (this.filling.least) return { fits: true, allocation: this.filling.allocation };

      for (const [node, row] of this.siteRows) minCuts.setPrice(node, Math.max(LEAST_SITE_PRICE, -duals[row]));
      const pressed = attacks.filter((attack) => duals[this.attackRows.get(attack) as Row] > LP_TOLERANCE);
      const known = this.layers.size;
      for (const attack of pressed) {
        const { source, target } = instance.attacks[attack];
        const { nodes } = minCuts.find(source, target, duals[this.attackRows.get(attack) as Row] - LP_TOLERANCE);
        if (nodes) this.addBarrier(attack, nodes);
      }
      if (this.layers.size > known) {
        if (goOn()) continue;
        return undefined;
      }
      this.filling.least = true;
      const sites = [...this.siteRows].filter(([, row]) => duals[row] < -LP_TOLERANCE).map(([node]) => node);
      return { fits: false, shortfall: objective, attacks: pressed, sites: sites.sort((a, b) => a - b) };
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
    for (const node of barrier) {
      const row = this.siteRows.get(node) ?? this.model.atMost([], this.context.curves.mostAt(node));
      this.siteRows.set(node, row);
      this.model.addTerm(row, [rate, 1]);
    }
  }

  private allocationIn(values: Float64Array): Allocation {
    const allocation: Allocation = this.context.instance.attacks.map(() => []);
    for (const { attack, barrier, rate } of this.layers.values()) {
      if (values[rate] > FINEST_TOLERANCE) allocation[attack].push({ barrier, rate: values[rate] });
    }
    return allocation;
  }
}
