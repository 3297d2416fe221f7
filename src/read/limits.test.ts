import { expect, test } from "vitest";
import { asAttacks, BASE, fileWith, NETWORKS } from "../testing/samples/reader-samples.js";
import { workbook } from "../testing/samples/workbook.js";
import { parseScenario } from "./scenario.js";
import { readTopology } from "./topology.js";

test("GraphML is refused at one link too many, and links in a comment do not count", async () => {
  const edges = '<edge source="a" target="b"/>'.repeat(250_000);
  const withEdges = (text) => readTopology(fileWith(NETWORKS.graphml.replace("<graph>", `<graph>${text}`)));
  await expect(withEdges(edges.repeat(4))).rejects.toThrow("more than 1,000,000 links");
  expect((await withEdges(`<!--${edges}--><desc/>`.repeat(4))).links).toHaveLength(1);
});

test("XML of too many elements is refused", async () => {
  const file = fileWith(`<graphml>${"<a/>".repeat(12_000_000)}</graphml>`);
  await expect(readTopology(file)).rejects.toThrow("more than 12,000,000 values");
});

test.each([
  ["workbook", workbook],
  ["CSV file", (rows) => rows.join("\n")],
])("a %s may hold as many rows as the limit under its title and header, and no more", async (_, write) => {
  const withRows = (count) => {
    const rows = Array.from({ length: count }, (_, at) => [`f${at}`, 10, 1]);
    return parseScenario({ ...BASE, filters: fileWith(write([["Prices"], ["id", "capacity", "cost"], ...rows])) });
  };
  expect((await withRows(100)).filters).toHaveLength(100);
  await expect(withRows(101)).rejects.toThrow("more than 100 filters");
});

test("a table that is too wide is refused as that", () =>
  expect(asAttacks(fileWith(`source,target,rate${",x".repeat(1000)}\n`))).rejects.toThrow("1,000 columns"));
