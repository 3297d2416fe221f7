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

/** The records that may be one flow's, grouped by the export that they came in. */
export class Series<Record extends Part> {
  /** Between the ends of successive exports. */
  readonly gaps: number[] = [];
  private readonly exports: Record[][] = [];

  constructor(readonly parts: Record[]) {
    for (const part of parts.sort((a, b) => a.end - b.end)) {
      const latest = this.exports.at(-1);
      if (latest && part.end - latest[0].end <= SAME_TIME) latest.push(part);
      else {
        if (latest) this.gaps.push(part.end - latest[0].end);
        this.exports.push([part]);
      }
    }
  }

  /**
   * Whether each export continues the one before. Records that do not name their flow may also be several flows that
   * began together. Those must come at a steady pace, and give the higher rate this way.
   */
  continues(named: boolean): boolean {
    const { gaps, parts } = this;
    if (parts[parts.length - 1].end - parts[0].end < BURST) return false;
    if (named) return true;
    const usual = median(gaps);
    // A flow's last record may come early.
    const paced = gaps.length > 2 ? gaps.slice(0, -1) : gaps;
    if (gaps.length < 2 || usual < BURST || paced.some((gap) => Math.abs(gap - usual) > JITTER * usual)) return false;
    const together = parts.reduce((sum, { start, end, bytes }) => sum + bytes / (end - start), 0);
    return this.exports.some((one) => one.reduce((sum, { bytes }) => sum + bytes, 0) / usual > together);
  }

  /** Starts each export where the one before ended. The first lasts no longer than the others, or the router's `timeout`. */
  restart(timeout: number): void {
    const { gaps, exports } = this;
    // A single gap may be that of the flow's last, short record.
    const longest = gaps.length === 1 && timeout < Infinity ? timeout : Math.min(timeout, median(gaps));
    exports.forEach((parts, index) => {
      const from = index === 0 ? parts[0].end - longest : exports[index - 1][0].end;
      for (const part of parts) part.start = Math.max(part.start, from);
    });
  }
}
