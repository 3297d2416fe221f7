// A plan that adds nothing, where the filters that already run are enough.
import { type Instance, runningFor } from "../../../domain/instance.js";
import { LOAD_SLACK, SUM_ERROR } from "../../../domain/tolerances.js";
import { reversed } from "../../../graph/hops.js";
import { RouteFinder } from "../../../graph/shortest-route.js";
import { type Allocation, type Protection, type QuotaTable, quotasOf } from "../../common/barriers/allocation.js";
import { CostCurves } from "../../common/sites/cost-curve.js";
import { type FullContext, protectionFor } from "../context.js";
import { type GreedyResult, greedyAllocation } from "../heuristics/greedy.js";
import { FeasibilityLp } from "./feasibility-lp.js";

/** In Mbps. An attack may be short by this much: a saved plan that fits exactly does so only to the solver's noise. */
const EXACT_FIT_SLACK = 100 * LOAD_SLACK;
/** An attack that is itself near that slack may be short by only this share. */
const TINY_ATTACK_SLACK = 1e-3;

/** Undefined if the running filters are not enough, or if the time runs out. */
export function withRunningFilters(context: FullContext, greedy: GreedyResult): Protection | undefined {
  if (context.instance.sites.every(({ running }) => running === 0)) return undefined;
  const first = greedy.stuck.length === 0 ? protectionFor(context, quotasOf(greedy.allocation)) : undefined;
  if (first && [...first.counts.values()].every((mix) => mix.every((count) => count === 0))) return first;
  const needs = sharesNeeded(context);
  if (!needs) return undefined;
  const instance = { ...context.instance, sites: context.instance.sites.map((site) => ({ ...site, offers: [] })) };
  const running = { ...context, instance, curves: new CostCurves(instance, context.solver) };
  // The greedy way gives the fewest quotas, so it goes first.
  const { allocation, stuck } = greedyAllocation(running, 1);
  const quotas =
    stuck.length === 0 ? quotasOf(allocation) : (inProportion(running, needs) ?? byProgram(running, allocation));
  return quotas && { counts: new Map(), quotas };
}

/** By node, what the running filters stop of the attack when they do nothing else. */
function stoppedAlone({ sites, kinds }: Instance, attack: number): Float64Array {
  const stopped = kinds?.stopped[kinds.kindOf[attack]];
  const tolls = new Float64Array(sites.length);
  sites.forEach((site, node) => {
    if (site.running > 0) tolls[node] = stopped ? runningFor(site, stopped) : site.running;
  });
  return tolls;
}

function isEnough(share: number, rate: number): boolean {
  return 1 - share <= Math.min(TINY_ATTACK_SLACK, EXACT_FIT_SLACK / rate);
}

/** By attack, the share of every filter's time that stops it on its weakest route, unless one needs more than all. */
function sharesNeeded({ instance, routes, activeAttacks }: FullContext): Map<number, number> | undefined {
  const needs = new Map<number, number>();
  for (const attack of activeAttacks) {
    const { source, target, rate } = instance.attacks[attack];
    const { total } = routes.find(source, target, stoppedAlone(instance, attack));
    if (!isEnough(total / rate, rate)) return undefined;
    needs.set(attack, rate / total);
  }
  return needs;
}

/**
 * Gives each attack the same share of every filter. That is enough for any attacks that an open threat covers, since
 * each then needs no more than its part of the threat's rate.
 */
function inProportion({ instance, routes }: FullContext, needs: Map<number, number>): QuotaTable | undefined {
  const { attacks, graph } = instance;
  const total = [...needs.values()].reduce((sum, need) => sum + need, 0);
  if ([...needs.keys()].some((attack) => !isEnough(1 / total, attacks[attack].rate))) return undefined;
  const backwards = new RouteFinder(reversed(graph));
  return attacks.map(({ source, target, rate }, attack) => {
    const quotas = new Map<number, number>();
    const need = needs.get(attack);
    if (need === undefined) return quotas;
    const tolls = stoppedAlone(instance, attack).map((most) => (most * need) / total);
    trim(routes, source, target, rate, tolls);
    trim(backwards, target, source, rate, tolls);
    tolls.forEach((toll, node) => {
      if (toll > SUM_ERROR * rate) quotas.set(node, toll);
    });
    return quotas;
  });
}

/** Lowers each toll to what is left of the rate on the least-filtered way to its node. */
function trim(finder: RouteFinder, start: number, end: number, rate: number, tolls: Float64Array): void {
  const reach = Math.min(rate, finder.find(start, end, tolls).total);
  // The search stops at the end node. Any that it has not reached lie behind so much filtering that the end does the rest.
  const { distance } = finder;
  for (let node = 0; node < tolls.length; node++) {
    tolls[node] = Math.max(0, Math.min(tolls[node], reach - (distance[node] - tolls[node])));
  }
}

/** Settles it either way: with no filters to choose, it is a linear program. */
function byProgram(running: FullContext, start: Allocation): QuotaTable | undefined {
  const program = new FeasibilityLp(running, start);
  try {
    const feasibility = program.fitWhile(running.activeAttacks, () => !running.incumbent.isOver());
    return feasibility?.fits ? quotasOf(feasibility.allocation) : undefined;
  } finally {
    program.dispose();
  }
}
