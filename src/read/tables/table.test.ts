import { expect, test } from "vitest";
import { asAttacks, BASE, fileWith, TABLES } from "../../testing/samples/reader-samples.js";
import { workbook, workbookOf } from "../../testing/samples/workbook.js";
import { parseScenario } from "../scenario.js";

test.each(Object.entries(TABLES))("the table %s gives its one attack", async (_, content) => {
  expect((await asAttacks(fileWith(content))).attacks).toEqual([{ id: "a1", ...BASE.attacks[0] }]);
});

test.each([
  ["source;target;rate\nb;b;2,5\nb;b;1.200\n", /:3: .*"1.200" could mean/],
  ["source,target,rate\nb,b,1,200\n", /:2: .*"1,200" is one value/],
  [
    workbook([
      ["source", "target", "rate"],
      ["b", "b", [45413, "d-mmm"]],
    ]),
    /Data!C2.*holds a date/,
  ],
])("doubtful table %# is refused", (content, message) => expect(asAttacks(fileWith(content))).rejects.toThrow(message));

test.each([
  ["between Markdown fences", "```csv\r\nsource,target,rate\r\n010,b,1500\r\n```\r\n"],
  ["with full-width characters", "ｓｏｕｒｃｅ,ｔａｒｇｅｔ,ｒａｔｅ（Ｇｂｐｓ）\n010,b,１．５\n"],
  ["with no-break spaces", "source\u00a0;target;rate\u00a0(Mbps)\n\u00a0010;b\u00a0;1\u00a0500\n"],
  [
    "padded to a spreadsheet's last column",
    ["source,target,rate", "", "010,b,1500", ""].map((row) => row + ",".repeat(16_000)).join("\n"),
  ],
])("a table %s reads as a clean one", async (_, content) => {
  expect((await asAttacks(fileWith(content))).attacks).toEqual([{ id: "a1", ...BASE.attacks[0] }]);
});

const attackAt = (rate) => [
  ["source", "target", "rate"],
  ["010", "b", rate],
];
const NOTES = [["Written on Monday"]];

test("one workbook gives each list from the sheet that has its columns", async () => {
  const sheets = {
    Notes: NOTES,
    Sites: [
      ["id", "cpu"],
      ["010", 4],
      ["b", 8],
    ],
    Traffic: attackAt(7),
    Fibre: [
      ["from", "to", "bandwidth"],
      ["010", "b", 100],
    ],
    Prices: [
      ["id", "capacity", "cost"],
      ["f", 10, 1],
    ],
  };
  const file = fileWith(workbookOf(sheets), "all.xlsx");
  expect(await parseScenario({ network: { nodes: file, links: file }, filters: file, attacks: file })).toMatchObject({
    nodes: [
      { id: "010", resources: { cpu: 4 } },
      { id: "b", resources: { cpu: 8 } },
    ],
    links: [{ from: "010", to: "b", bandwidth: 100 }],
    filters: BASE.filters,
    attacks: [{ rate: 7 }],
  });
});

test("among sheets that fit, a name decides, and otherwise the user must", async () => {
  const rateIn = async (sheets, suffix = "", hidden = []) =>
    (await asAttacks(fileWith(workbookOf(sheets, hidden), "a.xlsx") + suffix)).attacks[0].rate;
  const months = { May: attackAt(5), June: attackAt(6) };
  expect(await rateIn({ ...months, ATTACKS: attackAt(7) })).toBe(7);
  expect(await rateIn(months, "#june")).toBe(6);
  expect(await rateIn(months, "", ["May"])).toBe(6);
  expect(await rateIn(months, "#May", ["May"])).toBe(5);
  await expect(rateIn(months)).rejects.toThrow(/several sheets.*a\.xlsx#May/);
  await expect(rateIn(months, "#July")).rejects.toThrow('no sheet is called "July"');
  await expect(rateIn({ Notes: NOTES, More: NOTES })).rejects.toThrow("no sheet has the columns");
});
