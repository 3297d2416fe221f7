import { expect, test } from "vitest";
import { terminalTable } from "./terminal-table.js";

const COLUMNS = [{ title: "Site" }, { title: "Cost", align: "right" as const }, { title: "Note" }];

test("columns line up, and no line ends in spaces", () => {
  const rows = [
    ["Amsterdam", "5", "new"],
    ["a\nb", "12,000"],
  ];
  expect(terminalTable(COLUMNS, rows).split("\n")).toEqual([
    "Site         Cost  Note",
    "Amsterdam       5  new",
    "a\\u000ab   12,000",
  ]);
});

test.each(["東京", "서울", "ＡＢ", "Ko\u0308ln", "🇳🇱🔥", "👩‍💻ab", "𠮷ab", "ﾄｳｷｮ"])("%s takes four columns", (name) => {
  expect(terminalTable(COLUMNS, [[name, "1"]])).toBe(`Site  Cost  Note\n${name}     1`);
});

test("a table may have more rows than a call may have arguments", () => {
  expect(terminalTable([{ title: "Site" }], Array(150_000).fill(["a"]))).toHaveLength(4 + 2 * 150_000);
});

test("a table that is too wide breaks between words, then drops optional columns, then becomes a list", () => {
  const columns = [{ title: "Route" }, { title: "Load", align: "right" }, { title: "Remarks", optional: true }];
  const rows = [["Paris (par) → Lyon", "10 Gbps", "full"]];
  expect(terminalTable(columns, rows, 33).split("\n")).toEqual([
    "Route               Load  Remarks",
    "Paris (par) →    10 Gbps  full",
    "Lyon",
  ]);
  expect(terminalTable(columns, rows, 27).split("\n")).toEqual([
    "Route                  Load",
    "Paris (par) → Lyon  10 Gbps",
  ]);
  expect(terminalTable(columns, rows, 21).split("\n")).toEqual(["Route:", "  Paris (par) → Lyon", "Load: 10 Gbps"]);
});
