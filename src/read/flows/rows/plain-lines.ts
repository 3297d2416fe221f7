import { Dotted } from "../address.js";
import { type Layout, ROLES } from "../collectors.js";
import { trimmed } from "../values.js";

/** What is kept of a column. A count with a point stays text, since `1.200` may be 1200. */
export enum Keep {
  Nothing,
  Address,
  Whole,
  Decimal,
}

enum Code {
  LineFeed = 10,
  Return = 13,
  Quote = 34,
  Hash = 35,
  Dot = 46,
  Zero = 48,
}

export function keptColumns(layout: Layout, columns: number): Uint8Array {
  const kept = new Uint8Array(columns);
  for (const role of ROLES) for (const { key } of layout[role]) kept[key as number] = Keep.Whole;
  for (const { key } of [...layout.exporter, ...layout.destination, ...layout.origin])
    kept[key as number] = Keep.Address;
  for (const role of ["start", "end", "duration", "received"] as const)
    for (const { key } of layout[role]) kept[key as number] = Keep.Decimal;
  return kept;
}

/**
 * Cuts the lines that collectors write, of ASCII without quotes, in one pass over their bytes. Plain numbers and IPv4
 * addresses are read on the way, which spares a string and a second pass for each.
 */
export class PlainLines {
  readonly cells: (string | number | Dotted)[] = [];
  private readonly addresses: Dotted[] = [];
  private text = "";
  private bytes = Buffer.alloc(0);
  private ascii = false;

  load(text: string): void {
    this.text = text;
    this.ascii = Buffer.byteLength(text) === text.length;
    if (!this.ascii) return;
    if (this.bytes.length <= text.length) this.bytes = Buffer.alloc(2 * text.length + 1);
    // The last line feed stops the scan of a line that is not complete.
    this.bytes[this.bytes.write(text, "latin1")] = Code.LineFeed;
  }

  /** Fills `cells` from the line at `at`, and gives its end, or -1 unless it is plain and has just these columns. */
  cut(at: number, separator: number, kept: Uint8Array): number {
    const { bytes, cells, text } = this;
    if (!this.ascii || bytes[at] === Code.Hash) return -1;
    for (let column = 0; column < kept.length; column++, at++) {
      const keep = kept[column];
      const start = at;
      let code = bytes[at];
      let digits = 0;
      let scale = 1;
      if (keep >= Keep.Whole) {
        for (; (code - Code.Zero) >>> 0 < 10; code = bytes[++at]) digits = digits * 10 + (code - Code.Zero);
        if (code === Code.Dot && keep === Keep.Decimal && at > start) {
          for (code = bytes[++at]; (code - Code.Zero) >>> 0 < 10; code = bytes[++at]) {
            digits = digits * 10 + (code - Code.Zero);
            scale *= 10;
          }
        }
      } else if (keep === Keep.Address) {
        this.addresses[column] ??= new Dotted();
        at = dottedEnd(bytes, at, this.addresses[column]);
        code = bytes[at];
      }
      const numberEnd = at;
      for (; code !== separator && code !== Code.LineFeed; code = bytes[++at]) if (code === Code.Quote) return -1;
      if (keep !== Keep.Nothing) {
        const whole = numberEnd === at || (numberEnd === at - 1 && bytes[numberEnd] === Code.Return);
        const numeric = whole && numberEnd > start && numberEnd - start < 30;
        if (!numeric) cells[column] = trimmed(text.slice(start, at));
        else if (keep === Keep.Address) cells[column] = this.addresses[column];
        else if (scale === 1 && digits < 1 << 30) cells[column] = digits | 0;
        else cells[column] = digits / scale;
      }
      if (code === Code.LineFeed) return column === kept.length - 1 && at < text.length ? at : -1;
    }
    return -1;
  }
}

/** Where the IPv4 address at `start` ends, which is `start` if there is none. */
function dottedEnd(bytes: Buffer, start: number, into: Dotted): number {
  let value = 0;
  for (let at = start, octets = 1; ; at++, octets++) {
    let octet = bytes[at++] - Code.Zero;
    if (octet >>> 0 > 9) return start;
    for (; octet > 0 && octet < 256 && (bytes[at] - Code.Zero) >>> 0 < 10; at++)
      octet = octet * 10 + bytes[at] - Code.Zero;
    if (octet > 255) return start;
    value = (value << 8) | octet;
    if (octets === 4) {
      into.value = value;
      return at;
    }
    if (bytes[at] !== Code.Dot) return start;
  }
}
