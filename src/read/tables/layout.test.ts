import { describe, expect, test } from "vitest";
import { asAttacks, BASE, fileWith } from "../../testing/samples/reader-samples.js";
import { workbook } from "../../testing/samples/workbook.js";
import { parseScenario } from "../scenario.js";

const HEADER = ["source", "target", "rate"];
const asNodes = (content) => parseScenario({ network: { nodes: fileWith(content) }, filters: BASE.filters });
async function ratesIn(content) {
  const { attacks, warnings = [] } = await asAttacks(fileWith(content));
  return { rates: attacks.map(({ rate }) => rate), said: warnings.join("\n") };
}

describe("a formula", () => {
  const sheet = (value, byScript) => workbook([HEADER, ["010", "b", { formula: "D1*20", value }]], { byScript });

  test.each([
    [0, true],
    ["", true],
    ["", false],
  ])("stored as %j was never calculated", (value, byScript) =>
    expect(ratesIn(sheet(value, byScript))).rejects.toThrow(/Data!C2.*formula that was never calculated/),
  );

  test("gives the value that a script supplied, or the 0 that a spreadsheet found", async () => {
    expect((await ratesIn(sheet(40, true))).rates).toEqual([40]);
    expect((await ratesIn(sheet(0, false))).rates).toEqual([0]);
  });

  test("that was never calculated does no harm in a row of totals", async () => {
    const rows = [HEADER, ["010", "b", 7], ["Total", "", { formula: "SUM(C2)", value: 0 }]];
    expect((await ratesIn(workbook(rows, { byScript: true }))).rates).toEqual([7]);
  });
});

describe("a heading above a column", () => {
  const under = (headings, merges, title = "rate") =>
    ratesIn(workbook([headings, ["source", "target", "usual", title], ["010", "b", "", 40]], { merges }));

  test.each([
    ["merged over it", ["Ends", "", "Traffic (Gbps)"], ["A1:B1", "C1:D1"], 40_000],
    ["straight above it", ["", "", "", "[Gbit/s]"], [], 40_000],
    ["merged over the table", ["Attacks in Gbps"], ["A1:D1"], 40_000],
    ["merged over other columns", ["", "Usual (Gbps)"], ["B1:C1"], 40],
    ["with another after it", ["", "", "Usual (Gbps)", "Peak"], [], 40],
    ["without a unit", ["Plan (B)", "", "Traffic (peak)"], ["C1:D1"], 40],
    ["that is a title with a letter", ["Plan (G)"], ["A1:D1"], 40],
  ])("%s", async (_, headings, merges, rate) =>
    expect(await under(headings, merges)).toEqual({ rates: [rate], said: "" }),
  );

  test("gives way to the column's own unit", async () => {
    expect((await under(["", "", "Traffic (Gbps)"], ["C1:D1"], "rate (Mbps)")).rates).toEqual([40]);
  });

  test.each([
    ["Mpps", /packet rate/],
    ["GB", /bits or bytes/],
  ])("in %s is refused", (unit, message) =>
    expect(under(["", "", `Traffic (${unit})`], ["C1:D1"])).rejects.toThrow(message),
  );

  test("reaches to the right in CSV, with a warning", async () => {
    expect(await ratesIn("Ends,,Traffic (Gbps),\nsource,target,usual,rate\n010,b,,40\n")).toEqual({
      rates: [40_000],
      said: expect.stringMatching(/:1: read the column "rate" in Gbps/),
    });
  });

  test("gives sizes their unit, and leaves counts alone", async () => {
    const rows = [
      ["", "Servers (TB)"],
      ["id", "cpu", "memory"],
      ["a", 8, 2],
    ];
    expect((await asNodes(workbook(rows, { merges: ["B1:C1"] }))).nodes[0].resources).toEqual({ cpu: 8, memory: 2048 });
  });
});

describe("a row of units", () => {
  test.each([",deg,-,MB", "-,°,cores,[MB]", "Unit,degrees,n/a,in MB"])("%s", async (units) => {
    expect((await asNodes(`id,lat,cpu,memory,lon\n${units}\na,50,8,2048,3\n`)).nodes).toMatchObject([
      { id: "a", resources: { cpu: 8, memory: 2 } },
    ]);
  });

  test("under titles that are merged down", async () => {
    const rows = [HEADER, ["", "", "Gbps"], ["010", "b", 4]];
    expect((await ratesIn(workbook(rows, { merges: ["A1:A2", "B1:B2"] }))).rates).toEqual([4000]);
  });

  test("may repeat the header's unit, but not contradict it", async () => {
    const table = (unit) => `source,target,rate (Gbps)\n,,${unit}\n010,b,4\n`;
    expect((await ratesIn(table("Gbps"))).rates).toEqual([4000]);
    await expect(ratesIn(table("Mbps"))).rejects.toThrow(/:2: .*second unit/);
  });

  test("is not a row that lacks its id", () => expect(asNodes("id,label\n,Paris\nb,Lyon\n")).rejects.toThrow(/:2: /));
});

describe("totals", () => {
  const [A, B, C] = ["a,-6.5,16,50", "b,-8,8,51", "c,2,4,52"];

  test.each([
    ["with a negative number", [A, B, C, "Total,-12.5,28"], 1],
    ["with a dash", [A, B, C, "TOTAL:,-,28"], 1],
    ["by another name", [A, B, C, "Summe,,28"], 1],
    ["without a name", [A, B, C, ",,28"], 1],
    ["at the top", ["Total,,28", A, B, C], 1],
    ["of groups", [A, B, "West Total,,24", C, "East Total,,4", "Grand Total,,28"], 3],
  ])("%s", async (_, rows, count) => {
    const { nodes, warnings } = await asNodes(["id,lon,cpu,lat", ...rows].join("\n"));
    expect(nodes.map(({ id }) => id)).toEqual(["a", "b", "c"]);
    expect(warnings.filter((warning) => warning.includes("as a sum"))).toHaveLength(count);
  });

  test("an entry with such a name is kept, and one without a name is refused", async () => {
    expect((await asNodes(["id,lon,cpu,lat", A, "Total,3,16,49", B, "SUM,1,9,48"].join("\n"))).nodes).toHaveLength(4);
    await expect(ratesIn("source,target,rate\n010,b,4\n010,b,5\n,,7\n")).rejects.toThrow(/:4: /);
    for (const row of [",,4", "Total Gas,,9"])
      await expect(ratesIn(`source,target,rate\n010,b,4\n${row}\n`)).rejects.toThrow(/:3: /);
  });

  test("of attacks", async () => {
    const table = "source,target,rate\n010,b,1 Gbps\nSubtotal,-,1 Gbps\n010,b,500\nTotal (2 attacks),,1.5 Gbps\n";
    expect((await ratesIn(table)).rates).toEqual([1000, 500]);
    expect((await ratesIn("rate,note,source,target\n4,NTP,010,b\n4,rounded,Total,\n")).rates).toEqual([4]);
  });
});
