import type { TableKind } from "../../domain/scenario-fields.js";
import { listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import type { Parsed } from "../../domain/text/rates.js";
import { amountUnit } from "../amounts.js";
import { type Findings, type Path, refusal, type Source } from "../findings.js";
import { mostRows, tooManyRows } from "../limits.js";
import { setOwn, Value } from "../value.js";
import { NUMBERS, type UsedColumn, usedColumns } from "./columns.js";
import { BLANK, type Cell, columnLetters, type Grid, type Row, shown } from "./grid.js";
import { findHeader, type Header, LAYOUTS, nearField } from "./header.js";
import type { LateColumns } from "./late-columns.js";
import { NumberReader } from "./numbers.js";
import { withoutTotals } from "./totals.js";
import { takeUnitsRow } from "./units.js";

const ALL_VECTORS = /^(\*|all( traffic| vectors)?|everything)$/i;

const THREAT_HEADERS =
  'Open threats need "id", "sources", "targets" and "rate". Attacks by incident need "incident", "source", "target" and ' +
  '"rate". Files of incidents need "id" and "attacks".';

/** Turns a table into the list that a scenario would hold in its place. Faults name the line and the column. */
export function tableAsList(grid: Grid, kind: TableKind, findings: Findings, late: LateColumns = {}): Value {
  const header = findHeader(grid.rows, kind);
  if (!header || header.missing.length > 0) throw noHeader(grid, header, kind);
  const rows = dataRows(grid, header, findings);
  if (rows.length > mostRows(kind)) throw refusal(grid.file, rows[mostRows(kind)].line, tooManyRows(kind));
  if (rows.length === 0) findings.warn(grid.file, `has a header, and no ${kind} under it.`);
  const columns = usedColumns(grid, header, rows, kind, findings, late);
  const numeric = columns.filter(({ content }) => NUMBERS.some((each) => each === content));
  const numbers = new NumberReader(grid, rows, numeric, findings);
  const source = { ...sourceOf(grid, rows, columns), standIns: new Set() };
  checkWidths(grid, header, rows, columns, findings);

  function read(cell: Cell, column: UsedColumn): Parsed<unknown> {
    if (typeof cell === "object" && "fault" in cell) return cell;
    if (column.content === "text") return { value: shown(cell) };
    // A filter that stops "none" must not be taken to stop everything.
    if (column.content === "vectors" && /^none$/i.test(shown(cell))) return { value: [] };
    if (typeof cell === "string" && BLANK.test(cell)) return { value: undefined };
    if (column.content === "tag") return { value: shown(cell) };
    if (column.content === "vectors") return { value: ALL_VECTORS.test(shown(cell)) ? undefined : shown(cell) };
    if (column.content === "prefixes")
      return {
        value: shown(cell)
          .split(/[\s,;|]+/)
          .filter(Boolean),
      };
    return column.content === "exporters" ? { value: exportersOf(shown(cell)) } : numbers.read(cell, column);
  }

  const entries = rows.map(({ cells }, index) => {
    const entry: Record<string, unknown> = {};
    for (const column of columns) {
      const { field, key } = column;
      if (!cells[column.index]) continue;
      const parsed = read(cells[column.index], column);
      if ("fault" in parsed) {
        findings.addAt(source, key === undefined ? [index, field] : [index, field, key], parsed.fault);
        source.standIns.add(entry);
      }
      // A stand-in keeps a faulty number from being reported again as missing.
      const value =
        "value" in parsed
          ? parsed.value
          : column.content === "text"
            ? shown(cells[column.index])
            : numeric.includes(column)
              ? 1
              : undefined;
      if (value === undefined) continue;
      if (key === undefined) entry[field] = value;
      else {
        entry[field] ??= {};
        setOwn(entry[field] as Record<string, unknown>, key, value);
      }
    }
    return entry;
  });
  return new Value(entries, source, findings);
}

/** Addresses, each with its interfaces in brackets if it has any: 192.0.2.1 192.0.2.2 (1, 2). */
function exportersOf(text: string): unknown[] {
  return Array.from(text.matchAll(/([^\s,;|]?[^\s,;|([]*) ?(?:[([]([^()[\]]*)[)\]])?/g))
    .filter(([, address, interfaces]) => address || interfaces)
    .map(([, address, interfaces]) =>
      interfaces === undefined ? address : { address, interfaces: interfaces.split(/[\s,;]+/).filter(Boolean) },
    );
}

export function noHeader({ file, rows, sheet }: Grid, header: Header | undefined, kind: TableKind): Error {
  const { required } = LAYOUTS[kind];
  const titles = header?.columns.filter(({ title }) => title) ?? [];
  const slip = titles.find(({ field, name }) => !field && header?.missing.includes(nearField(name, kind, true) ?? ""));
  const remedy =
    kind === "threats"
      ? THREAT_HEADERS
      : slip
        ? `Is ${quoted(slip.title)} meant to be "${nearField(slip.name, kind, true)}"?`
        : `Start the table with a row that names ${listed(required.map(quoted))}${sheet ? "" : ", separated by commas, semicolons or tabs"}.`;
  const among = titles.length > 0 ? ` among ${listed(titles.map(({ title }) => quoted(title)))}` : "";
  const missing = (header?.missing ?? required).map(quoted).join(" or ");
  return refusal(
    file,
    header && rows[header.row].line,
    `${sheet ? `sheet ${quoted(sheet)}: ` : ""}there is no column ${missing}${among}. ${remedy}`,
  );
}

/** The rows under the header, without comments, units, repeats of the header and totals. */
function dataRows(grid: Grid, header: Header, findings: Findings): Row[] {
  const { file, rows } = grid;
  const { row, columns } = header;
  const titled = columns.filter(({ title }) => title);
  const kept = rows.slice(row + 1).filter(({ cells }) => {
    const first = shown(cells[0]);
    if (first.startsWith("# ") || (first.startsWith("#") && cells.length === 1 && titled.length > 1)) return false;
    return !titled.every(({ index, title }) => cells[index] === title);
  });
  if (takeUnitsRow(grid, header, kept[0], findings)) kept.shift();
  return withoutTotals(file, kept, columns, findings);
}

/** A cell beyond the header is most often the rest of a number that an unquoted comma cut in two. */
function checkWidths(
  { file, separator }: Grid,
  { columns }: Header,
  rows: Row[],
  used: UsedColumn[],
  findings: Findings,
): void {
  const narrowest = rows.reduce((least, { cells }) => Math.min(least, cells.length), Infinity);
  const beforeUnread = used.filter(
    ({ index, content }) =>
      !["text", "tag", "vectors"].includes(content) && !used.some((other) => other.index === index + 1),
  );
  for (const { cells, line } of rows) {
    const stray = cells.findIndex((cell, index) => index > 0 && cell && !columns[index]?.title);
    const shifted = separator === "," && cells.length > Math.max(columns.length, narrowest);
    const cut = shifted
      ? beforeUnread.find(({ index }) => /^\d+,\d/.test(`${cells[index]},${cells[index + 1]}`))
      : undefined;
    if (cut) {
      const whole = quoted(`${cells[cut.index]},${cells[cut.index + 1]}`);
      findings.add({
        file,
        line,
        message: `a comma seems to cut ${whole} in two, as the row is longer than the header. Write the number without a comma.`,
      });
    } else if (stray >= 0) {
      const remedy =
        separator === ","
          ? `If ${quoted(`${cells[stray - 1]},${cells[stray]}`)} is one value, write it without the comma. Otherwise give`
          : "Give";
      findings.add({
        file,
        line,
        message: `${quoted(shown(cells[stray]))} is in column ${columnLetters(stray)}, which has no header. ${remedy} the column a name.`,
      });
    }
  }
}

function sourceOf({ file, sheet }: Grid, rows: Row[], columns: UsedColumn[]): Source {
  const unconverted = columns.filter(
    ({ content, unit, key = "" }) => content === "amount" && amountUnit(unit, key) === undefined,
  );
  const units = new Map(unconverted.map(({ key, unit }) => [key, unit]));
  const lineOf = ([row]: Path): number | undefined => rows[row as number]?.line;
  const nameOf = (path: Path): string => {
    const column = columns.find(({ field, key }) => field === path[1] && (key === undefined || key === path[2]));
    if (!column) return sheet === undefined ? "" : `sheet ${quoted(sheet)}`;
    const cell = sheet === undefined ? "" : `cell ${sheet}!${columnLetters(column.index)}${lineOf(path)}, `;
    return `${cell}column ${quoted(column.title)}`;
  };
  const unitOf = (resource: string): string | undefined => units.get(resource);
  return { file, isTable: true, nameOf, unitOf, linesOf: (paths) => paths.map(lineOf) };
}
