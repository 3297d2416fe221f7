import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, scrubplan } from "../testing/command.js";

const plain = {
  network: {
    defaults: { resources: { cpu: 4 }, bandwidth: 1000 },
    nodes: [{ id: "edge" }, { id: "core" }, { id: "home" }],
    links: [
      { from: "edge", to: "core" },
      { from: "core", to: "home" },
    ],
  },
  filters: [{ id: "xdp", capacity: 10, cost: 1, uses: { cpu: 1 } }],
  attacks: [{ id: "now", source: "edge", target: "home", rate: 15 }],
};
const flood = { id: "flood", sources: ["edge"], targets: ["home"], rate: 40 };
const standing = { ...plain, threats: [flood], survive: 1 };
const everywhere = (count) => ({
  placements: ["edge", "core", "home"].map((node) => ({ node, filter: "xdp", count })),
});

function runner(files) {
  const cwd = folderWith(files);
  const run = (line) => scrubplan(line.split(" "), { cwd, env: { ...process.env, COLUMNS: "300" } });
  return Object.assign(run, { saved: (name) => JSON.parse(readFileSync(join(cwd, name), "utf8")) });
}

test("a plan that leaves threats and losses aside is judged so, and says what it does not cover", () => {
  const run = runner({ "s.json": standing, "running.json": everywhere(2) });
  const planned = run("plan s.json --existing running.json --no-threats --survive 0 --out p.json");
  expect(run.saved("p.json")).toMatchObject({ threats: false, survive: 0, cost: 0, added: [] });
  expect(run.saved("p.json")).not.toHaveProperty("idle");
  const verified = run("verify s.json p.json");
  for (const { status, stdout } of [planned, verified]) {
    expect(status).toBe(0);
    expect(stdout).toMatch(/No threat is covered.*The loss of a site is not covered/s);
  }
  const assessed = run("assess s.json p.json --json");
  expect(JSON.parse(assessed.stdout).leak).toBe(0);
  expect(assessed.stderr).toMatch(/Leaving aside the scenario's 1 threat.*--survive 0/s);
});

test("so is a frontier", () => {
  const run = runner({ "s.json": standing });
  const listed = run("frontier s.json --no-threats --survive 0 --out f.json");
  expect(listed.stdout).toMatch(/No threat is covered.*The loss of a site is not covered/s);
  const { threats, survive, points } = run.saved("f.json");
  expect({ threats, survive }).toEqual({ threats: false, survive: 0 });
  expect(points.at(-1)).toMatchObject({ threats, survive, cost: 2, leak: 0 });
  expect(run("report s.json f.json --out f.html").status).toBe(0);
});

test("a flow export replaces the attacks and keeps the threats, unless they are left aside", () => {
  const nodes = [
    { id: "edge", exporters: ["192.0.2.1"] },
    { id: "core" },
    { id: "home", prefixes: ["203.0.113.0/24"] },
  ];
  const record = { sampler_address: "192.0.2.1", dst_addr: "203.0.113.7", bytes: 1_000_000, sampling_rate: 1 };
  const run = runner({
    "s.json": { ...plain, network: { ...plain.network, nodes }, threats: [flood] },
    "f.jsonl": record,
  });
  const costOf = (flags) => JSON.parse(run(`plan s.json --flows f.jsonl --window 1 ${flags}--json`).stdout).cost;
  expect([costOf(""), costOf("--no-threats ")]).toEqual([4, 1]);
});

test("a plan from before the threats is judged against them", () => {
  const run = runner({
    "before.json": plain,
    "s.json": { ...plain, threats: [flood, { id: "past", attacks: plain.attacks }] },
  });
  run("plan before.json --out p.json");
  const { status, stdout } = run("verify s.json p.json");
  expect(status).toBe(1);
  expect(stdout).toContain("Threat flood: it meets only 20 Mbps of filtering for its 40 Mbps on edge → core → home.");
  expect(stdout).toMatch(/past: now +15 Mbps +20 Mbps/);
  expect(stdout).toContain("not made for the scenario's threats");
});

test("placements alone are a whole plan for threats with sources", () => {
  const run = runner({ "s.json": { ...standing, attacks: [] }, "two.json": everywhere(2), "one.json": everywhere(1) });
  expect(run("verify s.json two.json")).toMatchObject({ status: 0, stdout: expect.stringContaining("after the loss") });
  expect(run("verify s.json one.json")).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/Threat flood, without \w+: it meets only 20 Mbps/),
  });
  expect(run("assess s.json one.json").stdout).toContain("At most 20 Mbps leaks in the worst of 4 cases");
});

test.each([
  ["--method lazy", standing, "--method lazy cannot plan for threats and the loss of a site. Use --method auto"],
  ["--model node-arc --survive 1", plain, "cannot plan for the loss of a site. Use --model pooled"],
  ["--method explicit", { ...plain, filters: [{ ...plain.filters[0], packets: 1e6 }] }, "filters with `packets`"],
  ["--no-threats", { ...standing, attacks: [] }, "nothing to plan for"],
  ["--survive 2", plain, "Give 0 or 1"],
])("plan %s is refused", (flags, scenario, message) => {
  const run = runner({ "s.json": scenario });
  expect(run(`plan s.json ${flags}`)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
