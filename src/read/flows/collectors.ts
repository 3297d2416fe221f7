// What each collector calls the fields that matter here. A packet's source address is its "origin", since a source is a node.

/** The fields by which an export is recognised. */
const MAIN_ROLES = [
  "exporter",
  "input",
  "destination",
  "bytes",
  "sampling",
  "sampled",
  "start",
  "end",
  "duration",
  "received",
] as const;
export const ROLES = [
  ...MAIN_ROLES,
  "packets",
  "reverseBytes",
  "reversePackets",
  "direction",
  "output",
  "origin",
  "originPort",
  "destinationPort",
  "protocol",
  "tcpFlags",
  "fragmentOffset",
  "version",
] as const;
export type Role = (typeof ROLES)[number];

export interface Collector {
  name: "nfdump" | "goflow2" | "pmacct";
  /** For each role, its names in JSON and CSV, the preferred one first. */
  names: Partial<Record<Role, string[]>>;
  /** How to make the collector write the fields that are needed. */
  remedy: string;
  /** The same for those that decide a vector. */
  vectorRemedy: string;
}

const GOFLOW2_REMEDY = "Run goflow2 with -format json and its default fields";

export const COLLECTORS: Collector[] = [
  {
    name: "nfdump",
    names: {
      exporter: ["ip4_router", "ip6_router", "ra", "routerIP"],
      input: ["input_snmp", "in", "input"],
      destination: ["dst4_addr", "dst6_addr", "da", "dstAddr"],
      bytes: ["in_bytes", "ibyt", "inBytes", "byt", "bytes"],
      sampled: ["sampled"],
      start: ["first", "t_first", "ts", "firstSeen"],
      end: ["last", "t_last", "te", "lastSeen"],
      duration: ["td", "duration"],
      received: ["received", "tr"],
      packets: ["in_packets", "ipkt", "inPackets", "pkt", "packets"],
      reverseBytes: ["out_bytes", "obyt", "outBytes"],
      reversePackets: ["out_packets", "opkt", "outPackets"],
      direction: ["direction", "dir"],
      output: ["output_snmp", "out", "output"],
      origin: ["src4_addr", "src6_addr", "sa", "srcAddr"],
      originPort: ["src_port", "sp", "srcPort"],
      destinationPort: ["dst_port", "dp", "dstPort"],
      protocol: ["proto", "pr"],
      tcpFlags: ["tcp_flags", "flg", "flags"],
    },
    remedy:
      "Export with nfdump -o json, or from version 1.7.5 with -o 'csv:%ts,%te,%tr,%ra,%in,%out,%dir,%sa,%da,%sp,%dp,%pr,%flg,%pkt,%byt,%opkt,%obyt'",
    vectorRemedy: "Export with nfdump -o json, or add %pr,%sp,%dp,%flg to its columns",
  },
  {
    name: "goflow2",
    names: {
      exporter: ["sampler_address"],
      input: ["in_if"],
      destination: ["dst_addr"],
      bytes: ["bytes"],
      sampling: ["sampling_rate"],
      start: ["time_flow_start_ns", "time_flow_start_ms", "time_flow_start"],
      end: ["time_flow_end_ns", "time_flow_end_ms", "time_flow_end"],
      received: ["time_received_ns", "time_received"],
      packets: ["packets"],
      direction: ["flow_direction"],
      origin: ["src_addr"],
      originPort: ["src_port"],
      destinationPort: ["dst_port"],
      protocol: ["proto"],
      tcpFlags: ["tcp_flags"],
      fragmentOffset: ["fragment_offset"],
      version: ["type"],
    },
    remedy: GOFLOW2_REMEDY,
    vectorRemedy: GOFLOW2_REMEDY,
  },
  {
    name: "goflow2",
    names: {
      exporter: ["SamplerAddress"],
      input: ["InIf"],
      destination: ["DstAddr"],
      bytes: ["Bytes"],
      sampling: ["SamplingRate"],
      start: ["TimeFlowStartMs", "TimeFlowStart"],
      end: ["TimeFlowEndMs", "TimeFlowEnd"],
      received: ["TimeReceived"],
      packets: ["Packets"],
      direction: ["FlowDirection"],
      origin: ["SrcAddr"],
      originPort: ["SrcPort"],
      destinationPort: ["DstPort"],
      protocol: ["Proto"],
      tcpFlags: ["TCPFlags", "TcpFlags"],
      fragmentOffset: ["FragmentOffset"],
    },
    remedy: GOFLOW2_REMEDY,
    vectorRemedy: GOFLOW2_REMEDY,
  },
  {
    name: "pmacct",
    // stamp_inserted and stamp_updated are left out: they say when a bin opened and was written, not when traffic ran.
    names: {
      exporter: ["peer_ip_src", "PEER_SRC_IP"],
      input: ["iface_in", "IN_IFACE"],
      destination: ["ip_dst", "DST_IP"],
      bytes: ["bytes"],
      sampling: ["sampling_rate"],
      start: ["timestamp_start", "timestamp_min"],
      end: ["timestamp_end", "timestamp_max"],
      received: ["timestamp_arrival"],
      packets: ["packets"],
      direction: ["sampling_direction"],
      origin: ["ip_src", "SRC_IP"],
      originPort: ["port_src", "SRC_PORT"],
      destinationPort: ["port_dst", "DST_PORT"],
      protocol: ["ip_proto", "PROTOCOL"],
      tcpFlags: ["tcp_flags"],
    },
    remedy:
      "Put peer_src_ip, in_iface, dst_host, sampling_rate and timestamp_arrival in pmacct's aggregate, and for nfacctd also timestamp_start and timestamp_end",
    vectorRemedy:
      "Put proto, src_port, dst_port and tcpflags in pmacct's aggregate, leave tcpflags_encode_as_array off",
  },
];

/** A parsed JSON object, or the cells of a table's row. */
export type Row = Record<string | number, unknown>;

export interface Field {
  key: string | number;
  name: string;
  /** For a time whose name gives its unit. */
  ticksPerMillisecond: number | undefined;
}

/** Where a row holds each role. */
export interface Layout extends Record<Role, Field[]> {
  collector: Collector;
}

/** Takes the rows that a splitter finds. */
export interface RowSink {
  /** Says whether the row was a flow record. */
  add(row: Row, layout: Layout, line: number): boolean;
  fault(line: number, message: string): void;
  /** A fault after which nothing more can be read. */
  fail(line: number | undefined, message: string): never;
}

/** Cuts text into rows as it arrives. */
export interface Splitter {
  write(text: string): void;
  end(): void;
}

/** The most characters in one record, and the most lines in a row that hold none. Past them, it is no export. */
export const LONGEST_RECORD = 1 << 20;
export const MOST_IDLE_LINES = 100_000;

export function layoutOf(collector: Collector, keyOf: (name: string) => Field["key"] | undefined): Layout {
  const fieldsFor = (role: Role): Field[] =>
    (collector.names[role] ?? []).flatMap((name) => {
      const key = keyOf(name);
      const ticksPerMillisecond = name.endsWith("_ns") ? 1e6 : /(_m|M)s$/.test(name) ? 1 : undefined;
      return key === undefined ? [] : [{ key, name, ticksPerMillisecond }];
    });
  return { collector, ...Object.fromEntries(ROLES.map((role) => [role, fieldsFor(role)])) } as Layout;
}

/** The layout that explains the most fields, if any explains two. */
export function bestLayout(layouts: Layout[], has: (field: Field) => boolean): Layout | undefined {
  const scores = layouts.map((layout) => MAIN_ROLES.filter((role) => layout[role].some(has)).length);
  const best = Math.max(...scores);
  return best < 2 ? undefined : layouts[scores.indexOf(best)];
}

export const NEEDED = {
  exporter: "the exporter's address",
  destination: "the destination address",
  bytes: "the byte count",
} as const;

export function lackMessage(what: string, role: Role, { name, names, remedy }: Collector): string {
  return `this ${name} export lacks ${what} (${names[role]?.join(", ")}). ${remedy}.`;
}

export const NOT_AN_EXPORT =
  "holds no flow records. Give the CSV or JSON output of nfdump or pmacct, or the JSON output of goflow2.";
