import { refusal } from "../findings.js";

/** Whether a line opens a JSON document, as Junos's `{master:0}` and `[edit]` do not. */
export function opensJson(line: string): boolean {
  return /^(?:\{\s*(?:"|$)|\[\s*(?:\{|$))/.test(line);
}

/** The JSON that starts at `lines[first]`, and the index of its last line. Documents may follow without a break. */
export function jsonAt(lines: string[], first: number, file: string): { documents: unknown[]; last: number } {
  const documents: unknown[] = [];
  let [depth, open] = [0, ""];
  for (let last = first; last < lines.length; last++) {
    const line = lines[last];
    let from = 0;
    for (let at = 0, quoting = false; at < line.length; at++) {
      const character = line[at];
      if (quoting && character === "\\") at++;
      else if (character === '"') quoting = !quoting;
      else if (quoting) continue;
      else if (character === "{" || character === "[") depth++;
      else if ((character === "}" || character === "]") && --depth === 0) {
        documents.push(parsed(open + line.slice(from, at + 1), file, first + 1));
        [open, from] = ["", at + 1];
      }
    }
    if (depth <= 0) return { documents, last };
    open += `${line.slice(from)}\n`;
  }
  throw refusal(file, first + 1, "the JSON that starts here never ends. It is cut short: save it again.");
}

function parsed(text: string, file: string, line: number): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw refusal(file, line, "the JSON that starts here is not valid. Save it again, with nothing else inside it.");
  }
}
