import type { Field, FieldKind, TableKind } from "../../domain/scenario-fields.js";
import { TABLE_FIELDS } from "../../domain/scenario-fields.js";
import { listed } from "../../domain/text/format.js";
import { quoted, splitNumeral } from "../../domain/text/numerals.js";
import { rateUnit } from "../../domain/text/rates.js";
import { amountUnit, isSize } from "../amounts.js";
import type { Findings } from "../findings.js";
import { packetRateUnit, packetSizeUnit } from "../packet-units.js";
import { UNLIMITED } from "../value.js";
import { BLANK, type Cell, columnLetters, type Grid, type Row, shown } from "./grid.js";
import { type Column, type Header, nearField } from "./header.js";
import type { LateColumns } from "./late-columns.js";
import { FOR_PACKETS, FOR_RATES, FOR_SIZES, type UnitTest, unitAbove } from "./units.js";

export const NUMBERS = ["rate", "load", "packets", "bytes", "money", "factor", "degrees", "amount"] as const;
/** Unlike text, a `tag` is left out by a dash or n/a. */
export type Content = (typeof NUMBERS)[number] | "text" | "tag" | "vectors" | "prefixes" | "exporters";

/** A column that is read, and where its cells go in an entry: at `field`, or at `key` inside it. */
export interface UsedColumn extends Column {
  field: string;
  key?: string;
  content: Content;
}

const CONTENTS: Record<FieldKind, Content> = {
  name: "text",
  text: "text",
  node: "text",
  nodes: "text",
  names: "vectors",
  packets: "packets",
  bytes: "bytes",
  losses: "text",
  routing: "text",
  protection: "text",
  attacks: "text",
  threats: "text",
  flag: "text",
  number: "factor",
  money: "money",
  latitude: "degrees",
  longitude: "degrees",
  rate: "rate",
  capacity: "rate",
  limit: "rate",
  load: "load",
  resources: "amount",
  prices: "money",
  prefixes: "prefixes",
  exporters: "exporters",
  servers: "text",
  texts: "text",
};

const HEADING_UNITS: Partial<Record<Content, UnitTest>> = { rate: FOR_RATES, load: FOR_RATES, packets: FOR_PACKETS };

function isAmount(cell: Cell): boolean {
  if (typeof cell !== "string") return "number" in cell;
  const numeral = splitNumeral(cell);
  return (
    numeral !== undefined && (amountUnit(numeral.unit, "memory") !== undefined || "value" in rateUnit(numeral.unit))
  );
}

const isNumber = (cell: Cell): boolean =>
  typeof cell !== "string" || splitNumeral(cell) !== undefined || UNLIMITED.test(cell);

function contentOf({ kind, late }: Partial<Field> = {}): Content {
  return kind === "name" && late ? "tag" : CONTENTS[kind ?? "text"];
}

function resourceKey({ name }: Column): string {
  return name.replace(/^(resources|uses)[.:] ?/i, "").toLowerCase();
}

/** The end of a sentence on what is wrong with a column's unit. */
function unitFault({ content, unit, key = "" }: UsedColumn): string | undefined {
  const rate = content === "rate" || (content === "load" && unit !== "%") ? rateUnit(unit) : undefined;
  if (rate && "fault" in rate) return rate.fault;
  if (content === "amount" && isSize(key) && amountUnit(unit, key) === undefined)
    return "is not a size. Write one such as GiB or MB.";
  if (content === "packets" && packetRateUnit(unit) === undefined)
    return "is not a packet rate. Write one such as Mpps or pps.";
  return content === "bytes" && packetSizeUnit(unit) === undefined ? "is not bytes. Give sizes in bytes." : undefined;
}

/** Decides what each column holds. One that is not read gets a warning, and one that looks like a mistake a fault. */
export function usedColumns(
  grid: Grid,
  header: Header,
  rows: Row[],
  kind: TableKind,
  findings: Findings,
  late: LateColumns,
): UsedColumn[] {
  const { file, rows: all } = grid;
  const fault = (message: string): undefined => void findings.add({ file, line: all[header.row].line, message });
  const resourcesAt = kind === "nodes" ? "resources" : kind === "filters" ? "uses" : undefined;
  const fields: Partial<Record<string, Field>> = TABLE_FIELDS[kind];
  const unread: string[] = [];
  const cellsOf = ({ index }: Column): Cell[] =>
    rows.map(({ cells }) => cells[index]).filter((cell) => !BLANK.test(shown(cell)));

  /** Whether a column with a late field's name is that field, and not a resource or notes. */
  function isLateField(column: Column, field: string): boolean {
    const cells = cellsOf(column);
    if (cells.length === 0) return true;
    // Beside a source in every row, "sources" is something else, such as a count of bots.
    const source = header.columns.find((other) => other.field === "source");
    if (field === "sources") return !source || cellsOf(source).length < rows.length;
    if (2 * cells.filter(isAmount).length >= cells.length && late.isResource?.(resourceKey(column))) {
      const remedy = `To give the field "${field}" in it, rename the nodes' resource.`;
      findings.warn(file, `read the column ${quoted(column.title)} as a resource, since nodes have it too. ${remedy}`);
      return false;
    }
    return !["packets", "bytes"].includes(contentOf(fields[field])) || cells.some(isNumber);
  }

  function otherColumn(column: Column): UsedColumn | undefined {
    const { name, title } = column;
    const site = kind === "filters" ? /^cost[ _]?(?:at[ _.:]+|@ ?)(.+)$/i.exec(title)?.[1] : undefined;
    if (site) return { ...column, unit: "", field: "costAt", key: site, content: "money" };
    const cells = cellsOf(column);
    // These are the titles of the row numbers that pandas, R and people add.
    if (cells.length === 0 || /^(|#|unnamed: 0)$/i.test(title)) return undefined;
    const key = resourceKey(column);
    const amounts = resourcesAt ? cells.filter(isAmount).length : 0;
    const numeric = resourcesAt && (2 * amounts >= cells.length || isSize(key) || key === "cpu");
    const near = nearField(name, kind, true);
    const taken = header.columns.some(({ field }) => field === near);
    const nearLate = near !== undefined && fields[near]?.late;
    if (near && !nearLate && (!taken || (numeric && nearField(name, kind, false)))) {
      return fault(
        `the column ${quoted(title)} is nearly "${near}". Call it that, or give it a name that is clearly different.`,
      );
    }
    if (numeric) return { ...column, field: resourcesAt, key, content: "amount" };
    unread.push(nearLate && !taken ? `${quoted(title)} (is it "${near}"?)` : quoted(title));
    return undefined;
  }

  const used = new Map<string, UsedColumn>();
  for (const column of header.columns) {
    const { field } = column;
    if (field && fields[field]?.late && late.wanted?.(field) === false) continue;
    const read: UsedColumn | undefined =
      field && (!fields[field]?.late || isLateField(column, field))
        ? { ...column, field, content: contentOf(fields[field]) }
        : otherColumn(column);
    if (!read) continue;
    const isOfSizes = read.content === "amount" && isSize(read.key ?? "");
    const fits = isOfSizes ? FOR_SIZES : HEADING_UNITS[read.content];
    if (fits) read.unit ||= unitAbove(grid, header, read, fits, findings);
    const wrong = unitFault(read);
    if (wrong) fault(`the unit of the column ${quoted(read.title)} ${wrong}`);
    const other = used.get(`${read.field}.${read.key}`);
    if (other) {
      const both = [other, read].map(({ index, title }) => `${columnLetters(index)} (${quoted(title)})`);
      fault(`the columns ${listed(both)} both give ${read.key ?? read.field}. Keep one.`);
    } else used.set(`${read.field}.${read.key}`, read);
  }
  if (unread.length > 0)
    findings.warn(file, `did not read the column${unread.length > 1 ? "s" : ""} ${listed(unread)}.`);
  return [...used.values()];
}
