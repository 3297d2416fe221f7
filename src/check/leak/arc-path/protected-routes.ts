import type { Quota } from "../../../domain/plan.js";
import { arcBetween } from "../../graph/graph.js";
import { ShortestPaths } from "../../graph/shortest-paths.js";
import type { Network } from "../network.js";

export interface Route {
  attack: number;
  nodes: number[];
  arcs: number[];
  /** The quota at each of `nodes`. */
  quotas: number[];
}

/** The start that some protected routes of an attack share. Any other route leaves them at exactly one fork. */
export interface Fork {
  nodes: number[];
  arcs: number[];
  /** By the arc on which a protected route goes on. */
  next: Map<number, Fork>;
  isProtected: boolean;
}

/** The routes that hold arc-path quotas. One that the network does not have protects nothing. */
export function protectedRoutes(network: Network, quotas: Quota[]): Route[] {
  const { scenario, attacks, indexOf } = network;
  const attackIndexes = new Map(scenario.attacks.map(({ id }, attack) => [id, attack]));
  const routes = new Map<string, Route>();
  for (const quota of quotas) {
    const attack = attackIndexes.get(quota.attack ?? "");
    const nodes = (quota.route ?? []).map(indexOf);
    const hop = quota.route?.indexOf(quota.node) ?? -1;
    if (attack === undefined || hop < 0 || quota.rate <= 0 || new Set(nodes).size < nodes.length) continue;
    if (nodes[0] !== attacks[attack].source || nodes.at(-1) !== attacks[attack].target) continue;
    const arcs = nodes.slice(1).map((to, step) => arcBetween(network, nodes[step], to));
    if (arcs.includes(-1)) continue;
    const key = `${attack}:${nodes}`;
    const route = routes.get(key) ?? { attack, nodes, arcs, quotas: nodes.map(() => 0) };
    route.quotas[hop] += quota.rate;
    routes.set(key, route);
  }
  return [...routes.values()];
}

export function quotaOf({ quotas }: Route): number {
  return quotas.reduce((sum, quota) => sum + quota, 0);
}

/** Every fork of each attack. Forks at the end of a protected route are left out: nothing leaves there. */
export function forksOf({ attacks }: Network, routes: Route[]): Fork[][] {
  const forks = attacks.map(({ source }): Fork[] => [
    { nodes: [source], arcs: [], next: new Map(), isProtected: false },
  ]);
  for (const { attack, nodes, arcs } of routes) {
    let fork = forks[attack][0];
    arcs.forEach((arc, hop) => {
      let next = fork.next.get(arc);
      if (!next) {
        next = { nodes: nodes.slice(0, hop + 2), arcs: arcs.slice(0, hop + 1), next: new Map(), isProtected: false };
        fork.next.set(arc, next);
        forks[attack].push(next);
      }
      fork = next;
    });
    fork.isProtected = true;
  }
  return forks.map((own) => own.filter(({ isProtected }) => !isProtected));
}

/** The arcs of the shortest route that leaves the protected ones, if it is shorter than `below`. */
export function shortestUnprotected(
  network: Network,
  forks: Fork[],
  target: number,
  lengths: Float64Array,
  below: number,
): number[] | undefined {
  const toTarget = new ShortestPaths(network, "against").run([target], (_, arc) => lengths[arc] ?? 0).distance;
  // Ignoring that a route may not revisit its start gives each fork a bound, which spares most of them a search.
  const ranked = forks.map((fork) => {
    const before = fork.arcs.reduce((sum, arc) => sum + lengths[arc], 0);
    const end = fork.nodes[fork.nodes.length - 1];
    let after = end === target ? 0 : Infinity;
    for (const arc of network.leaving[end]) {
      const { to } = network.arcs[arc];
      if (!fork.next.has(arc) && !fork.nodes.includes(to)) after = Math.min(after, lengths[arc] + toTarget[to]);
    }
    return { fork, end, before, least: before + after };
  });
  let [best, shortest]: [number[] | undefined, number] = [undefined, below];
  for (const { fork, end, before, least } of ranked.sort((a, b) => a.least - b.least || 0)) {
    if (least >= shortest) break;
    const visited = new Set(fork.nodes);
    const search = new ShortestPaths(network).run([end], (node, arc) => {
      if (arc < 0) return 0;
      return visited.has(node) || fork.next.has(arc) ? Infinity : lengths[arc];
    });
    const { distance, via } = search;
    if (before + distance[target] >= shortest) continue;
    const rest = search
      .nodesTo(target)
      .slice(1)
      .map((node) => via[node]);
    [best, shortest] = [[...fork.arcs, ...rest], before + distance[target]];
  }
  return best;
}
