import { NEAR_ZERO, SUM_ERROR } from "../../../domain/tolerances.js";

/** A smaller pivot would magnify rounding. */
const PIVOT = 1e-9;
let tableau = new Float64Array(0);
let filled = new Int32Array(0);

/**
 * Duals for: minimise cost·x subject to rows·x ≤ limits and x ≥ 0, where no limit is negative. The search solves tens
 * of thousands of these a second, each far smaller than what a call into the solver costs. Nothing is taken on trust:
 * any duals give a valid bound, and good ones only make it tighter.
 */
export class SmallSimplex {
  readonly cost: number[] = [];
  readonly limits: number[] = [];
  /** Triples of row, column and coefficient. Repeats add up. */
  private readonly entries: number[] = [];

  addColumn(cost: number): number {
    return this.cost.push(cost) - 1;
  }

  addRow(limit: number): number {
    return this.limits.push(limit) - 1;
  }

  add(row: number, column: number, coefficient: number): void {
    this.entries.push(row, column, coefficient);
  }

  /** Primal simplex on a dense tableau. `reduced` is cost + duals·rows, worked out afresh from the data. */
  solve(): { values: number[]; duals: number[]; reduced: number[] } {
    const { cost, limits, entries } = this;
    const [rows, columns] = [limits.length, cost.length];
    const width = columns + 1;
    if (tableau.length < (rows + 1) * width) tableau = new Float64Array(2 * (rows + 1) * width);
    const cells = tableau.fill(0, 0, (rows + 1) * width);
    for (let at = 0; at < entries.length; at += 3) cells[entries[at] * width + entries[at + 1]] += entries[at + 2];
    // Most limits are 0. Nudging each by a different amount keeps the method from cycling.
    for (let row = 0; row < rows; row++)
      cells[row * width + columns] = limits[row] + NEAR_ZERO * (1 + ((row * 0.618) % 1));
    const objective = rows * width;
    for (let column = 0; column < columns; column++) cells[objective + column] = cost[column];
    const basic = limits.map((_, row) => columns + row);
    const nonbasic = cost.map((_, column) => column);

    for (let step = 0; step < 5 * (rows + columns); step++) {
      let [entering, steepest] = [-1, -PIVOT];
      for (let column = 0; column < columns; column++) {
        if (cells[objective + column] >= steepest) continue;
        entering = column;
        steepest = cells[objective + column];
      }
      const leaving = entering < 0 ? -1 : tightestRow(cells, rows, width, entering);
      if (leaving < 0) break;
      pivot(cells, rows, width, leaving, entering);
      const swapped = basic[leaving];
      basic[leaving] = nonbasic[entering];
      nonbasic[entering] = swapped;
    }

    const [values, duals, reduced] = [cost.map(() => 0), limits.map(() => 0), cost.slice()];
    for (let row = 0; row < rows; row++) if (basic[row] < columns) values[basic[row]] = cells[row * width + columns];
    for (let column = 0; column < columns; column++) {
      const dual = cells[objective + column];
      if (nonbasic[column] >= columns && dual > NEAR_ZERO) duals[nonbasic[column] - columns] = dual;
    }
    for (let at = 0; at < entries.length; at += 3) reduced[entries[at + 1]] += duals[entries[at]] * entries[at + 2];
    return { values, duals, reduced };
  }
}

function tightestRow(cells: Float64Array, rows: number, width: number, column: number): number {
  let [tightest, least] = [-1, Infinity];
  for (let row = 0; row < rows; row++) {
    const coefficient = cells[row * width + column];
    if (coefficient <= PIVOT) continue;
    const ratio = Math.max(0, cells[row * width + width - 1]) / coefficient;
    if (ratio >= least) continue;
    tightest = row;
    least = ratio;
  }
  return tightest;
}

/** Most of a pivot row is 0, so only its other cells are worked on. */
function pivot(cells: Float64Array, rows: number, width: number, leaving: number, entering: number): void {
  if (filled.length < width) filled = new Int32Array(2 * width);
  const columns = filled;
  const base = leaving * width;
  const inverse = 1 / cells[base + entering];
  cells[base + entering] = 1;
  let count = 0;
  for (let column = 0; column < width; column++) {
    // What rounding leaves of a 0 would spread through the whole tableau.
    if (column < width - 1 && Math.abs(cells[base + column]) < SUM_ERROR) cells[base + column] = 0;
    if (cells[base + column] === 0) continue;
    cells[base + column] *= inverse;
    columns[count++] = column;
  }
  for (let start = 0; start <= rows * width; start += width) {
    const factor = cells[start + entering];
    if (factor === 0 || start === base) continue;
    cells[start + entering] = 0;
    if (Math.abs(factor) < SUM_ERROR) continue;
    for (let at = 0; at < count; at++) cells[start + columns[at]] -= factor * cells[base + columns[at]];
  }
}
