import { SUM_ERROR } from "../../domain/tolerances.js";
import { placementsAt } from "../../formulate/sites.js";
import type { Incumbent } from "../common/incumbent.js";
import { roundedMix } from "../common/sites/filter-mixes.js";
import type { StandingContext } from "./context.js";
import type { Separation } from "./cuts/separation.js";
import { type Counts, costOfCounts, type Supply, supplyOf } from "./problem.js";

/** Turns choices of filters into plans. */
export class Plans {
  /** Of the best plan that this thread has heard of. */
  best?: Supply;

  constructor(
    private readonly context: StandingContext,
    private readonly separation: Separation,
    readonly incumbent: Incumbent,
  ) {}

  /** Deals every case, and offers the filters if they hold. If they do not, the pool gains cuts. */
  try(counts: Counts): void {
    const { problem } = this.context;
    const supply = supplyOf(problem, counts);
    const routesHold = this.separation.routesHold(supply);
    const fit = [...counts].every(([node, mix]) => roundedMix(problem.instance.sites[node], mix));
    if (this.separation.incidentsHold(supply) === "holds" && routesHold && fit) this.offer(counts);
  }

  /** Every case must have just been dealt. */
  offer(counts: Counts): void {
    const { incumbent } = this;
    const { problem, incidents } = this.context;
    const cost = costOfCounts(problem, counts);
    if (cost >= incumbent.cost * (1 - SUM_ERROR)) return;
    const supply = supplyOf(problem, counts);
    const dealt = incidents.map((incident) => incident.asPlan(supply));
    const added = [...counts].flatMap(([node, mix]) => placementsAt(problem.instance, node, mix));
    const [quotas, cases] = [dealt.flatMap((each) => each.quotas), dealt.flatMap((each) => each.cases)];
    this.best = supply;
    incumbent.accept({ added, quotas, cases, leak: 0 }, cost);
  }
}
