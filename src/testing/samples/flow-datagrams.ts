// What routers send to collectors: NetFlow v9 (RFC 3954) and sFlow v5.

const UPTIME = 86_400_000;
const TEMPLATE = 256;
const OPTIONS_TEMPLATE = 257;

function number(value, size) {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt(value));
  return bytes.subarray(8 - size);
}

const shorts = (...values) => Buffer.concat(values.map((value) => number(value, 2)));
const words = (...values) => Buffer.concat(values.map((value) => number(value, 4)));
const ipv4 = (address) => Buffer.from(address.split(".").map(Number));
/** Only the form with every group is read. */
const ipv6 = (address) => shorts(...address.split(":").map((group) => Number.parseInt(group, 16)));
const SOURCE_V6 = "2001:db8:bad:0:0:0:0:7";
const padded = (bytes) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);

function flowSet(id, ...parts) {
  const body = padded(Buffer.concat(parts));
  return Buffer.concat([shorts(id, 4 + body.length), body]);
}

/** One flow, by default of NTP, with its templates, sent at `now`. Times are seconds since 1970, and counts are before scaling. */
export function netflowDatagram(flow, { now, sequence, sampling }) {
  const uptimeAt = (time) => number(UPTIME - (now - time) * 1e3, 4);
  const v6 = flow.destination.includes(":");
  const fields = [
    [1, number(flow.bytes, 8)],
    [2, number(Math.ceil(flow.bytes / (flow.size ?? 1000)), 8)],
    [4, number(flow.protocol ?? 17, 1)],
    [6, number(flow.flags ?? 0, 1)],
    [7, shorts(flow.port ?? 123)],
    v6 ? [27, ipv6(SOURCE_V6)] : [8, ipv4(flow.source ?? "198.51.100.7")],
    [10, words(flow.input)],
    [11, shorts(flow.port === 0 ? 0 : 4000)],
    v6 ? [28, ipv6(flow.destination)] : [12, ipv4(flow.destination)],
    [14, words(flow.output ?? 9)],
    [21, uptimeAt(flow.end)],
    [22, uptimeAt(flow.start)],
    [61, number(flow.egress ? 1 : 0, 1)],
  ];
  if (flow.reverseBytes) fields.push([23, number(flow.reverseBytes, 8)], [24, number(flow.reverseBytes / 1000, 8)]);
  const sets = [
    // The scope is the system, and the options are its sampling interval and algorithm.
    flowSet(1, shorts(OPTIONS_TEMPLATE, 4, 8, 1, 4, 34, 4, 35, 1)),
    flowSet(OPTIONS_TEMPLATE, words(0, sampling), number(2, 1)),
    flowSet(0, shorts(TEMPLATE, fields.length, ...fields.flatMap(([type, value]) => [type, value.length]))),
    flowSet(TEMPLATE, ...fields.map(([, value]) => value)),
  ];
  return Buffer.concat([shorts(9, sets.length), words(UPTIME, now, sequence, 0), ...sets]);
}

/** The headers of an Ethernet frame of `bytes` bytes. With an `offset`, what looks like ports is a fragment's data. */
function frameHeader({ destination, bytes, protocol = 17, port = 123, flags = 0, offset = 0 }) {
  const v6 = destination.includes(":");
  const ethernet = Buffer.from(`020000000002020000000001${v6 ? "86dd" : "0800"}`, "hex");
  const length = bytes - ethernet.length;
  const ip = v6
    ? [shorts(0x6000, 0, length - 40, (protocol << 8) | 64), ipv6(SOURCE_V6), ipv6(destination)]
    : [shorts(0x4500, length, 0, offset, 0x4000 | protocol, 0), ipv4("198.51.100.7"), ipv4(destination)];
  const rest = protocol === 6 ? shorts(0, 0, 0, 0, 0x5000 | flags, 0, 0, 0) : shorts(length - (v6 ? 40 : 20), 0);
  return Buffer.concat([ethernet, ...ip, shorts(port, 4000), rest]);
}

/** One sample of a packet, by default of NTP. */
export function sflowDatagram(packet, { agent, sequence, sampling }) {
  const { input, bytes } = packet;
  const header = frameHeader(packet);
  const record = Buffer.concat([words(1, bytes, 0, header.length), padded(header)]);
  const counters = words(sequence, input, sampling, sequence * sampling, 0, input, 9, 1);
  const sample = Buffer.concat([counters, words(1, record.length), record]);
  return Buffer.concat([words(5, 1), ipv4(agent), words(0, sequence, UPTIME, 1, 1, sample.length), sample]);
}
