// Packets of every kind, each with the vector that the flow reader gives its record.
import { join } from "node:path";
import { readAttacks, readScenario } from "../../index.js";
import { folderWith } from "../command.js";

const [TCP, UDP] = [6, 17];

export const SAMPLES = [
  ...[19, 52, 53, 54, 123, 389, 1900, 11211, 0, 40_000].map((from) => ({ protocol: UDP, from, to: 80 })),
  ...[53, 123].map((to) => ({ protocol: UDP, from: 40_000, to })),
  { protocol: UDP, from: 123, to: 0 },
  { protocol: UDP, from: 123, to: 80, moreFragments: true },
  ...[...Array(32).keys(), 0xc2, 0x30].map((flags) => ({ protocol: TCP, from: 53, to: 80, flags })),
  ...[TCP, UDP].map((protocol) => ({ protocol, from: 0, to: 0, flags: 2 })),
  // The bytes of a later fragment may look like ports and flags.
  ...[TCP, UDP, 1, 47].map((protocol) => ({ protocol, from: 123, to: 80, flags: 2, offset: 185 })),
  ...[1, 58, 47, 50, 132].map((protocol) => ({ protocol, from: 123, to: 80 })),
];

/** By sample. */
export async function vectorsOfSamples() {
  const address = (at) => `203.0.113.${at}`;
  const records = SAMPLES.map(({ protocol, from, to, flags = 0, offset = 0 }, at) =>
    JSON.stringify({
      type: "IPFIX",
      time_flow_start_ns: 1e18,
      time_flow_end_ns: 1e18 + 1e9,
      sampling_rate: 1,
      sampler_address: "192.0.2.1",
      dst_addr: address(at),
      bytes: 1e6,
      packets: 1e3,
      proto: protocol,
      src_port: from,
      dst_port: to,
      tcp_flags: flags,
      fragment_offset: offset,
    }),
  );
  const targets = SAMPLES.map((_, at) => ({ id: `t${at}`, prefixes: [address(at)] }));
  const folder = folderWith({
    "flows.jsonl": `${records.join("\n")}\n`,
    "scenario.json": {
      network: {
        nodes: [{ id: "border", exporters: ["192.0.2.1"] }, ...targets],
        links: targets.map(({ id }) => ({ from: "border", to: id })),
      },
      filters: [{ id: "box", capacity: 1, cost: 1 }],
    },
  });
  const scenario = await readScenario(join(folder, "scenario.json"));
  const { attacks } = await readAttacks(join(folder, "flows.jsonl"), scenario, { byVector: true });
  return targets.map(({ id }) => attacks.find(({ target }) => target === id).vector);
}

export function limitOn(prefixes, vector, more = {}) {
  return { filter: "box", target: prefixes[0], prefixes, vector, siteMbps: 1, replicaMbps: 1, mbps: 1, ...more };
}
