import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, LimitError } from "../../domain/errors.js";
import { flow, inPieces, RATES, ratesOf, SCENARIO, TRAFFIC, WRITERS } from "../../testing/samples/flow-exports.js";
import { readAttacks, refuseUnknownExporters } from "./attacks.js";

const read = (content, options = {}, size = undefined) => readAttacks(inPieces(content, size), SCENARIO, options);
const rates = async (...args) => ratesOf(await read(...args));
const goflow2 = WRITERS["goflow2 v2"];
const UNTIMED = "PEER_SRC_IP,DST_IP,BYTES\n192.0.2.2,203.0.113.1,";

describe.each(Object.entries(WRITERS))("%s", (name, write) => {
  const text = write(TRAFFIC);

  test("gives each pair's peak, and counts what matched nothing", async () => {
    const found = await read(text);
    expect(ratesOf(found)).toEqual(RATES);
    expect(found).toMatchObject({ records: 6, unmatched: { exporter: 1, prefix: 1 }, seconds: 60 });
    expect(found.warnings).toEqual([
      expect.stringContaining("no exporter, such as 192.0.2.1 interface 4"),
      expect.stringContaining("no prefix, such as 198.51.100.1"),
      ...(name.startsWith("nfdump CSV") ? [expect.stringContaining("whether it knew the sampling rate")] : []),
    ]);
  });

  test("reads the same however it is saved, and wherever its pieces end", async () => {
    const windows = `\ufeff${text.replaceAll("\n", "\r\n")}`;
    const wide = Buffer.from(windows, "utf16le");
    const saved = [text.trimEnd(), `\n\n${text}\n\n`, text.replaceAll("\n", "\r"), windows, wide, gzipSync(wide)];
    for (const content of [...saved, Buffer.from(text, "utf16le").swap16()]) {
      for (const size of [3, 101, 1 << 16]) expect(await rates(content, {}, size)).toEqual(RATES);
    }
  });

  test("files can be joined", async () => {
    const parts = [write(TRAFFIC.slice(0, 1)), write(TRAFFIC.slice(1))];
    expect(await rates(parts.join(""))).toEqual(RATES);
    expect(await rates(Buffer.concat(parts.map((part) => gzipSync(part))))).toEqual(RATES);
  });

  test("a mutated file gives finite rates or an input error", async () => {
    const scraps = fc.constantFrom(
      "",
      '"',
      "{",
      "}",
      "[",
      "]",
      ",",
      "\n",
      "-",
      "9e999",
      "null",
      "{}",
      "\0",
      "\\",
      "7",
      ":",
    );
    const edits = fc.array(fc.tuple(fc.nat(text.length), fc.nat(12), scraps), { minLength: 1, maxLength: 4 });
    const property = fc.asyncProperty(edits, fc.integer({ min: 20, max: 2000 }), async (list, size) => {
      const mutated = list.reduce((now, [at, cut, scrap]) => now.slice(0, at) + scrap + now.slice(at + cut), text);
      const result = await read(mutated, {}, size).catch((error) => error);
      if (result instanceof Error) expect(result).toBeInstanceOf(InputError);
      else for (const { rate } of result.attacks) expect(rate > 0 && rate < Infinity).toBe(true);
    });
    await fc.assert(property, { seed: 5, numRuns: 150 });
  });
});

describe("rates", () => {
  test("--peak sets the window, and a shorter export is one window", async () => {
    expect((await rates(goflow2(TRAFFIC), { peak: 10 }))["west-farm"]).toBe(1200);
    const long = await read(goflow2(TRAFFIC), { peak: 3600 });
    expect([ratesOf(long)["west-farm"], long.seconds]).toEqual([600, 120]);
  });

  test("--window gives the mean, whatever the times say", async () => {
    const spoiled = WRITERS["pmacct CSV"](TRAFFIC).replaceAll("2026-", "??");
    expect(await rates(spoiled, { window: 240 })).toEqual({ "west-farm": 300, "east-bank": 60, "east-farm": 25 });
  });

  test("packet samples, which have no duration, are not counted twice at a window's ends", async () => {
    const samples = Array.from({ length: 200 }, (_, second) => ({
      ...flow("192.0.2.2", 1, "203.0.113.1", second, 0, 0),
      bytes: 1250,
    }));
    expect(await rates(goflow2(samples))).toEqual({ "east-farm": 1 });
    await expect(read(goflow2(samples.slice(0, 1)))).rejects.toThrow("`window`");
  });

  test("a missing or misread time does not dilute a rate", async () => {
    const [one] = TRAFFIC;
    const noStart = await read(goflow2([{ ...one, start: 0 }, TRAFFIC[3]]));
    expect(ratesOf(noStart)["west-farm"]).toBe(800);
    expect(noStart.warnings.join()).toContain("one instant");
    const lostPoint = WRITERS["nfdump CSV with short names"](TRAFFIC).replace(/\.000,/g, "000,");
    expect(await rates(lostPoint)).toEqual(RATES);
  });

  test("--sampling scales only records that state no rate", async () => {
    const mixed = goflow2(TRAFFIC).replace(/100(?=,"sampler_address":"2001)/, "0");
    const unscaled = await read(mixed);
    expect(ratesOf(unscaled)).toEqual({ ...RATES, "east-farm": 1 });
    expect(unscaled.warnings.join()).toContain("`sampling: N`");
    expect(await rates(mixed, { sampling: 50 })).toEqual({ ...RATES, "east-farm": 50 });
    expect(await rates(WRITERS["nfdump JSON"](TRAFFIC), { sampling: 50 })).toEqual(RATES);
  });

  test("nfdump's CSV does not say whether it is scaled, so --sampling applies with a warning", async () => {
    const found = await read(WRITERS["nfdump CSV with long names"](TRAFFIC), { sampling: 2 });
    expect(ratesOf(found)["west-farm"]).toBe(1600);
    expect(found.warnings.join()).toContain("already scaled");
  });

  test("--min-rate keeps an attack of exactly that rate", async () => {
    expect(Object.keys(await rates(goflow2(TRAFFIC), { minRate: 240 }))).toEqual(["west-farm", "east-bank"]);
  });

  test.each(['"1,250,000"', "1.250.000", "1 250 000", "1'250'000", '"1,250,000.00"', "1.25E+06", "1250000.0"])(
    "a spreadsheet's %s is a count of bytes",
    async (cell) => expect(await rates(UNTIMED + cell, { window: 1 })).toEqual({ "east-farm": 10 }),
  );

  test.each(["28/05/2026 20:00:10", "5/28/2026 8:00:10 PM", "28.05.2026 20:00:10,0", "28 May 2026 20:00:10"])(
    "a spreadsheet's %s is a time",
    async (end) => {
      const text = `ts;te;ra;da;ibyt\n2026-05-28 20:00:00;${end};192.0.2.2;203.0.113.1;1250000`;
      expect(await rates(text)).toEqual({ "east-farm": 1 });
    },
  );

  test("a title, semicolons, other cases and quoted line ends change nothing", async () => {
    const text =
      'Flows of Monday\n;;\n"Note";Peer Src IP;dst_ip;Bytes;\n"a;\nb";192.0.2.2; 203.0.113.1 ;1250000;\n;;;;\n';
    expect(await rates(text, { window: 1 })).toEqual({ "east-farm": 10 });
  });

  test.each(["[\n]\n", "ts,te,da,ibyt,ra\nNo matching flows\n"])(
    "an export of no flows has no attacks",
    async (text) => {
      expect(await read(text)).toMatchObject({ attacks: [], warnings: [expect.stringContaining("No attack")] });
    },
  );
});

test("the share that was left out counts what matched nothing and what fell under --min-rate", async () => {
  expect((await read(goflow2(TRAFFIC))).leftOutShare).toBeCloseTo(7200 / 99_600, 12);
  expect((await read(goflow2(TRAFFIC), { minRate: 240 })).leftOutShare).toBeCloseTo(13_200 / 99_600, 12);
  expect((await read("[]")).leftOutShare).toBe(0);
});

describe("refusals", () => {
  test("an export from unknown routers alone gives no plan, but a quiet network does", async () => {
    const refuse = async (text) => refuseUnknownExporters(await read(text), "flows.jsonl");
    const strange = goflow2([flow("192.0.2.99", 1, "203.0.113.7", 0, 60, 400)]);
    await expect(refuse(strange)).rejects.toThrow(/flows.jsonl: .*192.0.2.99.*exporters/);
    await expect(refuse(strange + goflow2(TRAFFIC.slice(5)))).resolves.toBeUndefined();
    await expect(refuse("[]")).resolves.toBeUndefined();
  });

  test.each([
    ["no times", `${UNTIMED}5`, /:2: .*`window`/],
    ["no exporter column", "firstSeen,dstAddr,bytes\n1,203.0.113.1,5", /:1: .*%ra/],
    ["no exporter field", '{"ip_dst":"203.0.113.1","bytes":5}', /:1: .*peer_src_ip/],
    ["no interface", "ra,da,ibyt\n192.0.2.1,203.0.113.1,5", /:2: .*input interface.*%in/],
    ["a scaled number", `${UNTIMED}1.2 M`, /:2: bytes: "1.2 M".*-N/],
    ["a separator in a number", `${UNTIMED}1,250,000`, /:2: .*5 cells/],
    ["an odd address", "ra,da,ibyt\n192.0.2.2,0x7f.1,5", /:2: da: "0x7f.1"/],
    ["a date in an unknown order", "ts,ra,da,ibyt\n01/02/2026 10:00:00,192.0.2.2,203.0.113.1,5", /:2: ts: "01\/02/],
    ["a serial date", "ts,ra,da,ibyt\n46170.85,192.0.2.2,203.0.113.1,5", /:2: ts: "46170.85"/],
    ["a rounded time", "ts,ra,da,ibyt\n1.78E+09,192.0.2.2,203.0.113.1,5", /:2: ts: "1.78E/],
    ["a line of the collector's log", `level=info msg="starting"\n${goflow2(TRAFFIC)}`, /:1: .*other output/],
    ["a cut record", goflow2(TRAFFIC).slice(0, -9), /:6: /],
    ["a cut list", WRITERS["nfdump JSON"](TRAFFIC).slice(0, -3), /cut short/],
    ["a fault in a printed record", WRITERS["nfdump JSON"](TRAFFIC).replace("113.8", "113.888"), /:13: dst4_addr/],
    ["a cut gzip file", gzipSync(goflow2(TRAFFIC)).subarray(0, -20), /cut short/],
    ["an nfcapd file", Buffer.from("0ca50200", "hex"), /nfdump -r/],
    ["other JSON", '{"nodes": []}', /no flow records/],
    ["nothing", "", /is empty/],
  ])("%s", async (_, content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  test("several faults are given at once", async () => {
    const text = `${UNTIMED}x\n192.0.2.2,203.0.113.1,5\nrouter7,203.0.113.1,5\n`;
    await expect(read(text, { window: 1 })).rejects.toMatchObject({ faults: [{ line: 2 }, { line: 4 }] });
  });

  test.each([
    ["", "x"],
    ["", "\0"],
    ["", "\n"],
    ["", "{}"],
    ["[{", " "],
    ['{"a":', "["],
    [`${UNTIMED}5\n`, "\n"],
    [`${UNTIMED}5\n"`, "\n"],
    [goflow2(TRAFFIC), " "],
  ])("endless gzipped filler %# is refused", async (start, filler) => {
    async function* endless() {
      yield gzipSync(start);
      for (const member = gzipSync(filler.repeat(1 << 20)); ; ) yield member;
    }
    await expect(readAttacks(endless(), SCENARIO, { window: 1 })).rejects.toBeInstanceOf(InputError);
  });

  test("bad options, and a scenario that could match nothing", async () => {
    await expect(read("", { peak: 0 })).rejects.toThrow("peak is 0");
    await expect(readAttacks("-", { ...SCENARIO, nodes: [] })).rejects.toThrow(/exporters.*\n.*prefixes/);
  });

  test("an abort gives no partial rates", async () => {
    const controller = new AbortController();
    async function* stalled() {
      yield goflow2(TRAFFIC);
      controller.abort();
      await new Promise(() => {});
    }
    await expect(readAttacks(stalled(), SCENARIO, { signal: controller.signal })).rejects.toBeInstanceOf(LimitError);
  });
});
