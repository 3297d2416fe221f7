import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../domain/errors.js";
import { edits, fileWith, mutated } from "../../../testing/samples/reader-samples.js";
import { bandwidthsOf } from "../../../testing/samples/router-captures.js";
import { readScenarioOrTopology } from "../../topology.js";

const PLACES = {
  Oslo: ["dcim.site", 1],
  Bergen: ["dcim.site", 2],
  Cloud: ["circuits.providernetwork", 1],
  Hall: ["dcim.location", 1],
};
const newer = (name, speeds) => ({
  termination_type: PLACES[name][0],
  termination: { id: PLACES[name][1], name },
  ...speeds,
});
const older = (name, speeds) => ({
  site: null,
  provider_network: null,
  [name === "Cloud" ? "provider_network" : "site"]: { id: PLACES[name][1], name },
  ...speeds,
});
const circuit = (id, termination_a, termination_z) => ({
  id,
  cid: `C-${id}`,
  status: { value: "planned" },
  commit_rate: 1000,
  termination_a,
  termination_z,
});
const circuits = (end) => [
  circuit(1, end("Oslo", { port_speed: 10e6 }), end("Bergen", { port_speed: 1e6 })),
  circuit(2, end("Bergen", { port_speed: 1e6, upstream_speed: 2e6 }), end("Oslo", { port_speed: null })),
  circuit(3, end("Oslo"), end("Cloud")),
];
const page = (results, count = results.length, next = null) => JSON.stringify({ count, next, previous: null, results });
const ALL = circuits(newer);
const CSV = 'Circuit ID,Status,Side A,Side Z,Commit Rate\nC-1,Offline,Oslo,"Bergen, N",1000\nC-2,Active,Oslo,—,\n';
const read = (text) => readScenarioOrTopology(fileWith(text));

test.each([
  ["since 4.2", page(ALL)],
  ["before 4.2", page(circuits(older))],
  ["as its results alone", JSON.stringify(ALL, null, 2)],
  ["as pages that overlap", page(ALL.slice(0, 2), 3, "next") + page(ALL.slice(1), 3)],
  ["as a list of pages", `[${page(ALL.slice(0, 2), 3, "next")},\n${page(ALL.slice(2), 3)}]`],
])("a reply %s gives each circuit its slower port", async (_, text) => {
  const topology = await read(text);
  expect(bandwidthsOf(topology)).toEqual({ "Bergen Oslo": 3000, "Cloud Oslo": Infinity });
  expect(topology.nodes.map(({ transit }) => transit)).toEqual([undefined, undefined, true]);
  expect(topology.warnings).toEqual([]);
});

test("a provider's network with a site's name is another node", async () => {
  const { nodes } = await read(page(ALL).replace('"Cloud"', '"Bergen"'));
  expect(nodes.map(({ id }) => id)).toEqual(["Oslo", "Bergen", "Bergen (providernetwork 1)"]);
});

test("a circuit that ends nowhere, or at no site, gets a warning", async () => {
  const { warnings } = await read(page([circuit(1, newer("Oslo"), null), circuit(2, newer("Oslo"), newer("Hall"))]));
  expect(warnings).toEqual([expect.stringContaining('"C-1"'), expect.stringContaining('"Hall"')]);
});

test.each([CSV, CSV.replace(/,(?! )/g, ";"), `Circuits\n\n${CSV.replaceAll("Side", "Termination")}`])(
  "table %# gives links with no limit",
  async (text) => {
    const { links, warnings } = await read(text);
    expect(links).toEqual([{ from: "Oslo", to: "Bergen, N" }]);
    expect(warnings).toEqual([expect.stringContaining("locations"), expect.stringContaining('"C-2"')]);
  },
);

test.each([
  "Transportnetz-ID,Seite A,Seite Z",
  "ID du circuit;Côté A;Côté Z",
  '"ID","A 端","Z 端"',
  "cid\ttermination_a\ttermination_z",
])("the titles %s give the ends, whose entities are decoded", async (header) => {
  const [separator] = /[,;\t]/.exec(header);
  const row = ["C-1", '"L&#x27;Aquila"', '"R&amp;D"'].join(separator);
  expect((await read(`${header}\n${row}\n${header}\n`)).links).toEqual([{ from: "L'Aquila", to: "R&D" }]);
});

test("the two ends may be in any columns", async () =>
  expect((await read("Seite Z;Typ;Seite A\nb;Welle;a\n")).links).toEqual([{ from: "a", to: "b" }]));

test("pages without a count get a warning, since one may be missing", async () => {
  const { warnings } = await read(page(ALL.slice(0, 1), null, "next") + page(ALL.slice(2), null));
  expect(warnings).toEqual([expect.stringContaining("missing page")]);
});

test.each([
  ["ID,Termination A,Termination B\n1,et-0,et-1\n", /Only NetBox's circuits are read, not its cables/],
  [page([{ id: 1, a_terminations: [], b_terminations: [] }]), /not its cables/],
  ["Gerät A,Gerät Z,Ort A,Ort Z\na,b,c,d\n", /in English/],
  [page(ALL, 5, "next"), /lacks a page: it has 3 of 5/],
  [page(ALL, 5), /lacks a page/],
  [page([{ id: 1, cid: "C-1" }]), /without brief/],
  [page([]), /no circuit/],
  [page(ALL).slice(0, -20), /cut short/],
  [page(ALL).replace("10000000", '"fast"'), /"C-1" has a port speed/],
  ["Circuit ID,Provider\nC-1,Net\n", /"Side A"/],
])("faulty export %# is refused", (text, message) => expect(read(text)).rejects.toThrow(message));

test.each([page(ALL), CSV])("damaged export %# gives a value or an input error", async (text) => {
  const path = fileWith("");
  const property = fc.asyncProperty(edits, async (changes) => {
    writeFileSync(path, mutated(text, changes));
    await readScenarioOrTopology(path).catch((error) => expect(error).toBeInstanceOf(InputError));
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});

test("a graph whose links have circuit ids is still a graph", async () => {
  const graph = { links: [{ source: "a", target: "b", cid: "C-1" }], nodes: [{ id: "a" }, { id: "b" }] };
  expect((await read(JSON.stringify(graph))).links).toEqual([{ from: "a", to: "b" }]);
});
