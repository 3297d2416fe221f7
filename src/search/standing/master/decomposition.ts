import { type Instance, linkAt, siteAgainst } from "../../../domain/instance.js";
import { FINEST_TOLERANCE, MIP_TOLERANCE } from "../../../domain/tolerances.js";
import type { Counts } from "../../../formulate/sites.js";
import { type Supply, supplyOf } from "../../common/barriers/deal.js";
import type { QuotaLimit } from "../../common/barriers/dealer.js";
import type { StandingContext } from "../context.js";
import { RoundedRoutes } from "../cuts/rounded-routes.js";
import type { Separation } from "../cuts/separation.js";
import { STANDING } from "../parameters.js";
import { type Plans, wholeCounts } from "../plans.js";
import { Master } from "./master.js";

/** `none` is a proof that no plan exists, and `stuck` that the solver can say no more. */
export type Progress = "open" | "done" | "none" | "stuck";

/** Raises the bound by Benders decomposition: the master chooses filters, and each case that they fail gives it a cut. */
export class Decomposition {
  /** Of the master's last solution. */
  point?: Supply;
  /** Of its last relaxation. */
  objective = 0;
  branchNodes = 0;
  readonly master: Master;
  private readonly routes: RoundedRoutes;
  private readonly work = { routes: 0, deals: 0 };
  private tolerance = MIP_TOLERANCE;

  constructor(
    private readonly context: StandingContext,
    private readonly separation: Separation,
    private readonly plans: Plans,
  ) {
    this.master = new Master(context);
    this.routes = new RoundedRoutes(context, separation);
  }

  /** Solves the relaxation, and cuts its solution off. The cheaper cuts are tried first. */
  cutRelaxation(): Progress {
    const { master, separation, context } = this;
    const result = master.solve({ relaxed: true, incremental: true });
    if (!result.values || !result.duals) return result.status === "infeasible" ? "none" : "stuck";
    this.plans.incumbent.prove(result.bound);
    this.objective = result.objective;
    master.dropIdle(result);
    const counts = master.countsOf(result.values);
    const point = supplyOf(context.instance, counts);
    this.point = point;
    const most = Math.ceil(
      Math.max(STANDING.decomposition.rowsARound.least, STANDING.decomposition.rowsARound.share * context.hosts.length),
    );
    let added = master.tighten(counts, most);
    const search = (kind: keyof typeof this.work, find: () => void): void => {
      if (context.secondsLeft() <= 0) return;
      const before = context.meter.work;
      find();
      added += master.tighten(counts, most);
      this.work[kind] += context.meter.work - before;
    };
    const deal = () => separation.incidentsHold(point, { most: quotaLimitOf(context.instance, counts) });
    if (added < most / 4) search("routes", () => this.routes.search(counts, STANDING.decomposition.steps.short));

    if (added < most / 4 || this.work.deals < this.work.routes) search("deals", deal);
    if (added < most / (context.incidents.length > 0 ? 16 : 4))
      search("routes", () => this.routes.search(counts, STANDING.decomposition.steps.any));
    return added > 0 ? "open" : "done";
  }

  /** Solves the master in whole numbers, and then tries each solution that it met. */
  branch(mostBranches: number): Progress {
    const { master, context, plans } = this;
    const { incumbent } = plans;
    const found: Counts[] = [];
    const result = master.solve({
      mostBranches,
      tolerance: this.tolerance,
      cutoff: incumbent.cutoff(),
      effort: "light",
      onSolution: (values) => found.push(wholeCounts(context.instance, master.countsOf(values))),
      onProgress(bound) {
        incumbent.prove(bound);
        return incumbent.isOver();
      },
    });
    this.branchNodes += result.branchNodes;
    incumbent.prove(result.bound);
    if (result.status === "infeasible") return incumbent.cost < Infinity ? "done" : "none";
    if (result.values) found.push(wholeCounts(context.instance, master.countsOf(result.values)));
    let added = 0;
    for (const counts of found.reverse()) {
      if (incumbent.isOver()) return "done";
      if (counts === found[0]) this.point = supplyOf(context.instance, counts);
      plans.try(counts);
      added += master.tighten(counts, Infinity, 0);
    }
    if (added > 0 || result.status === "stopped" || incumbent.isOver()) return "open";
    // The solver's optimum leans on its tolerance.
    if (this.tolerance === FINEST_TOLERANCE) return "stuck";
    this.tolerance = FINEST_TOLERANCE;
    return "open";
  }
}

/** No filter stops more of an attack than its rate, so a fraction of one is held to that fraction of the rate. */
function quotaLimitOf(instance: Instance, counts: Counts): QuotaLimit {
  return (node, { rate, usage }) => {
    if (linkAt(instance, node)) return Infinity;
    const { offers, running } = siteAgainst(instance, node, usage);
    const most = offers.reduce(
      (sum, { capacity }, offer) => sum + (counts.get(node)?.[offer] ?? 0) * Math.min(rate, capacity),
      running,
    );
    return most < rate ? most : Infinity;
  };
}
