import type { Group } from "./funnel.js";
import { type Pipe, SmallCut } from "./small-min-cut.js";

export interface Sketch {
  /** Group 0 holds the target. */
  groups: Group[];
  pipes: Pipe[];
}

const DUST = 1e-9;
const DROPPED = -1;
/** Up to this many groups, what can reach each is found by maximum flow. */
const FEW_GROUPS = 40;

/** Merges groups that no cut needs to separate. Each group that is left makes the envelope weaker and slower. */
export function narrowed(start: Sketch): Sketch {
  let sketch = start;
  for (let size = Infinity; sketch.groups.length < size && sketch.groups.length > 1; ) {
    size = sketch.groups.length;
    sketch = withoutSlackPipes(sketch);
    if (sketch.groups.length === size) sketch = withoutSettledGroups(sketch);
  }
  const reach = reachOf(sketch);
  return {
    groups: sketch.groups.map((group, index) => ({ ...group, most: Math.min(group.most, reach[index]) })),
    pipes: sketch.pipes.map((pipe) => ({ ...pipe, capacity: Math.min(pipe.capacity, reach[pipe.from]) })),
  };
}

/** No more than this can enter each group. */
function reachOf({ groups, pipes }: Sketch): number[] {
  const supplies = groups.map(({ supply }) => supply);
  if (groups.length <= FEW_GROUPS) {
    const cut = new SmallCut(supplies, pipes);
    return groups.map((_, group) => cut.solve(group).value);
  }
  const total = supplies.reduce((sum, supply) => sum + supply, 0);
  const entering = groups.map((): Pipe[] => []);
  for (const pipe of pipes) entering[pipe.to].push(pipe);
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

/** A pipe that cannot fill joins its ends, if it is the only way out of the one or the only way into the other. */
function withoutSlackPipes(sketch: Sketch): Sketch {
  const { groups, pipes } = sketch;
  const reach = reachOf(sketch);
  const [waysOut, waysIn] = [groups.map(() => 0), groups.map(({ supply }): number => (supply > 0 ? 1 : 0))];
  for (const { from, to } of pipes) {
    waysOut[from]++;
    waysIn[to]++;
  }
  const slack = pipes.filter(({ from, capacity }) => capacity >= reach[from] - DUST);
  // The two rules are applied in separate passes, since each can undo what the other relies on.
  const onlyOut = slack.filter(({ from }) => waysOut[from] === 1);
  const parent = groups.map((_, group) => group);
  const root = (group: number): number => (parent[group] === group ? group : root(parent[group]));
  for (const { from, to } of onlyOut.length > 0 ? onlyOut : slack.filter(({ to }) => waysIn[to] === 1)) {
    const [a, b] = [root(from), root(to)];
    parent[Math.max(a, b)] = Math.min(a, b);
  }
  return regrouped(
    sketch,
    parent.map((_, group) => root(group)),
  );
}

/** The least cut grows with the quotas: what it holds with none it always holds, and what it lacks with all, never. */
function withoutSettledGroups(sketch: Sketch): Sketch {
  const { groups, pipes } = sketch;
  const cut = new SmallCut(
    groups.map(({ supply }) => supply),
    pipes,
  );
  const always = cut.solve(0).inside;
  const ever = cut.solve(
    0,
    groups.map(({ most }) => most * (1 - 1e-12) - DUST),
  ).inside;
  return regrouped(
    sketch,
    groups.map((_, group) => (always[group] ? 0 : ever[group] ? group : DROPPED)),
  );
}

/** A pipe from a dropped group is always full, so it becomes a supply. */
function regrouped(sketch: Sketch, labels: number[]): Sketch {
  const indexes = new Map<number, number>();
  const groups: Group[] = [];
  sketch.groups.forEach(({ slots, supply, most }, old) => {
    if (labels[old] === DROPPED) return;
    const index = indexes.get(labels[old]) ?? groups.push({ slots: [], supply: 0, most: 0 }) - 1;
    indexes.set(labels[old], index);
    groups[index].slots.push(...slots);
    groups[index].supply += supply;
    groups[index].most += most;
  });
  const pipes = new Map<number, Pipe>();
  for (const pipe of sketch.pipes) {
    const [from, to] = [indexes.get(labels[pipe.from]), indexes.get(labels[pipe.to])];
    if (to === undefined || from === to || from === 0) continue;
    if (from === undefined) groups[to].supply += pipe.capacity;
    else {
      const key = from * groups.length + to;
      pipes.set(key, { from, to, capacity: pipe.capacity + (pipes.get(key)?.capacity ?? 0) });
    }
  }
  return { groups, pipes: [...pipes.values()] };
}
