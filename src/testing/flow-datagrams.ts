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
const padded = (bytes) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);

function flowSet(id, ...parts) {
  const body = padded(Buffer.concat(parts));
  return Buffer.concat([shorts(id, 4 + body.length), body]);
}

/** One UDP flow with its templates, sent at `now`. Times are seconds since 1970, and counts are before scaling. */
export function netflowDatagram(flow, { now, sequence, sampling }) {
  const uptimeAt = (time) => number(UPTIME - (now - time) * 1e3, 4);
  const fields = [
    [1, number(flow.bytes, 8)],
    [2, number(Math.ceil(flow.bytes / 1000), 8)],
    [4, number(17, 1)],
    [7, shorts(flow.port ?? 123)],
    [8, ipv4(flow.source ?? "198.51.100.7")],
    [10, words(flow.input)],
    [11, shorts(4000)],
    [12, ipv4(flow.destination)],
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

/** One sample of a UDP packet, in a frame of `bytes` bytes. */
export function sflowDatagram({ input, destination, bytes }, { agent, sequence, sampling }) {
  const ethernet = Buffer.from("0200000000020200000000010800", "hex");
  const ip = [shorts(0x4500, bytes - ethernet.length, 0, 0, 0x4011, 0), ipv4("198.51.100.7"), ipv4(destination)];
  const header = Buffer.concat([ethernet, ...ip, shorts(123, 4000, bytes - ethernet.length - 20, 0)]);
  const record = Buffer.concat([words(1, bytes, 0, header.length), padded(header)]);
  const counters = words(sequence, input, sampling, sequence * sampling, 0, input, 9, 1);
  const sample = Buffer.concat([counters, words(1, record.length), record]);
  return Buffer.concat([words(5, 1), ipv4(agent), words(0, sequence, UPTIME, 1, 1, sample.length), sample]);
}
