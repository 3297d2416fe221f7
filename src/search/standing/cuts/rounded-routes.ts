import { linkAt, slotOf } from "../../../domain/instance.js";
import type { Counts } from "../../../formulate/sites.js";
import { Rounding } from "../../common/rounding.js";
import type { StandingContext } from "../context.js";
import { STANDING } from "../parameters.js";
import { leastThatMeets } from "./cut-pool.js";
import type { Separation } from "./separation.js";

/** Finds route cuts that fractions of filters break. A rounded one is a sum of tolls too, so shortest paths find it. */
export class RoundedRoutes {
  constructor(
    private readonly context: StandingContext,
    private readonly separation: Separation,
  ) {}

  /** Each hop counts for `step` of the rate. */
  search(counts: Counts, step: number): void {
    const { instance, hosts, toll, meter } = this.context;
    const { scenario, sites } = instance;
    const placed: { node: number; filter: number; count: number }[] = [];
    const links = new Map<number, number>();
    for (const node of hosts) {
      toll[node] = 0;
      if (linkAt(instance, node)) {
        links.set(node, counts.get(node)?.[0] ?? 0);
        continue;
      }
      sites[node].runningCounts?.forEach((count, filter) => void placed.push({ node, filter, count }));
      counts
        .get(node)
        ?.forEach(
          (count, offer) => void (count > 0 && placed.push({ node, filter: sites[node].offers[offer].filter, count })),
        );
    }
    const types = [...new Set(placed.map(({ filter }) => filter))];
    for (const lone of this.separation.loneAttacks) {
      if (this.context.secondsLeft() <= 0) return;
      const need = leastThatMeets(lone.attack.rate);
      const stopped = scenario.filters.map(({ capacity }, filter) =>
        Math.min(need, capacity / lone.attack.usage[slotOf(instance, 0, filter)]),
      );

      // A unit of 0 stands for the cut as it is.
      for (const unit of new Set([0, ...types.map((filter) => stopped[filter])])) {
        const rounding = unit > 0 ? new Rounding(need, unit) : undefined;
        const [weights, needed] = rounding
          ? [stopped.map((rate) => rounding.of(rate)), rounding.needed]
          : [stopped, need];
        for (const { node, filter, count } of placed) toll[node] += count * weights[filter];
        // A link's spare bandwidth belongs in the need, before rounding. Here it is only scaled, and the master rounds it properly.
        for (const node of lone.attack.targets) {
          const overload = links.get(node);
          if (overload !== undefined) toll[node] = (needed * (sites[node].running + overload)) / need;
        }
        this.separation.addRoutes(lone, step * needed, STANDING.roundedRoutes.nearlyMet * needed);
        for (const { node } of placed) toll[node] = 0;
        meter.add(placed.length / 100);
      }
    }
  }
}
