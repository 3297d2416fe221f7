import { formatNumber, listed } from "../../domain/text/format.js";
import type { Measured } from "./rates.js";
import type { Router } from "./router.js";
import type { Clock, Verdict } from "./times/clock.js";
import { HOUR, LATE, MINUTE, SECOND } from "./times/limits.js";
import type { ClockGroup } from "./times/reading.js";
import { aboutRecords } from "./warnings.js";

/** Nearly every router has a few long records, so they get a warning only from this share of its bytes. */
const NOTABLE_SHARE = 0.01;

/** Names the exporters whose times were not taken as stated, or may hide a higher rate, with the cause. */
export function timeWarnings(all: Router[], measured: Measured): string[] {
  const routers = all.filter(({ streams }) => streams.size > 0);
  // The stretch explains whatever else is odd about an exporter's times.
  const rest = routers.filter(({ clock }) => clock.verdict() !== "stretched");
  const about = (note: keyof Clock["notes"], say: (records: string) => string, among = rest): string[] =>
    aboutRecords(among, ({ clock }) => clock.notes[note], say);
  const judged = (verdict: Verdict, say: (names: string) => string, among = routers): string[] => {
    const found = among.filter(({ clock }) => clock.verdict() === verdict);
    return found.length > 0 ? [say(namesOf(found))] : [];
  };
  return [
    ...judged(
      "stretched",
      (names) =>
        `The times of ${names} look stretched a thousandfold, as goflow2 up to 2.1.3 does to NetFlow v9. They were also read from their receive times, and the higher rate counts. Upgrade goflow2.`,
    ),
    ...judged(
      "scattered",
      (names) =>
        `The times of ${names} do not keep pace with the collector's. Rates are from the receive times where those give more. Check the router's clock.`,
      routers.filter(({ clock }) => measured.raised.has(clock)),
    ),
    ...judged(
      "replayed",
      (names) =>
        `The records of ${names} arrived faster than their traffic ran, as in a replay, so their own times were used. If this was live traffic, rates may be too low: give \`window\`.`,
    ),
    ...about(
      "continued",
      (records) =>
        `The start in ${records} is that of the whole flow, which the router repeats in each export. Their bytes count from the export before.`,
    ),
    ...about(
      "wrapped",
      (records) =>
        `A time in ${records} is off by 49.7 days, as when a router's uptime wraps. It was moved back among the others.`,
    ),
    ...about(
      "instant",
      (records) => `No usable start and end in ${records}, whose bytes count at one instant. \`window\` ignores times.`,
    ),
    ...about(
      "long",
      (records) =>
        `The bytes in ${records} are spread over more than ${duration(LATE)}, as stated. A burst within them, or a wrong start, makes the rate too low. Set the router's active timeout to 60 s.`,
      rest.filter((router) => router.clock.longBytes > NOTABLE_SHARE * bytesOf(router)),
    ),
    ...clockWarnings(all, rest, measured),
  ];
}

function clockWarnings(all: Router[], routers: Router[], { stated, added }: Measured): string[] {
  if (!stated || stated.groups.length < 2) return [];
  const [main] = stated.groups;
  const behind = ({ clocks, extent }: ClockGroup): number =>
    Math.abs(stated.lag(clocks[0], main.clocks[0]) || main.extent.middle - extent.middle);
  const matters = (group: ClockGroup): boolean =>
    added.has(group) || group.window < stated.window || behind(group) > LATE;
  const apart = routers.filter(({ clock }) => stated.groupOf(clock) !== main && matters(stated.groupOf(clock)));
  if (apart.length === 0) return [];
  const most = apart.reduce((far, { clock }) => Math.max(far, behind(stated.groupOf(clock))), 0);
  const leader = namesOf(all.filter(({ clock }) => clock === main.clocks[0]));
  return [
    `The times of ${namesOf(apart)} are ${apart.length > 1 ? "up to " : ""}${duration(most)} from those of ${leader}, so a clock may be wrong. Each is measured over its own span, and peaks at one node are added.`,
  ];
}

function bytesOf({ streams }: Router): number {
  return [...streams.values()]
    .flatMap((one) => [one, ...one.egress.values()])
    .reduce((sum, { bytes }) => sum + bytes, 0);
}

function namesOf(routers: Router[]): string {
  return listed(routers.map(({ address }) => address));
}

function duration(milliseconds: number): string {
  const [size, unit] =
    milliseconds >= 2 * HOUR ? [HOUR, "hours"] : milliseconds >= 2 * MINUTE ? [MINUTE, "minutes"] : [SECOND, "s"];
  return `${formatNumber(Math.round(milliseconds / size))} ${unit}`;
}
