// Units that stand outside a column's own title: in a row under the header, or in a heading above it.
import { narrowed, quoted } from "../../domain/text/numerals.js";
import { rateUnit } from "../../domain/text/rates.js";
import { amountUnit } from "../amounts.js";
import type { Findings } from "../findings.js";
import { packetRateUnit } from "../packet-units.js";
import { BLANK, type Grid, type Row, shown } from "./grid.js";
import { type Column, type Header, namingColumns, splitTitle } from "./header.js";

const OTHER_UNIT = /^([\p{Sc}%°]|°[NE]|deg(rees?)?\.?|EUR|USD|GBP|CHF|count|pcs|k?W|[kmg]? ?pps|bytes)$/iu;
/** What a row of units says under a column of names. */
const NO_UNIT = /^(units?:?|text|string|name)$/i;
const PER_SECOND = /(b|p|bit)ps$|\/s(ec)?$|^[kmgt]bit$/i;
const SIZE = /^[kmgtp](i|i?b)$/i;

function unbracketed(text: string): string {
  return narrowed(text.slice(0, 200))
    .replace(/^[([](.*)[)\]]$/, "$1")
    .replace(/^in /i, "");
}

function isUnit(unit: string): boolean {
  return unit !== "" && (OTHER_UNIT.test(unit) || "value" in rateUnit(unit) || amountUnit(unit, "") !== undefined);
}

/** Takes the units from the row under the header, if it holds only units, and says whether it did. */
export function takeUnitsRow({ file }: Grid, { columns }: Header, row: Row | undefined, findings: Findings): boolean {
  // A title that is merged down over both rows shows in both.
  const units = columns.map(({ index, title }) => {
    const text = shown(row?.cells[index]);
    return text === title || BLANK.test(text) || NO_UNIT.test(text) ? "" : unbracketed(text);
  });
  if (!row || row.cells.slice(columns.length).some(Boolean) || namingColumns(columns).some(({ index }) => units[index]))
    return false;
  if (units.some((unit) => /\d/.test(unit)) || !units.some(isUnit)) return false;
  for (const column of columns) {
    const unit = units[column.index];
    if (unit && column.unit && unit !== column.unit && isUnit(column.unit)) {
      const message = `the column ${quoted(column.title)} has a second unit, ${quoted(unit)}. Keep one.`;
      findings.add({ file, line: row.line, message });
    }
    column.unit ||= unit;
  }
  return true;
}

/** Whether a heading's unit is for a column. `ofColumn` is unset for a title over the whole table. */
export type UnitTest = (unit: string, ofColumn: boolean) => boolean;

export const FOR_RATES: UnitTest = (unit, ofColumn) =>
  (PER_SECOND.test(unit) && !unit.includes(" ")) ||
  (ofColumn && unit !== "" && (SIZE.test(unit) || "value" in rateUnit(unit)));
export const FOR_SIZES: UnitTest = (unit) => SIZE.test(unit);
export const FOR_PACKETS: UnitTest = (unit) => /p/i.test(unit) && packetRateUnit(unit) !== undefined;

/**
 * The unit for a rate or a size from the nearest heading above its column that has one. Text loses its merged cells, so
 * there a heading is taken to reach to the next one, with a warning.
 */
export function unitAbove(
  { file, rows }: Grid,
  header: Header,
  column: Column,
  fits: UnitTest,
  findings: Findings,
): string {
  for (const { cells, line, merges } of rows.slice(0, header.row).reverse()) {
    const at = cells.findLastIndex((cell, index) => cell && index <= column.index);
    const heading = shown(cells[at]);
    const unit = splitTitle(heading).unit || unbracketed(heading);
    const covers = (merges?.get(at) ?? at) >= column.index;
    // A title over the whole table may be about other columns, so only a unit of this column's kind counts.
    if (!fits(unit, covers && at > 0) || (merges?.has(at) && !covers)) continue;
    if (!covers) {
      const remedy = "To be sure, put the unit in the column's own title.";
      findings.warn(
        `${file}:${line}`,
        `read the column ${quoted(column.title)} in ${unit}, from the heading ${quoted(heading)}. ${remedy}`,
      );
    }
    return unit;
  }
  return "";
}
