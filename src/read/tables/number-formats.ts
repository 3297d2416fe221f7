import { scaled } from "../../domain/text/numerals.js";
import type { BadCell, NumberCell } from "./grid.js";

/** The formats that a workbook may name by number alone, as far as they change what a cell means. */
export function builtInFormat(id: number): string {
  const date = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
  return date ? "yyyy-mm-dd" : ({ 2: "0.00", 9: "0%", 10: "0.00%" }[id] ?? "General");
}

const LITERAL = /"([^"]*)"|\\(.)/g;

export const DATE: BadCell = {
  shown: "a date",
  fault:
    "holds a date, which a spreadsheet makes of entries such as 1.5 or 1-2. Format the cell as text or a number, and type it again.",
};

/** Reads numbers as `format` shows them: a format may add a unit, zeros in front of an id, or make a date. */
export function numberReaderFor(format: string): (number: number) => NumberCell | BadCell {
  const bare = format.replace(LITERAL, "").replace(/\[[^\]]*\]|[_*].|General/gi, "");
  if (/[dmyhs]/i.test(bare)) return () => DATE;
  const first = /^(?:"[^"]*"|\\.|[^;])*/.exec(format)?.[0] ?? "";
  const unit = Array.from(first.matchAll(LITERAL), ([, text, character]) => text ?? character)
    .join("")
    .trim();
  if (/\p{L}/u.test(unit) && /\[[<>=]/.test(format)) {
    const fault =
      "has a format that picks its unit by the size of the number. Format it as a plain number, with the unit in the header.";
    return (number) => ({ shown: String(number), fault });
  }
  const digits = bare.split(";")[0].trim();
  // Each comma after the digits shows the number a thousand times smaller.
  const shrink = 1000 ** -(/[0#](,+)(?![,0#])/.exec(digits)?.[1].length ?? 0);
  const [, whole = "", fraction = ""] = /^(0{1,30})(?:\.(0{1,15}))?$/.exec(digits) ?? [];
  return (number) => {
    if (/\p{L}/u.test(unit)) {
      const suffix = { unit, number: scaled(number, shrink) };
      return { number, shown: `${suffix.number} ${unit}`, suffix };
    }
    if (digits.endsWith("%")) return { number, shown: `${scaled(number, 100)}%` };
    const fixed = number.toFixed(fraction.length);
    const exact = whole && number >= 0 && Number(fixed) === number;
    return { number, shown: exact ? fixed.padStart(digits.length, "0") : String(number) };
  };
}
