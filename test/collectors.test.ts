// Runs the commands of docs/flows.md against the real collectors. Only folders and ports are changed.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { collect, freeUdpPort } from "../src/testing/collector.js";
import { folderWith, optionalProgram, ROOT, scrubplan } from "../src/testing/command.js";
import { netflowDatagram, sflowDatagram } from "../src/testing/samples/flow-datagrams.js";
import { ratesOf } from "../src/testing/samples/flow-exports.js";

const MANUAL = readFileSync(join(ROOT, "docs/flows.md"), "utf8");
const lacks = (...names) => names.some((name) => !optionalProgram(name, "the test of its commands in the manual"));

/** The manual's one block that holds `text`. */
function block(text) {
  const found = [...MANUAL.matchAll(/^```\w+\n([\s\S]*?)^```$/gm)].filter(([, code]) => code.includes(text));
  expect(found).toHaveLength(1);
  return found[0][1].trim();
}

const SCENARIO = {
  network: {
    nodes: [
      { id: "edge", exporters: [{ address: "127.0.0.1", interfaces: [3] }] },
      { id: "farm", prefixes: ["203.0.113.0/26", "2001:db8:100::/48"] },
      { id: "bank", prefixes: ["203.0.113.64/26"] },
    ],
  },
  filters: [{ id: "xdp", capacity: 10_000, cost: 300 }],
};

function attacksIn(cwd, file, ...flags) {
  writeFileSync(join(cwd, "scenario.json"), JSON.stringify(SCENARIO));
  const args = ["attacks", file, "--scenario", "scenario.json", "--json", ...flags];
  const { status, stdout, stderr } = scrubplan(args, { cwd });
  expect(status, stderr).toBe(0);
  const found = JSON.parse(stdout);
  return { ...found, rates: ratesOf(found), warnings: stderr.split("\n").filter((line) => line.startsWith("warning")) };
}

/** The moment at which the zone below changes to summer time. */
const T = Date.UTC(2026, 2, 29, 1) / 1e3;
const ZONE = "CET-1CEST,M3.5.0,M10.5.0/3";
const SAMPLING = 100;
const minuteAt = (mbps) => (mbps * 7_500_000) / SAMPLING;
const toFarm = { input: 3, destination: "203.0.113.7", start: T - 30, end: T + 30, bytes: minuteAt(400) };
const toBank = (end) => ({ input: 3, destination: "203.0.113.70", start: T - 1800, end, bytes: minuteAt(900) });
/** One flow that is seen on ingress and egress, and one whose first start is kept. */
const FLOWS = [toFarm, { ...toFarm, egress: true }, toBank(T), toBank(T + 60)];
const RATES = { "edge-farm": 400, "edge-bank": 900 };
const WARNINGS = [expect.stringContaining("seen on egress"), expect.stringContaining("that of the whole flow")];
const netflow = (flows) =>
  flows.map((flow, sequence) => netflowDatagram(flow, { now: flow.end + 1, sequence, sampling: SAMPLING }));

const SAMPLES = Array.from({ length: 10 }, (_, sequence) =>
  sflowDatagram(
    { input: 3, destination: "203.0.113.7", bytes: 1250 },
    { agent: "127.0.0.1", sequence, sampling: 1000 },
  ),
);
/** Samples are timed as they arrive, so what is known is their sum: 100 Mbit. */
function expectSamples({ rates, seconds, records, warnings }) {
  expect({ records, warnings }).toEqual({ records: 10, warnings: [] });
  expect(rates["edge-farm"] * seconds).toBeCloseTo(100, 6);
}

const KINDS = [
  { vector: "syn", protocol: 6, port: 40_000, flags: 0x02 },
  { vector: "ack", protocol: 6, port: 40_001, flags: 0x18 },
  { vector: "tcp", protocol: 6, port: 443, flags: 0x12 },
  { vector: "dns", port: 53 },
  { vector: "memcached", port: 11_211 },
  { vector: "udp", port: 19 },
  { vector: "other", protocol: 47, port: 0 },
];
const IPV4 = { input: 3, destination: "203.0.113.7" };
const IPV6 = { input: 3, destination: "2001:db8:100:0:0:0:0:7" };
/** Each vector over both versions of IP. The sizes differ, so that no record can stand in for another. */
const MIX = [
  ...[...KINDS, { vector: "icmp", protocol: 1, port: 0 }].map((kind) => ({ ...IPV4, ...kind })),
  ...[...KINDS, { vector: "icmp", protocol: 58, port: 0 }].map((kind) => ({ ...IPV6, ...kind })),
  { ...IPV4, vector: "fragment", port: 0, offset: 185 },
].map((kind, at) => ({ ...kind, size: 100 + 10 * at }));
/** In both, each of `MIX` stands for 60,000 packets. */
const MIXED_FLOWS = netflow(MIX.map((kind) => ({ ...kind, start: T + 60, end: T + 120, bytes: 600 * kind.size })));
const MIXED_SAMPLES = MIX.map((kind, sequence) =>
  sflowDatagram(
    { ...kind, bytes: kind.size, port: kind.offset ? 123 : kind.port },
    { agent: "127.0.0.1", sequence, sampling: 60_000 },
  ),
);
function expectVectors(cwd, file) {
  const { attacks, warnings } = attacksIn(cwd, file, "--by-vector", "--window", "60");
  const expected = {};
  for (const { vector, size } of MIX) {
    const [kbps, packets] = expected[vector] ?? [0, 0];
    expected[vector] = [kbps + 8 * size, packets + 1000];
  }
  const found = attacks.map(({ vector, rate, packets }) => [vector, [Math.round(rate * 1e3), packets]]);
  expect(Object.fromEntries(found)).toEqual(expected);
  expect(warnings.filter((warning) => !warning.includes("nfdump's CSV"))).toEqual([]);
}

describe.skipIf(lacks("nfdump", "nfcapd", "sfcapd"))("nfdump", () => {
  /** Has the collector write each batch to one of the files that the manual names. */
  async function store(collector, batches) {
    const cwd = folderWith();
    for (const [index, datagrams] of batches.entries()) {
      const [port, spool] = [await freeUdpPort(), join(cwd, `spool${index}`)];
      mkdirSync(spool);
      // The interval is long, so that the collector does not begin a second file.
      await collect(`${collector} -b 127.0.0.1 -p ${port} -t 86400 -w ${spool}`, {
        cwd,
        port,
        ready: /Startup/,
        datagrams,
      });
      renameSync(join(spool, readdirSync(spool)[0]), join(cwd, `nfcapd.2026092114${20 + 5 * index}`));
    }
    return cwd;
  }
  const run = (cwd, command) =>
    execFileSync("bash", ["-ec", command.replace("/var/cache/nfdump", cwd)], {
      cwd,
      env: { ...process.env, TZ: ZONE },
    });
  function csvCommand() {
    const old = /Version: \D*1\.(6|7\.[0-4]\b)/.test(spawnSync("nfdump", ["-V"], { encoding: "utf8" }).stdout);
    return old ? block("'csv:").replace(/'csv:.*'/, "csv") : block("'csv:");
  }

  test("JSON holds the flows of both files, across a change to summer time", async () => {
    const cwd = await store(`nfcapd -s ${SAMPLING}`, [netflow(FLOWS.slice(0, 3)), netflow(FLOWS.slice(3))]);
    run(cwd, block("-o json"));
    expect(attacksIn(cwd, "flows.json")).toMatchObject({ records: 4, rates: RATES, warnings: WARNINGS });
  });

  test("CSV gives the same, with reverse bytes and a warning about sampling", async () => {
    const outward = { ...toFarm, source: "203.0.113.9", destination: "198.51.100.7", input: 9, output: 3 };
    const cwd = await store(`nfcapd -s -${SAMPLING}`, [
      netflow([...FLOWS, { ...outward, reverseBytes: minuteAt(50) }]),
    ]);
    run(cwd, csvCommand());
    expect(attacksIn(cwd, "flows.csv")).toMatchObject({
      rates: { ...RATES, "edge-farm": 450 },
      attacks: [{ packets: 112_500 }, { packets: 56_250 }],
      warnings: [expect.stringContaining("sampling rate"), ...WARNINGS],
    });
  });

  test("sfcapd's samples are already scaled", async () => {
    const cwd = await store("sfcapd", [SAMPLES.slice(0, 5), SAMPLES.slice(5)]);
    run(cwd, block("-o json"));
    expectSamples(attacksIn(cwd, "flows.json"));
  });

  test.each([
    [`nfcapd -s ${SAMPLING}`, MIXED_FLOWS],
    ["sfcapd", MIXED_SAMPLES],
  ])("%s gives packets and vectors", async (collector, datagrams) => {
    const cwd = await store(collector, [datagrams, []]);
    run(cwd, `${block("-o json")}\n${csvCommand()}`);
    for (const file of ["flows.json", "flows.csv"]) expectVectors(cwd, file);
  });
});

describe.skipIf(lacks("nfacctd", "sfacctd")).each(["json", "csv"])("pmacct's %s", (format) => {
  async function store(daemon, datagrams) {
    const port = await freeUdpPort();
    const settings = block(`! ${daemon}.conf`)
      .replace(/(?<=_port: )\d+/, port)
      .replace("output: json", `output: ${format}`);
    const cwd = folderWith({ [`${daemon}.conf`]: `${settings}\n${daemon}_ip: 127.0.0.1\n` });
    await collect(block(`${daemon} -f`), { cwd, port, ready: /^(?=.*waiting for)(?=.*cache entries)/s, datagrams });
    return cwd;
  }
  const attacksFrom = async (daemon, datagrams) => attacksIn(await store(daemon, datagrams), "flows.jsonl");

  test("from nfacctd", async () => {
    expect(await attacksFrom("nfacctd", netflow(FLOWS))).toMatchObject({
      records: 4,
      rates: RATES,
      warnings: WARNINGS,
    });
  });

  test("from sfacctd", async () => expectSamples(await attacksFrom("sfacctd", SAMPLES)));

  test.each([
    ["nfacctd", MIXED_FLOWS],
    ["sfacctd", MIXED_SAMPLES],
  ])("%s gives packets and vectors", async (daemon, datagrams) => {
    expectVectors(await store(daemon, datagrams), "flows.jsonl");
  });
});
