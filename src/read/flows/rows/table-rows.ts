import {
  bestLayout,
  COLLECTORS,
  type Layout,
  LONGEST_RECORD,
  lackMessage,
  layoutOf,
  MOST_IDLE_LINES,
  NEEDED,
  NOT_AN_EXPORT,
  ROLES,
  type Row,
  type RowSink,
  type Splitter,
} from "../collectors.js";
import { trimmed } from "../values.js";
import { keptColumns, PlainLines } from "./plain-lines.js";
import { quotedCells } from "./quoted-cells.js";

const SEPARATORS = [",", ";", "\t", "|"];
const MOST_TITLE_LINES = 50;
const MOST_LINES_IN_A_ROW = 20;
const BLANK = /^[\s,;|"\p{Cc}]*$/u;
/** Comments, pmacct's markers, and what nfdump prints around its records. */
const REMARK = /^[\s"]*(#|--(START|END)|No match(ing|ed) flows|Summary|Time window:|Total (flows|records)|Sys:)/i;

interface Header {
  layout: Layout;
  separator: string;
  /** By column, what the roles need of it. */
  wanted: Uint8Array;
}

/**
 * Finds the rows of a CSV or TSV export. It cuts out only the few cells that are read, which a general parser cannot.
 * The header may come again, as it does when files are joined.
 */
export class TableRows implements Splitter {
  private rest = "";
  private line = 0;
  /** Lines since the last flow record. */
  private idle = 0;
  private titles = 0;
  private header: Header | undefined;
  private inSummary = false;
  private saidEmpty = false;
  private readonly cells: string[] = [];
  private readonly plain = new PlainLines();

  constructor(private readonly sink: RowSink) {}

  write(piece: string): void {
    const text = this.rest + piece;
    this.plain.load(text);
    let at = this.takePlain(0);
    for (let end = text.indexOf("\n", at); end >= 0; end = text.indexOf("\n", Math.max(at, end + 1))) {
      const line = text.slice(at, end);
      const quoted = line.includes('"');
      // A quoted cell may hold a few line feeds.
      if (quoted && this.header && !quotedCells(line, this.header.separator)) {
        if (line.split("\n").length > MOST_LINES_IN_A_ROW) this.failForQuote();
        continue;
      }
      this.line++;
      this.take(line, quoted);
      if (quoted) this.line += line.split("\n").length - 1;
      at = this.takePlain(end + 1);
    }
    this.rest = text.slice(at);
    if (this.rest.length > LONGEST_RECORD) {
      this.sink.fail(this.line + 1, `this line does not end within 1 MiB, so the file ${NOT_AN_EXPORT}`);
    }
  }

  end(): void {
    this.write("\n");
    if (this.rest !== "") this.failForQuote();
    if (!this.header && !this.saidEmpty) this.failForHeader();
  }

  /** Takes records from `at` for as long as they are plain, and says where it stopped. */
  private takePlain(at: number): number {
    const { header, plain, sink } = this;
    if (!header || this.inSummary) return at;
    const { layout, wanted } = header;
    const [separator, bytes] = [header.separator.charCodeAt(0), layout.bytes[0].key as number];
    for (;;) {
      const end = plain.cut(at, separator, wanted);
      if (end < 0 || typeof plain.cells[bytes] !== "number") return at;
      sink.add(plain.cells as unknown as Row, layout, ++this.line);
      this.idle = 0;
      at = end + 1;
    }
  }

  private take(line: string, quoted: boolean): void {
    const { header, cells, sink } = this;
    let fits = false;
    if (header && !this.inSummary) {
      fits = quoted ? this.cutQuoted(line, header) : this.cut(line, header);
      // Every record has a byte count, which starts with a digit. Anything else gets a closer look.
      const first = fits ? cells[header.layout.bytes[0].key as number].charCodeAt(0) : 0;
      if (first >= 48 && first <= 57 && line[0] !== "#") {
        sink.add(cells as unknown as Row, header.layout, this.line);
        this.idle = 0;
        return;
      }
    }
    if (++this.idle > MOST_IDLE_LINES) sink.fail(this.line, `a long stretch up to here ${NOT_AN_EXPORT}`);
    if (BLANK.test(line)) return;
    if (REMARK.test(line)) {
      this.inSummary ||= /^[\s"]*Summary[\s",;|]*$/i.test(line);
      this.saidEmpty ||= /No match/i.test(line);
    } else if (this.inSummary) {
      // nfdump's summary is a line of names and a line of totals.
      this.inSummary = !/^[\s"]*\d/.test(line);
    } else if (!this.readHeader(line)) {
      if (!header) {
        if (++this.titles > MOST_TITLE_LINES) this.failForHeader();
      } else if (fits) sink.add(cells as unknown as Row, header.layout, this.line);
      else {
        const counts = `${quotedCells(line, header.separator)?.length} cells where the header has ${header.wanted.length}`;
        sink.fault(this.line, `"${line.trim().slice(0, 60)}" has ${counts}. Mend or remove the line.`);
      }
    }
  }

  /** Fills `cells`, and says whether the line has the header's columns. */
  private cut(line: string, header: Header): boolean {
    const { separator, wanted } = header;
    const last = wanted.length - 1;
    let at = 0;
    for (let column = 0; column < last; column++) {
      const end = line.indexOf(separator, at);
      if (end < 0) return this.cutQuoted(line, header);
      if (wanted[column]) this.cells[column] = trimmed(line.slice(at, end));
      at = end + 1;
    }
    if (line.includes(separator, at)) return this.cutQuoted(line, header);
    if (wanted[last]) this.cells[last] = trimmed(line.slice(at));
    return true;
  }

  private cutQuoted(line: string, { separator, wanted }: Header): boolean {
    const cells = quotedCells(line, separator) ?? [];
    while (cells.length > wanted.length && cells.at(-1) === "") cells.pop();
    if (cells.length !== wanted.length) return false;
    cells.forEach((cell, column) => {
      this.cells[column] = cell;
    });
    return true;
  }

  private readHeader(line: string): boolean {
    for (const separator of SEPARATORS) {
      const names = (quotedCells(line, separator) ?? []).map(plainName);
      while (names.at(-1) === "") names.pop();
      const columnOf = (name: string): number | undefined => {
        const column = names.indexOf(plainName(name));
        return column < 0 ? undefined : column;
      };
      const layout = bestLayout(
        COLLECTORS.map((collector) => layoutOf(collector, columnOf)),
        () => true,
      );
      if (!layout) continue;
      for (const role of ["exporter", "destination", "bytes"] as const) {
        if (layout[role].length === 0) this.sink.fail(this.line, lackMessage(NEEDED[role], role, layout.collector));
      }
      const read = new Set(ROLES.flatMap((role) => layout[role].map(({ key }) => key)));
      const repeated = names.find((name, column) => !read.has(column) && read.has(names.indexOf(name)));
      if (repeated) this.sink.fail(this.line, `two columns are called "${repeated}". Remove one of them.`);
      this.header = { layout, separator, wanted: keptColumns(layout, names.length) };
      return true;
    }
    return false;
  }

  private failForQuote(): never {
    return this.sink.fail(this.line + 1, "a quote opens here and does not close. Close or remove it.");
  }

  private failForHeader(): never {
    const remedy = "A table needs its header line: run nfdump with -o csv or -o json, and without -q.";
    if (this.titles === 0) return this.sink.fail(undefined, "is empty. Check that the collector's export succeeded.");
    return this.sink.fail(undefined, `${NOT_AN_EXPORT} ${remedy}`);
  }
}

function plainName(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, "");
}
