import { formatNumber, listed, plural } from "../../domain/text/format.js";
import type { FlowSeries, Router } from "./router.js";
import type { FlowTally, LeftOut } from "./tally.js";

/** A warning about the routers that have records of some kind. `say` gets text such as "3 records of 192.0.2.1". */
export function aboutRecords(
  routers: Router[],
  countOf: (router: Router) => number,
  say: (records: string) => string,
): string[] {
  const concerned = routers.filter((router) => countOf(router) > 0);
  const count = concerned.reduce((sum, router) => sum + countOf(router), 0);
  return count === 0 ? [] : [say(`${plural(count, "record")} of ${listed(concerned.map(({ address }) => address))}`)];
}

/** What was left out of an export, and what was doubtful in the byte counts of the rest. */
export function warningsOf(tally: FlowTally, matchedBytes: number, sampling: number | undefined): string[] {
  const { noExporter, noPrefix } = tally;
  const routers = tally.routers.all();
  const allBytes = matchedBytes + noExporter.bytes + noPrefix.bytes;
  const leftOut = ({ records, bytes, examples }: LeftOut, what: string): string[] => {
    const share = `${formatNumber(records)} of ${plural(tally.records, "record")} (${formatNumber((100 * bytes) / (allBytes || 1))}% of the bytes)`;
    return records > 0 ? [`Left out ${share} that matched no ${what}, such as ${listed([...examples])}.`] : [];
  };
  return [
    ...leftOut(noExporter, "exporter"),
    ...leftOut(noPrefix, "prefix"),
    ...samplingWarnings(routers, sampling),
    ...aboutRecords(
      routers,
      ({ notes }) => notes.noBytes,
      (records) =>
        `No bytes are counted in ${records}, so that traffic is in no rate. Add a byte counter to the router's flow record.`,
    ),
    ...aboutRecords(
      routers,
      ({ notes }) => notes.noDestination,
      (records) =>
        `The destination is all zeros in ${records}. If the router's template has both IPv4 and IPv6 fields, the other address was lost: export with nfdump -o json, which keeps both.`,
    ),
    ...aboutRecords(
      routers,
      ({ notes }) => notes.onlyOut,
      (records) =>
        `Only out bytes are counted in ${records}. They may be the router's post counters or the answers, so they count in both directions.`,
    ),
    ...aboutRecords(
      routers,
      ({ notes }) => notes.noReverse,
      (records) =>
        `The reverse bytes in ${records} are in no rate. Export the source address and the output interface too (%sa, %out).`,
    ),
    ...aboutRecords(
      routers,
      (router) => recordsIn(router, (stream) => stream.repeats()),
      (records) =>
        `The traffic in ${records} was seen on egress, from an interface that is also watched on ingress. It counts once, at the higher of the two rates.`,
    ),
    ...aboutRecords(
      routers,
      (router) => recordsIn(router, ({ inputs, egress }) => (inputs.size > 0 && !inputs.has(0) ? [egress.get(0)] : [])),
      (records) =>
        `The traffic in ${records} was seen on egress, with no input interface. It counts twice if it was also seen on ingress.`,
    ),
  ];
}

function recordsIn({ streams }: Router, select: (stream: FlowSeries) => (FlowSeries | undefined)[]): number {
  return [...streams.values()].flatMap(select).reduce((sum, stream) => sum + (stream?.records ?? 0), 0);
}

function samplingWarnings(routers: Router[], sampling: number | undefined): string[] {
  const about = (note: keyof Router["notes"], say: (records: string) => string): string[] =>
    aboutRecords(routers, ({ notes }) => notes[note], say);
  const some = (note: keyof Router["notes"]): boolean => routers.some(({ notes }) => notes[note] > 0);
  const inScenario = "set the exporter's sampling in the scenario";
  const warnings = [
    ...about(
      "statesOne",
      (records) =>
        `The sampling rate is 1 in ${records}, which some routers state wrongly. To confirm or overrule it, ${inScenario}.`,
    ),
    ...about(
      "lowered",
      (records) =>
        `The scenario's sampling is lower than the rate stated in ${records}, and overrules it. Check that it is still right.`,
    ),
    ...about(
      "notOverruled",
      (records) =>
        `nfdump has already scaled ${records}, so the scenario's sampling was not applied. If the router states a wrong rate, overrule it with nfcapd -s -N.`,
    ),
    ...about(
      "maybeScaledTwice",
      (records) =>
        `The scenario's sampling multiplied ${records}. nfdump has already scaled them if it knew the rate, which only its JSON shows.`,
    ),
  ];
  if (sampling === undefined) {
    return [
      ...about(
        "noSampling",
        (records) =>
          `No sampling rate in ${records}, so it counts as 1. If the router samples 1 packet in N, give \`sampling: N\`, or ${inScenario}.`,
      ),
      ...about(
        "maybeScaled",
        (records) =>
          `nfdump's CSV does not say whether it knew the sampling rate for ${records}. If not, their rates are too low. Export JSON, which does say, or ${inScenario}.`,
      ),
      ...warnings,
    ];
  }
  if (sampling !== 1 && some("maybeScaled")) {
    warnings.push(
      `\`sampling\` multiplied nfdump's bytes by ${sampling}. nfdump has already scaled them if it knew the exporter's rate: leave it out in that case.`,
    );
  }
  if (some("ownSampling") && !some("noSampling") && !some("maybeScaled")) {
    warnings.push("`sampling` changed nothing: every record states its own rate, or is already scaled.");
  }
  return warnings;
}
