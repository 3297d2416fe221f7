import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { plan } from "../api/plan.js";
import { BASE, fileWith, NETWORKS } from "../testing/samples/reader-samples.js";
import { parseScenario } from "./scenario.js";
import { readScenarioOrTopology, readTopology } from "./topology.js";

test.each(Object.entries(NETWORKS))("%s gives its one link", async (name, content) => {
  const { nodes, links } = await readScenarioOrTopology(fileWith(content, name));
  expect(links).toMatchObject([{ from: nodes[0].id, to: nodes[1].id, bandwidth: 1500 }]);
});

test("a topology that is read again shares nothing, keeps its warnings, and shows any change", async () => {
  const text = NETWORKS.graphml.replace(
    "<graph>",
    '<graph edgedefault="directed"><node id="c"/><edge source="a" target="c"><data key="k">0</data></edge>',
  );
  const file = fileWith(text);
  const network = { file, nodes: [{ id: "a", label: "Mine", resources: { cpu: 1 } }] };
  const first = await readTopology(file);
  const expected = structuredClone(first);
  expect(expected.warnings.join()).toContain("bandwidth of 0");
  for (const scenario of [first, await parseScenario({ network, filters: BASE.filters })]) {
    for (const each of [...scenario.nodes, ...scenario.links]) Object.assign(each, { label: "x", bandwidth: 1 });
    scenario.warnings.length = 0;
  }
  expect(await readTopology(file)).toEqual(expected);
  writeFileSync(file, text.replace("1500", "2500"));
  expect((await readTopology(file)).links[1].bandwidth).toBe(2500);
});

test.each([
  [[7, 8, 9], ["7", "9"], 0],
  [[1, 2, 3], ["1", "3"], 1],
  [[2, 1, 0], ["0", "2"], 0],
])("a link from 0 to 2 among the ids %j is by position only where it must be", async (ids, [from, to], doubts) => {
  const text = JSON.stringify({ nodes: ids.map((id) => ({ id })), links: [{ source: 0, target: 2 }] });
  const { links, warnings } = await readTopology(fileWith(text));
  expect([links, warnings.length]).toEqual([[{ from, to }], doubts]);
});

test.each([
  [NETWORKS.graphml.replace('target="b"/>', 'target="b"><data key="e7">9</data></edge>'), /not declared.*"e7"/],
  [NETWORKS.graphml.replace('<node id="b"/>', '<node id="b"><graph><node id="c"/></graph></node>'), /group.*"b"/],
  [NETWORKS.gml.replace("id 1", "id 1 isGroup 1"), /group.*"Köln"/],
])("what graph %# leaves unread or unlinked gets a warning", async (text, message) => {
  expect((await readTopology(fileWith(text))).warnings).toEqual([expect.stringMatching(message)]);
});

test("an id in another case names its node, unless it fits two", async () => {
  const withNetwork = (network) => parseScenario({ network, filters: BASE.filters });
  const file = fileWith(NETWORKS.graphml);
  const { nodes, links } = await withNetwork({
    file,
    nodes: [{ id: "A", zone: "z" }],
    links: [{ from: "A", to: "B" }],
  });
  expect([nodes.map(({ zone }) => zone), links]).toEqual([["z", undefined], [{ from: "a", to: "b" }]]);
  expect((await withNetwork({ file, nodes: [{ id: "a" }, { id: "A" }] })).nodes).toHaveLength(3);
  const twins = { nodes: [{ id: "ab" }, { id: "AB" }], links: [{ from: "AB", to: "Ab" }] };
  await expect(withNetwork(twins)).rejects.toThrow(/links\[0\].to: "Ab" .* 2 nodes/);
});

test("a filter may use only as much as the solver can hold", async () => {
  const using = (bits) =>
    parseScenario({
      ...BASE,
      network: { ...BASE.network, defaults: { resources: { bits: 1e15 } } },
      filters: [{ id: "f", capacity: 100, cost: 1, uses: { bits } }],
    });
  await expect(using(1e15)).rejects.toThrow(/uses.bits: .* too large/);
  expect(await plan(await using(1e14), { method: "compact" })).toMatchObject({ status: "optimal", cost: 15 });
});
