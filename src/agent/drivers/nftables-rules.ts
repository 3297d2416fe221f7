// The text of the agent's nftables table. Only numbers and checked prefixes go into it, never a name that a user chose.

import { AMPLIFIERS, VECTORS } from "../../read/flows/packets/vectors.js";
import { isIPv6, type Match } from "./signatures.js";

/** Before connection tracking puts fragments together, at -400. */
const PRIORITY = -450;
/** Above about 147 Gbps, the kernel's token bucket overflows. A larger limit drops all that it matches. */
const FASTEST_BUCKET_MBPS = 100_000;
/** A packet that is larger than the whole bucket would never be dropped. */
const LARGEST_PACKET = 65_535;

/** Sends each packet to the chain of its vector, in the order in which `vectorOf` decides it for a flow record. */
const CLASSIFY = [
  // Neighbour discovery never crosses a router, and a link does not work without it.
  "icmpv6 type { nd-neighbor-solicit, nd-neighbor-advert } ip6 hoplimit 255 accept",
  "ip frag-off & 0x1fff != 0 goto vector_fragment",
  "frag frag-off != 0 goto vector_fragment",
  "meta l4proto 44 goto vector_fragment",
  "meta l4proto { 1, 58 } goto vector_icmp",
  "meta l4proto { 6, 17 } th sport 0 th dport 0 goto vector_fragment",
  ...[...AMPLIFIERS].map(([port, vector]) => `udp sport ${port} goto vector_${vector}`),
  "meta l4proto 17 goto vector_udp",
  "tcp flags & (fin | syn | rst | ack) == syn goto vector_syn",
  "tcp flags & (fin | syn | rst | ack) == ack goto vector_ack",
  "meta l4proto 6 goto vector_tcp",
  "goto vector_other",
];

/** Replaces the table. It filters nothing until `renewal` has run. The nth match counts in `dropped_n` and `passed_n`. */
export function replacement(table: string, matches: Match[], passExcess: boolean): string {
  const body = [
    "set alive { type nf_proto; flags timeout; }",
    ...matches.flatMap((match, at) => limitObjects(match, at, passExcess)),
    ...VECTORS.map((vector) =>
      chain(
        `vector_${vector}`,
        matches.flatMap(({ vectors }, at) =>
          vectors.includes(vector)
            ? [`ip daddr @ipv4_${at} jump limit_${at}`, `ip6 daddr @ipv6_${at} jump limit_${at}`]
            : [],
        ),
      ),
    ),
    chain("classify", CLASSIFY),
    chain("prerouting", [`type filter hook prerouting priority ${PRIORITY}`, "meta nfproto @alive goto classify"]),
  ];
  // Deleting a table that does not exist is an error, so it is added first.
  return `add table inet ${table}\ndelete table inet ${table}\ntable inet ${table} {\n${body.join("\n")}\n}\n`;
}

/** The kernel itself ends the limits after so many seconds, so an agent that is killed strands no rule. */
export function renewal(table: string, seconds: number): string {
  const whole = Math.max(1, Math.ceil(seconds));
  // nft reads at most eight digits for each unit.
  const timeout = `timeout ${Math.floor(whole / 86_400)}d${whole % 86_400}s`;
  return `flush set inet ${table} alive\nadd element inet ${table} alive { ipv4 ${timeout}, ipv6 ${timeout} }\n`;
}

function limitObjects({ limit: { prefixes, mbps } }: Match, at: number, passExcess: boolean): string[] {
  const bytes = Math.max(1, Math.ceil((mbps * 1e6) / 8));
  const hasBucket = passExcess && mbps <= FASTEST_BUCKET_MBPS;
  const bucket = hasBucket
    ? `limit rate ${bytes} bytes/second burst ${Math.max(0, LARGEST_PACKET - bytes)} bytes `
    : "";
  const [v4, v6] = [prefixes.filter((prefix) => !isIPv6(prefix)), prefixes.filter(isIPv6)];
  return [
    prefixSet("ipv4", at, v4),
    prefixSet("ipv6", at, v6),
    `counter dropped_${at} {}`,
    `counter passed_${at} {}`,
    chain(`limit_${at}`, [`${bucket}counter name dropped_${at} drop`, `counter name passed_${at}`]),
  ];
}

function prefixSet(family: "ipv4" | "ipv6", at: number, prefixes: string[]): string {
  const elements = prefixes.length > 0 ? ` elements = { ${prefixes.join(", ")} };` : "";
  return `set ${family}_${at} { type ${family}_addr; flags interval; auto-merge;${elements} }`;
}

function chain(name: string, rules: string[]): string {
  return `chain ${name} {\n${rules.map((rule) => `  ${rule};\n`).join("")}}`;
}
