import { type Instance, linkAt } from "../../domain/instance.js";
import { KILOBIT } from "../../domain/tolerances.js";
import type { Counts } from "../../formulate/sites.js";
import { type Supply, supplyOf } from "../common/barriers/deal.js";
import type { Incumbent } from "../common/incumbent.js";
import { fitsSite } from "../common/sites/filter-mixes.js";
import type { StandingContext } from "./context.js";
import type { Separation } from "./cuts/separation.js";

/** Overloads are rounded to a kilobit, or to this many digits of the demand where that is finer. */
const OVERLOAD_DIGITS = 5;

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
    const { instance } = this.context;
    const supply = supplyOf(instance, counts);
    const routesHold = this.separation.routesHold(supply);
    const fit = [...counts].every(([node, mix]) => fitsSite(instance.sites[node], mix));
    if (this.separation.incidentsHold(supply) === "holds" && routesHold && fit) this.offer(counts);
  }

  /** Every case must have just been dealt. */
  offer(counts: Counts): void {
    const { instance, incidents } = this.context;
    this.incumbent.offer(counts, () => {
      const supply = supplyOf(instance, counts);
      const dealt = incidents.map((incident) => incident.asPlan(supply));
      this.best = supply;
      return { quotas: dealt.flatMap((each) => each.quotas), cases: dealt.flatMap((each) => each.cases) };
    });
  }
}

/** The solver's counts in whole filters. An overload is rounded up, clear of the slack that cuts allow. */
export function wholeCounts(instance: Instance, counts: Counts): Counts {
  const steps = Math.max(1 / KILOBIT, 10 ** (OVERLOAD_DIGITS - Math.floor(Math.log10(instance.demand))));
  const whole = [...counts].map(([node, mix]): [number, number[]] => [
    node,
    mix.map((count) =>
      Math.max(0, linkAt(instance, node) ? Math.ceil(count * steps - 0.1) / steps : Math.round(count)),
    ),
  ]);
  return new Map(whole.filter(([, mix]) => mix.some((count) => count > 0)));
}
