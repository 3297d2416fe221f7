import type { Field, TableKind } from "../../domain/scenario-fields.js";
import { statedFields, TABLE_FIELDS } from "../../domain/scenario-fields.js";
import { narrowed } from "../../domain/text/numerals.js";
import { rateUnit } from "../../domain/text/rates.js";
import { amountUnit } from "../amounts.js";
import { editDistance } from "../nearest.js";
import { HEADER_ROWS, type Row, shown } from "./grid.js";

interface Layout {
  required: string[];
  /** Other sets of columns that will do in place of `required`. */
  otherwise?: string[][];
  /** Each field, with the other names that it has where no column has its own. */
  fields: Record<string, string[]>;
}

/** Maps, such as resources, have a column for each key, under that key's name. */
function layoutOf(kind: TableKind, others: Layout["fields"] = {}): Layout {
  const fields = statedFields<Field>(TABLE_FIELDS[kind]).filter(
    ([, { kind }]) => kind !== "resources" && kind !== "prices",
  );
  return {
    required: fields.filter(([, { presence }]) => presence === "required").map(([key]) => key),
    fields: { ...Object.fromEntries(fields.map(([key, { aliases = [] }]) => [key, aliases])), ...others },
  };
}

export const LAYOUTS: Record<TableKind, Layout> = {
  nodes: layoutOf("nodes", { class: [] }),
  links: layoutOf("links"),
  filters: layoutOf("filters"),
  attacks: {
    ...layoutOf("attacks"),
    required: ["source", "target", "rate"],
    otherwise: [["sources", "target", "rate"]],
  },
  threats: {
    ...layoutOf("threats"),
    required: ["id", "sources", "targets", "rate"],
    otherwise: [
      ["threat", "source", "target", "rate"],
      ["threat", "sources", "target", "rate"],
      ["threat", "sources", "targets", "rate"],
      ["id", "attacks"],
      ["threat", "attacks"],
    ],
  },
};

export interface Column {
  index: number;
  /** As typed. */
  title: string;
  /** The title without its unit. */
  name: string;
  unit: string;
  field?: string;
}

export interface Header {
  row: number;
  columns: Column[];
  missing: string[];
  /** Higher for a likelier header. The fraction counts its titles, and only breaks ties. */
  score: number;
}

function squeezed(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

/** Splits "Rate (Gbps)", "Rate [Gbps]", "Rate in Gbps" or "rate_gbps". */
export function splitTitle(title: string): { name: string; unit: string } {
  const tidy = narrowed(title.slice(0, 200));
  const bracketed = /^(.+?) ?[([]([^()[\]]*)[)\]] ?[*:]?$/.exec(tidy);
  if (bracketed) return { name: bracketed[1], unit: bracketed[2].trim().replace(/^in /i, "") };
  const [, name, unit] = /^(.+?)(?: in |, | ?\/ ?|[ _])([a-z]{2,9}(?:\/s(?:ec)?)?)$/i.exec(tidy) ?? [];
  const known = unit && (/ps$|\/s/i.test(unit) || "value" in rateUnit(unit) || amountUnit(unit, "") !== undefined);
  return known ? { name, unit } : { name: tidy, unit: "" };
}

function headerAt(rows: Row[], row: number, kind: TableKind): Header {
  const { fields, required, otherwise = [] } = LAYOUTS[kind];
  const columns = Array.from(
    rows[row].cells,
    (cell, index): Column => ({ index, title: shown(cell), ...splitTitle(shown(cell)) }),
  );
  const names = columns.map(({ name }) => squeezed(name));
  for (const column of columns)
    column.field = Object.keys(fields).find((field) => squeezed(field) === names[column.index]);
  for (const [field, aliases] of Object.entries(fields)) {
    if (columns.some((column) => column.field === field)) continue;
    const free = columns.filter((column) => !column.field);
    const alias = aliases.find((other) => free.some(({ index }) => names[index] === other));
    for (const column of free) if (names[column.index] === alias) column.field = field;
  }
  const lacks = (field: string): boolean => !columns.some((column) => column.field === field);
  const missing = [required, ...otherwise]
    .map((form) => form.filter(lacks))
    .reduce((fewest, next) => (next.length < fewest.length ? next : fewest));
  const known = columns.filter(({ field }) => field).length;
  const titled = columns.filter(({ title }) => title).length;
  return { row, columns, missing, score: (missing.length ? 0 : 1e6) + known + titled / 1e4 };
}

/** The row that is most like a header. A title such as "Site" may stand above it, so the fullest wins. */
export function findHeader(rows: Row[], kind: TableKind): Header | undefined {
  let best: Header | undefined;
  for (let row = 0; row < Math.min(rows.length, HEADER_ROWS); row++) {
    const header = headerAt(rows, row, kind);
    // A row of data may be fuller than the header, but it does not name more fields.
    if (!best || Math.floor(header.score) > best.score) best = header;
  }
  return best;
}

const NAMING = ["id", "threat", "from", "to", "source", "target", "sources", "targets"];

/** The columns that say which entry a row is. */
export function namingColumns(columns: Column[]): Column[] {
  return columns.filter(({ field }) => NAMING.includes(field ?? ""));
}

/** The field that a column's name is nearly that of: by a slip of the keys or, with `loosely`, as one of its words. */
export function nearField(name: string, kind: TableKind, loosely: boolean): string | undefined {
  const typed = squeezed(name);
  const words = name.toLowerCase().split(/[^a-z]+/);
  return Object.entries(LAYOUTS[kind].fields).find(([field, aliases]) => {
    const spellings = [squeezed(field), ...aliases.filter((alias) => alias.length > 7)];
    const slip = spellings.some((spelling) => {
      const most = spelling.length > 6 ? 2 : Math.max(spelling.length, typed.length) > 3 ? 1 : 0;
      return editDistance(typed, spelling, most) <= most;
    });
    return slip || (loosely && field.length > 5 && words.includes(field));
  })?.[0];
}
