import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readScenario } from "../../read/scenario.js";
import { folderWith, ROOT, scrubplan } from "../../testing/command.js";
import { linesOf, RATES, ratesOf, record, SCENARIO, TRAFFIC, WRITERS } from "../../testing/samples/flow-exports.js";

const FLOWS = WRITERS["goflow2 v2"](TRAFFIC);
const scenarioWith = (attacks) => ({
  network: { nodes: SCENARIO.nodes },
  filters: [{ id: "f", capacity: 1, cost: 1 }],
  attacks,
});

test.each(["found.yaml", "found.json", "found.csv"])("--out %s makes the scenario's own attacks file", async (out) => {
  const cwd = folderWith({ "scenario.json": scenarioWith(out) });
  const run = scrubplan(["attacks", "-", "--scenario", "scenario.json", "--out", out], { cwd, input: gzipSync(FLOWS) });
  expect([run.status, run.stdout]).toEqual([0, ""]);
  expect(ratesOf(await readScenario(join(cwd, "scenario.json")))).toEqual(RATES);
});

const MIXED = linesOf(
  [
    { mbps: 4000, in_packets: 60e6 },
    { mbps: 320, in_packets: 60e6, proto: 6, tcp_flags: "......S." },
    { mbps: 0.00016, in_packets: 7, proto: undefined },
  ].map((flow) => record({ start: 0, end: 60, ...flow })),
);
const MIXED_ATTACKS = [
  { id: "east-farm-ntp", source: "east", target: "farm", rate: 4000, packets: 1e6, vector: "ntp" },
  { id: "east-farm-syn", source: "east", target: "farm", rate: 320, packets: 1e6, vector: "syn" },
  { id: "east-farm", source: "east", target: "farm", rate: 0.00016, packets: 0.1167 },
];

test.each(["found.yaml", "found.json", "found.csv"])("%s carries packets and vectors", async (out) => {
  const cwd = folderWith({ "scenario.json": scenarioWith(out) });
  scrubplan(["attacks", "-", "--scenario", "scenario.json", "--by-vector", "--out", out], { cwd, input: MIXED });
  expect((await readScenario(join(cwd, "scenario.json"))).attacks).toEqual(MIXED_ATTACKS);
});

test("the terminal shows packets and vectors, and a plan carries them", () => {
  const network = { nodes: SCENARIO.nodes, links: [{ from: "east", to: "farm" }] };
  const cwd = folderWith({ "scenario.json": { network, filters: [{ id: "f", capacity: 5000, cost: 1 }] } });
  const run = (...args) => scrubplan([...args, "--by-vector"], { cwd, input: MIXED });
  expect(run("attacks", "-", "--scenario", "scenario.json").stdout).toMatch(/syn } +# 320 Mbps, 1 Mpps of 40 bytes/);
  expect(JSON.parse(run("plan", "scenario.json", "--flows", "-", "--json").stdout).attacks).toEqual(MIXED_ATTACKS);
  expect(run("plan", "scenario.json")).toMatchObject({ status: 2, stderr: expect.stringContaining("--flows") });
});

test("a bad export leaves the attacks file as it was", () => {
  const cwd = folderWith({ "scenario.json": scenarioWith([]), "flows.jsonl": `${FLOWS}{"by`, "found.yaml": "kept" });
  const run = scrubplan(["attacks", "flows.jsonl", "--scenario", "scenario.json", "--out", "found.yaml"], { cwd });
  expect([run.status, readFileSync(join(cwd, "found.yaml"), "utf8")]).toEqual([2, "kept"]);
  expect(run.stderr).toContain("flows.jsonl:7:");
});

test("the example export holds the backbone's attacks", async () => {
  const args = ["attacks", "flows.jsonl", "--scenario", "backbone.yaml", "--min-rate", "1G", "--json"];
  const { attacks } = JSON.parse(scrubplan(args, { cwd: join(ROOT, "examples") }).stdout);
  const scenario = await readScenario(join(ROOT, "examples/backbone.yaml"));
  expect(ratesOf({ attacks })).toEqual(
    Object.fromEntries(scenario.attacks.map((a) => [`${a.source}-${a.target}`, a.rate])),
  );
});
