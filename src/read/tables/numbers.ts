import { type Numeral, quoted, scaled, splitNumeral, twoReadings } from "../../domain/text/numerals.js";
import { type Parsed, rateUnit } from "../../domain/text/rates.js";
import { amountUnit } from "../amounts.js";
import type { Findings } from "../findings.js";
import { packetRateUnit, packetSizeUnit } from "../packet-units.js";
import type { UsedColumn } from "./columns.js";
import type { Grid, NumberCell, Row } from "./grid.js";

const CURRENCY = /^(?:\p{Sc}|US\$|EUR|USD|GBP|CHF) ?| ?(?:\p{Sc}|EUR|USD|GBP|CHF)$/u;

function numeralOf(text: string, { content }: UsedColumn): Numeral | undefined {
  return splitNumeral(content === "money" ? text.replace(CURRENCY, "") : text);
}

function factorOf(unit: string, { content, key = "" }: UsedColumn): number | undefined {
  if (content === "amount") return amountUnit(unit, key);
  if (content === "packets") return packetRateUnit(unit);
  if (content === "bytes") return packetSizeUnit(unit);
  if (content === "load" && unit === "%") return 1;
  if (content === "rate" || content === "load") {
    const rate = rateUnit(unit);
    return "value" in rate ? rate.value : undefined;
  }
  if (content === "factor" && unit === "%") return 0.01;
  return unit === "" || (content === "degrees" && unit === "°") ? 1 : undefined;
}

/** Reads a table's numbers in the units of their cells or headers, with the decimal mark that the table uses. */
export class NumberReader {
  private readonly marks = { comma: false, point: false };
  /** The columns where a number such as 1,200.50 shows that commas separate thousands. */
  private readonly groupedByCommas = new Set<UsedColumn>();
  private readonly headerFactors = new Map<UsedColumn, number>();
  private currency?: string;
  private warned = false;

  constructor(
    private readonly grid: Grid,
    rows: Row[],
    columns: UsedColumn[],
    private readonly findings: Findings,
  ) {
    for (const column of columns) {
      // A unit that we do not know, as in "Power (W)", only describes the column.
      this.headerFactors.set(column, factorOf(column.unit, column) ?? 1);
      for (const { cells } of rows) {
        const cell = cells[column.index];
        const numeral = typeof cell === "string" && /[.,]/.test(cell) ? numeralOf(cell, column) : undefined;
        if (numeral?.marks === "comma") this.marks.comma = true;
        // Coordinates are often pasted from elsewhere, so their points say little of the rest.
        if (numeral?.marks !== "point" || column.content === "degrees") continue;
        this.marks.point = true;
        if (String(cell).includes(",")) this.groupedByCommas.add(column);
      }
    }
  }

  /** A number in our units. A share, and what is no number, is given as text, for the field's own reader to judge. */
  read(cell: string | NumberCell, column: UsedColumn): Parsed<number | string> {
    if (column.content !== "load") return this.number(cell, column);
    if (typeof cell !== "string" && cell.shown.endsWith("%")) return { value: `${scaled(cell.number, 100)}%` };
    const parsed = this.number(cell, column);
    const unit = (typeof cell === "string" ? splitNumeral(cell)?.unit : cell.suffix?.unit) || column.unit;
    return unit === "%" && "value" in parsed && typeof parsed.value === "number"
      ? { value: `${parsed.value}%` }
      : parsed;
  }

  private number(cell: string | NumberCell, column: UsedColumn): Parsed<number | string> {
    const ofHeader = this.headerFactors.get(column) ?? 1;
    if (typeof cell !== "string") {
      const { suffix } = cell;
      if (!suffix || !["rate", "load", "amount", "packets", "bytes"].includes(column.content))
        return { value: scaled(cell.number, column.unit === "%" && cell.shown.endsWith("%") ? 1 : ofHeader) };
      const factor = factorOf(suffix.unit, column);
      if (factor !== undefined) return { value: scaled(suffix.number, factor) };
      return { value: column.content === "amount" ? scaled(cell.number, ofHeader) : cell.shown };
    }
    if (cell.length < 13 && /^\d+$/.test(cell)) return { value: scaled(Number(cell), ofHeader) };
    const numeral = numeralOf(cell, column);
    const factor = numeral?.unit ? factorOf(numeral.unit, column) : ofHeader;
    if (!numeral || factor === undefined || (numeral.plain[0] === "-" && column.content !== "degrees"))
      return { value: cell };
    const currency = column.content === "money" ? CURRENCY.exec(cell)?.[0].trim() : undefined;
    this.currency ??= currency;
    if (currency && currency !== this.currency)
      return { fault: `${quoted(cell)} is not in ${this.currency}, as other prices are. Use one currency.` };
    const plain = this.settled(cell, numeral, column);
    return plain === undefined ? { fault: twoReadings(cell, numeral) } : { value: scaled(Number(plain), factor) };
  }

  /** The digits of a number, unless it could be read two ways. */
  private settled(cell: string, { marks, plain }: Numeral, column: UsedColumn): string | undefined {
    const { comma, point } = this.marks;
    // No coordinate is in the thousands.
    if (!marks.startsWith("doubtful") || column.content === "degrees") return plain;
    if (comma) return undefined;
    if (marks === "doubtful-comma") return this.groupedByCommas.has(column) ? plain.replace(".", "") : undefined;
    if (point || this.grid.separator === ",") return plain;
    // Semicolons are what spreadsheets write where the comma is the decimal mark, and few write a last zero by choice.
    if (this.grid.separator === ";" || plain.endsWith("0")) return undefined;
    if (!this.warned)
      this.findings.warn(
        this.grid.file,
        `the point in ${quoted(cell)} was read as a decimal point. If it separates thousands, remove it.`,
      );
    this.warned = true;
    return plain;
  }
}
