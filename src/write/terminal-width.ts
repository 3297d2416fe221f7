const ASCII = /^[ -~]*$/;
/** Marks, invisible characters, and whatever joins the emoji before it. */
const NO_WIDTH = /\u200d\p{Extended_Pictographic}|[\p{Mn}\p{Me}\p{Cf}\p{Emoji_Modifier}\u1160-\u11ff]/gu;
/** The East Asian wide and full-width blocks, and emoji. A flag is two letters of one column each. */
const WIDE =
  /[\u1100-\u115f\u2e80-\u303e\u3041-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff01-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]|(?!\p{RI})\p{Emoji_Presentation}/gu;

/** How many columns of a terminal the text takes. */
export function widthOf(text: string): number {
  return ASCII.test(text) ? text.length : [...text.replace(NO_WIDTH, "").replace(WIDE, "..")].length;
}

/** How wide output may be. A pipe or a file has no limit, unless COLUMNS sets one. */
export function terminalWidth(): number {
  return (process.stdout.isTTY ? process.stdout.columns : Number(process.env.COLUMNS)) || Infinity;
}

/** The pieces between which a line may break. A number stays with its unit, a count with what it counts, and a label with its id. */
export function wordsOf(text: string): string[] {
  return text.split(/(?<!×) (?![kMGT]?bps\b|×|→|\(\S+\)(?: |$))/);
}

/** Breaks a line between words. One that is wider than the line stays whole. */
export function wrapped(text: string, width: number): string[] {
  if (widthOf(text) <= width) return [text];
  const lines: string[] = [];
  let used = Infinity;
  for (const word of wordsOf(text)) {
    const fits = used + 1 + widthOf(word) <= width;
    lines.push(fits ? `${lines.pop()} ${word}` : word);
    used = (fits ? used + 1 : 0) + widthOf(word);
  }
  return lines;
}
