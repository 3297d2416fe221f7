import type { IndexedAttack, Instance } from "../../../domain/instance.js";
import type { Quota } from "../../../domain/plan.js";
import { SUM_ERROR } from "../../../domain/tolerances.js";
import type { RouteFinder } from "../../../graph/shortest-route.js";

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

/** By attack, the quotas of a plan. Those that name no attack or node of this instance are left out. */
export function indexQuotas({ scenario, attacks }: Instance, quotas: Quota[]): QuotaTable {
  const nodes = new Map(scenario.nodes.map(({ id }, node) => [id, node]));
  const table = new Map(attacks.map(({ id }): [unknown, Map<number, number>] => [id, new Map()]));
  for (const { node: id, attack, rate } of quotas) {
    const [own, node] = [table.get(attack), nodes.get(id)];
    if (node !== undefined) own?.set(node, rate + (own.get(node) ?? 0));
  }
  return [...table.values()];
}

/** Peels an attack's quotas into layers: those met after θ of filtering form a barrier, for each θ below the rate. */
export function layersOf(
  instance: Instance,
  finder: RouteFinder,
  attack: IndexedAttack,
  filtered: Map<number, number>,
): Layer[] {
  const { rate, targets } = attack;
  // A link is offered whatever has not been filtered before it.
  const quotas = new Map([...filtered, ...targets.slice(1).map((link): [number, number] => [link, rate])]);
  const toll = new Float64Array(instance.graph.nodeCount);
  for (const [node, quota] of quotas) toll[node] = quota;
  const { total } = finder.find(attack, toll);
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
