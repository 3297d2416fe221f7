import { formatRate } from "../../domain/text/format.js";

const UNITS: [mbps: number, name: string][] = [
  [1e6, "Tbps"],
  [1e3, "Gbps"],
  [1, "Mbps"],
];

/** A rate in at most four digits, to be read at a glance. It is rounded up, so that no leak looks smaller than it is. */
export function shortRate(mbps: number, round: (value: number) => number = Math.ceil): string {
  const unit = UNITS.find(([size]) => mbps >= size && mbps < Infinity);
  if (!unit) return formatRate(mbps);
  const value = mbps / unit[0];
  const scale = 10 ** Math.max(0, 3 - Math.floor(Math.log10(value)));
  // Twelve digits forgive the error of binary fractions, which would push 4.9 up to 4.901.
  return `${round(Number((value * scale).toPrecision(12))) / scale} ${unit[1]}`;
}

/** Packets a second, with the same prefixes and rounding. */
export function shortPacketRate(packets: number): string {
  return shortRate(packets / 1e6).replace("bps", "pps");
}
