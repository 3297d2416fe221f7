import { type PacketRate, type Weights, withPackets } from "./packets/rate.js";
import type { SizeClasses } from "./packets/size-classes.js";
import type { Vector } from "./packets/vectors.js";
import type { FlowSeries, Router } from "./router.js";
import type { Clock } from "./times/clock.js";
import { peakOf } from "./times/peak.js";
import { type ClockGroup, Reading } from "./times/reading.js";
import { Timeline } from "./times/timeline.js";

interface Rate {
  bytes: number;
  /** In Mbps. */
  rate: number;
  /** The fraction of the rate that may be too much. */
  excess: number;
}

/** The traffic of a source and a target, or of one of its vectors. Nodes go by index. */
export interface PairRate extends Rate, PacketRate {
  source: number;
  target: number;
  vector: Vector | undefined;
}

export interface Measured {
  /** The largest first. */
  rated: PairRate[];
  seconds: number;
  /** The times as stated, unless they were ignored. */
  stated?: Reading;
  /** The groups whose peak was added to another's. */
  added: Set<ClockGroup>;
  /** The exporters of the pairs whose rate is higher by receive times. */
  raised: Set<Clock>;
}

/** A smaller rise is not worth a warning. */
const NOTABLE = 1.01;
const BYTES: Weights = () => ({ bytes: 1, packets: 0 });

/**
 * The rate from each source to each target: the highest of the ways in which its records can be read. `peak` is in
 * milliseconds and `window` in seconds. Undefined if the records cover no time.
 */
export function pairRates(
  routers: Router[],
  peak: number,
  window: number | undefined,
  classes: SizeClasses,
): Measured | undefined {
  const pairs = groupBy(
    routers.flatMap(({ streams }) => [...streams.values()]),
    ({ source, target, vector }) => `${source} ${target} ${vector}`,
  );
  const measured: Measured = { rated: [], seconds: window ?? 0, added: new Set(), raised: new Set() };
  const clocks = routers.map(({ clock }) => clock);
  const distrusted = new Set(clocks.filter((clock) => ["scattered", "stretched"].includes(clock.verdict())));
  const readings: Reading[] = [];
  if (window === undefined) {
    measured.stated = new Reading(clocks, peak);
    const byReceipt = distrusted.size > 0 ? [new Reading(clocks, peak, distrusted)] : [];
    readings.push(...[measured.stated, ...byReceipt].filter((reading) => reading.window > 0));
    if (readings.length === 0 && pairs.size > 0) return undefined;
    const active = routers.filter(({ streams }) => streams.size > 0);
    const longestOf = (reading: Reading): number =>
      active.reduce((most, { clock }) => Math.max(most, reading.groupOf(clock).window), 0) || reading.window;
    if (readings.length > 0) measured.seconds = Math.min(...readings.map(longestOf)) / 1e3;
  }

  for (const streams of pairs.values()) {
    const views = viewsOf(streams);
    const ratesBy = (weights: Weights): Rate[] =>
      window === undefined
        ? readings.map((reading) => highest(views.map((view) => peakRate(view, weights, reading, measured.added))))
        : [highest(views.map((view) => meanRate(view, weights, window * 1e3)))];
    const rates = ratesBy(BYTES);
    if (rates.length > 1 && rates[1].rate > NOTABLE * rates[0].rate)
      for (const { router } of streams) measured.raised.add(router.clock);
    const { bytes, rate, excess } = highest(rates);
    const [{ source, target, vector }] = streams;
    // The last digits are only the rounding of many sums.
    const bits = { excess, rate: Number(rate.toPrecision(12)) };
    const both = withPackets(bits, streams, classes, (weights) => highest(ratesBy(weights)));
    measured.rated.push({ source, target, vector, bytes, ...both });
  }
  measured.rated.sort(
    (a, b) =>
      b.rate - a.rate ||
      a.source - b.source ||
      a.target - b.target ||
      (a.vector ?? "").localeCompare(b.vector ?? "", "en"),
  );
  return measured;
}

/** The ways to count each flow once: on ingress where it was seen there, or else on egress alone. */
function viewsOf(streams: FlowSeries[]): FlowSeries[][] {
  const [onIngress, onEgress]: FlowSeries[][] = [[], []];
  let twice = false;
  for (const stream of streams) {
    const [egress, repeats] = [[...stream.egress.values()], stream.repeats()];
    onIngress.push(stream, ...egress.filter((one) => !repeats.includes(one)));
    onEgress.push(...(repeats.length > 0 ? egress : [stream, ...egress]));
    twice ||= repeats.length > 0;
  }
  return (twice ? [onIngress, onEgress] : [onIngress]).map((view) => view.filter(({ records }) => records > 0));
}

/** Where clocks disagree, nobody knows which traffic ran together, so their peaks are added. */
function peakRate(streams: FlowSeries[], weights: Weights, reading: Reading, added: Set<ClockGroup>): Rate {
  const groups = groupBy(streams, ({ router }) => reading.groupOf(router.clock));
  const sum = { bytes: 0, rate: 0, excess: 0 };
  for (const [group, members] of groups) {
    if (groups.size > 1) added.add(group);
    const whole = meanRate(members, weights, group.window);
    sum.bytes += whole.bytes;
    if (whole.bytes === 0 || group.extent.length < group.window || group.window < reading.peak) {
      sum.rate += whole.rate;
      continue;
    }
    const { atMost, atLeast } = peakOf(timelineOf(members, weights, reading).sortedKnots(), group.window);
    sum.rate += mbps(Math.min(atMost, whole.bytes), group.window);
    sum.excess = Math.max(sum.excess, 1 - atLeast / atMost);
  }
  return sum;
}

function timelineOf(streams: FlowSeries[], weights: Weights, reading: Reading): Timeline {
  const terms = streams.flatMap(({ router, parts }) =>
    parts.flatMap(({ sizeClass, timelines, packetTimelines }) => {
      const { bytes, packets } = weights(sizeClass);
      return reading.placingsOf(router.clock).flatMap((placing) => {
        const timeline = (packets > 0 ? packetTimelines : timelines)?.[placing];
        return timeline ? [{ timeline, weight: packets || bytes }] : [];
      });
    }),
  );
  return Timeline.sumOf(
    terms.map(({ timeline }) => timeline),
    terms.map(({ weight }) => weight),
  );
}

function meanRate(streams: FlowSeries[], weights: Weights, milliseconds: number): Rate {
  let bytes = 0;
  for (const part of streams.flatMap(({ parts }) => parts.flat())) {
    const weight = weights(part.sizeClass);
    bytes += weight.bytes * part.bytes + weight.packets * part.packets;
  }
  return { bytes, rate: mbps(bytes, milliseconds), excess: 0 };
}

function mbps(bytes: number, milliseconds: number): number {
  return (bytes * 8) / 1e3 / milliseconds;
}

function highest(rates: Rate[]): Rate {
  return rates.reduce((best, one) => (one.rate > best.rate ? one : best));
}

export function groupBy<Item, Key>(items: Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
