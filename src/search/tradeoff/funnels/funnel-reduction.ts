import { SUM_ERROR } from "../../../domain/tolerances.js";
import type { Group } from "./funnel.js";
import { type GroupArc, SmallMinCut } from "./small-min-cut.js";

export interface FunnelGraph {
  /** Group 0 holds the target. */
  groups: Group[];
  arcs: GroupArc[];
}

/** In scaled units: the rounding in sums of shares. */
const SHARE_ERROR = 1e-9;
const DROPPED = -1;
/** Up to this many groups, what can reach each is found by maximum flow. */
const FEW_GROUPS = 40;

/** Merges groups that no cut needs to separate. Each group that is left makes the envelope weaker and slower. */
export function reduced(start: FunnelGraph): FunnelGraph {
  let graph = start;
  for (let size = Infinity; graph.groups.length < size && graph.groups.length > 1; ) {
    size = graph.groups.length;
    graph = withoutSlackArcs(graph);
    if (graph.groups.length === size) graph = withoutSettledGroups(graph);
  }
  const reach = reachOf(graph);
  return {
    groups: graph.groups.map((group, index) => ({ ...group, most: Math.min(group.most, reach[index]) })),
    arcs: graph.arcs.map((arc) => ({ ...arc, capacity: Math.min(arc.capacity, reach[arc.from]) })),
  };
}

/** No more than this can enter each group. */
function reachOf({ groups, arcs }: FunnelGraph): number[] {
  const supplies = groups.map(({ supply }) => supply);
  if (groups.length <= FEW_GROUPS) {
    const cut = new SmallMinCut(supplies, arcs);
    return groups.map((_, group) => cut.solve(group).value);
  }
  const total = supplies.reduce((sum, supply) => sum + supply, 0);
  const entering = groups.map((): GroupArc[] => []);
  for (const arc of arcs) entering[arc.to].push(arc);
  const reach: number[] = [];
  const visit = (group: number): number => {
    if (reach[group] !== undefined) return reach[group];
    reach[group] = total;
    const inflow = entering[group].reduce((sum, { from, capacity }) => sum + Math.min(capacity, visit(from)), 0);
    reach[group] = Math.min(total, supplies[group] + inflow);
    return reach[group];
  };
  return groups.map((_, group) => visit(group));
}

/** An arc that cannot fill joins its ends, if it is the only way out of the one or the only way into the other. */
function withoutSlackArcs(graph: FunnelGraph): FunnelGraph {
  const { groups, arcs } = graph;
  const reach = reachOf(graph);
  const [waysOut, waysIn] = [groups.map(() => 0), groups.map(({ supply }): number => (supply > 0 ? 1 : 0))];
  for (const { from, to } of arcs) {
    waysOut[from]++;
    waysIn[to]++;
  }
  const slack = arcs.filter(({ from, capacity }) => capacity >= reach[from] - SHARE_ERROR);
  // The two rules are applied in separate passes, since each can undo what the other relies on.
  const onlyOut = slack.filter(({ from }) => waysOut[from] === 1);
  const parent = groups.map((_, group) => group);
  const root = (group: number): number => (parent[group] === group ? group : root(parent[group]));
  for (const { from, to } of onlyOut.length > 0 ? onlyOut : slack.filter(({ to }) => waysIn[to] === 1)) {
    const [a, b] = [root(from), root(to)];
    parent[Math.max(a, b)] = Math.min(a, b);
  }
  return regrouped(
    graph,
    parent.map((_, group) => root(group)),
  );
}

/** The least cut grows with the quotas: what it holds with none it always holds, and what it lacks with all, never. */
function withoutSettledGroups(graph: FunnelGraph): FunnelGraph {
  const { groups, arcs } = graph;
  const cut = new SmallMinCut(
    groups.map(({ supply }) => supply),
    arcs,
  );
  const always = cut.solve(0).inside;
  const ever = cut.solve(
    0,
    groups.map(({ most }) => most * (1 - SUM_ERROR) - SHARE_ERROR),
  ).inside;
  return regrouped(
    graph,
    groups.map((_, group) => (always[group] ? 0 : ever[group] ? group : DROPPED)),
  );
}

/** An arc from a dropped group is always full, so it becomes a supply. */
function regrouped(graph: FunnelGraph, labels: number[]): FunnelGraph {
  const indexes = new Map<number, number>();
  const groups: Group[] = [];
  graph.groups.forEach(({ cells, supply, most }, old) => {
    if (labels[old] === DROPPED) return;
    const index = indexes.get(labels[old]) ?? groups.push({ cells: [], supply: 0, most: 0 }) - 1;
    indexes.set(labels[old], index);
    groups[index].cells.push(...cells);
    groups[index].supply += supply;
    groups[index].most += most;
  });
  const arcs = new Map<number, GroupArc>();
  for (const arc of graph.arcs) {
    const [from, to] = [indexes.get(labels[arc.from]), indexes.get(labels[arc.to])];
    if (to === undefined || from === to || from === 0) continue;
    if (from === undefined) groups[to].supply += arc.capacity;
    else {
      const key = from * groups.length + to;
      arcs.set(key, { from, to, capacity: arc.capacity + (arcs.get(key)?.capacity ?? 0) });
    }
  }
  return { groups, arcs: [...arcs.values()] };
}
