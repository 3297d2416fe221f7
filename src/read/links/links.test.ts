import { expect, test } from "vitest";
import { plan } from "../../api/plan.js";
import { arcsOf } from "../../domain/arc-sets/arcs.js";
import { fileWith } from "../../testing/samples/reader-samples.js";
import { Findings } from "../findings.js";
import { parseScenario, readScenario } from "../scenario.js";
import { mergeLinks } from "./merge-links.js";
import { routeDoubts } from "./route-keys.js";

const filters = [{ id: "f", capacity: 10, cost: 1 }];
const nodes = [{ id: "a", class: "border" }, { id: "b", class: "border" }, { id: "c" }];
const read = (network, keys = {}) =>
  parseScenario({ network: { classes: { border: {} }, nodes, ...network }, filters, ...keys });
const linksOf = async (...given) => (await read(...given)).links;
const ab = { from: "a", to: "b" };
const graphWith = (...edges) =>
  fileWith(JSON.stringify({ multigraph: true, nodes: [{ id: "a" }, { id: "b" }], edges }));

test("a link's own fields win over the defaults, and a share is of its bandwidth", async () => {
  const defaults = { bandwidth: "10G", metric: 10, load: "40%", penalty: 2 };
  const links = [ab, { from: "b", to: "c", bandwidth: 50, metric: 0, reverseMetric: 1.5, load: "7 Mbps", penalty: 0 }];
  expect(await linksOf({ defaults, links }, { routing: "IGP", protect: "links" })).toEqual([
    { ...ab, bandwidth: 10_000, metric: 10, load: 4000, penalty: 2 },
    { from: "b", to: "c", bandwidth: 50, metric: 0, reverseMetric: 1.5, load: 7, penalty: 0 },
  ]);
});

test("parallel links take the least metric each way, and are sure of the slowest where metrics differ", async () => {
  const links = [
    { ...ab, bandwidth: 100, metric: 5, reverseMetric: 9, load: 3 },
    { from: "b", to: "a", bandwidth: 10, metric: 7, load: "10%" },
  ];
  const scenario = await read({ links }, { protect: "links" });
  expect(scenario.links).toEqual([{ ...ab, bandwidth: 110, assured: 10, metric: 5, reverseMetric: 7, load: 4 }]);
  expect(arcsOf(scenario).map(({ spare }) => spare)).toEqual([6, 6]);
  expect(routeDoubts(scenario)).toEqual([expect.stringContaining("slowest")]);
  expect(scenario.warnings).toEqual([expect.stringContaining('listed both ways ("a" to "b")')]);
  const equal = links.map(({ from, to, bandwidth }) => ({ from, to, bandwidth, metric: 5 }));
  expect(await linksOf({ links: equal })).toEqual([{ ...ab, bandwidth: 110, metric: 5 }]);
});

test("a load given to a link of the file keeps its bandwidth and its metric", () => {
  const link = { from: 0, to: 1, directed: false };
  const graph = { links: [{ ...link, bandwidth: 200, metric: 3 }] };
  const restated = (fields) =>
    mergeLinks(["a", "b"], graph, [{ ...link, ...fields }], { directed: false }, new Findings());
  expect(restated({ load: { share: 0.25 } })).toEqual([{ ...ab, bandwidth: 200, metric: 3, load: 50 }]);
  expect(restated({ bandwidth: 9 })).toEqual([{ ...ab, bandwidth: 9, metric: 3 }]);
});

test("igp is widened to any where routers are grouped into sites", async () => {
  const edges = [
    ["a-1", "a-2"],
    ["a-2", "b-1"],
  ].map(([source, target]) => ({ source, target, metric: 1 }));
  const file = fileWith(JSON.stringify({ nodes: ["a-1", "a-2", "b-1"].map((id) => ({ id })), edges }));
  const { routing, warnings } = await parseScenario({ network: { file, sites: "(*)-*" }, filters, routing: "igp" });
  expect(routing).toBeUndefined();
  expect(warnings).toEqual([expect.stringContaining("widened to any, since network.sites groups routers")]);
});

test.each([
  ["{ from: a, to: b }", "routing: igp", /:4: network.links\[0\].metric: is missing.*"a" to "b"/],
  ["{ from: a, to: b, bandwidth: 1G, load: 2G }", "", /:4: .*load: 2 Gbps is more than the 1 Gbps/],
  ["{ from: a, to: b, bandwidth: 1G, load: 140% }", "", /:4: .*"140%".*0% to 100%/],
  ["{ from: a, to: b, penalty: -1 }", "", /:4: .*penalty: "?-1"? is too small/],
  ["{ from: a, to: b }", "linkPenalty: -2", /:6: linkPenalty: "?-2"? is too small/],
  ["{ from: a, to: b }", "protect: links", /:6: protect: "links".*no link has a bandwidth/],
  ["{ from: a, to: b }", "routing: ospf", /:6: routing: "ospf".*any, igp/],
  ["{ from: a, to: b }", "failures: 2", /:6: failures: "?2"?.*at most 1/],
  ["{ from: a, to: b }", "attacks: [{ source: b, sources: [a, b], target: b, rate: 1 }]", /:6: .*Keep one/],
])("%s with %s is refused", (link, key, message) => {
  const text = `network:\n  nodes: [{ id: a }, { id: b }]\n  links:\n    - ${link}\nfilters: [{ id: f, capacity: 1, cost: 1 }]\n${key}`;
  return expect(readScenario(fileWith(text, "a.yaml"))).rejects.toThrow(message);
});

test("a file's links with no metric are named at the key that needs them", () =>
  expect(read({ file: graphWith({ source: "a", target: "b" }) }, { routing: "igp" })).rejects.toThrow(
    /^routing: .*1 link \("a" to "b"\)/,
  ));

test.each([
  ["From,To,Bandwidth (Gbps),Metric,Load\na,b,10,7,40%", 4000],
  ["From;To;Bandwidth (Gbps);IGP metric;Load (%)\na;b;10;7;12,5", 1250],
  ["From,To,Bandwidth (Gbps),Metric,Load (Gbps)\na,b,10,7,2", 2000],
])("the table %j gives its load", async (table, load) => {
  expect(await linksOf({ links: fileWith(table, "links.csv") })).toEqual([
    { ...ab, bandwidth: 10_000, metric: 7, load },
  ]);
});

test("a column of loads that are no rates is refused only where loads count", async () => {
  const links = fileWith("from,to,bandwidth,load\na,b,10,high", "links.csv");
  expect(await read({ links })).toMatchObject({
    links: [{ bandwidth: 10 }],
    warnings: [expect.stringContaining('"high"')],
  });
  await expect(read({ links }, { protect: "links" })).rejects.toThrow(/links.csv:2: .*"high"/);
});

test("an attack's sources are a class or a list, in a scenario and in tables", async () => {
  const network = { links: [ab, { from: "b", to: "c" }] };
  const attack = { id: "a1", source: "a", sources: ["a", "b"], target: "c", rate: 5 };
  for (const attacks of [
    [{ sources: "border", target: "c", rate: 5 }],
    [attack],
    fileWith("sources,target,rate\na b,c,5", "a.csv"),
  ])
    expect((await read(network, { attacks })).attacks).toEqual([attack]);
  const threats = fileWith("incident,sources,target,rate\nmay,border,c,5", "t.csv");
  expect((await read(network, { threats })).threats).toEqual([{ id: "may", attacks: [attack] }]);
  const counted = await read(network, { attacks: fileWith("source,sources,target,rate\na,1200,c,5", "a.csv") });
  expect(counted.attacks).toEqual([{ id: "a1", source: "a", target: "c", rate: 5 }]);
});

test.each([
  [{ routing: "igp" }, { model: "pooled" }, /cannot plan for the IGP's routes/],
  [{ protect: "links" }, { method: "lazy" }, /cannot plan for protected links/],
  [{ attacks: [{ sources: "border", target: "c", rate: 1 }] }, { model: "node-arc" }, /attacks with `sources`.*pooled/],
])("%j is refused by %j", async (keys, options, message) => {
  const scenario = await read({ links: [{ ...ab, bandwidth: 1, metric: 1 }] }, keys);
  await expect(plan(scenario, options)).rejects.toThrow(message);
});
