/** The cells of a line, trimmed, or undefined if a quote is still open. A quote counts only at the start of a cell. */
export function quotedCells(line: string, separator: string): string[] | undefined {
  const cells: string[] = [];
  for (let at = 0; at <= line.length; ) {
    while (line[at] === " " || line[at] === "\ufeff") at++;
    let close = at;
    if (line[at] === '"') {
      close = line.indexOf('"', at + 1);
      while (close >= 0 && line[close + 1] === '"') close = line.indexOf('"', close + 2);
      if (close < 0) return undefined;
    }
    const next = line.indexOf(separator, close);
    const end = next < 0 ? line.length : next;
    cells.push((close > at ? line.slice(at + 1, close) + line.slice(close + 1, end) : line.slice(at, end)).trim());
    at = end + 1;
  }
  return cells;
}
