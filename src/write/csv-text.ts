import { printable } from "./terminal-text.js";

export type Cell = string | number | undefined;

/**
 * CSV that a spreadsheet or a terminal shows as it is. Text that could be taken for a formula gets a leading
 * apostrophe, and control characters other than tabs and line ends are written as \uXXXX.
 */
export function csvText(rows: Cell[][]): string {
  return rows.map((row) => `${row.map(csvCell).join(",")}\r\n`).join("");
}

function csvCell(cell: Cell): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const shown = cell.replace(/\r?\n|\t|([^\t\r\n]+|\r)/g, (kept, other) => (other ? printable(other) : kept));
  const text = /^\s*[=+\-@]|^[\t\r]/.test(shown) ? `'${shown}` : shown;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
