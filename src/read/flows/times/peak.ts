import { Knot } from "./timeline.js";

/** Relative to the steepest slope: what adding and removing slopes leaves behind. */
const SLOPE_ERROR = 1e-15;

/** The bytes in the busiest window. The two are equal unless knots were merged. */
export interface Peak {
  atMost: number;
  atLeast: number;
}

/** The busiest stretch of `window` milliseconds, which holds its first instant and not its last. */
export function peakOf(knots: Float64Array, window: number): Peak {
  const total = new RunningTotal(knots);
  const peak = { atMost: 0, atLeast: 0 };
  // Each bound on the total is linear between the ends of knots, so a best window starts or stops at one of them.
  for (const shift of [0, window]) {
    const [opening, closing] = [total.cursor(), total.cursor()];
    for (let knot = 0; knot < knots.length; knot += Knot.Size) {
      for (let end = Knot.First; end <= Knot.Last; end++) {
        const time = knots[knot + end];
        if (end === Knot.Last && time === knots[knot + Knot.First]) continue;
        for (let side = BEFORE; side <= AFTER; side++) {
          total.move(opening, time - shift, side);
          total.move(closing, time + (window - shift), side);
          peak.atMost = Math.max(peak.atMost, closing.high - opening.low);
          peak.atLeast = Math.max(peak.atLeast, closing.low - opening.high);
        }
      }
    }
  }
  return peak;
}

/** Just before an instant, or just after it. */
const [BEFORE, AFTER] = [0, 1];

interface Cursor {
  /** How many knots have begun. */
  begun: number;
  low: number;
  high: number;
}

/** The bytes sent up to any time, as a lower and an upper bound. */
class RunningTotal {
  private readonly before: Float64Array;
  private readonly after: Float64Array;
  private readonly slopeAfter: Float64Array;

  constructor(private readonly knots: Float64Array) {
    const count = knots.length / Knot.Size;
    [this.before, this.after, this.slopeAfter] = [0, 0, 0].map(() => new Float64Array(count));
    let [total, slope, steepest, time] = [0, 0, 0, knots[Knot.First]];
    for (let knot = 0, at = 0; knot < count; knot++, at += Knot.Size) {
      this.before[knot] = total + slope * (knots[at + Knot.First] - time);
      total += slope * (knots[at + Knot.Last] - time) + knots[at + Knot.Bytes];
      slope += knots[at + Knot.Slope];
      steepest = Math.max(steepest, slope, knots[at + Knot.Bends]);
      // What rounding leaves of records that have ended must not add up over a long silence.
      if (slope < steepest * SLOPE_ERROR) slope = 0;
      time = knots[at + Knot.Last];
      this.after[knot] = total;
      this.slopeAfter[knot] = slope;
    }
  }

  cursor(): Cursor {
    return { begun: 0, low: 0, high: 0 };
  }

  /** A cursor only moves forward. */
  move(cursor: Cursor, time: number, side: number): void {
    const { knots } = this;
    while (cursor.begun < this.after.length && isPast(time, side, knots[cursor.begun * Knot.Size + Knot.First]))
      cursor.begun++;
    const knot = cursor.begun - 1;
    if (knot < 0) return;
    const at = knot * Knot.Size;
    const last = knots[at + Knot.Last];
    if (isPast(time, side, last)) {
      cursor.low = cursor.high = this.after[knot] + this.slopeAfter[knot] * (time - last);
      return;
    }
    // Inside a merged knot the total stays between its values at the ends. It also stays near the straight line
    // between them: a burst moves it by its size at most, and a change in slope by a quarter of its size × the length.
    const length = last - knots[at + Knot.First];
    const bytes = this.after[knot] - this.before[knot];
    const doubt = knots[at + Knot.Bursts] + (knots[at + Knot.Bends] * length) / 4;
    const straight = this.after[knot] - (bytes * (last - time)) / length;
    cursor.low = doubt < bytes / 2 ? straight - doubt : this.before[knot];
    cursor.high = doubt < bytes / 2 ? straight + doubt : this.after[knot];
  }
}

function isPast(time: number, side: number, instant: number): boolean {
  return side === AFTER ? time >= instant : time > instant;
}
