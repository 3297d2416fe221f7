import { plural } from "../domain/text/format.js";
import { printable } from "./terminal-text.js";
import { terminalWidth, widthOf, wordsOf, wrapped } from "./terminal-width.js";

export interface Column {
  title: string;
  align?: "left" | "right";
  /** Left out where the table would not fit otherwise. */
  optional?: boolean;
}

const GUTTER = "  ";

/**
 * A table without borders, so that it can be pasted and searched. Cells may hold users' text. Where it is too wide, cells
 * break between words, and if that is not enough each row becomes a list.
 */
export function terminalTable(columns: Column[], rows: string[][], width = terminalWidth()): string {
  const cells = [columns.map(({ title }) => title), ...rows].map((row) =>
    columns.map((_, column) => printable(row[column] ?? "")),
  );
  const widths = fittedWidths(cells, width - GUTTER.length * (columns.length - 1));
  if (!widths) {
    if (!columns.some(({ optional }) => optional)) return stacked(cells, width);
    const needed = <Cell>(row: Cell[]): Cell[] => row.filter((_, column) => !columns[column].optional);
    return terminalTable(needed(columns), rows.map(needed), width);
  }
  const padded = (cell: string, column: number): string => {
    const padding = " ".repeat(widths[column] - widthOf(cell));
    return columns[column].align === "right" ? padding + cell : cell + padding;
  };
  return cells
    .flatMap((row) => {
      const parts = row.map((cell, column) => wrapped(cell, widths[column]));
      return Array.from({ length: Math.max(...parts.map(({ length }) => length)) }, (_, line) =>
        parts
          .map((part, column) => padded(part[line] ?? "", column))
          .join(GUTTER)
          .trimEnd(),
      );
    })
    .join("\n");
}

/** The first `most` rows, and how many are left out. `elsewhere` says where to find them. */
export function shortTable(columns: Column[], rows: string[][], most: number, elsewhere: string): string {
  const more = rows.length > most ? `\n… and ${plural(rows.length - most, "more row")}; ${elsewhere}.` : "";
  return terminalTable(columns, rows.slice(0, most)) + more;
}

export function rightColumn(title: string): Column {
  return { title, align: "right" };
}

/** Narrows the widest columns first, and none below its longest word. */
function fittedWidths(cells: string[][], room: number): number[] | undefined {
  const widest = (piecesOf: (cell: string) => string[]): number[] =>
    cells[0].map((_, column) =>
      cells.flatMap((row) => piecesOf(row[column])).reduce((most, piece) => Math.max(most, widthOf(piece)), 0),
    );
  const total = (widths: number[]): number => widths.reduce((sum, width) => sum + width, 0);
  const whole = widest((cell) => [cell]);
  if (total(whole) <= room) return whole;
  const least = widest(wordsOf);
  for (let limit = room; limit >= 0; limit--) {
    const widths = whole.map((width, column) => Math.max(least[column], Math.min(width, limit)));
    if (total(widths) <= room) return widths;
  }
  return undefined;
}

function stacked([titles, ...rows]: string[][], width: number): string {
  const field = (cell: string, column: number): string[] =>
    cell === "" ? [] : [wrapped(`${titles[column]}: ${cell}`, width - GUTTER.length).join(`\n${GUTTER}`)];
  return rows.map((row) => row.flatMap(field).join("\n")).join("\n\n");
}
