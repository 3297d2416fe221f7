import { DEFAULT_PACKET_SIZE, LEAST_PACKET_SIZE } from "../../../domain/packets.js";
import type { FlowSeries } from "../router.js";
import { type SizeClasses, UNCOUNTED } from "./size-classes.js";

/** What each byte and each packet of a size class counts for, in bytes. One of the two is 0. */
export type Weights = (sizeClass: number) => { bytes: number; packets: number };

/** Mbps, and the fraction of them that may be too much. */
type Peak = { rate: number; excess: number };

export interface PacketRate extends Peak {
  /** A second's. */
  packets?: number;
  /** The Mbps of large packets that would keep some filter as busy. */
  load: number;
  /** Why a figure is above its peak: packets too small to be real, or of sizes that cost a filter more than their mean. */
  raised?: "tiny" | "mixed";
}

const BYTES_PER_MEGABIT = 125_000;
/** Nearly every attack has a few packets of another size. They are allowed for once they add this share to a filter's time. */
const NOTABLE_MIX = 0.01;

/**
 * Adds packets to an attack's peak in bits. A filter gives it the time max(rate / capacity, packets / its packets), so
 * the two peaks together cover every window, wherever each falls. That takes packets to be of one size: where small
 * and large ones come together their times add up, and `packets` is raised until it covers the sum.
 */
export function withPackets(
  bits: Peak,
  streams: FlowSeries[],
  classes: SizeClasses,
  peakOf: (weights: Weights) => Peak,
): PacketRate {
  const parts = streams.flatMap((stream) => [stream, ...stream.egress.values()]).flatMap(({ parts }) => parts.flat());
  const counted = parts.filter(({ sizeClass }) => sizeClass !== UNCOUNTED);
  const sizes = classes.breakEvenFor(streams[0].vector);
  const loadOf = (rate: number, packets: number): number =>
    Math.max(rate, (packets * (sizes.at(-1) ?? 0)) / BYTES_PER_MEGABIT);
  // Without bytes there is no rate, and only a filter with a packet limit has a use for the packets.
  if (counted.length === 0 || (bits.rate === 0 && sizes.length === 0)) {
    return { ...bits, load: loadOf(bits.rate, (bits.rate * BYTES_PER_MEGABIT) / DEFAULT_PACKET_SIZE) };
  }

  const total = (field: "bytes" | "packets"): number => counted.reduce((sum, part) => sum + part[field], 0);
  const assumed = Math.max(LEAST_PACKET_SIZE, Math.min(DEFAULT_PACKET_SIZE, total("bytes") / total("packets")));
  const asPackets = (sizeClass: number, size: number): ReturnType<Weights> =>
    sizeClass === UNCOUNTED ? { bytes: size / assumed, packets: 0 } : { bytes: 0, packets: size };
  const peak = peakOf((sizeClass) => asPackets(sizeClass, 1));
  let packets = peak.rate * BYTES_PER_MEGABIT;
  let raised: PacketRate["raised"];
  let load = loadOf(bits.rate, packets);

  for (const size of sizes) {
    const isSmall = (sizeClass: number): boolean =>
      sizeClass === UNCOUNTED ? assumed <= size : classes.isWithin(sizeClass, size);
    if (new Set(parts.map(({ sizeClass }) => isSmall(sizeClass))).size === 1) continue;
    const mixed = peakOf((sizeClass) => (isSmall(sizeClass) ? asPackets(sizeClass, size) : { bytes: 1, packets: 0 }));
    load = Math.max(load, mixed.rate);
    if (mixed.rate <= (1 + NOTABLE_MIX) * Math.max(bits.rate, (packets * size) / BYTES_PER_MEGABIT)) continue;
    // No filter is busier than with the smallest packets throughout.
    const most = Math.max(packets, (bits.rate * BYTES_PER_MEGABIT) / LEAST_PACKET_SIZE);
    packets = Math.min(most, (mixed.rate * BYTES_PER_MEGABIT) / size);
    raised = "mixed";
  }

  const least = Number(((packets * LEAST_PACKET_SIZE) / BYTES_PER_MEGABIT).toPrecision(12));
  const rate = Math.max(least, bits.rate);
  return {
    rate,
    packets: validPackets(rate, roundedUp(packets, Math.max(4, Math.ceil(Math.log10(packets))))),
    load: Math.max(load, rate),
    excess: Math.max(bits.excess, peak.excess),
    raised: rate > bits.rate ? "tiny" : raised,
  };
}

/** To that many digits. Those past the twelfth are only the rounding of many sums. */
function roundedUp(value: number, digits: number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) + 1 - digits);
  return Number((Math.ceil(Number((value / unit).toPrecision(12))) * unit).toPrecision(15));
}

/** Rounding must not take the packets' size below the least. */
function validPackets(rate: number, packets: number): number {
  const most = (rate * 1e6) / 8 / LEAST_PACKET_SIZE;
  return (rate * 1e6) / 8 / packets >= LEAST_PACKET_SIZE ? packets : most * (1 - 2 * Number.EPSILON);
}
