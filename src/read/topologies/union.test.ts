import fc from "fast-check";
import { expect, test } from "vitest";
import { fileWith } from "../../testing/samples/reader-samples.js";
import { bandwidthsOf } from "../../testing/samples/router-captures.js";
import { readTopology } from "../topology.js";

const graphFile = (ids, links, directed = false) =>
  fileWith(
    JSON.stringify({
      directed,
      nodes: ids.map((id) => (typeof id === "string" ? { id } : id)),
      links: links.map(([source, target, bandwidth]) => ({ source, target, bandwidth })),
    }),
  );

test("a pair has the most that any one file gives it", async () => {
  const end = fc.constantFrom(..."abcd");
  const graph = fc.tuple(fc.array(fc.tuple(end, end, fc.constantFrom(1, 10, undefined))), fc.boolean());
  const property = fc.asyncProperty(fc.array(graph, { minLength: 2, maxLength: 3 }), async (graphs) => {
    const files = graphs.map(([links, directed], index) => graphFile([...(index ? "dcba" : "abcd")], links, directed));
    const most = {};
    for (const file of files)
      for (const [pair, bandwidth] of Object.entries(bandwidthsOf(await readTopology(file))))
        most[pair] = Math.max(most[pair] ?? 0, bandwidth);
    expect(bandwidthsOf(await readTopology(files))).toEqual(most);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test("nodes match in any case, and files that share none get a warning", async () => {
  const first = graphFile(["a", "b"], [["a", "b"]]);
  const joined = await readTopology([first, graphFile(["B", "c"], [["B", "c"]])]);
  expect([Object.keys(bandwidthsOf(joined)), joined.warnings]).toEqual([["a b", "b c"], []]);
  expect((await readTopology([first, graphFile(["c"], [])])).warnings).toEqual([expect.stringContaining("2 pieces")]);
});

test("one id for two places is refused", async () => {
  const files = ["Oslo", "Bergen"].map((label) => graphFile([{ id: "n0", label }], []));
  await expect(readTopology(files)).rejects.toThrow('"n0" is "Bergen" here, and "Oslo"');
});
