import { type Instance, isSharing } from "../../../domain/instance.js";
import type { Quota } from "../../../domain/plan.js";
import type { Candidate } from "../../../domain/search.js";
import { LOAD_SLACK, SUM_ERROR } from "../../../domain/tolerances.js";
import { placementsAt } from "../../../formulate/sites.js";
import type { RouteFinder } from "../../../graph/shortest-route.js";
import type { CostCurves } from "../sites/cost-curve.js";
import type { Mix } from "../sites/filter-mixes.js";
import { dealtQuotas } from "../sites/typed-quotas.js";

/** Nodes that together meet every route of one attack, in rising order. */
export type Barrier = number[];

/** Every node of the barrier filters `rate` of the attack, so every route loses that much. */
export interface Layer {
  barrier: Barrier;
  rate: number;
}

/** By attack, layers whose rates add up to the attack's. Any full protection can be written this way. */
export type Allocation = Layer[][];

/** By attack, the quota at each node. */
export type QuotaTable = Map<number, number>[];

export function quotasOf(allocation: Allocation): QuotaTable {
  return allocation.map((layers) => {
    const quotas = new Map<number, number>();
    for (const { barrier, rate } of layers)
      for (const node of barrier) quotas.set(node, (quotas.get(node) ?? 0) + rate);
    return quotas;
  });
}

export function loadsOf(quotas: QuotaTable): Map<number, number> {
  const loads = new Map<number, number>();
  for (const attack of quotas) for (const [node, rate] of attack) loads.set(node, (loads.get(node) ?? 0) + rate);
  return loads;
}

/** Filters and quotas by index. `counts` goes with each site's offers. */
export interface Protection {
  counts: Map<number, number[]>;
  quotas: QuotaTable;
}

/** The cheapest known filters for the quotas, unless some site cannot hold them. `mixes` are more to choose from. */
export function withFilters(quotas: QuotaTable, curves: CostCurves, mixes?: Map<number, Mix>): Protection | undefined {
  const counts = new Map<number, number[]>();
  for (const [node, load] of loadsOf(quotas)) {
    const curve = curves.at(node);
    // However small a load is, it needs a filter.
    const level = Math.max(curve.levelFor(load), curve.capacity(0) > 0 ? 0 : 1);
    if (level > curve.top) return undefined;
    const mix = mixes?.get(node);
    const isBetter = mix && mix.cost < curve.cost(level) && curve.capacity(0) + mix.capacity >= load - LOAD_SLACK;
    counts.set(node, isBetter ? mix.counts : curve.counts(level));
  }
  return { counts, quotas };
}

export function protectionCost({ sites }: Instance, { counts }: Protection): number {
  let cost = 0;
  for (const [node, mix] of counts) {
    for (let offer = 0; offer < mix.length; offer++) cost += mix[offer] * sites[node].offers[offer].price;
  }
  return cost;
}

export function candidateOf(instance: Instance, { counts, quotas }: Protection): Candidate {
  const { nodes, attacks } = instance.scenario;
  const added = [...counts].flatMap(([node, mix]) => placementsAt(instance, node, mix));
  if (isSharing(instance)) return { added, quotas: dealtQuotas(instance, counts, quotas), leak: 0 };
  const byNode = new Map<number, Quota[]>();
  quotas.forEach((rates, attack) => {
    for (const [node, exact] of rates) {
      const here = byNode.get(node) ?? [];
      here.push({ node: nodes[node].id, attack: attacks[attack].id, rate: Number(exact.toPrecision(13)) });
      byNode.set(node, here);
    }
  });
  return {
    added,
    quotas: [...byNode].sort(([a], [b]) => a - b).flatMap(([, here]) => here),
    leak: 0,
  };
}

/** Peels an attack's quotas into layers: those met after θ of filtering form a barrier, for each θ below the rate. */
export function layersOf(
  instance: Instance,
  finder: RouteFinder,
  attack: number,
  quotas: Map<number, number>,
): Layer[] {
  const { source, target, rate } = instance.attacks[attack];
  const toll = new Float64Array(instance.graph.nodeCount);
  for (const [node, quota] of quotas) toll[node] = quota;
  const { total } = finder.find(source, target, toll);
  if (total === Infinity) return [];
  const spans = [...quotas]
    .sort(([a], [b]) => a - b)
    .map(([node, quota]) => ({ node, from: finder.distance[node] - quota, to: finder.distance[node] }));
  const reach = Math.min(total, rate);
  const marks = [0, ...spans.map(({ to }) => to).filter((to) => to < reach), reach].sort((a, b) => a - b);
  const layers: Layer[] = [];
  for (let mark = 1; mark < marks.length; mark++) {
    const [middle, width] = [(marks[mark - 1] + marks[mark]) / 2, marks[mark] - marks[mark - 1]];
    if (width <= SUM_ERROR * rate) continue;
    layers.push({
      barrier: spans.filter(({ from, to }) => from < middle && middle < to).map(({ node }) => node),
      rate: width,
    });
  }
  return layers;
}
