import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { plan } from "../api/plan.js";
import { verify } from "../api/verify.js";
import { COMMAND, folderWith, ROOT, scrubplan } from "../testing/command.js";
import { ringScenario } from "../testing/ring-scenarios.js";

const example = (name) => join(ROOT, "examples", name);
const asFile = ({ nodes, links, filters, attacks }) => ({ network: { nodes, links }, filters, attacks });
const tooLargeToProve = ringScenario({ seed: 4, size: 600, attacks: 120 });

function line({ rate = 40, id = "t" } = {}) {
  return asFile({
    nodes: [{ id: "s" }, { id, resources: { cpu: 40 } }],
    links: [{ from: "s", to: id }],
    filters: [{ id: "f", capacity: 16, cost: 130, uses: { cpu: 4 } }],
    attacks: [{ source: "s", target: id, rate }],
  });
}

test("prints the sites, the cost and the proof, and saves a plan that verify accepts", () => {
  const cwd = folderWith({ "s.json": line() });
  const { status, stdout } = scrubplan(["plan", "s.json", "--out", "p.json", "--report", "p.html"], { cwd });
  expect(status).toBe(0);
  expect(stdout).toMatch(/^t +3 × f +48 Mbps +40 Mbps +83% +390$/m);
  expect(stdout).toContain("Proved optimal: no plan costs less than 390");
  expect(readFileSync(join(cwd, "p.html"), "utf8")).toContain("390");
  expect(scrubplan(["verify", "s.json", "p.json"], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("s → t"),
  });
});

test("with no plan, exits 1 with the route, the shortfall and the next command", () => {
  const { status, stdout, stderr } = scrubplan(["plan", "my net.json"], {
    cwd: folderWith({ "my net.json": line({ rate: 200 }) }),
  });
  expect(status).toBe(1);
  expect(stdout).toMatch(/s → t.*only 160 Mbps.*40 Mbps more/);
  expect(stderr).toContain("scrubplan plan 'my net.json' --model pooled --least-leak");
});

test.each([
  [["--gap", "1"], "1%"],
  [["--time-limit", "soon"], "soon"],
  [["--threads", "0"], "whole number"],
  [["--penalty", "3"], "--model"],
  [["--model", "pooled", "--budget", "-1"], "-1"],
  [["--model", "pooled", "--budget", "1", "--least-leak"], "cannot be used with"],
  [["--model", "pooled", "--method", "lazy"], "full model only"],
  [["--window", "60"], "--flows"],
  [["--report", "nowhere/r.html"], "does not exist"],
  [["--report", "s.json"], "overwritten"],
  [["--existing", "crowded.json"], "44 cpu"],
])("%j exits 2 and leaves the output as it was", (flags, words) => {
  const crowded = { placements: [{ node: "t", filter: "f", count: 11 }] };
  const cwd = folderWith({ "s.json": line(), "p.json": "precious", "crowded.json": crowded });
  expect(scrubplan(["plan", "s.json", "--out", "p.json", ...flags], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(words),
  });
  expect(readFileSync(join(cwd, "p.json"), "utf8")).toBe("precious");
});

test.each(["full", "pooled", "node-arc", "arc-path"])("--existing shows what to add and what is idle (%s)", (model) => {
  const running = (count) => [{ node: "t", filter: "f", count }];
  const cwd = folderWith({
    "s.json": line(),
    "few.json": { placements: running(1) },
    "many.json": { placements: running(5) },
  });
  const replan = (file) =>
    JSON.parse(scrubplan(["plan", "s.json", "--model", model, "--existing", file, "--json"], { cwd }).stdout);
  expect(replan("few.json")).toMatchObject({ cost: 260, leak: 0, placements: running(3), added: running(2), idle: [] });
  expect(replan("many.json")).toMatchObject({ cost: 0, leak: 0, placements: running(5), added: [], idle: running(2) });
});

test("--flows plans for the attacks of an export", () => {
  const [flows, scenario] = [example("flows.jsonl"), example("backbone.yaml")];
  const { attacks } = JSON.parse(scrubplan(["attacks", flows, "--scenario", scenario, "--json"]).stdout);
  const { quotas } = JSON.parse(scrubplan(["plan", scenario, "--flows", flows, "--gap", "10%", "--json"]).stdout);
  expect(new Set(quotas.map(({ attack }) => attack))).toEqual(new Set(attacks.map(({ id }) => id)));
});

test("an escape code in an id is shown, not obeyed", () => {
  const cwd = folderWith({ "s.json": line({ id: "\x1b[2J\u009bt" }) });
  for (const flags of [[], ["--json"]]) {
    const { stdout } = scrubplan(["plan", "s.json", ...flags], { cwd });
    expect(stdout).toContain("\\u001b[2J\\u009bt");
  }
});

test("with no time for any answer, exits 3 and writes nothing", () => {
  const cwd = folderWith({ "s.json": line() });
  const { status, stdout } = scrubplan(["plan", "s.json", "--time-limit", "0.001", "--out", "p.json", "--json"], {
    cwd,
  });
  expect([status, JSON.parse(stdout).status, existsSync(join(cwd, "p.json"))]).toEqual([3, "unknown", false]);
});

test("an abort ends with the best plan so far", async () => {
  const controller = new AbortController();
  const onProgress = ({ cost, bound }) => cost && bound && controller.abort();
  const result = await plan(tooLargeToProve, { signal: controller.signal, onProgress, timeLimit: 1000 });
  expect(result.status).toBe("feasible");
  expect(result.bound).toBeGreaterThan(0);
  expect((await verify(tooLargeToProve, result)).valid).toBe(true);
});

test("a terminal shows live progress, and Ctrl-C saves the plan", async () => {
  const cwd = folderWith({ "s.json": asFile(tooLargeToProve) });
  const asTerminal = "data:text/javascript,process.stderr.isTTY=true";
  const child = spawn(
    process.execPath,
    ["--import", asTerminal, COMMAND, "plan", "s.json", "--time-limit", "1000", "--out", "p.json"],
    { cwd },
  );
  child.stdout.resume();
  child.stderr.on(
    "data",
    (text) => /cost [\d,]+, bound [\d,]+, gap/.test(text) && !child.killed && child.kill("SIGINT"),
  );
  expect((await once(child, "close"))[0]).toBe(0);
  expect((await verify(tooLargeToProve, JSON.parse(readFileSync(join(cwd, "p.json"), "utf8")))).valid).toBe(true);
});
