import { type QuotaIndex, type Quotas, sumOver } from "../network/quota-index.js";
import type { Funnel } from "./funnel.js";
import { SmallSimplex } from "./small-simplex.js";

/** What a branch of the tree requires: some quotas add up to at least, or at most, `level`. */
export interface BranchConstraint {
  cells: Set<number>;
  side: "least" | "most";
  level: number;
}

/** Wherever `needs` hold, the leak is at least `constant` − Σ weight × quota. */
export interface Plane {
  constant: number;
  cells: number[];
  weights: number[];
  needs: BranchConstraint[];
}

export interface Envelope extends Plane {
  /** The plane's height at the quotas that it was made for. */
  value: number;
  /** By group: how far it is in the cut, and how much of its quota counts. */
  inside: number[];
  counted: number[];
}

/** Every group is taken to hold this much more quota, so that the plane is also the best one for groups with none. */
const TRACE = 1e-5;
const MOST_GROUPS = 120;

/**
 * A plane below a funnel's leak that is as high as it can be at `quotas`. The leak is not convex, so this relaxes
 * "group g is in W" to w[g] in [0, 1], and the quota that then counts, w[g]·q[v], to z[v]:
 *   minimise Σ supply·w + Σ share·max(0, w[to] − w[from]) − Σ z
 * Each bound on the quotas, from a site's room or from a constraint, is multiplied by w or by 1 − w to bound z.
 */
export function envelopeOf(
  funnel: Funnel,
  quotaIndex: QuotaIndex,
  quotas: Quotas,
  constraints: BranchConstraint[],
): Envelope {
  const { groups, arcs, onlyNext } = funnel;
  if (groups.length === 1 || groups.length > MOST_GROUPS) return flatEnvelope(funnel, quotas);
  const lp = new SmallSimplex();
  // Column g - 1 is w[g].
  for (let group = 1; group < groups.length; group++) lp.addColumn(groups[group].supply);
  const mostRows = groups.map((_, group) => (group > 0 ? lp.addRow(0) : -1));
  // No more counts than enters: in a group with those that feed only it, and in all groups together.
  const treeRows = groups.map((_, group) => (group > 0 && onlyNext.includes(group) ? lp.addRow(0) : -1));
  const allRow = onlyNext.lastIndexOf(-1) > 0 ? lp.addRow(0) : -1;
  const addToTrees = (group: number, column: number, coefficient: number): void => {
    for (let at = group; at > 0; at = onlyNext[at]) if (treeRows[at] >= 0) lp.add(treeRows[at], column, coefficient);
  };
  const addInflow = (group: number, column: number, amount: number): void => {
    addToTrees(group, column, -amount);
    if (allRow >= 0) lp.add(allRow, column, -amount);
  };

  let constant = groups[0].supply;
  const unitRows: number[] = [];
  for (let group = 1; group < groups.length; group++) {
    addInflow(group, group - 1, groups[group].supply);
    lp.add(mostRows[group], group - 1, -groups[group].most);
    const row = lp.addRow(onlyNext[group] > 0 ? 0 : 1);
    lp.add(row, group - 1, 1);
    if (onlyNext[group] > 0) lp.add(row, onlyNext[group] - 1, -1);
    else unitRows.push(row);
  }
  for (const { from, to, capacity } of arcs) {
    if (to === 0) {
      constant += capacity;
      lp.cost[from - 1] -= capacity;
    } else if (onlyNext[from] === to) {
      lp.cost[to - 1] += capacity;
      lp.cost[from - 1] -= capacity;
      addInflow(to, to - 1, capacity);
      addInflow(to, from - 1, -capacity);
    } else {
      const [crosses, row] = [lp.addColumn(capacity), lp.addRow(0)];
      lp.add(row, to - 1, 1);
      lp.add(row, from - 1, -1);
      lp.add(row, crosses, -1);
      addToTrees(to, to - 1, -capacity);
      if (allRow >= 0) lp.add(allRow, crosses, -capacity);
    }
  }
  const fractions = lp.cost.length;

  const constraintRows = constraintRowsOf(funnel, lp, quotas, constraints);
  const addCounted = (group: number, limit: number): { column: number; row: number } => {
    const [column, row] = [lp.addColumn(-1), lp.addRow(limit)];
    lp.add(row, column, 1);
    lp.add(mostRows[group], column, 1);
    addInflow(group, column, -1);
    return { column, row };
  };
  const traces = groups.map(({ cells, most }, group) =>
    group > 0 && (cells.length > 0 || most > 0) ? addCounted(group, TRACE) : undefined,
  );
  const held = new Map<number, { column: number; row: number }>();
  for (let group = 1; group < groups.length; group++) {
    for (const cell of groups[group].cells) {
      if (!(quotas[cell] > 0)) continue;
      const counted = addCounted(group, quotas[cell]);
      held.set(cell, counted);
      for (const { row, members } of constraintRows) if (members.has(cell)) lp.add(row, counted.column, 1);
      if (quotaIndex.most[cell] >= groups[group].most) continue;
      const room = lp.addRow(0);
      lp.add(room, counted.column, 1);
      lp.add(room, group - 1, -quotaIndex.most[cell]);
    }
  }

  const { values, duals, reduced } = lp.solve();
  for (const row of unitRows) constant -= duals[row];
  for (let column = 0; column < fractions; column++) constant += Math.min(0, reduced[column]);
  const binding = constraintRows.filter(({ row }) => duals[row] > 0);
  const weights = new Map(groups[0].cells.map((cell) => [cell, 1]));
  const counted = groups.map(() => 0);
  traces.forEach((trace, group) => {
    if (!trace) return;
    for (const cell of groups[group].cells) {
      const own = held.get(cell);
      let weight = duals[(own ?? trace).row] - reduced[(own ?? trace).column];
      if (own) counted[group] += values[own.column];
      else for (const { row, members } of binding) if (members.has(cell)) weight -= duals[row];
      if (weight > 0) weights.set(cell, weight);
    }
  });
  for (const { row, constraint } of binding) {
    if (constraint.side === "most") continue;
    constant += duals[row] * constraint.level;
    for (const cell of constraint.cells) weights.set(cell, (weights.get(cell) ?? 0) + duals[row]);
  }
  let value = constant;
  for (const [cell, weight] of weights) value -= weight * (quotas[cell] ?? 0);
  return {
    constant,
    cells: [...weights.keys()],
    weights: [...weights.values()],
    needs: binding.map(({ constraint }) => constraint),
    value,
    inside: [1, ...values.slice(0, groups.length - 1)],
    counted,
  };
}

/**
 * For a constraint on the quotas A, and a group g with those that feed only it, T:
 *   at most:  z(A ∩ T) ≤ level·w[g]
 *   at least: z(A ∩ T) ≤ q(A) − level·(1 − w[g])
 */
function constraintRowsOf(
  { groups, onlyNext, groupOf }: Funnel,
  lp: SmallSimplex,
  quotas: Quotas,
  constraints: BranchConstraint[],
): { constraint: BranchConstraint; row: number; members: Set<number> }[] {
  const rows: { constraint: BranchConstraint; row: number; members: Set<number> }[] = [];
  for (const constraint of constraints) {
    let [total, touched] = [0, 0];
    for (const cell of constraint.cells) {
      if (!(quotas[cell] > 0)) continue;
      total += quotas[cell];
      if (groupOf.get(cell)) touched += quotas[cell];
    }
    const slack = constraint.side === "least" ? Math.max(0, total - constraint.level) : 0;
    if (touched <= slack) continue;
    const trees = groups.map((): number[] => []);
    for (const cell of constraint.cells)
      for (let at = groupOf.get(cell) ?? 0; at > 0; at = onlyNext[at]) trees[at].push(cell);
    trees.forEach((members, group) => {
      const sameAsFeeder = trees.some((other, feeder) => onlyNext[feeder] === group && other.length === members.length);
      if (members.length === 0 || sameAsFeeder || sumOver(members, quotas) <= slack) return;
      const row = lp.addRow(slack);
      lp.add(row, group - 1, -constraint.level);
      rows.push({ constraint, row, members: new Set(members) });
    });
  }
  return rows;
}

/** No quota stops more than its own size. This is exact for a funnel of one group. */
function flatEnvelope(funnel: Funnel, quotas: Quotas): Envelope {
  const { groups } = funnel;
  const [constant, cells] = [funnel.leak([]), groups.flatMap((group) => group.cells)];
  return {
    constant,
    cells,
    weights: cells.map(() => 1),
    needs: [],
    value: constant - sumOver(cells, quotas),
    inside: groups.map(() => 1),
    counted: groups.map((group) => sumOver(group.cells, quotas)),
  };
}

export function sumOfPlanes(planes: Plane[]): Plane {
  if (planes.length === 1) return planes[0];
  // A constraint can bring one funnel's quotas into another's plane.
  const sums = new Map<number, number>();
  let constant = 0;
  for (const plane of planes) {
    constant += plane.constant;
    for (let at = 0; at < plane.cells.length; at++)
      sums.set(plane.cells[at], (sums.get(plane.cells[at]) ?? 0) + plane.weights[at]);
  }
  return {
    constant,
    cells: [...sums.keys()],
    weights: [...sums.values()],
    needs: planes.flatMap(({ needs }) => needs),
  };
}
