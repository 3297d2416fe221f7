import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, ROOT, scrubplan } from "../testing/command.js";
import { holdsPlan } from "./plan-guard.js";

const PLAN = '{ "placements": [{ "node": "t", "filter": "f", "count": 1 }] }';
const scenarioWith = (rate) => ({
  network: { nodes: [{ id: "t", resources: { cpu: 2 } }] },
  filters: [{ id: "f", capacity: 10, cost: 1, uses: { cpu: 1 } }],
  attacks: [{ source: "t", target: "t", rate }],
});

test("a plan is known however it was saved", () => {
  const plans = {
    json: PLAN,
    wide: Buffer.from(`\ufeff${PLAN}`, "utf16le"),
    yaml: "# ours\nplacements: []",
    cut: PLAN.slice(0, 30),
  };
  const folder = folderWith({ ...plans, none: '{ "status": "infeasible" }', page: `<!doctype html>${PLAN}` });
  const names = [...Object.keys(plans), "none", "page", "absent"];
  expect(names.filter((name) => holdsPlan(join(folder, name)))).toEqual(Object.keys(plans));
});

test.each([
  ["plan large.json --existing running.json", 1, /running.json holds an earlier plan, and was kept/],
  ["plan small.json --time-limit 0.001", 3, /^$/],
  ["report small.json running.json", 2, /running.json/],
  [`generate ${join(ROOT, "examples/topology.graphml")} --any-draw`, 2, /holds a plan/],
])("%s keeps the plan that --out names", (command, status, stderr) => {
  const cwd = folderWith({ "large.json": scenarioWith(99), "small.json": scenarioWith(5), "running.json": PLAN });
  expect(scrubplan([...command.split(" "), "--out", "running.json"], { cwd })).toMatchObject({
    status,
    stderr: expect.stringMatching(stderr),
  });
  expect(readFileSync(join(cwd, "running.json"), "utf8")).toBe(PLAN);
});

test("a batch that now finds no plan keeps the earlier one, and resumes from its own answer", () => {
  const cwd = folderWith({ "a.json": scenarioWith(5) });
  const row = () => JSON.parse(scrubplan(["batch", "a.json", "--out", "out", "--json"], { cwd }).stdout).rows[0];
  const saved = (name) => JSON.parse(readFileSync(join(cwd, "out", name), "utf8")).status;
  expect(row()).toMatchObject({ status: "optimal", plan: "a.plan.json" });
  writeFileSync(join(cwd, "a.json"), JSON.stringify(scenarioWith(99)));
  const none = { status: "infeasible", plan: "a.none.plan.json", warnings: [expect.stringContaining("was kept")] };
  expect([row(), row()]).toMatchObject([none, { ...none, reused: true }]);
  expect([saved("a.plan.json"), saved("a.none.plan.json")]).toEqual(["optimal", "infeasible"]);
});
