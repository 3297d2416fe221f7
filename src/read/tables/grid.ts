/** A workbook's number, which leaves no doubt about its decimal mark. */
export interface NumberCell {
  number: number;
  /** As the sheet shows it, for where it is a name such as 010. */
  shown: string;
  /** The text that its format shows beside it, such as Gbps, and the number that goes with that text. */
  suffix?: { unit: string; number: number };
}

/** A workbook's cell that cannot be read. It is a fault only in a column that is used. */
export interface BadCell {
  fault: string;
  shown: string;
}

export type Cell = string | NumberCell | BadCell;

export interface Row {
  line: number;
  cells: Cell[];
  /** For a workbook's cells that are merged across columns: the last column, by the first. */
  merges?: Map<number, number>;
}

/** The rows of a table that are not empty. */
export interface Grid {
  file: string;
  rows: Row[];
  /** For text. */
  separator?: string;
  /** For a workbook. */
  sheet?: string;
}

export const MOST_COLUMNS = 1000;
export const TOO_WIDE = "has more than 1,000 columns, which is the limit. Remove those that the plan does not need.";

/** How far down the header may be, below titles and notes. */
export const HEADER_ROWS = 50;

/** How people leave a number out. */
export const BLANK = /^(|[-–—]|n\/?a|none|null|nan)$/i;

export function shown(cell: Cell | undefined): string {
  return typeof cell === "object" ? cell.shown : (cell ?? "");
}

/** Without the spaces around it, among them those that pasting from a web page leaves unseen. */
export function trimmed(text: string): string {
  const tidy = text.includes("\u00a0") ? text.trim().replaceAll("\u00a0", " ") : text.trim();
  return /[\u200b\u200e\u200f\u2060\ufeff]/.test(tidy)
    ? tidy.replace(/[\u200b\u200e\u200f\u2060\ufeff]/g, "").trim()
    : tidy;
}

/** A, B, ... Z, AA. */
export function columnLetters(index: number): string {
  return (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : "") + String.fromCharCode(65 + (index % 26));
}
