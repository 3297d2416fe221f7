import { quoted, splitNumeral } from "../../domain/text/numerals.js";
import type { Findings } from "../findings.js";
import { BLANK, type Cell, type Row, shown } from "./grid.js";
import { type Column, namingColumns } from "./header.js";

const TOTAL = /^(grand |sub-?)?totals?( \(.*\))?:?$/i;
/** These may be names too, so their numbers must add up. */
const MAYBE_TOTAL = /(^|\s)((sub-?)?totals?|totaa?le?|totaux|sum(me|a)?|gesamt\p{L}*|合计|合計|Σ)([\s:]|$)/iu;
/** A sum of numbers that are shown rounded may be off by this fraction. */
const ROUNDING = 0.005;

function numberIn(cell: Cell | undefined): number {
  if (typeof cell === "object") return "number" in cell ? cell.number : Number.NaN;
  return Number(splitNumeral((cell ?? "").replace(/^(\p{Sc}|[A-Z]{3}) ?/u, ""))?.plain);
}

/** The rows that are not totals or subtotals of the others. Each of those gets a warning. */
export function withoutTotals(file: string, rows: Row[], columns: Column[], findings: Findings): Row[] {
  const naming = namingColumns(columns);
  const ends = naming.filter(({ field }) => field !== "id" && field !== "threat");
  const others = columns.filter((column) => !naming.includes(column));

  /** What a row that looks like a total is called: nothing, if it has only numbers. */
  function labelOf({ cells }: Row): string | undefined {
    // Total is also a name, so a row with every end of a link or an attack is kept.
    if (ends.length > 0 && ends.every(({ index }) => !BLANK.test(shown(cells[index])))) return undefined;
    const filled = cells.filter((cell) => !BLANK.test(shown(cell)));
    const texts = filled.filter((cell) => typeof cell === "string" && Number.isNaN(numberIn(cell))).map(shown);
    const label = texts.find((text) => MAYBE_TOTAL.test(text.slice(0, 200))) ?? "";
    const names = naming.map(({ index }) => shown(cells[index])).filter((name) => !BLANK.test(name));
    if (texts.length === filled.length || names.some((name) => name !== label)) return undefined;
    // A node or filter with other text, such as a label, is an entry.
    return texts.length === (label ? 1 : 0) || (label && (ends.length > 0 || names.length === 0)) ? label : undefined;
  }

  const labels = rows.map(labelOf);
  if (labels.every((label) => label === undefined)) return rows;
  const zeros = (): number[] => others.map(() => 0);
  const add = (sums: number[], { cells }: Row): void => {
    for (const [at, { index }] of others.entries()) sums[at] += numberIn(cells[index]) || 0;
  };
  const all = zeros();
  for (const [at, row] of rows.entries()) if (labels[at] === undefined) add(all, row);

  let group = zeros();
  return rows.filter((row, at) => {
    const label = labels[at];
    const addsUp = (sums: number[]): boolean => {
      const numbers = others.map(({ index }) => numberIn(row.cells[index]));
      const fits = (number: number, column: number): boolean =>
        Math.abs(number - sums[column]) <= ROUNDING * Math.abs(number);
      return numbers.some(Boolean) && numbers.every((number, column) => Number.isNaN(number) || fits(number, column));
    };
    const noEntry = ends.length > 0 || naming.every(({ index }) => !row.cells[index]);
    const last = at === rows.length - 1;
    // Empty names may also mean "as above", so a row without one must close a sum of several.
    const isTotal = label
      ? (TOTAL.test(label) && (noEntry || last)) || addsUp(group) || addsUp(all)
      : label === "" && last && at > 1 && addsUp(all);
    if (!isTotal) {
      add(group, row);
      return true;
    }
    findings.warn(
      `${file}:${row.line}`,
      `left out ${label ? `the row ${quoted(label)}` : "this row"}, as a sum of the others.`,
    );
    group = zeros();
    return false;
  });
}
