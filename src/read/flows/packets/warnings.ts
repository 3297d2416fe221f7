import { DEFAULT_PACKET_SIZE, LEAST_PACKET_SIZE } from "../../../domain/packets.js";
import type { Attack, Filter } from "../../../domain/scenario.js";
import { listed } from "../../../domain/text/format.js";
import type { PairRate } from "../rates.js";
import type { Router } from "../router.js";
import { aboutRecords } from "../warnings.js";

/** Where packets were not counted, or a figure is above its peak. `attacks` are the `kept` rates by name. */
export function packetWarnings(routers: Router[], kept: PairRate[], attacks: Attack[]): string[] {
  const raised = (cause: PairRate["raised"], say: (ids: string) => string): string[] => {
    const ids = attacks.filter((_, at) => kept[at].raised === cause).map(({ id }) => id);
    return ids.length > 0 ? [say(listed(ids))] : [];
  };
  const counted = routers.some(({ notes }) => notes.statesPackets > 0);
  return [
    ...aboutRecords(
      counted ? routers : [],
      ({ notes }) => notes.noPackets,
      (records) =>
        `No usable packet count in ${records}, whose packets count as ${DEFAULT_PACKET_SIZE} bytes each, or as their attack's others if those are smaller. Export a packet counter with every record.`,
    ),
    ...raised(
      "tiny",
      (ids) =>
        `The packets of ${ids} would be under ${LEAST_PACKET_SIZE} bytes each, so the rate was raised to fit them. It may still be too low: check the router's counters.`,
    ),
    ...raised(
      "mixed",
      (ids) =>
        `Small and large packets come together in ${ids}, and take more of a filter's time than their mean size would. The packet rate was raised to cover that.${attacks.some(({ vector }) => vector) ? "" : " `byVector` may give a cheaper plan."}`,
    ),
  ];
}

const FIELDS = { protocol: "protocol", originPort: "source port", tcpFlags: "TCP flags" } as const;

/** Where vectors are unknown or in doubt. `unsplit` are the scenario's filters, if vectors were not asked for. */
export function vectorWarnings(routers: Router[], unsplit: Filter[]): string[] {
  const specialists = unsplit.filter(({ stops }) => stops).map(({ id }) => id);
  const lacking = (Object.keys(FIELDS) as (keyof typeof FIELDS)[]).flatMap((role) => {
    const remedy = routers.find(({ vectorNotes }) => vectorNotes.lacking[role] > 0)?.vectorNotes.collector
      ?.vectorRemedy;
    return aboutRecords(
      routers,
      ({ vectorNotes }) => vectorNotes.lacking[role],
      (records) =>
        `No ${FIELDS[role]} in ${records}, so that traffic has no vector, and only a filter without stops can stop it. ${remedy}, and check that the router sends the field.`,
    );
  });
  return [
    ...(specialists.length > 0
      ? [`These attacks have no vector, so ${listed(specialists)} can stop none of them. Give \`byVector\`.`]
      : []),
    ...lacking,
    ...aboutRecords(
      routers,
      ({ vectorNotes: { showsPorts, zeroPorts } }) => (showsPorts ? 0 : zeroPorts),
      (records) =>
        `The ports are 0 in all TCP and UDP traffic, ${records}, which counts as fragment. Check that the router sends ports.`,
    ),
    ...aboutRecords(
      routers,
      ({ vectorNotes: { showsFlags, zeroFlags } }) => (showsFlags ? 0 : zeroFlags),
      (records) =>
        `No flag is set in any TCP traffic, ${records}, which counts as tcp, not syn or ack. Check that the router sends TCP flags.`,
    ),
  ];
}
