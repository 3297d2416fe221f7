import { formatNumber, listed, plural } from "../../domain/format.js";
import type { FlowTally, LeftOut } from "./tally.js";

/** What was left out of an export, and what was doubtful in the rest. */
export function warningsOf(
  { counts, noExporter, noPrefix, streams }: FlowTally,
  sampling: number | undefined,
): string[] {
  const allBytes = [...streams.values(), noExporter, noPrefix].reduce((sum, { bytes }) => sum + bytes, 0);
  const share = (records: number): string => `${formatNumber(records)} of ${plural(counts.all, "record")}`;
  const leftOut = ({ records, bytes, examples }: LeftOut, what: string): string | false =>
    records > 0 &&
    `Left out ${share(records)} (${formatNumber((100 * bytes) / (allBytes || 1))}% of the bytes) that matched no ${what}, such as ${listed([...examples])}.`;
  return [
    leftOut(noExporter, "exporter"),
    leftOut(noPrefix, "prefix"),
    sampling === undefined &&
      counts.noSampling > 0 &&
      `No sampling rate in ${share(counts.noSampling)}, so it counts as 1. If the exporter samples 1 packet in N, give --sampling N.`,
    sampling !== undefined &&
      sampling !== 1 &&
      counts.maybeScaled > 0 &&
      `--sampling multiplied nfdump's bytes by ${sampling}. nfdump has already scaled them if it knew the exporter's rate: leave it out in that case.`,
    sampling !== undefined &&
      counts.ownSampling > 0 &&
      counts.noSampling + counts.maybeScaled === 0 &&
      "--sampling changed nothing: every record states its own rate, or is already scaled.",
    counts.doubtfulTimes > 0 &&
      `No usable start and end in ${share(counts.doubtfulTimes)}, whose bytes count at one instant. --window ignores times.`,
  ].filter((warning) => warning !== false);
}
