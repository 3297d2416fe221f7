import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { inPieces, linesOf, record, SCENARIO } from "../../../testing/samples/flow-exports.js";
import { readAttacks } from "../attacks.js";

/** It runs out of packets below 250 bytes, and of bits above. */
const XDP = { id: "xdp", capacity: 40_000, packets: 20e6, cost: 1, uses: {} };

async function readText(text, options = {}, filters = []) {
  const found = await readAttacks(inPieces(text), { ...SCENARIO, filters }, options);
  return { ...found, first: found.attacks[0], said: found.warnings.join("\n") };
}
/** `size` is in bytes. A flow without one has no packet count. */
function sized({ size, ...flow }) {
  const row = record({ start: 0, end: 60, ...flow });
  return size ? { in_packets: Math.round(row.in_bytes / size), ...row } : row;
}
const read = (flows, ...rest) => readText(linesOf(flows.map(sized)), ...rest);

test("the peaks in bits and in packets may fall in different windows", async () => {
  const flows = [
    { mbps: 8000, size: 1000 },
    { mbps: 1000, size: 50, start: 120, end: 180 },
  ];
  for (const filters of [[], [XDP]]) {
    expect(await read(flows, {}, filters)).toMatchObject({ first: { rate: 8000, packets: 2.5e6 }, said: "" });
  }
  expect((await read(flows, { window: 600 })).first).toMatchObject({ rate: 900, packets: 350_000 });
});

test.each([
  ["PEER_SRC_IP,DST_IP,SAMPLING_RATE,PACKETS,BYTES\n192.0.2.2,203.0.113.1,100,25,12500", {}],
  ["ra,da,ipkt,ibyt\n192.0.2.2,203.0.113.1,25,12500", { sampling: 100 }],
  [
    "routerIP,srcAddr,dstAddr,packets,bytes,outPackets,outBytes\n192.0.2.2,203.0.113.1,::1,1,40,25,12500",
    { sampling: 100 },
  ],
  [
    '{"ip4_router":"192.0.2.2","dst4_addr":"203.0.113.1","sampled":1,"in_packets":2500,"in_bytes":1250000}',
    { sampling: 7 },
  ],
  ['{"SamplerAddress":"192.0.2.2","DstAddr":"203.0.113.1","SamplingRate":100,"Packets":25,"Bytes":12500}', {}],
  ['{"sampler_address":"192.0.2.2","dst_addr":"203.0.113.1","sampling_rate":100,"packets":25,"bytes":12500}', {}],
])("packets are scaled as bytes are: %s", async (text, options) => {
  expect((await readText(text, { window: 1, ...options })).first).toMatchObject({ rate: 10, packets: 2500 });
});

test("ingress and egress each give the peak in which they are higher", async () => {
  const found = await read([
    { mbps: 800, size: 1000, direction: 0 },
    { mbps: 400, size: 100, direction: 1 },
  ]);
  expect(found.first).toMatchObject({ rate: 800, packets: 500_000 });
});

test("packets follow their bytes when a kept start is moved", async () => {
  const kept = [60, 120, 180].map((end) => ({ start: -1800, end, seconds: 60, mbps: 800, size: 100 }));
  expect((await read(kept)).first).toMatchObject({ rate: 800, packets: 1e6 });
});

describe("counts that are missing or wrong", () => {
  test.each([undefined, 0, null])("an export whose counts are all %s gives no packets", async (count) => {
    const { attacks, warnings } = await read([{ mbps: 800, in_packets: count }], {}, [XDP]);
    expect(attacks).toStrictEqual([{ id: "east-farm", source: "east", target: "farm", rate: 800 }]);
    expect(warnings).toEqual([]);
  });

  test.each([undefined, 0, 3])("among others, a count of %s stands for packets of 64 bytes", async (count) => {
    const found = await read([
      { mbps: 800, size: 1000 },
      { mbps: 512, in_packets: count },
    ]);
    expect(found.first).toMatchObject({ rate: 1312, packets: 1_100_000 });
    expect(found.said).toMatch(/No usable packet count in 1 record of 192.0.2.2/);
  });

  test("or for smaller ones, if the others are", async () => {
    expect((await read([{ mbps: 320, size: 40 }, { mbps: 320 }])).first).toMatchObject({ rate: 640, packets: 2e6 });
  });

  test("packets under 20 bytes raise the rate", async () => {
    const found = await read([{ mbps: 80, size: 10 }]);
    expect(found.first).toMatchObject({ rate: 160, packets: 1e6 });
    expect(found.said).toMatch(/east-farm would be under 20 bytes/);
  });

  test("packets without bytes are an attack where a filter has a packet limit", async () => {
    const flows = [{ mbps: 0, in_packets: 60e6 }];
    expect((await read(flows)).attacks).toEqual([]);
    expect((await read(flows, {}, [XDP])).first).toMatchObject({ rate: 160, packets: 1e6 });
  });

  test("a count that cannot be read is refused", async () => {
    await expect(read([{ mbps: 1, in_packets: "1.2 M" }])).rejects.toThrow(/:1: in_packets: "1.2 M"/);
  });
});

describe("small and large packets together", () => {
  // The first takes one filter's time by its packets, and the second one's by its bits.
  const flows = [
    { mbps: 8000, size: 50, proto: 6, tcp_flags: "......S." },
    { mbps: 40_000, size: 1000 },
  ];

  test("take the sum of their times", async () => {
    const found = await read(flows, {}, [XDP]);
    expect(found.first).toMatchObject({ rate: 48_000, packets: 40e6 });
    expect(found.said).toMatch(/together in east-farm.*`byVector`/);
  });

  test("keep their own rates when they are split, or no filter minds", async () => {
    const split = await read(flows, { byVector: true }, [XDP]);
    expect(split).toMatchObject({ attacks: [{ packets: 5e6 }, { packets: 20e6 }], said: "" });
    expect((await read(flows)).first.packets).toBe(25e6);
    expect((await read(flows, {}, [{ ...XDP, stops: ["syn"] }])).first.packets).toBe(25e6);
  });
});

test("no window has more bits, packets or work for a filter than the attack, which is always valid", async () => {
  const flow = fc.record({
    start: fc.nat(100),
    seconds: fc.integer({ min: 1, max: 50 }),
    packets: fc.integer({ min: 1, max: 1e7 }),
    size: fc.constantFrom(7, 20, 40, 64, 200, 468, 1500),
  });
  const filters = fc.subarray([XDP, { ...XDP, packets: 50e6 }, { ...XDP, packets: 4e6 }]);
  const property = fc.asyncProperty(fc.array(flow, { minLength: 1, maxLength: 8 }), filters, async (flows, limited) => {
    const rows = flows.map(({ start, seconds, packets, size }, port) =>
      record({ start, end: start + seconds, mbps: 0, in_bytes: packets * size, in_packets: packets, dst_port: port }),
    );
    const { first, seconds: window, said } = await readText(linesOf(rows), { peak: 10 }, limited);
    const peakOf = (amountOf) => {
      const within = (from, { start, seconds }) =>
        Math.max(0, Math.min(from + window, start + seconds) - Math.max(from, start)) / seconds;
      const sumFrom = (from) => flows.reduce((sum, one) => sum + amountOf(one) * within(from, one), 0);
      return Math.max(...Array.from({ length: 151 }, (_, from) => sumFrom(from))) / window;
    };
    const megabits = ({ packets, size }) => (packets * size * 8) / 1e6;
    const [rate, packets] = [peakOf(megabits), peakOf((one) => one.packets)];
    expect((first.rate * 1e6) / 8 / first.packets).toBeGreaterThanOrEqual(20);
    expect(first.rate / rate).toBeGreaterThan(1 - 1e-9);
    expect(first.packets / packets).toBeGreaterThan(1 - 1e-9);
    if (!said.includes("raised")) {
      expect(first.rate / rate).toBeCloseTo(1, 9);
      expect(first.packets / packets).toBeLessThan(1.0011);
    }
    for (const filter of limited) {
      const time = peakOf((one) => Math.max(megabits(one) / filter.capacity, one.packets / filter.packets));
      expect(time / Math.max(first.rate / filter.capacity, first.packets / filter.packets)).toBeLessThan(1.010001);
    }
  });
  await fc.assert(property, { seed: 16, numRuns: 400 });
});

describe("--min-rate", () => {
  const SYN = { proto: 6, tcp_flags: 2, size: 40 };
  const idsOf = ({ attacks }) => attacks.map(({ id }) => id);

  test("keeps a flood whose packets keep a filter as busy, and names it where none minds", async () => {
    const flood = [{ ...SYN, mbps: 320 }];
    expect(idsOf(await read(flood, { minRate: 2000 }, [XDP]))).toEqual(["east-farm"]);
    expect(idsOf(await read(flood, { minRate: 2001 }, [XDP]))).toEqual([]);
    expect((await read(flood, { minRate: 1000 })).said).toMatch(
      /left out 1 attack, such as east-farm \(320 Mbps, 1 Mpps\)/,
    );
  });

  test("leaves out less than that of a pair, however it is split, and says what", async () => {
    const flows = [53, 123, 389, 1900].map((port, at) => ({ src_port: port, mbps: 900 - 200 * at, size: 1000 }));
    const found = await read(flows, { minRate: 1000, byVector: true });
    expect(idsOf(found)).toEqual(["east-farm-dns", "east-farm-ntp"]);
    expect(found.leftOutShare).toBeCloseTo(800 / 2400, 12);
    expect(found.said).toMatch(/left out 2 attacks, such as east-farm-cldap .* and east-farm-ssdp/);
  });
});
