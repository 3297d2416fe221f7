import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { init } from "../api/init.js";
import { plan } from "../api/plan.js";
import { folderWith, ROOT } from "../testing/command.js";
import { asCluster, BASE, CLUSTER, fileWith, NETWORKS, YAML } from "../testing/samples/reader-samples.js";
import { scenarioSchema } from "./scenario/schema.js";
import { NETWORK_KEYS, parseScenario, readScenario, SCENARIO_KEYS } from "./scenario.js";
import { readScenarioOrTopology } from "./topology.js";

test.each([
  [YAML.replace("bandwidth", "bandwith").replace("cost: 1", "cost: low"), /:7: .*"bandwidth"\?\n.*:8: .*"low"/],
  ['{"filters":1,\n"filters":2}', /:2: .*twice/],
  ["[".repeat(200), /100 deep/],
  [`{"nodes":[${"1,".repeat(100_001)}]}`, /100,000 nodes/],
  ['<!DOCTYPE g [<!ENTITY a "x"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', /entity b/],
  [YAML.replace("network:", "network:\n  file: https://example.invalid/a.gml"), /opens none/],
])("faulty file %# is refused", (content, message) =>
  expect(readScenarioOrTopology(fileWith(content))).rejects.toThrow(message),
);

test("an attack against a one-way link gets a warning", async () => {
  const attacks = [...BASE.attacks, { source: "b", target: "010", rate: 1 }];
  const { warnings } = await parseScenario({ ...BASE, attacks, network: { ...BASE.network, directed: true } });
  expect(warnings).toEqual([expect.stringContaining('"a2" cannot reach')]);
});

test("a cluster gives its schedulable servers, and names the others", async () => {
  const { nodes, warnings } = await asCluster(fileWith(CLUSTER));
  expect(nodes[1]).toMatchObject({ resources: { cpu: 3.5, memory: 2 }, servers: [{ name: "up" }] });
  expect(warnings[0]).toContain("cordoned: off");
});

test("a cluster that gives no node a server says why", async () => {
  const network = { kubernetes: fileWith(CLUSTER), nodes: [{ id: "elsewhere" }] };
  const filters = [{ id: "box", capacity: 1, cost: 1, uses: { cpu: 1 } }];
  await expect(parseScenario({ network, filters })).rejects.toThrow(/they are cordoned and in ".*no node's zone/);
});

test("a node's own field wins over its class's, which wins over the defaults", async () => {
  const network = {
    defaults: { class: "small", resources: { cpu: 1, memory: 1 }, costFactor: 2, forwarding: 100, bandwidth: 7 },
    classes: { small: { costFactor: 3 }, large: { resources: { cpu: 8 }, forwarding: 800 } },
    nodes: [
      { id: "a" },
      { id: "b", class: "large" },
      { id: "c", class: "large", resources: { gpu: 1 }, costFactor: 0, forwarding: "unlimited" },
    ],
    links: [
      { from: "a", to: "b" },
      { from: "b", to: "c", bandwidth: "unlimited" },
    ],
  };
  const { nodes, links } = await parseScenario({ network, filters: BASE.filters });
  expect(nodes).toEqual([
    { id: "a", class: "small", resources: { cpu: 1, memory: 1 }, costFactor: 3, forwarding: 100 },
    { id: "b", class: "large", resources: { cpu: 8 }, costFactor: 2, forwarding: 800 },
    { id: "c", class: "large", resources: { gpu: 1 }, costFactor: 0 },
  ]);
  expect(links.map(({ bandwidth }) => bandwidth)).toEqual([7, undefined]);
});

test.each([
  ["between Markdown fences", `\`\`\`yaml\n${YAML}\`\`\`\n`],
  ["with no-break spaces", YAML.replaceAll(" ", "\u00a0")],
  ["with full-width numbers", YAML.replace("1.5 Gbps", "１．５ Ｇｂｐｓ").replace("cost: 1", "cost: １")],
  ["with a byte-order mark and Windows line ends", `\ufeff${YAML.replaceAll("\n", "\r\n")}`],
])("a scenario %s reads as a clean one", async (_, text) => {
  const { nodes, links, filters } = await readScenario(fileWith(YAML, "a.yaml"));
  expect(await readScenario(fileWith(text, "a.yaml"))).toMatchObject({ nodes, links, filters });
});

test("init writes a scenario that plans, and keeps an existing file", async () => {
  const [topology, out] = [fileWith(NETWORKS.gml), join(folderWith(), "new.yaml")];
  await init(topology, { out });
  expect(await plan(await readScenario(out))).toMatchObject({ status: "optimal", cost: 1200 });
  await expect(init(topology, { out })).rejects.toThrow("`force`");
});

test("the published schema is the one that the fields give", async () => {
  const text = `${JSON.stringify(scenarioSchema(), null, 2)}\n`;
  await expect(text).toMatchFileSnapshot(join(ROOT, "schema/scenario.schema.json"));
});

test("the schema has the reader's keys, and its limits", () => {
  const schema = scenarioSchema();
  expect(new Set(Object.keys(schema.properties))).toEqual(new Set(SCENARIO_KEYS));
  expect(new Set(Object.keys(schema.definitions.network.properties))).toEqual(new Set(NETWORK_KEYS));
  const valid = new Ajv({ strictTypes: false }).compile(schema);
  expect([BASE, { ...BASE, filters: [] }, { ...BASE, penalty: -1 }].map((data) => valid(data))).toEqual([
    true,
    false,
    false,
  ]);
});
