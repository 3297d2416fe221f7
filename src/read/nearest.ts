import { groupBy } from "../domain/group-by.js";
import { quoted } from "../domain/text/numerals.js";

/** Edits from one text to the other, where swapping two neighbours is one. Past `most` it stops counting. */
export function editDistance(a: string, b: string, most: number): number {
  if (Math.abs(a.length - b.length) > most || a.length > 100) return most + 1;
  let before: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    let least = i;
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        row[j] = Math.min(row[j], before[j - 2] + 1);
      least = Math.min(least, row[j]);
    }
    if (least > most) return most + 1;
    [before, previous] = [previous, row];
  }
  return previous[b.length];
}

/** The known name that `text` most likely stands for, if any is close. */
export function nearest(text: string, known: Iterable<string>): string | undefined {
  const typed = text.toLowerCase();
  let most = Math.min(3, Math.max(1, Math.floor(typed.length / 3)));
  let best: string | undefined;
  for (const name of known) {
    const distance = editDistance(typed, name.toLowerCase(), most);
    if (distance === 0) return name;
    if (distance <= most && distance < Math.max(typed.length, name.length)) [best, most] = [name, distance - 1];
  }
  return best;
}

/** The same for names that differ only in case or spacing. A gap between digits counts: rack 1-12 is not rack 11-2. */
export function looseSpelling(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_-]+/g, " ")
    .replace(/(?<!\d) | (?!\d)|\.$/g, "");
}

/** Each set of names that have one loose spelling, for a message: `"DC East" / "dc-east"`. */
export function speltAlike(names: string[]): string[] {
  const sets = [...groupBy([...new Set(names)], looseSpelling).values()];
  return sets.filter((alike) => alike.length > 1).map((alike) => alike.map(quoted).join(" / "));
}
