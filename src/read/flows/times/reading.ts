import { type Clock, Placing } from "./clock.js";
import { Extent } from "./extent.js";
import { BURST, MINUTE } from "./limits.js";

/** Exporters whose clocks agree. */
export interface ClockGroup {
  /** The one that covers the most time is first. */
  clocks: Clock[];
  extent: Extent;
  /** The milliseconds over which its rates are means. */
  window: number;
}

/** Every record of a quiet exporter may have waited for its inactive timeout, which is usually less than this. */
const QUIET_DELAY = 1.5 * MINUTE;

/** One way to take an export's times: as stated, but for the exporters in `byReceipt`. */
export class Reading {
  /** The one that covers the most time is first. */
  readonly groups: ClockGroup[] = [];
  /** The window if all clocks were right. */
  readonly window: number;
  private readonly groupsByClock = new Map<Clock, ClockGroup>();

  constructor(
    clocks: Clock[],
    readonly peak: number,
    private readonly byReceipt = new Set<Clock>(),
  ) {
    const timed = clocks
      .map((clock) => ({ clock, extent: Extent.around(this.placingsOf(clock).map((one) => clock.extents[one])) }))
      .filter(({ extent }) => extent.first <= extent.last)
      .sort((a, b) => b.extent.length - a.extent.length || b.extent.last - a.extent.last);
    for (const { clock, extent } of timed) {
      const found = this.groups.find((group) => this.agrees(clock, extent, group));
      const group = found ?? { clocks: [], extent: new Extent(), window: 0 };
      if (!found) this.groups.push(group);
      group.clocks.push(clock);
      group.extent.add(extent.first, extent.last);
      this.groupsByClock.set(clock, group);
    }
    this.window = Math.min(peak, Extent.around(this.groups.map(({ extent }) => extent)).length);
    // A few samples that came together do not say for how long their exporter was watched.
    const telling = ({ extent }: ClockGroup): boolean => extent.length >= Math.min(peak, BURST);
    const first = this.groups.find(telling);
    for (const group of this.groups) {
      const model = telling(group) ? group : first;
      group.window = model ? Math.min(peak, model.extent.length) : this.window;
    }
  }

  placingsOf(clock: Clock): Placing[] {
    return [Placing.Sure, this.byReceipt.has(clock) ? Placing.ByReceipt : Placing.Stated];
  }

  groupOf(clock: Clock): ClockGroup {
    return this.groupsByClock.get(clock) as ClockGroup;
  }

  /** How far the first clock is behind the second, by their receive times. It is NaN without those. */
  lag(clock: Clock, other: Clock): number {
    const delayOf = (one: Clock): number => (this.byReceipt.has(one) ? 0 : one.delays.first);
    const lag = delayOf(clock) - delayOf(other);
    return Number.isFinite(lag) ? lag : Number.NaN;
  }

  /** Receive times decide where they can. Otherwise exporters that were watched together should cover the same time. */
  private agrees(clock: Clock, { middle, length }: Extent, { clocks: [leader], extent }: ClockGroup): boolean {
    const apart = Math.abs(this.lag(clock, leader));
    if (apart <= BURST) return true;
    const quiet = length < extent.length / 2;
    if (apart > (quiet ? QUIET_DELAY : BURST) && clock.isLive() && leader.isLive()) return false;
    return middle >= extent.first && middle <= extent.last;
  }
}
