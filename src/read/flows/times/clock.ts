import { Extent } from "./extent.js";
import { BURST, isWrap, LATE, LONGEST_TIMEOUT, WRAP } from "./limits.js";
import type { Span } from "./record-times.js";

/** A record whose times are in doubt is placed twice, and its exporter's other records decide which counts. */
export enum Placing {
  /** Not in doubt. */
  Sure,
  Stated,
  ByReceipt,
}

/** What an exporter's times turned out to be, against the collector's. */
export type Verdict = "steady" | "replayed" | "scattered" | "stretched";

/** goflow2 2.0 to 2.1.3 multiplies the age of each NetFlow v9 time by this. */
export const STRETCH = 1000;
/** In a replay the delay falls steadily as records arrive. One step in a clock gives no less than −0.87. */
const REPLAY_CORRELATION = -0.9;

/** What one exporter's records show of its times. The *delay* of a record runs from its end to its receipt. */
export class Clock {
  /** By `Placing`, the time that its records cover, whether or not they matched. */
  readonly extents = [new Extent(), new Extent(), new Extent()];
  readonly delays = new Extent();
  readonly receipts = new Extent();
  readonly ends = new Extent();
  /** How often it exports a running flow, if it keeps the flow's first start in each record. */
  timeout = Infinity;
  /** Counts of the records that matched, by what there is to say of their times. */
  readonly notes = { wrapped: 0, instant: 0, continued: 0, long: 0 };
  /** Of the long records that were taken at their word. */
  longBytes = 0;

  private longest = 0;
  /** Whether all of its records with usable times may be stretched. Undefined until there is one. */
  private maybeStretched: boolean | undefined = undefined;
  private lastEnd = 0;
  private readonly trend = new Correlation();

  constructor(readonly index: number) {}

  /** Takes note of a record, and moves it back among the others if it is a wrap away. */
  observe(span: Span): void {
    const { received } = span;
    const ahead = span.end - (this.lastEnd || received);
    if (isWrap(ahead) && Math.abs(received - span.end) > LATE) {
      span.start -= Math.sign(ahead) * WRAP;
      span.end -= Math.sign(ahead) * WRAP;
      span.wrapped = true;
    }
    this.lastEnd = span.end;
    if (received === 0) return;
    const delay = received - span.end;
    this.delays.add(delay, delay);
    this.receipts.add(received, received);
    this.ends.add(span.end, span.end);
    this.trend.add(received, delay);
    this.longest = Math.max(this.longest, span.end - span.start);
    if (!span.doubtful) this.maybeStretched = span.maybeStretched && this.maybeStretched !== false;
  }

  verdict(): Verdict {
    const uneven = this.delays.length > LATE;
    const atOnce = this.receipts.length < BURST;
    const hurried = uneven && !atOnce && this.trend.value() < REPLAY_CORRELATION;
    const scattered = uneven && !atOnce && !hurried;
    if (this.maybeStretched) {
      // Even stretched, a record that is this old was not sent as it ended.
      const old = this.delays.first > STRETCH * LATE;
      const overlong = this.longest > (this.delays.first > LATE && !atOnce ? LATE : LONGEST_TIMEOUT);
      if (scattered || (overlong && !hurried && !(old && atOnce))) return "stretched";
    }
    return scattered ? "scattered" : uneven ? "replayed" : "steady";
  }

  /** Whether records came as they ended, so that their least delay shows how slow the clock is. */
  isLive(): boolean {
    return this.receipts.length >= BURST && this.ends.length <= 2 * this.receipts.length + BURST;
  }
}

/** Pearson's correlation, of values that are taken from the first so that their squares keep their precision. */
class Correlation {
  private count = 0;
  private firstX = 0;
  private firstY = 0;
  private readonly sums = { x: 0, y: 0, xx: 0, yy: 0, xy: 0 };

  add(rawX: number, rawY: number): void {
    if (this.count++ === 0) [this.firstX, this.firstY] = [rawX, rawY];
    const { sums } = this;
    const x = rawX - this.firstX;
    const y = rawY - this.firstY;
    sums.x += x;
    sums.y += y;
    sums.xx += x * x;
    sums.yy += y * y;
    sums.xy += x * y;
  }

  value(): number {
    const { count } = this;
    const { x, y, xx, yy, xy } = this.sums;
    return (count * xy - x * y) / Math.sqrt((count * xx - x * x) * (count * yy - y * y));
  }
}
