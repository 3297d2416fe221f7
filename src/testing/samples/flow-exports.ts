// The same traffic as each collector writes it.

export const SCENARIO = {
  directed: false,
  nodes: [
    { id: "west", resources: {}, exporters: [{ address: "192.0.2.1", interfaces: [3] }] },
    { id: "east", resources: {}, exporters: [{ address: "192.0.2.2" }, { address: "2001:db8:ffff::2" }] },
    { id: "farm", resources: {}, prefixes: ["203.0.113.0/24", "2001:db8:1::/48"] },
    { id: "bank", resources: {}, prefixes: ["203.0.113.64/26"] },
  ],
  links: [],
  filters: [],
  attacks: [],
};

export const EPOCH = 1_790_000_000;

/** `mbps` is the record's rate while it lasts. One packet in 100 is sampled. */
export function flow(exporter, input, destination, start, seconds, mbps) {
  return {
    exporter,
    input,
    destination,
    start: EPOCH + start,
    end: EPOCH + start + seconds,
    bytes: mbps * seconds * 1250,
  };
}

export const TRAFFIC = [
  flow("192.0.2.1", 3, "203.0.113.7", 0, 120, 400),
  flow("192.0.2.1", 3, "203.0.113.8", 90, 30, 800),
  flow("192.0.2.1", 4, "203.0.113.7", 0, 60, 50),
  flow("192.0.2.2", 1, "203.0.113.70", 30, 60, 240),
  flow("2001:db8:ffff:0::2", 9, "2001:db8:1::5", 0, 60, 100),
  flow("192.0.2.2", 1, "198.51.100.1", 0, 60, 70),
];
export const RATES = { "west-farm": 800, "east-bank": 240, "east-farm": 100 };

const iso = (seconds) => new Date(seconds * 1e3).toISOString().slice(0, -1);
const clock = (seconds) => iso(seconds).replace("T", " ").slice(0, 19);
const family = (address) => (address.includes(":") ? 6 : 4);
const jsonLines = (write) => (flows) => flows.map((f) => `${JSON.stringify(write(f))}\n`).join("");
const table = (header, write, footer = "") => {
  return (flows) => `${header}\n${flows.map((f) => `${write(f).join(",")}\n`).join("")}${footer}`;
};
const nfdumpRecord = (f) => ({
  type: "FLOW",
  sampled: 1,
  first: iso(f.start),
  last: iso(f.end),
  in_bytes: f.bytes * 100,
  [`dst${family(f.destination)}_addr`]: f.destination,
  input_snmp: f.input,
  [`ip${family(f.exporter)}_router`]: f.exporter,
  label: '<a "}{" label>',
});

export const WRITERS = {
  "nfdump CSV with short names": table(
    "ts,te,td,da,ibyt,obyt,in,ra",
    (f) => [
      clock(f.start),
      clock(f.end),
      (f.end - f.start).toFixed(3),
      f.destination,
      f.bytes * 100,
      0,
      f.input,
      f.exporter,
    ],
    "Summary\nflows,bytes,packets,avg_bps,avg_pps,avg_bpp\n6,1,1,1,1,1\n",
  ),
  "nfdump CSV with long names": table("firstSeen,duration,routerIP,input,dstAddr,bytes", (f) => {
    return [`${f.start}.000`, f.end - f.start, f.exporter, f.input, f.destination, f.bytes * 100];
  }),
  "nfdump JSON": (flows) => `${JSON.stringify(flows.map(nfdumpRecord), null, "\t")}\n`,
  "nfdump JSON on one line": (flows) => JSON.stringify(flows.map(nfdumpRecord)),
  "goflow2 v1": jsonLines((f) => ({
    SamplingRate: 100,
    SamplerAddress: f.exporter,
    TimeFlowStart: f.start,
    TimeFlowEnd: f.end,
    Bytes: f.bytes,
    DstAddr: f.destination,
    InIf: f.input,
  })),
  "goflow2 v2": jsonLines((f) => ({
    sampling_rate: 100,
    sampler_address: f.exporter,
    time_flow_start_ns: f.start * 1e9,
    time_flow_end_ns: f.end * 1e9,
    bytes: f.bytes,
    dst_addr: f.destination,
    in_if: f.input,
  })),
  "pmacct JSON": jsonLines((f) => ({
    label: { site: "a" },
    peer_ip_src: f.exporter,
    iface_in: f.input,
    ip_dst: f.destination,
    sampling_rate: 100,
    timestamp_start: `${iso(f.start + 7200)}000+02:00`,
    timestamp_end: `${f.end}.000000`,
    bytes: f.bytes,
  })),
  "pmacct CSV": table("PEER_SRC_IP,IN_IFACE,DST_IP,SAMPLING_RATE,TIMESTAMP_START,TIMESTAMP_END,BYTES", (f) => {
    return [f.exporter, f.input, f.destination, 100, `${clock(f.start)}.0`, `${clock(f.end)}.0`, f.bytes];
  }),
};

/**
 * A flow as nfdump's JSON has it, already scaled. Times are seconds from `EPOCH`, and `fields` are nfdump's own.
 * It holds the bytes of `mbps` for `seconds`, whatever its times say.
 */
export function record({ start, end, received, mbps, seconds = end - start, ...fields }) {
  return {
    sampled: 1,
    first: iso(EPOCH + start),
    last: iso(EPOCH + end),
    received: received === undefined ? undefined : iso(EPOCH + received),
    in_bytes: Math.round(mbps * seconds * 125_000),
    proto: 17,
    src4_addr: "198.51.100.7",
    dst4_addr: "203.0.113.7",
    src_port: 123,
    dst_port: 4000,
    input_snmp: 3,
    output_snmp: 9,
    ip4_router: "192.0.2.2",
    ...fields,
  };
}

export const linesOf = jsonLines((row) => row);

export async function* inPieces(content, size = 1 << 16) {
  const bytes = Buffer.from(content);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export function ratesOf({ attacks }) {
  return Object.fromEntries(attacks.map(({ id, rate }) => [id, rate]));
}
