import { describe, expect, test } from "vitest";
import {
  inPieces,
  linesOf,
  RATES,
  ratesOf,
  record,
  SCENARIO,
  TRAFFIC,
  WRITERS,
} from "../../testing/samples/flow-exports.js";
import { readAttacks } from "./attacks.js";

async function readText(text, scenario = SCENARIO, options = {}) {
  const found = await readAttacks(inPieces(text), scenario, options);
  return { ...found, rates: ratesOf(found), said: found.warnings.join("\n") };
}
const read = (flows, ...rest) =>
  readText(linesOf(flows.map((flow) => record({ start: 0, end: 60, ...flow }))), ...rest);
const MINUTE_AT_1_MBPS = 7_500_000;

describe("two-way records", () => {
  const outward = { mbps: 1, src4_addr: "203.0.113.7", dst4_addr: "198.51.100.7", out_bytes: 900 * MINUTE_AT_1_MBPS };

  test("the reverse bytes ran to the source address, and came in by the output interface", async () => {
    const west = { ...outward, ip4_router: "192.0.2.1" };
    const found = await read([
      { ...west, input_snmp: 9, output_snmp: 3 },
      { ...west, input_snmp: 3, output_snmp: 9 },
    ]);
    expect(found).toMatchObject({ records: 2, unmatched: { exporter: 0, prefix: 1 } });
    expect(found.rates).toEqual({ "west-farm": 900 });
  });

  test("both directions count where both ends are targets", async () => {
    const found = await read([{ ...outward, dst4_addr: "203.0.113.70", sampled: 0 }], SCENARIO, { sampling: 10 });
    expect(found.rates).toEqual({ "east-farm": 9000, "east-bank": 10 });
  });

  test("in CSV, which must have the source address", async () => {
    const csv = (origin) => `ra,${origin},da,ibyt,obyt\n192.0.2.2,203.0.113.7,198.51.100.7,5,1250000`;
    expect((await readText(csv("sa"), SCENARIO, { window: 1 })).rates).toEqual({ "east-farm": 10 });
    expect((await readText(csv("nh"), SCENARIO, { window: 1 })).said).toMatch(/reverse bytes in 1 record of 192.0.2.2/);
  });
});

test("out bytes alone may be post counters, so they count towards the destination too", async () => {
  const post = { mbps: 0, in_packets: 0, out_bytes: 900 * MINUTE_AT_1_MBPS, out_packets: 6_000_000 };
  const found = await read([post]);
  expect(found.attacks).toMatchObject([{ id: "east-farm", rate: 900, packets: 100_000 }]);
  expect(found.warnings).toEqual([expect.stringMatching(/Only out bytes .* 1 record of 192.0.2.2/)]);
  expect((await read([{ ...post, src4_addr: "203.0.113.70" }])).rates).toEqual({ "east-farm": 900, "east-bank": 900 });
});

describe("a template with both address families", () => {
  test("has zeros in the fields that are not used", async () => {
    const ipv6 = { src4_addr: "0.0.0.0", dst4_addr: "0.0.0.0", src6_addr: "2001:db8::7", dst6_addr: "2001:db8:1::5" };
    const found = await read([
      { mbps: 1, src6_addr: "::", dst6_addr: "::" },
      { mbps: 20, ...ipv6 },
      { mbps: 300, ...ipv6, ip4_router: "0.0.0.0", ip6_router: "2001:db8:ffff::2" },
      { mbps: 1, ...ipv6, src6_addr: ipv6.dst6_addr, dst6_addr: ipv6.src6_addr, out_bytes: 4000 * MINUTE_AT_1_MBPS },
    ]);
    expect([found.rates, found.said]).toEqual([{ "east-farm": 4321 }, ""]);
  });

  test("gets a remedy where the export kept only the zeros", async () => {
    const { said } = await readText("ra,da,ibyt\n192.0.2.2,0.0.0.0,5\n", SCENARIO, { window: 1 });
    expect(said).toMatch(/all zeros in 1 record of 192.0.2.2.*nfdump -o json/);
  });
});

test("records with packets and no bytes get a warning, and those with neither do not", async () => {
  expect((await read([{ mbps: 0, in_packets: 900 }])).said).toMatch(/No bytes are counted in 1 record of 192.0.2.2/);
  expect((await read([{ mbps: 0, in_packets: 0 }, { mbps: 5 }])).said).toBe("");
});

describe("ingress and egress", () => {
  const [IN, OUT] = [{ direction: 0 }, { direction: 1 }];

  test.each([
    ["a flow seen on both counts once", [{ ...IN }, { ...OUT }], 100],
    ["at the higher rate", [{ ...IN }, { ...OUT, mbps: 130 }], 130],
    ["a router that watches egress alone counts", [{ ...OUT }, { ...OUT, input_snmp: 4 }], 200],
    ["so does an interface that is not watched on ingress", [{ ...IN }, { ...OUT }, { ...OUT, input_snmp: 4 }], 200],
    ["and an unknown one", [{ ...IN }, { ...OUT, input_snmp: 0 }], 200],
    ["and another router", [{ ...IN }, { ...OUT, ip4_router: "2001:db8:ffff::2" }], 200],
  ])("%s", async (_, flows, rate) => {
    for (const order of [flows, flows.toReversed()]) {
      for (const options of [{}, { window: 60 }]) {
        const found = await read(
          order.map((flow) => ({ mbps: 100, ...flow })),
          SCENARIO,
          options,
        );
        expect([found.rates, found.leftOutShare]).toEqual([{ "east-farm": rate }, 0]);
      }
    }
  });

  test.each([
    ["ra,da,ibyt,dir", "0", "1"],
    ["routerIP,dstAddr,bytes,direction", "I", "E"],
    ["PEER_SRC_IP,DST_IP,BYTES,SAMPLING_DIRECTION", "i", "e"],
  ])("under the header %s", async (header, ...directions) => {
    const text = [header, ...directions.map((direction) => `192.0.2.2,203.0.113.7,1250000,${direction}`), ""].join(
      "\n",
    );
    const { rates, said } = await readText(text, SCENARIO, { window: 1 });
    expect([rates, said]).toEqual([
      { "east-farm": 10 },
      expect.stringMatching(/1 record of 192.0.2.2 was seen on egress/),
    ]);
  });
});

describe("an exporter's sampling in the scenario", () => {
  const westAt = (...exporters) => ({
    ...SCENARIO,
    nodes: SCENARIO.nodes.with(0, {
      id: "west",
      resources: {},
      exporters: exporters.map((one) => ({ address: "192.0.2.1", ...one })),
    }),
  });
  const sampled = (sampling) => westAt({ interfaces: [3], sampling });
  const stating = (rate) => WRITERS["goflow2 v2"](TRAFFIC).replace(/100(?=,"sampler_address":"192.0.2.1")/g, rate);

  test.each([0, 1, 10, 5000])("overrules a stated rate of %i, and --sampling", async (rate) => {
    const { rates, said } = await readText(stating(rate), sampled(100), { sampling: 7 });
    expect(rates).toEqual(RATES);
    expect(said.includes("lower than the rate stated in 2 records of 192.0.2.1")).toBe(rate > 100);
  });

  test("holds for its own interfaces", async () => {
    const scenario = westAt({ interfaces: [3], sampling: 100 }, { interfaces: [4], sampling: 200 });
    expect((await readText(stating(1), scenario, { window: 120 })).rates["west-farm"]).toBe(650);
  });

  test("a stated rate of 1 gets a warning until the scenario confirms it", async () => {
    expect((await readText(stating(1))).said).toMatch(/rate is 1 in 2 records of 192.0.2.1/);
    expect((await readText(stating(1), sampled(1))).said).not.toMatch(/sampling/);
  });

  test("does not scale again what nfdump says that it scaled", async () => {
    const flow = { mbps: 5, ip4_router: "192.0.2.1" };
    expect(await read([{ ...flow, sampled: 0 }], sampled(100))).toMatchObject({
      rates: { "west-farm": 500 },
      said: "",
    });
    expect(await read([flow], sampled(100))).toMatchObject({
      rates: { "west-farm": 5 },
      said: expect.stringContaining("nfcapd -s"),
    });
  });

  test("scales nfdump's CSV, with a warning", async () => {
    const { rates, said } = await readText(WRITERS["nfdump CSV with long names"](TRAFFIC), sampled(2));
    expect([rates["west-farm"], said]).toEqual([1600, expect.stringMatching(/multiplied 2 records of 192.0.2.1/)]);
  });
});
