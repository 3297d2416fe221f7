// Some routers repeat a flow's first start in every record, while each holds only the bytes since the one before.
import { BURST, SECOND } from "./limits.js";

/** One of the records of a flow that all state the same start. */
export interface Part {
  start: number;
  end: number;
  bytes: number;
}

/** NetFlow v9 gives the time of day in whole seconds, so one instant is stated a little differently in each export. */
export const SAME_TIME = 2 * SECOND;
/** How far the gaps between a flow's exports may stray from the usual one, and still be a router's timeout. */
const JITTER = 0.25;

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The records that may be one flow's, summed by the export that they came in. */
export class Series {
  /** Between the ends of successive exports. */
  readonly gaps: number[] = [];
  private readonly exports: { end: number; bytes: number }[] = [];
  private lastEnd = 0;
  /** Bytes per millisecond, if the records are of different flows that began together. */
  private together = 0;

  /** Parts must come in the order of their ends. */
  add({ start, end, bytes }: Part): void {
    const latest = this.exports.at(-1);
    if (latest && end - latest.end <= SAME_TIME) latest.bytes += bytes;
    else {
      if (latest) this.gaps.push(end - latest.end);
      this.exports.push({ end, bytes });
    }
    this.lastEnd = end;
    this.together += bytes / (end - start);
  }

  /**
   * Whether each export continues the one before. Records that do not name their flow may also be several flows that
   * began together. Those must come at a steady pace, and give the higher rate this way.
   */
  continues(named: boolean): boolean {
    const { gaps, exports } = this;
    if (this.lastEnd - exports[0].end < BURST) return false;
    if (named) return true;
    const usual = median(gaps);
    // A flow's last record may come early.
    const paced = gaps.length > 2 ? gaps.slice(0, -1) : gaps;
    if (gaps.length < 2 || usual < BURST || paced.some((gap) => Math.abs(gap - usual) > JITTER * usual)) return false;
    return exports.some(({ bytes }) => bytes / usual > this.together);
  }

  /**
   * Gives the true start of each part in turn: where the export before it ended. The first export lasts no longer than
   * the others, or than the router's `timeout`.
   */
  starts(timeout: number): (part: Part) => number {
    const { gaps, exports } = this;
    // A single gap may be that of the flow's last, short record.
    const longest = gaps.length === 1 && timeout < Infinity ? timeout : Math.min(timeout, median(gaps));
    let at = 0;
    return ({ start, end }) => {
      while (end - exports[at].end > SAME_TIME) at++;
      return Math.max(start, at === 0 ? exports[0].end - longest : exports[at - 1].end);
    };
  }
}
