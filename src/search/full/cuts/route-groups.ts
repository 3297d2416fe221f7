// Groups of sites for rounding cuts that follow the attacks' routes. A route that is filtered just enough meets each
// barrier in use exactly once, which is what makes a cut tight.

import { FINEST_TOLERANCE } from "../../../domain/tolerances.js";
import { type QuotaTable, quotasOf } from "../../common/barriers/allocation.js";
import type { Random } from "../../common/random.js";
import type { FullContext } from "../context.js";
import { FULL } from "../parameters.js";
import type { FractionalSolution, RoundingCut } from "./separator.js";

export class RouteGroups {
  private readonly quotas: QuotaTable;
  private readonly toll: Float64Array;

  constructor(
    private readonly context: FullContext,
    private readonly point: FractionalSolution,
    private readonly random: Random,
  ) {
    this.quotas = quotasOf(point.allocation);
    this.toll = new Float64Array(context.instance.graph.nodeCount);
  }

  /** Ever larger groups: the sites in use on a route of one attack, then of others that use those sites, up to `most` in all. */
  draw(draws: number, most: number): number[][] {
    const { quotas, random, toll } = this;
    const all = [...quotas.keys()];
    const groups: number[][] = [];
    for (const first of Array.from({ length: draws }, () => random.below(all.length))) {
      const group = new Set<number>();
      const waiting = new Set(all);
      for (let next = [first]; next.length > 0 && all.length - waiting.size < most; ) {
        const attack = next[random.below(next.length)];
        waiting.delete(attack);
        for (const [node, rate] of quotas[attack])
          toll[node] = rate * (group.has(node) ? 1 : 1 + FULL.routeGroups.nudge * (1 + random.next()));
        const ends = this.endsOf(attack);
        for (const node of this.weakestRoute(attack, ends[ends.length > 1 ? random.below(ends.length) : 0]))
          if (toll[node] > 0) group.add(node);
        for (const node of quotas[attack].keys()) toll[node] = 0;
        const sites = [...group].sort((a, b) => a - b);
        groups.push(sites);
        next = [...waiting].filter((other) => sites.some((node) => quotas[other].has(node)));
      }
    }
    return groups;
  }

  /**
   * Widens a cut's group by the empty sites along a route of each of its attacks. Otherwise the relaxation dodges the
   * cut by moving its fraction to the next site along. An empty site takes nothing from the cut's violation.
   */
  widen(cut: RoundingCut): RoundingCut {
    const { quotas, toll, point } = this;
    const { instance } = this.context;
    const isEmpty = (node: number): boolean =>
      instance.sites[node].running === 0 && !point.counts.get(node)?.some((count) => count > FINEST_TOLERANCE);
    const sites = new Set(cut.sites);
    for (const attack of cut.attacks) {
      const { rate } = instance.attacks[attack];
      // Routes that merge leave the relaxation fewer ways around.
      toll.fill((FULL.routeGroups.nudge * rate) / toll.length);
      for (const [node, quota] of quotas[attack]) toll[node] = quota;
      for (const node of sites) toll[node] = 0;
      const route = this.weakestRoute(
        attack,
        this.endsOf(attack).findLast((end, at) => at === 0 || sites.has(end)) as number,
      );
      toll.fill(0);
      for (const node of route) if (instance.sites[node].offers.length > 0 && isEmpty(node)) sites.add(node);
    }
    return { ...cut, sites: [...sites] };
  }

  /** The attack's own target, and then the full links that it loads. */
  private endsOf(attack: number): number[] {
    return this.context.instance.attacks[attack].targets.filter((end, at) => at === 0 || this.quotas[attack].has(end));
  }

  private weakestRoute(attack: number, end: number): number[] {
    const { sources, arcs } = this.context.instance.attacks[attack];
    return this.context.routes.find({ sources, targets: [end], arcs }, this.toll).route;
  }
}
