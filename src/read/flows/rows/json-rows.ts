import {
  bestLayout,
  COLLECTORS,
  type Field,
  type Layout,
  LONGEST_RECORD,
  layoutOf,
  MOST_IDLE_LINES,
  NOT_AN_EXPORT,
  type Row,
  type RowSink,
  type Splitter,
} from "../collectors.js";

const LAYOUTS = COLLECTORS.map((collector) => layoutOf(collector, (name) => name));
const [LINE_FEED, QUOTE, BACKSLASH, OPEN, CLOSE] = [...'\n"\\{}'].map((character) => character.charCodeAt(0));
const BETWEEN_RECORDS = /[\s,\p{Cc}]/u;

/** Finds the objects in JSON lines, in an array, or printed one after another, without holding more than one. */
export class JsonRows implements Splitter {
  private rest = "";
  private line = 1;
  private openArrays = 0;
  /** Characters and objects since the last flow record. */
  private idle = 0;
  private layout: Layout | undefined;
  private objects = 0;

  constructor(private readonly sink: RowSink) {}

  write(piece: string): void {
    const text = this.rest + piece;
    let at = 0;
    let lineEnd = -1;
    while (at < text.length) {
      if (text.charCodeAt(at) !== OPEN) {
        const next = this.skip(text, at);
        if (next === at) break;
        at = next;
        continue;
      }
      // Most exports have a record on each line, which spares the search for its end.
      if (lineEnd < at) {
        lineEnd = indexOrEnd(text, "\n", at);
        const close = lineEnd < text.length ? lastBrace(text, lineEnd) : -1;
        if (close > at && this.take(text.slice(at, close + 1))) {
          at = close + 1;
          continue;
        }
      }
      let close = text.indexOf("}", at);
      if (close < 0) break;
      if (indexOrEnd(text, "{", at + 1) < close || !this.take(text.slice(at, close + 1))) {
        close = matchingBrace(text, at);
        if (close < 0) break;
        if (!this.take(text.slice(at, close + 1))) this.failOnRecord(text.slice(at, close + 1));
      }
      for (; lineEnd < close; lineEnd = indexOrEnd(text, "\n", lineEnd + 1)) this.line++;
      at = close + 1;
    }
    this.rest = text.slice(at);
    if (this.rest.length > LONGEST_RECORD) {
      this.sink.fail(this.line, "this record does not end within 1 MiB. Check that its braces and quotes are closed.");
    }
  }

  end(): void {
    this.write("\n");
    if (this.rest !== "" || this.openArrays > 0) {
      const line = this.rest === "" ? this.line - 1 : this.line;
      const remedy = "Export it again or, if the collector is still writing, leave out the last line.";
      this.sink.fail(line, `the ${this.rest === "" ? "list of records" : "record"} is cut short. ${remedy}`);
    }
    if (this.objects > 0 && !this.layout) this.sink.fail(undefined, NOT_AN_EXPORT);
  }

  /** Steps over what stands between records. It stays in place if it must see more text. */
  private skip(text: string, at: number): number {
    this.countIdle();
    if (text.charCodeAt(at) === LINE_FEED) this.line++;
    else if (text[at] === "[") this.openArrays++;
    else if (text[at] === "]" && this.openArrays > 0) this.openArrays--;
    else if (!BETWEEN_RECORDS.test(text[at])) {
      const lineEnd = text.indexOf("\n", at);
      if (lineEnd < 0) return at;
      const stray = text.slice(at, lineEnd).trim();
      if (!/^(#|\/\/|No matching flows$)/i.test(stray)) {
        this.sink.fault(
          this.line,
          `"${stray.slice(0, 60)}" is not a JSON record. Keep other output out of the export.`,
        );
      }
      return lineEnd;
    }
    return at + 1;
  }

  /** Says whether the text was JSON. */
  private take(json: string): boolean {
    let row: Row;
    try {
      row = JSON.parse(json);
    } catch {
      return false;
    }
    this.objects++;
    const has = ({ key }: Field): boolean => row[key] !== undefined;
    const layout = this.layout?.exporter.some(has) ? this.layout : bestLayout(LAYOUTS, has);
    if (layout) this.layout = layout;
    if (layout && this.sink.add(row, layout, this.line)) this.idle = 0;
    else this.countIdle();
    return true;
  }

  private countIdle(): void {
    if (++this.idle > MOST_IDLE_LINES) this.sink.fail(this.line, `a long stretch up to here ${NOT_AN_EXPORT}`);
  }

  private failOnRecord(json: string): never {
    const start = json.replace(/\s+/g, " ").slice(0, 60);
    return this.sink.fail(this.line, `the record that starts ${start}… is not valid JSON. Mend it, or export again.`);
  }
}

function indexOrEnd(text: string, sought: string, from: number): number {
  const index = text.indexOf(sought, from);
  return index < 0 ? text.length : index;
}

/** The closing brace that ends a line, before any comma and return, or -1. */
function lastBrace(text: string, lineEnd: number): number {
  for (let at = lineEnd - 1; at >= lineEnd - 3; at--) if (text.charCodeAt(at) === CLOSE) return at;
  return -1;
}

function matchingBrace(text: string, open: number): number {
  let depth = 0;
  let quoted = false;
  for (let at = open; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) quoted = !quoted;
    else if (quoted) {
      if (code === BACKSLASH) at++;
      // No string holds a line feed, so the record is broken here.
      else if (code === LINE_FEED) return at;
    } else if (code === OPEN) depth++;
    else if (code === CLOSE && --depth === 0) return at;
  }
  return -1;
}
