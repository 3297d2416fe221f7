import { describe, expect, test } from "vitest";
import { inPieces, linesOf, ratesOf, record, SCENARIO } from "../../../testing/samples/flow-exports.js";
import { readAttacks } from "../attacks.js";

async function readText(text, options = { byVector: true }, scenario = SCENARIO) {
  const found = await readAttacks(inPieces(text), scenario, { window: 1, ...options });
  return { ...found, vectors: found.attacks.map(({ vector }) => vector), said: found.warnings.join("\n") };
}
const read = (flows, ...rest) =>
  readText(linesOf(flows.map((flow) => record({ start: 0, end: 1, mbps: 1, ...flow }))), ...rest);

/** The vector, protocol, source port, destination port and TCP flags. */
const KINDS = [
  ["syn", 6, 40_000, 443, 0x02],
  ["syn", 6, 0, 443, 0xc2],
  ["ack", 6, 53, 443, 0x10],
  ["ack", 6, 40_000, 443, 0x18],
  ["tcp", 6, 80, 443, 0x12],
  ["tcp", 6, 40_000, 443, 0x1b],
  ["tcp", 6, 40_000, 443, 0x14],
  ["dns", 17, 53, 4000, 0],
  ["ntp", 17, 123, 0, 0],
  ["cldap", 17, 389, 4000, 0],
  ["ssdp", 17, 1900, 4000, 0],
  ["memcached", 17, 11_211, 4000, 0],
  ["udp", 17, 4000, 53, 0],
  ["icmp", 1, 0, 0, 0],
  ["icmp", 58, 0, 0, 0],
  ["fragment", 17, 0, 0, 0],
  ["fragment", 6, 0, 0, 0],
  ["fragment", 44, 0, 0, 0],
  ["other", 47, 0, 0, 0],
];
const FLAGS = ["CWR", "ECE", "URG", "ACK", "PSH", "RST", "SYN", "FIN"];
const names = (flags) => FLAGS.filter((_, at) => flags & (128 >> at));
const letters = (flags) => FLAGS.map((name, at) => (flags & (128 >> at) ? name[0] : ".")).join("");
const NFDUMP = { 1: "ICMP", 6: "TCP", 17: "UDP", 44: "Frag6", 47: "GRE", 58: "ICMP6" };
const PMACCT = { 1: "icmp", 6: "tcp", 17: "udp", 44: "ipv6-frag", 47: "gre", 58: "ipv6-icmp" };
const GOFLOW2 = { 1: "ICMP", 6: "TCP", 17: "UDP", 44: "IPv6-Frag", 47: "", 58: "ICMPv6" };
const same = (value) => value;

/** A collector's names for the exporter, destination and bytes and for the fields of `KINDS`, and its spelling. */
describe.each([
  ["nfdump CSV", "ra,da,ibyt,pr,sp,dp,flg", NFDUMP, letters],
  ["old nfdump CSV", "ra,da,ibyt,pr,sp,dp,flg", NFDUMP, (f) => (f > 63 ? `0x${f.toString(16)}` : letters(f).slice(2))],
  ["nfdump CSV with long names", "routerIP,dstAddr,bytes,proto,srcPort,dstPort,flags", {}, letters],
  ["nfdump JSON", "ip4_router,dst6_addr,in_bytes,proto,src_port,dst_port,tcp_flags", {}, letters],
  ["pmacct CSV", "PEER_SRC_IP,DST_IP,BYTES,PROTOCOL,SRC_PORT,DST_PORT,TCP_FLAGS", PMACCT, same],
  ["pmacct JSON", "peer_ip_src,ip_dst,bytes,ip_proto,port_src,port_dst,tcp_flags", PMACCT, String],
  ["pmacct JSON with lists", "peer_ip_src,ip_dst,bytes,ip_proto,port_src,port_dst,tcp_flags", PMACCT, names],
  ["goflow2 v1 JSON", "SamplerAddress,DstAddr,Bytes,Proto,SrcPort,DstPort,TCPFlags", {}, same],
  ["goflow2 v2 JSON", "sampler_address,dst_addr,bytes,proto,src_port,dst_port,tcp_flags", GOFLOW2, same],
])("%s", (name, header, protocols, spell) => {
  test.each(["203.0.113.1", "2001:db8:1::5"])("tells the vectors apart for %s", async (destination) => {
    // Each record has a bit of its own in the sums.
    const rows = KINDS.map(([, protocol, from, to, flags], at) => {
      return ["192.0.2.2", destination, 125_000 * 2 ** at, protocols[protocol] ?? protocol, from, to, spell(flags)];
    });
    const objects = rows.map((row) => Object.fromEntries(header.split(",").map((key, at) => [key, row[at]])));
    const found = await readText(name.includes("CSV") ? [header, ...rows].join("\n") : linesOf(objects));
    const expected = {};
    for (const [at, [vector]] of KINDS.entries()) {
      expected[`east-farm-${vector}`] = (expected[`east-farm-${vector}`] ?? 0) + 2 ** at;
    }
    expect(ratesOf(found)).toEqual(expected);
    expect(found.attacks.every(({ id, vector }) => id.endsWith(`-${vector}`))).toBe(true);
    expect(found.warnings.filter((warning) => !warning.includes("sampling"))).toEqual([]);
  });
});

test.each([
  [185, "fragment"],
  [0x2000 + 185, "fragment"],
  [0x4000, "dns"],
  [0x40, "dns"],
  [0x20, "dns"],
  [0x20 | 185, "fragment"],
])("a fragment offset of %i is %s", async (offset, vector) => {
  const row = { SamplerAddress: "192.0.2.2", DstAddr: "203.0.113.1", Bytes: 99, Proto: 17, SrcPort: 53 };
  expect((await readText(linesOf([{ ...row, FragmentOffset: offset }]))).vectors).toEqual([vector]);
});

test("a later fragment whose offset looks like flags has no ports", async () => {
  const row = { SamplerAddress: "192.0.2.2", DstAddr: "203.0.113.1", Bytes: 99, Proto: 17, SrcPort: 0, DstPort: 0 };
  expect((await readText(linesOf([{ ...row, FragmentOffset: 0x40 }]))).vectors).toEqual(["fragment"]);
});

test("pmacct's empty list of flags may hide a SYN, so it gives no vector", async () => {
  const row = { peer_ip_src: "192.0.2.2", ip_dst: "203.0.113.1", bytes: 125_000, ip_proto: "tcp", port_src: 4000 };
  const found = await readText(linesOf([[], ["ACK"]].map((tcp_flags) => ({ ...row, tcp_flags }))));
  expect(ratesOf(found)).toEqual({ "east-farm": 1, "east-farm-ack": 1 });
  expect(found.said).toMatch(/No TCP flags in 1 record.*tcpflags_encode_as_array/);
});

test("the answers in a two-way record come from its destination port", async () => {
  const query = { src4_addr: "203.0.113.7", dst4_addr: "198.51.100.7", src_port: 4000, dst_port: 53, out_bytes: 900 };
  expect((await read([query, { ...query, proto: 6, tcp_flags: 2, out_bytes: 90 }])).vectors).toEqual(["dns", "tcp"]);
});

test.each([
  [{ proto: undefined }, "protocol"],
  [{ proto: 0 }, "protocol"],
  [{ src_port: undefined }, "source port"],
  [{ proto: 6 }, "TCP flags"],
])("a record like %o has no vector, and the warning names the field", async (fields, field) => {
  const found = await read([{ mbps: 5 }, fields]);
  expect(ratesOf(found)).toEqual({ "east-farm-ntp": 5, "east-farm": 1 });
  expect(found.said).toMatch(new RegExp(`^No ${field} in 1 record of 192.0.2.2.*nfdump -o json`));
  expect((await read([fields], {})).said).toBe("");
});

test("a router whose ports or flags are always 0 may not send them", async () => {
  expect((await read([{ src_port: 0, dst_port: 0 }])).said).toMatch(/ports are 0 .*192.0.2.2/);
  expect((await read([{ proto: 6, tcp_flags: "........" }])).said).toMatch(/No flag is set .*192.0.2.2/);
});

test("flags and protocols that cannot be read are refused, if they are needed", async () => {
  const flows = [{ proto: 6, tcp_flags: "maybe" }];
  await expect(read(flows)).rejects.toThrow(/:1: tcp_flags: "maybe"/);
  await expect(read([{ proto: "TCP." }])).rejects.toThrow(/:1: proto: "TCP."/);
  expect((await read(flows, {})).attacks).toHaveLength(1);
});

test("a filter that stops only some vectors needs them split", async () => {
  const scenario = { ...SCENARIO, filters: [{ id: "proxy", capacity: 1, stops: ["syn"], cost: 1, uses: {} }] };
  expect((await read([{}], {}, scenario)).said).toMatch(/proxy can stop none.*`byVector`/);
  expect((await read([{}], { byVector: true }, scenario)).said).toBe("");
});
