// biome-ignore-all lint/suspicious/noControlCharactersInRegex: a terminal's log is made of them.

/** What a pager prints at the foot of a screen. */
const PAGING_MARK = /<?-{2,4} ?\(?more(?: \d{1,3}%)?\)? ?-{2,4}>?/gi;
const ESCAPE_CODE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]{0,500}\x07|[()][0-B]|[=>])/g;
/** The time that some terminals put before each line of a log. */
const TIME_STAMP = /^\[?(?:[\d/.-]{8,10}[ T_])?\d\d:\d\d:\d\d(?:[.:]\d{1,6})?(?:\]|:? )/;
const NOT_PLAIN = /[\x00-\x08\x0b-\x1f\x7f\u00a0\u200b\ufeff]|--|^\[?\d/;

/** The line as a screen would show it: a backspace steps back, and what follows overwrites. */
function overtyped(line: string): string {
  const cells: string[] = [];
  let at = 0;
  for (const character of line) {
    if (character === "\b") at = Math.max(0, at - 1);
    else cells[at++] = character;
  }
  return cells.join("");
}

/** The lines of a terminal's log, without escape codes, paging marks and indentation. */
export function screenLines(text: string): string[] {
  return text.split("\n").map((line) => {
    if (!NOT_PLAIN.test(line)) return line.trim();
    // The mark goes first, since some routers erase it with a code and not with spaces.
    const typed = line.replace(TIME_STAMP, "").replace(ESCAPE_CODE, "").replace(PAGING_MARK, "");
    return (typed.includes("\b") ? overtyped(typed) : typed)
      .replace(/[\x00-\x08\x0b-\x1f\x7f\u200b\ufeff]/g, "")
      .replaceAll("\u00a0", " ")
      .trim();
  });
}

export function endsAtPager(text: string): boolean {
  const last = text.slice(-200).trimEnd().split("\n").at(-1) ?? "";
  return last.search(PAGING_MARK) >= 0 && screenLines(last)[0] === "";
}
