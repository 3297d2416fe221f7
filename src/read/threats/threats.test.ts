import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, test } from "vitest";
import { init } from "../../api/init.js";
import { plan } from "../../api/plan.js";
import { folderWith, scrubplan } from "../../testing/command.js";
import { fileWith, NETWORKS } from "../../testing/samples/reader-samples.js";
import { COUNTING, FLOOD, OPEN, STAR, starWith } from "../../testing/samples/threat-samples.js";
import { workbookOf } from "../../testing/samples/workbook.js";
import { attacksCsv, attacksYaml } from "../../write/export/attacks-file.js";
import { scenarioSummary } from "../../write/summaries/scenario-summary.js";
import { parseResult } from "../plan-file.js";
import { scenarioSchema } from "../scenario/schema.js";
import { parseScenario, readScenario } from "../scenario.js";

test.each([
  ["border", ["in1", "in2", "hub"]],
  ["Customer", ["x", "y"]],
  ["x", ["x"]],
  ["Washington, DC", ["in2"]],
  ["x, new york; y", ["x", "in1", "y"]],
  ["x y", ["x", "y"]],
  ["['x', 'y']", ["x", "y"]],
  [
    ["New York", "in1", "customer"],
    ["in1", "x", "y"],
  ],
])("the sources %j are %j", async (sources, ids) => {
  const { threats, warnings } = await starWith({ threats: [{ ...OPEN, sources }] });
  expect([threats[0].sources, warnings]).toEqual([ids, []]);
});

test("a name of both a class and a node is the class when alone, and the node in a list", async () => {
  const network = { ...STAR.network, classes: { ...STAR.network.classes, x: { match: "y" } } };
  const { threats, warnings } = await starWith({ network, threats: [{ ...OPEN, sources: "x", targets: ["x"] }] });
  expect(threats[0]).toMatchObject({ sources: ["y"], targets: ["x"] });
  expect(warnings).toEqual([expect.stringContaining('"x" is both a class and a node')]);
});

const open = (keys) => ({ threats: [{ ...OPEN, ...keys }] });
test.each([
  [open({ sources: "bordr" }), /sources: no class or node is called "bordr". Did you mean "border"/],
  [open({ targets: ["x", "hubb"] }), /targets\[1\]: .*"hubb". Did you mean "hub"/],
  [open({ sources: "spare" }), /no node is of the class "spare"/],
  [open({ sources: [] }), /sources: the list is empty/],
  [open({ sources: "," }), /sources: "," is empty/],
  [open({ attacks: [FLOOD] }), /"t" has both attacks and sources, targets and rate/],
  [open({ packets: "1M", packetSize: 100 }), /packetSize: packetSize .*100.* beside packets "1M"/],
  [open({ packetSize: "19 B" }), /"19 B" is too small.*20/],
  [open({ packets: "100 Mpps" }), /"100 Mpps" at 8 Gbps makes packets of 10 bytes/],
  [open({ packets: "3 Gbps" }), /"3 Gbps" is not a packet rate/],
  [open({ rate: "3 Mpps" }), /rate: "3 Mpps" is a packet rate.*"packets"/],
  [{ filters: [{ id: "f", capacity: "800k pps", cost: 1 }] }, /capacity: "800k pps" is a packet rate.*"packets"/],
  [{ filters: [{ ...COUNTING[0], stops: [] }] }, /stops: the list is empty/],
  [{ threats: [{ id: "t", attacks: [] }] }, /attacks: the list is empty/],
  [{ threats: [{ id: "t", attacks: "none.csv" }] }, /there is no file/],
  [{ threats: [{ id: "t" }] }, /Give it attacks, or else sources/],
  [{ threats: [OPEN, OPEN] }, /threats\[1\].id: the threat "t" is listed twice/],
  [{ threats: Array.from({ length: 1001 }, (_, id) => ({ ...OPEN, id })) }, /more than 1,000 threats/],
  [{ survive: 2 }, /survive: .*2.* Give 0 or 1.*riskGroup/],
  [{ survive: true }, /survive: .*true.* Give 0 or 1/],
])("fault %# is refused with its line", async (keys, message) => {
  const error = await starWith(keys).catch((error) => error);
  expect(error.faults).toEqual([
    expect.objectContaining({ line: expect.any(Number), message: expect.stringMatching(message) }),
  ]);
});

test("all incidents together have a limit", async () => {
  const threats = Array.from({ length: 12 }, (_, id) => ({ id, attacks: "a.csv" }));
  const files = { "a.csv": `source,target,rate\n${"x,y,1\n".repeat(10_000)}` };
  await expect(starWith({ threats }, files)).rejects.toThrow(/threats\[10\]: .*more than 100,000 attacks in all/);
});

const FOUND = [
  { id: "010", ...FLOOD, packets: 15e6, vector: "syn" },
  { id: "b", ...FLOOD, target: "y" },
];
test.each([
  ["a.csv", attacksCsv(FOUND)],
  ["a.yaml", attacksYaml(FOUND)],
  ["a.json", { attacks: FOUND, warnings: [], leftOutShare: 0 }],
])("an incident is read from %s, as the attacks command writes it", async (name, content) => {
  const { threats } = await starWith({ threats: [{ id: "march", attacks: name }] }, { [name]: content });
  expect(threats).toEqual([{ id: "march", attacks: FOUND }]);
});

test("the attacks command can write an incident's file that its scenario already names", () => {
  const nodes = [{ id: "x", prefixes: ["203.0.113.0/24"], exporters: ["192.0.2.1"] }];
  const cwd = folderWith({
    "s.json": {
      network: { nodes },
      filters: [{ id: "f", capacity: 1, cost: 1 }],
      threats: [{ id: "m", attacks: "m.csv" }],
    },
    "f.jsonl": { sampler_address: "192.0.2.1", sampling_rate: 1, dst_addr: "203.0.113.9", bytes: 125e6 },
  });
  scrubplan(["attacks", "f.jsonl", "--scenario", "s.json", "--window", "10", "--out", "m.csv"], { cwd });
  const { threats } = JSON.parse(scrubplan(["inspect", "s.json", "--json"], { cwd }).stdout);
  expect(threats[0].attacks).toMatchObject([{ source: "x", target: "x", rate: 100 }]);
});

const INCIDENTS = [
  {
    id: "march",
    attacks: [
      { id: "a1", ...FLOOD },
      { id: "a2", ...FLOOD, target: "y", vector: "ntp" },
    ],
  },
  { id: "may", attacks: [{ id: "a1", ...FLOOD }] },
];
const ROWS = [
  ["Incident", "Source", "Target", "Rate (Gbps)", "Vector"],
  ["march", "in1", "x", 8, "-"],
  ["may", "New York", "x", 8, ""],
  ["march", "in1", "y", 8, "ntp"],
];
test.each([
  ["t.csv", ROWS.map((row) => row.join(";")).join("\n"), INCIDENTS],
  ["t.xlsx", workbookOf({ Notes: [["none"]], "Last year": ROWS }), INCIDENTS],
  ["t.yaml", { threats: INCIDENTS }, INCIDENTS],
  ["t.json", [OPEN], [OPEN]],
  ["t.csv", "incident,file\nmay,may.csv\n", [INCIDENTS[1]]],
  [
    "t.csv",
    'Name,Sources,Targets,Rate,Packets (Mpps),Attacks\nt,"in1, in2",customer,8G,1.5,\nmay,,,,,may.csv\n',
    [{ ...OPEN, sources: ["in1", "in2"], targets: ["x", "y"], packets: 1.5e6 }, INCIDENTS[1]],
  ],
])("threats are read from %s (%#)", async (name, content, expected) => {
  const files = { [name]: content, "may.csv": "source,target,rate\nin1,x,8G\n" };
  const { threats, warnings } = await starWith({ threats: name }, files);
  expect([threats, warnings]).toEqual([expected, []]);
});

test("rows whose incident is spelt nearly alike come together, with a warning", async () => {
  const names = ["Fév 1", "FÉV-1", "Fe\u0301v 1.", "day 1-12", "day 11-2"];
  const table = `incident,source,target,rate\n${names.map((name) => `${name},x,y,1\n`).join("")}`;
  const { threats, warnings } = await starWith({ threats: "t.csv" }, { "t.csv": table });
  expect(threats.map(({ id, attacks }) => `${id}: ${attacks.length}`)).toEqual([
    "Fév 1: 3",
    "day 1-12: 1",
    "day 11-2: 1",
  ]);
  expect(warnings).toEqual([expect.stringContaining('"Fév 1" / "FÉV-1"')]);
});

test("a table may have more rows of attacks than there may be threats", async () => {
  const rows = Array.from({ length: 1200 }, (_, at) => `i${at % 3},x,y,1\n`).join("");
  const { threats } = await starWith({ threats: "t.csv" }, { "t.csv": `incident,source,target,rate\n${rows}` });
  expect(threats.map(({ attacks }) => attacks.length)).toEqual([400, 400, 400]);
});

test.each([
  ["id,source,target,rate\na,x,y,1\n", /t.csv:1: .*Attacks by incident need "incident"/],
  ["incident,source,target,rate\nm,x,y,1\n,x,y,2\n", /t.csv:3: column "incident": is missing/],
  ["incident,id,source,target,rate\nm,a,x,y,1\nn,a,x,y,1\nm,a,x,y,2\n", /^[^\n]*t.csv:4: .*"a" is listed twice[^\n]*$/],
  ["threat,source,target,sources,rate\nm,x,y,hub,1\n", /t.csv:2: column "source": "x" is given beside sources/],
  ["id,sources,targets,rate\nm,x,y,1\nm,y,x,1\n", /t.csv:3: .*"m" is listed twice/],
])("the table of threats %j is refused", (content, message) =>
  expect(starWith({ threats: "t.csv" }, { "t.csv": content })).rejects.toThrow(message),
);

const grouped = (...groups) => ({
  network: { ...STAR.network, nodes: STAR.network.nodes.map((node, at) => ({ ...node, riskGroup: groups[at] })) },
});
const oneWay = { ...STAR.network, directed: true };
test.each([
  [grouped("DC East", "dc-east", "rack 1-12", "rack 11-2"), /^The risk groups "DC East" \/ "dc-east" differ/],
  [{ filters: COUNTING, attacks: [FLOOD] }, /unknown in the attack "a1", and counts as 64 bytes/],
  [{ filters: COUNTING, threats: [{ id: "m", attacks: [FLOOD] }] }, /unknown in the threat "m"/],
  [{ filters: COUNTING, ...open({ packets: 15 }) }, /over 9,216 bytes each in the threat "t"/],
  [{ filters: [{ ...STAR.filters[0], stops: ["SYN", "dns"] }], ...open({ vector: "syn" }) }, /stops "SYN", .* "syn"/],
  [{ filters: [{ ...STAR.filters[0], stops: "syn ack" }], ...open({ vector: "syn" }) }, /stops "syn ack", .* "syn"/],
  [{ network: oneWay, ...open({ sources: ["x", "in1"], targets: ["x", "y"] }) }, /"t" cannot reach y from any/],
  [
    { network: oneWay, threats: [{ id: "m", attacks: [{ ...FLOOD, source: "hub" }, FLOOD] }] },
    /"m" cannot reach x from New/,
  ],
])("doubt %# gets one warning", async (keys, message) => {
  expect((await starWith(keys)).warnings).toEqual([expect.stringMatching(message)]);
});

const resolved = await parseScenario({ ...STAR, filters: COUNTING });
test.each([
  [open({ sources: ["border"] }), /threats\[0\].sources\[0\]: no node has the id "border"/],
  [open({ targets: [] }), /targets: an empty list is not/],
  [open({ rate: "8G" }), /rate: "8G" is not a number/],
  [open({ attacks: [{ id: "a", ...FLOOD }] }), /has both attacks and sources/],
  [open({ packets: 1e6, packetSize: 100 }), /beside packets/],
  [{ attacks: [{ id: "a", ...FLOOD, packets: 1e8 }] }, /attacks\[0\].packets: .* 10 bytes/],
  [{ threats: [{ id: "m", attacks: [{ id: "a", ...FLOOD, packetSize: 19 }] }] }, /attacks\[0\].packetSize: 19/],
  [{ threats: [{ id: "m", attacks: [] }] }, /attacks: an empty list is not/],
  [{ threats: [OPEN, OPEN] }, /"t" is listed twice/],
  [{ threats: [null] }, /threats\[0\]: nothing is not a map/],
  [{ threats: Array(1001).fill(OPEN) }, /more than 1,000 threats/],
  [{ filters: [{ ...resolved.filters[0], packets: 0 }] }, /packets: .* stops nothing/],
  [{ survive: 2 }, /survive: 2 is not 0 or 1/],
])("the library refuses fault %#", (keys, message) => expect(plan({ ...resolved, ...keys })).rejects.toThrow(message));

test("a scenario that a program built gets the warnings too, and one from a file gets them once", async () => {
  const attacks = [{ id: "a", ...FLOOD }];
  for (const scenario of [{ ...resolved, attacks }, await starWith({ filters: COUNTING, attacks })])
    expect((await plan(scenario)).warnings).toEqual([expect.stringContaining("64 bytes")]);
});

const WHOLE = {
  ...grouped("west", "west"),
  filters: [{ ...COUNTING[0], stops: ["syn"] }],
  attacks: [FOUND[0]],
  threats: [
    { ...OPEN, packetSize: 468, vector: "syn" },
    { id: "march", attacks: [{ ...FOUND[0], id: "other" }] },
  ],
  survive: 1,
};

test.each([
  [{}, ["cases", "bottlenecks"]],
  [{ model: "pooled", gap: 0.5 }, ["cases", "bottlenecks"]],
  [{ threats: false, survive: 0 }, ["threats", "survive"]],
])("a plan made with %j is read back whole", async (options, keys) => {
  const scenario = await starWith(WHOLE);
  const saved = JSON.parse(JSON.stringify(await plan(scenario, options)));
  expect(Object.keys(saved)).toEqual(expect.arrayContaining(keys));
  expect(parseResult(saved, scenario)).toEqual(saved);
});

test("inspect shows threats, losses and packets", async () => {
  const text = scenarioSummary(await starWith(WHOLE)).replace(/ +/g, " ");
  for (const part of [
    "must stop 2 threats, one at a time. A plan must survive",
    "cpu 64 west",
    "10 Gbps 5 Mpps syn",
    "t open in1 x 8 Gbps 468 B syn",
    "march other New York (in1) x 8 Gbps 15 Mpps 66.7 B syn",
  ])
    expect(text).toContain(part);
});

test("the schema knows both kinds of threat", () => {
  const valid = new Ajv({ strictTypes: false }).compile(scenarioSchema());
  const good = [WHOLE, { threats: "t.csv" }, open({ sources: "border" }), { threats: [{ id: "m", attacks: "m.csv" }] }];
  const bad = [{ survive: 2 }, open({ attacks: "m.csv" }), open({ sources: [] }), open({ packets: 1, packetSize: 64 })];
  const passes = (keys) => valid(JSON.parse(JSON.stringify({ ...STAR, ...keys })));
  expect([good.filter(passes), bad.filter(passes)]).toEqual([good, []]);
});

test("the threat that init writes plans once it is uncommented", async () => {
  const out = join(folderWith(), "new.yaml");
  await init(fileWith(NETWORKS.gml), { out });
  writeFileSync(out, readFileSync(out, "utf8").replace(/^# (threats:| {2}- \{|survive:)/gm, "$1"));
  const scenario = await readScenario(out);
  expect(scenario).toMatchObject({ threats: [{ id: "any-ingress" }], survive: 1 });
  expect(await plan(scenario)).toMatchObject({ status: "optimal" });
});
