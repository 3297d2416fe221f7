import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { EPOCH, inPieces, linesOf, ratesOf, record, SCENARIO } from "../../../testing/samples/flow-exports.js";
import { readAttacks } from "../attacks.js";

const WRAP = 2 ** 32 / 1e3;
const [WEST, EAST_TOO] = [{ ip4_router: "192.0.2.1" }, { ip4_router: "2001:db8:ffff::2" }];
const UNNAMED = { src4_addr: undefined, src_port: undefined, dst_port: undefined };

async function readText(text, options) {
  const found = await readAttacks(inPieces(text), SCENARIO, options);
  const rates = ratesOf(found);
  return { ...found, rates, rate: rates["east-farm"], said: found.warnings.join("\n") };
}
const read = (flows, options) => readText(linesOf(flows.map(record)), options);
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
/** Back-to-back records of 1000 Mbps. */
const steady = (count, seconds, change = () => ({})) =>
  times(count, (n) => ({ start: n * seconds, end: (n + 1) * seconds, seconds, mbps: 1000, ...change(n) }));

describe("a start that the router keeps", () => {
  const kept = (count, more) => steady(count, 60, () => ({ start: -3000, ...more }));

  test.each([
    ["an old flow", kept(4)],
    ["two records", kept(2)],
    ["a flow that began in the export", kept(5, { start: 0 })],
    ["a flow that began days ago", kept(3, { start: -500_000 })],
    ["records that do not name their flow", kept(4, UNNAMED)],
    ["a start that wavers with the export's rounded clock", steady(4, 60, (n) => ({ start: -3000 + 0.3 * n }))],
    ["an export shorter than the window", steady(3, 10, () => ({ start: -3000 }))],
    ["a replay", steady(4, 60, (n) => ({ start: -3000, received: 9e6 + n / 50 }))],
  ])("%s", async (_, flows) => {
    for (const order of [flows, flows.toReversed()]) {
      const { rate, said } = await read(order);
      expect(rate).toBeCloseTo(1000, 6);
      expect(said).toMatch(/192.0.2.2 is that of the whole flow/);
    }
  });

  test("what one flow shows holds for the router's other flows, and not for another router's", async () => {
    const lone = { start: -1080, end: 120, seconds: 60, mbps: 500, src_port: 53 };
    const { rates } = await read([...kept(3), lone, { ...lone, ...WEST }]);
    expect(rates).toEqual({ "east-farm": 1500, "west-farm": 25 });
  });

  test.each([
    ["named", { src_port: 53 }, {}],
    ["not named", UNNAMED, UNNAMED],
  ])("true long flows that begin together add up when %s", async (_, one, other) => {
    const ends = [600, 1200].map((end) => ({
      start: 0,
      end,
      mbps: 1000 / (end / 600),
      ...one,
      dst_port: one.src_port && end,
    }));
    const { rate, said } = await read([...ends, { start: 0, end: 1800, mbps: 300, ...other }]);
    expect(rate).toBe(1800);
    expect(said).toMatch(/3 records of 192.0.2.2 are spread over more than 5 minutes/);
  });

  test("a start weeks back does not thin out its record", async () => {
    const { rate, said } = await read(steady(6, 10, (n) => (n === 2 ? { start: -2e6 } : {})));
    expect([rate, said]).toEqual([1000, expect.stringContaining("No usable start and end in 1 record of 192.0.2.2")]);
  });

  test("more long records than are held at once all count", async () => {
    const lines = times(
      270_000,
      (n) => `192.0.2.2,203.0.113.7,${n % 9000},1,::1,${EPOCH - 900},${EPOCH + 60 * Math.floor(n / 9000)},750\n`,
    );
    expect((await readText(`ra,da,sp,dp,sa,ts,te,ibyt\n${lines.join("")}`)).rate).toBeCloseTo(0.9, 9);
  });
});

describe("an uptime that wraps", () => {
  const shifts = [-1, 1].flatMap((sign) => [
    [sign, 0],
    [0, sign],
    [sign, sign],
  ]);

  test.each(shifts)("a start %i and an end %i wraps away", async (early, late) => {
    for (const [odd, timed] of [
      [0, false],
      [0, true],
      [2, false],
    ]) {
      const flows = steady(4, 10, (n) => ({
        received: timed ? 10 * n + 11 : undefined,
        ...(n === odd && { start: 10 * n + early * WRAP, end: 10 * n + 10 + late * WRAP }),
      }));
      const { rate, said } = await read(flows);
      expect(rate).toBeCloseTo(1000, 1);
      expect(said).toMatch(/192.0.2.2 is off by 49.7 days/);
    }
  });

  test("in a duration", async () => {
    const rows = [`${EPOCH},10`, `${EPOCH + 10 - WRAP},${WRAP + 10}`].map(
      (time) => `${time},192.0.2.2,203.0.113.7,1250000`,
    );
    expect((await readText(["ts,td,ra,da,ibyt", ...rows].join("\n"))).rate).toBe(1);
  });
});

describe("clocks that disagree", () => {
  const shifted = (by, count, more) =>
    steady(count, 10, (n) => ({ start: 10 * n + by, end: 10 * n + 10 + by, ...more(n) }));

  test.each([-21_600, -30, 45, 86_400])("one that is %i s off does not dilute a short export", async (by) => {
    const found = await read([...steady(2, 10), ...shifted(by, 2, () => WEST)]);
    expect(found).toMatchObject({ rates: { "east-farm": 1000, "west-farm": 1000 }, seconds: 20 });
    expect(found.said).toMatch(/The times of 192.0.2.\d are .* from those of 192.0.2.\d/);
  });

  test("nor does the clock of an exporter that no node lists", async () => {
    expect((await read([...steady(2, 10), ...shifted(-9000, 3, () => ({ ip4_router: "192.0.2.99" }))])).rate).toBe(
      1000,
    );
  });

  test("the peaks of one node's routers are added", async () => {
    const { rate, said } = await read([...steady(12, 10), ...shifted(-7200, 9, () => EAST_TOO)]);
    expect([rate, said]).toEqual([2000, expect.stringContaining("2001:db8:ffff::2 are 2 hours from")]);
  });

  test("receive times show a clock that is off by less than the export's length", async () => {
    const burst = (n) => ({ mbps: n >= 30 && n < 36 ? 1000 : 1, received: 10 * n + 11 });
    const { rate, said } = await read([
      ...steady(60, 10, burst),
      ...shifted(-120, 60, (n) => ({ ...burst(n), ...EAST_TOO })),
    ]);
    expect([rate, said]).toEqual([2000, expect.stringContaining("2 minutes")]);
  });

  test("and one that is off by a few seconds in a short export", async () => {
    const timely = (n) => ({ received: 10 * n + 11 });
    const { rates } = await read([...steady(4, 10, timely), ...shifted(-12, 4, (n) => ({ ...timely(n), ...WEST }))]);
    expect(rates).toEqual({ "east-farm": 1000, "west-farm": 1000 });
  });

  test("traffic that moves between routers with right clocks counts once", async () => {
    const moving = steady(24, 10, (n) => ({ received: 10 * n + 11, ...(n >= 12 && EAST_TOO) }));
    expect(await read(moving)).toMatchObject({ rate: 1000, said: "" });
  });

  test("a quiet router is measured over the whole export", async () => {
    expect(await read([...steady(12, 10), { start: 20, end: 26, mbps: 100, ...WEST }])).toMatchObject({
      rates: { "west-farm": 10 },
      said: "",
    });
    const samples = times(3, (n) => ({ start: 900 + n / 100, end: 900 + n / 100, seconds: 1, mbps: 20, ...WEST }));
    expect((await read([...steady(12, 10), ...samples])).rates["west-farm"]).toBe(1);
  });

  test("one that jumps about gives way to the receive times", async () => {
    const jump = (n) => 10 * n - 900 * ((7 * n) % 12);
    const { rate, said } = await read(
      steady(12, 10, (n) => ({ start: jump(n), end: jump(n) + 10, received: 10 * n + 10 })),
    );
    expect([rate, said]).toEqual([1000, expect.stringContaining("192.0.2.2 do not keep pace")]);
  });

  test.each([0.001, 0.05, 1, 10])("a replay with %f s between records keeps its own times", async (pace) => {
    for (const age of [4000, WRAP, 9e6]) {
      const flows = steady(90, 10, (n) => ({ received: age + n * pace }));
      expect((await read(flows)).rate).toBe(1000);
      expect((await readText(goflow2(flows))).rate).toBe(1000);
    }
  });
});

/** NetFlow v9 through goflow2, which up to version 2.1.3 multiplies the age of each time by 1000. */
function goflow2(flows, stretch = 1) {
  return linesOf(
    flows.map(({ start, end, received, seconds, mbps }, index) => ({
      type: "NETFLOW_V9",
      time_received_ns: (EPOCH + received) * 1e9,
      time_flow_start_ns: Math.round(EPOCH + received - (received - start) * stretch) * 1e9,
      time_flow_end_ns: Math.round(EPOCH + received - (received - end) * stretch) * 1e9,
      sampler_address: "192.0.2.2",
      sampling_rate: 100,
      bytes: mbps * seconds * 1250,
      src_addr: "198.51.100.7",
      dst_addr: "203.0.113.7",
      src_port: index,
      dst_port: 4000,
    })),
  );
}

describe("times that goflow2 stretched", () => {
  test.each([
    ["short flows with uneven delays", steady(120, 1, (n) => ({ received: n + 1 + ((n * 7) % 15) }))],
    ["short flows with one delay", steady(120, 1, (n) => ({ received: n + 3 }))],
    ["long flows", steady(3, 60, (n) => ({ received: 60 * n + 60 }))],
    ["a single record", steady(1, 60, () => ({ received: 61 }))],
  ])("%s", async (_, flows) => {
    const { rate, said } = await readText(goflow2(flows, 1000));
    expect([rate, said]).toEqual([1000, expect.stringMatching(/^The times of 192.0.2.2 look stretched[^\n]*$/)]);
    expect(await readText(goflow2(flows))).toMatchObject({ rate: 1000, said: "" });
  });

  test("a true long record is not taken for one", async () => {
    expect((await readText(goflow2(steady(2, 1800, (n) => ({ received: 1800 * n + 1801 }))))).rate).toBe(1000);
  });
});

test.each(["0000-00-00 00:00:00.000", "0000-00-00T00:00:00", "0000-00-00"])("%s is no time", async (none) => {
  const rows = times(12, (n) => `${none},${none},${EPOCH + 10 * n},192.0.2.2,203.0.113.7,1250000`);
  const { rate, said } = await readText(["firstSeen,lastSeen,received,routerIP,dstAddr,bytes", ...rows].join("\n"));
  expect([rate, said]).toEqual([1, expect.stringContaining("No usable start and end in 12 records of 192.0.2.2")]);
});

test("whatever is wrong with a router's times, in any order, the rate is that of the true traffic or more", async () => {
  const FAULTS = {
    none: (flow) => flow,
    kept: (flow) => ({ ...flow, start: -2000 }),
    slow: (flow) => ({ ...flow, start: flow.start - 5000, end: flow.end - 5000 }),
    wrapped: (flow, n) => ({ ...flow, start: flow.start - (n % 2) * WRAP, end: flow.end - (n % 3 ? 0 : WRAP) }),
  };
  const router = fc.record({
    fault: fc.constantFrom(...Object.keys(FAULTS)),
    // For each flow, its Mbps in each of eight half minutes.
    flows: fc.array(fc.array(fc.integer({ min: 1, max: 900 }), { minLength: 8, maxLength: 8 }), {
      minLength: 1,
      maxLength: 3,
    }),
  });
  const order = fc.array(fc.nat(), { minLength: 48, maxLength: 48 });
  const property = fc.asyncProperty(router, router, fc.boolean(), order, async (one, other, timed, ranks) => {
    const records = [one, other].flatMap(({ fault, flows }, second) =>
      flows.flatMap((rates, port) =>
        steady(8, 30, (n) => ({
          mbps: rates[n],
          src_port: port,
          received: timed ? 30 * n + 31 : undefined,
          ...(second && EAST_TOO),
        })).map(FAULTS[fault]),
      ),
    );
    const shuffled = records.map((flow, n) => [ranks[n], flow]).sort(([a], [b]) => a - b);
    const inMinute = (n) => [...one.flows, ...other.flows].reduce((sum, rates) => sum + rates[n] + rates[n + 1], 0) / 2;
    const truth = Math.max(...times(7, inMinute));
    const { rate, said } = await read(shuffled.map(([, flow]) => flow));
    const faults = [one.fault, other.fault];
    expect(rate).toBeGreaterThan(truth * 0.9999);
    expect(rate).toBeLessThan(truth * (faults.includes("slow") || faults.includes("wrapped") ? 2.0001 : 1.0001));
    if (faults.every((fault) => fault === "none")) expect(said).toBe("");
  });
  await fc.assert(property, { seed: 3, numRuns: 200 });
});
