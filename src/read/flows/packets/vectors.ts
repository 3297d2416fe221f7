import type { Collector, Field, Layout, Row } from "../collectors.js";
import { badValue, countIn, fieldIn, valueIn } from "../record-fields.js";
import { countOf, textOf } from "../values.js";

/** The kinds of attack that a record's protocol, ports and flags tell apart. */
export const VECTORS = [
  "syn",
  "ack",
  "tcp",
  "dns",
  "ntp",
  "ssdp",
  "memcached",
  "cldap",
  "udp",
  "icmp",
  "fragment",
  "other",
] as const;
export type Vector = (typeof VECTORS)[number];

/** What one exporter's records showed of the fields that decide a vector. */
export class VectorNotes {
  /** Records that lack a field, and so have no vector. */
  readonly lacking = { protocol: 0, originPort: 0, tcpFlags: 0 };
  /** Which collector wrote them. */
  collector: Collector | undefined = undefined;
  // nfdump, pmacct and goflow2 write 0 for a field that the router did not send. Only its other records tell.
  zeroPorts = 0;
  showsPorts = false;
  zeroFlags = 0;
  showsFlags = false;
}

/** By the UDP port that their answers come from. */
export const AMPLIFIERS = new Map<number, Vector>([
  [53, "dns"],
  [123, "ntp"],
  [389, "cldap"],
  [1900, "ssdp"],
  [11211, "memcached"],
]);

/** By number, and by the collectors' names. Protocol 0 is what they write when the router sent none. */
const PROTOCOLS = new Map<unknown, Vector | "none">(
  Object.entries({
    none: [0, "ip", "hopopt", "n/a", "unknown"],
    tcp: [6, "TCP", "tcp"],
    udp: [17, "UDP", "udp"],
    icmp: [1, 58, "ICMP", "icmp", "icmp6", "icmpv6", "ipv6-icmp"],
    fragment: [44, "frag6", "ipv6-frag"],
  }).flatMap(([kind, names]) => names.map((name) => [name, kind as Vector | "none"] as const)),
);
/** As wide as IANA's list, which has 3PC, AX.25, TP++, A/N and Mobility Header. */
const PROTOCOL_NAME = /^\w([\w ./+-]*[\w+])?$/;

enum Flag {
  Fin = 1,
  Syn = 2,
  Rst = 4,
  Ack = 16,
}
/** nfdump's letters, which are also the initials of pmacct's names, from the lowest bit up. */
const FLAG_LETTERS = "FSRPAUECN";
const FLAG_NAME = /FIN|SYN|RST|PSH|ACK|URG|ECE|CWR|NS/g;
/** goflow2 1 leaves an sFlow sample's three flags, such as "don't fragment", above its offset. */
const OFFSET_BITS = 0x1fff;
/** Up to 2.0.0, it also puts IPFIX's "don't fragment" and "more fragments" into these bits of the offset. */
const IPFIX_FLAG_BITS = 0x60;

/** Undefined if the record lacks a field that decides it. `reverse` asks of the answers in a two-way record. */
export function vectorOf(row: Row, layout: Layout, notes: VectorNotes, reverse: boolean): Vector | undefined {
  notes.collector = layout.collector;
  const protocol = protocolOf(row, layout);
  if (protocol === "none") return lacks(notes, "protocol");
  // A later fragment whose offset has only those bits is still told by its lack of ports.
  if (((countIn(row, layout.fragmentOffset) ?? 0) & OFFSET_BITS & ~IPFIX_FLAG_BITS) !== 0) return "fragment";
  if (protocol !== "tcp" && protocol !== "udp") return protocol;

  const from = countIn(row, reverse ? layout.destinationPort : layout.originPort);
  const to = from ? undefined : countIn(row, reverse ? layout.originPort : layout.destinationPort);
  // Only a packet's first fragment has ports, and routers report 0 for the rest.
  if (from === 0 && !to) {
    notes.zeroPorts++;
    return "fragment";
  }
  notes.showsPorts ||= from !== undefined;
  if (protocol === "udp") return from === undefined ? lacks(notes, "originPort") : (AMPLIFIERS.get(from) ?? "udp");
  // A record's flags are not those of its answers.
  return reverse ? "tcp" : tcpVector(flagsIn(row, layout.tcpFlags), notes);
}

/** A record has the flags of all its packets together, so a whole connection is neither flood. */
function tcpVector(flags: number | undefined, notes: VectorNotes): Vector | undefined {
  if (flags === undefined) return lacks(notes, "tcpFlags");
  if (flags === 0) notes.zeroFlags++;
  else notes.showsFlags = true;
  const telling = flags & (Flag.Fin | Flag.Syn | Flag.Rst | Flag.Ack);
  return telling === Flag.Syn ? "syn" : telling === Flag.Ack ? "ack" : "tcp";
}

function lacks({ lacking }: VectorNotes, role: keyof VectorNotes["lacking"]): undefined {
  lacking[role]++;
}

function protocolOf(row: Row, { protocol, collector }: Layout): Vector | "none" {
  const value = valueIn(row, protocol);
  // Early releases of goflow2 2 write "" for the protocols that they have no name for.
  if (value === undefined) return collector.name === "goflow2" && row[protocol[0]?.key] === "" ? "other" : "none";
  const known = PROTOCOLS.get(value);
  if (known) return known;
  const text = textOf(value).trim().toLowerCase();
  if (!PROTOCOL_NAME.test(text))
    throw badValue(fieldIn(row, protocol), value, "a protocol. Write one such as 17 or UDP.");
  return PROTOCOLS.get(text) ?? PROTOCOLS.get(countOf(text)) ?? "other";
}

/** From a number, nfdump's `...A..S.` or `0x12`, or pmacct's `["ACK", "SYN"]`. */
function flagsIn(row: Row, fields: Field[]): number | undefined {
  const value = valueIn(row, fields);
  // pmacct's list is empty whatever else is set, if ECE or CWR is.
  if (value === undefined || (Array.isArray(value) && value.length === 0)) return undefined;
  const count = countOf(value);
  if (count >= 0) return count;
  const text = Array.isArray(value) ? value.map(textOf).join() : textOf(value);
  if (/^0x[\da-f]+$/i.test(text)) return Number(text);
  const letters = text.toUpperCase().replace(FLAG_NAME, (name) => name[0]);
  let flags = 0;
  for (const letter of letters) {
    const bit = FLAG_LETTERS.indexOf(letter);
    if (bit >= 0) flags |= 1 << bit;
    else if (!"., ".includes(letter)) {
      throw badValue(fieldIn(row, fields), text, "a set of TCP flags. Write a number, or letters such as ...A..S.");
    }
  }
  return flags;
}
