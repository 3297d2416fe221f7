import { refusal } from "../findings.js";
import { LIMITS, TOO_MANY_VALUES } from "../limits.js";
import type { XmlHandlers } from "../text/xml.js";
import { type Cell, MOST_COLUMNS, type Row, TOO_WIDE, trimmed } from "./grid.js";
import { DATE } from "./number-formats.js";

/** What the sheets of a workbook share. */
export interface Shared {
  file: string;
  strings: string[];
  /** By style index. */
  numberReaders: ((number: number) => Cell)[];
  cells: number;
  /** Whether the workbook asks to be calculated when it is opened, as those that scripts write do. */
  uncalculated: boolean;
}

const NEVER_CALCULATED: Cell = {
  shown: "=",
  fault: "holds a formula that was never calculated. Open the workbook in a spreadsheet, recalculate it, and save it.",
};

/** Gathers the text of `t` and `v` elements, without the phonetic guides of Japanese text. */
export class TextGatherer {
  private text = "";
  private inside = false;
  private phonetic = false;

  toggle(name: string, open: boolean): void {
    if (name === "t" || name === "v") this.inside = open;
    else if (name === "rPh") this.phonetic = open;
  }

  add = (piece: string): void => {
    if (this.inside && !this.phonetic && this.text.length < 1 << 20) this.text += piece;
  };

  take(): string {
    const text = this.text.slice(0, 1 << 20);
    this.text = "";
    return trimmed(
      text.includes("_x")
        ? text.replace(/_x([\da-f]{4})_/gi, (_, code) => String.fromCharCode(Number(`0x${code}`)))
        : text,
    );
  }
}

function positionOf(reference: string): { column: number; line: number } {
  const [, letters = "", line] = /^([A-Z]{1,3})(\d*)$/.exec(reference) ?? [];
  let column = 0;
  for (const letter of letters) column = 26 * column + letter.charCodeAt(0) - 64;
  return { column: column - 1, line: Number(line) };
}

/** Handlers for a sheet's XML that put its rows in `rows`. `onRow` may stop them by throwing. */
export function sheetHandlers(shared: Shared, rows: Row[], onRow: (row: Row) => void): XmlHandlers {
  const gatherer = new TextGatherer();
  const byLine = new Map<number, Row>();
  let row: Row = { line: 0, cells: [] };
  let cell = { column: -1, type: "n", style: 0, formula: false };

  function spend(cells: number): void {
    shared.cells += cells;
    if (shared.cells > LIMITS.values) throw refusal(shared.file, row.line, TOO_MANY_VALUES);
  }

  function content(text: string): Cell {
    const { type, style, formula } = cell;
    // A script cannot calculate, so it stores 0 or nothing as a formula's value.
    if (formula && shared.uncalculated && type !== "b" && (text === "" || text === "0")) return NEVER_CALCULATED;
    if (text === "") return formula && type !== "str" ? NEVER_CALCULATED : "";
    if (type === "str" || type === "inlineStr") return text;
    if (type === "b") return text === "1" ? "TRUE" : "FALSE";
    if (type === "d") return DATE;
    if (type === "s" && Number(text) in shared.strings) return shared.strings[Number(text)];
    if (type !== "n" || !Number.isFinite(Number(text)))
      return { shown: text, fault: `holds the error ${text.slice(0, 20)}. Correct the cell.` };
    // A spreadsheet shows 15 digits, and stores the noise beyond them.
    const number = text.length > 15 && !/^\d+$/.test(text) ? Number(Number(text).toPrecision(15)) : Number(text);
    return shared.numberReaders[style]?.(number) ?? { number, shown: String(number) };
  }

  /** Cells that are merged down a column all show the value of the first. */
  function merge(range: string): void {
    if (byLine.size === 0) for (const each of rows) byLine.set(each.line, each);
    const [first, last = first] = range.split(":", 2).map(positionOf);
    const value = byLine.get(first.line)?.cells[first.column];
    const end = Math.min(last.line, row.line);
    for (let line = first.line; value && line <= end; line++) {
      const merged = byLine.get(line);
      spend(1 + Math.max(0, first.column - (merged?.cells.length ?? first.column)));
      if (!merged) continue;
      merged.cells[first.column] ||= value;
      if (last.column > first.column) merged.merges = (merged.merges ?? new Map()).set(first.column, last.column);
    }
  }

  return {
    text: gatherer.add,
    open(name, { r, t = "n", s = "0", ref = "" }) {
      if (name === "c")
        cell = { column: r ? positionOf(r).column : cell.column + 1, type: t, style: Number(s), formula: false };
      else if (name === "row") [row, cell.column] = [{ line: Number(r) || row.line + 1, cells: [] }, -1];
      else if (name === "f") cell.formula = true;
      else if (name === "mergeCell") merge(ref);
      else gatherer.toggle(name, true);
    },
    close(name) {
      if (name === "c") {
        const value = content(gatherer.take());
        spend(value ? Math.max(1, cell.column + 1 - row.cells.length) : 1);
        if (value === "") return;
        if (cell.column < 0)
          throw refusal(shared.file, row.line, "is a damaged workbook: a cell has no place. Save it again.");
        if (cell.column >= MOST_COLUMNS) throw refusal(shared.file, row.line, TOO_WIDE);
        while (row.cells.length < cell.column) row.cells.push("");
        row.cells[cell.column] = value;
      } else if (name !== "row") gatherer.toggle(name, false);
      else if (row.cells.length > 0) {
        rows.push({ line: row.line, cells: row.cells.slice() });
        onRow(row);
      } else spend(1);
    },
  };
}
