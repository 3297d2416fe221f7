import { type Instance, linkAt } from "../../../domain/instance.js";
import { FINEST_TOLERANCE, KILOBIT, LOAD_SLACK, MIP_TOLERANCE } from "../../../domain/tolerances.js";
import type { QuotaModel } from "../../../formulate/quotas.js";
import type { Counts } from "../../../formulate/sites.js";
import type { Session, SolveResult } from "../../../solver/solver.js";
import { loadsOf, type QuotaTable } from "../../common/barriers/allocation.js";
import { fitsSite, mixOf } from "../../common/sites/filter-mixes.js";
import { commonStep } from "../../common/sites/prices.js";
import { loadsByKind } from "../../common/sites/time-share.js";
import type { FullContext } from "../context.js";
import { offerPlan, offerQuotas } from "../plans.js";

/** Well within the 1 kbit/s to which quotas hold, and well above the solver's tolerance for rows. */
const QUOTA_SLACK = 1e-5;
/** An attack that is itself near that slack may be short by only this share. */
const TINY_ATTACK_SLACK = 1e-3;

type ShortRoute = { attack: number; route: number[]; total: number };

/** Branch and bound on a model of quotas, to which it adds any route that a solution leaves short. */
export class RowGeneration {
  private branchNodes = 0;
  private readonly session: Session;
  private readonly toll: Float64Array;
  private readonly covered = new Set<string>();
  private tolerance: number;

  constructor(
    private readonly context: FullContext,
    private readonly quotas: QuotaModel,
    /** Whether the model already accounts for every route. */
    private readonly complete: boolean,
  ) {
    this.session = context.solver.open(quotas.model);
    this.toll = new Float64Array(context.instance.graph.nodeCount);
    this.tolerance = toleranceFor(context.instance);
  }

  /** Returns whether the route is new to the model. */
  cover(attack: number, route: number[]): boolean {
    const key = `${attack}:${route}`;
    if (this.complete || this.covered.has(key)) return false;
    this.covered.add(key);
    this.quotas.coverRoute(attack, route);
    return true;
  }

  /** Adds routes until the relaxation leaves none short. Those rounds are far cheaper than whole-number ones. */
  coverRelaxation(): void {
    while (!this.context.incumbent.isOver()) {
      const { values, bound } = this.session.solve({ relaxed: true });
      if (!values) return;
      this.context.incumbent.prove(bound);
      if (!this.coverAll(this.shortRoutes(this.quotasIn(values)))) return;
    }
  }

  /** Solves and adds routes in turn, until the search is over or the solver can say no more. */
  run(): "finished" | "interrupted" {
    const { incumbent } = this.context;
    while (!incumbent.isOver()) {
      const short: ShortRoute[] = [];
      const result = this.solve(short);
      this.branchNodes += result.branchNodes;
      incumbent.count({ routeConstraints: this.quotas.routeCount, branchNodes: this.branchNodes });
      if (result.values) short.push(...this.consider(result.values));
      incumbent.prove(result.bound);
      if (result.status === "infeasible" || incumbent.isSettled()) return "finished";
      if (this.coverAll(short)) continue;
      if (result.status === "stopped") return "interrupted";
      // The solver's optimum leans on its tolerance for whole numbers.
      if (this.tolerance === FINEST_TOLERANCE) return "finished";
      this.tolerance = FINEST_TOLERANCE;
    }
    return "interrupted";
  }

  dispose(): void {
    this.session.dispose();
  }

  private solve(short: ShortRoute[]): SolveResult {
    const { incumbent, curves, sharing } = this.context;
    // Pricing a solution in the callback must not need the solver, which can be what sizes a site.
    if (!sharing) for (const node of this.quotas.counts.byNode.keys()) curves.mostAt(node);
    return this.session.solve({
      seconds: incumbent.channel.secondsLeft(),
      tolerance: this.tolerance,
      cutoff: incumbent.cutoff(),
      onSolution: (values) => short.push(...this.consider(values)),
      onProgress(bound) {
        incumbent.prove(bound);
        return incumbent.isOver();
      },
    });
  }

  private coverAll(routes: ShortRoute[]): boolean {
    return routes.filter(({ attack, route }) => this.cover(attack, route)).length > 0;
  }

  /** Offers the plan that a solution stands for, repaired if need be. Returns the routes that it left short. */
  private consider(values: Float64Array): ShortRoute[] {
    const { instance } = this.context;
    const quotas = this.quotasIn(values);
    const short = this.shortRoutes(quotas);
    const counts = short.length === 0 && this.asSolved(values, quotas);
    if (counts) offerPlan(this.context, counts, quotas);
    if (short.some(({ total }) => total === 0)) return short;
    const raised = quotas.map((rates) => new Map(rates));
    for (const { attack, total } of short) {
      for (const [node, rate] of quotas[attack])
        raised[attack].set(node, (rate * instance.attacks[attack].rate) / total);
    }
    offerQuotas(this.context, raised);
    return short;
  }

  /** The solver's own filters, if they still hold the quotas and fit their sites once rounded. */
  private asSolved(values: Float64Array, quotas: QuotaTable): Counts | undefined {
    const { instance, sharing } = this.context;
    const byKind = sharing && loadsByKind(sharing.instance.kinds, quotas);
    const counts: Counts = new Map();
    for (const [node, load] of loadsOf(quotas)) {
      const [site, isLink] = [instance.sites[node], linkAt(instance, node)];
      const overload = load > site.running + QUOTA_SLACK ? load - site.running : 0;
      const mix = this.quotas.counts.at(node).map((count) => (isLink ? overload : Math.round(values[count])));
      const capacity = site.running + mixOf(site, mix).capacity;
      if (capacity === 0 || load > capacity + QUOTA_SLACK || !fitsSite(site, mix)) return undefined;
      if (sharing && !isLink && !sharing.holds(node, mix, byKind?.get(node) ?? new Map())) return undefined;
      counts.set(node, mix);
    }
    return counts;
  }

  private quotasIn(values: Float64Array): QuotaTable {
    return this.quotas.quotas.map((variables, attack) => {
      const noise = LOAD_SLACK * Math.min(1, this.context.instance.attacks[attack].rate);
      const rates = new Map<number, number>();
      for (const [node, quota] of variables) if (values[quota] > noise) rates.set(node, values[quota]);
      return rates;
    });
  }

  private shortRoutes(quotas: QuotaTable): ShortRoute[] {
    const { instance, routes } = this.context;
    return instance.attacks.flatMap((own, attack) => {
      const { rate } = own;
      for (const [node, quota] of quotas[attack]) this.toll[node] = quota;
      const { total, route } = routes.find(own, this.toll);
      for (const node of quotas[attack].keys()) this.toll[node] = 0;
      return total < rate - Math.min(QUOTA_SLACK, TINY_ATTACK_SLACK * rate) ? [{ attack, route, total }] : [];
    });
  }
}

/** The sliver of a filter that the solver may overlook must be well below the finest difference between rates. */
function toleranceFor({ attacks, scenario, kinds }: Instance): number {
  const capacities = kinds ? [...new Set(kinds.stopped.flat())] : scenario.filters.map(({ capacity }) => capacity);
  const finest = commonStep([...capacities, ...attacks.map(({ rate }) => rate)]);
  const largest = capacities.reduce((most, capacity) => Math.max(most, capacity), KILOBIT);
  return Math.min(MIP_TOLERANCE, Math.max(10 * FINEST_TOLERANCE, (0.01 * finest) / largest));
}
