import { appendFileSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { InputError } from "../domain/errors.js";
import { parseScenario } from "../read/scenario.js";
import { chain, endless, resultIn, summaryIn } from "../testing/batch-scenarios.js";
import { folderWith, scrubplan } from "../testing/command.js";
import { batch } from "./batch.js";
import { Names, nameKey } from "./names.js";

const CRASHING_RATE = 13;
vi.mock("../api/plan.js", async (original) => {
  const { plan } = await original();
  const crash = () => Promise.reject(new Error("The solver crashed."));
  return {
    plan: (scenario, options) => (scenario.attacks[0]?.rate === CRASHING_RATE ? crash() : plan(scenario, options)),
  };
});

function batchOf(files) {
  const folder = folderWith(files);
  const out = join(folder, "out");
  const run = (options = {}, inputs = ["."]) =>
    batch(
      inputs.map((input) => join(folder, input)),
      { out, ...options },
    );
  return { folder, out, run };
}
const by = (field, { rows }) => Object.fromEntries(rows.map((row) => [row.name, row[field]]));
const solved = ({ rows }) => rows.filter((row) => !row.reused).map((row) => row.name);

describe("a batch", () => {
  test("answers every scenario of a folder, and an infeasible one is an answer", async () => {
    const files = { "s10.json": chain(151), "s2.yaml": chain(150), "s1.yml": chain(31) };
    const { out, run } = batchOf({ ...files, "old.plan.json": {}, ".hidden.json": {}, "notes.txt": "" });
    const progress = [];
    const result = await run({ onProgress: ({ done, total }) => progress.push([done, total]) });
    expect(result.exitCode).toBe(0);
    expect(summaryIn(out).map(({ name, status, cost, plan }) => [name, status, cost, plan])).toEqual([
      ["s1", "optimal", "400", "s1.plan.json"],
      ["s2", "optimal", "1500", "s2.plan.json"],
      ["s10", "infeasible", "", "s10.plan.json"],
    ]);
    expect(resultIn(out, "s2").cost).toBe(1500);
    expect(resultIn(out, "s10").reason.attacks).toEqual(["flood"]);
    expect(progress).toEqual([1, 2, 3].map((done) => [done, 3]));
    expect(result.sites.map(({ node, mostFilters }) => [node, mostFilters]).sort()).toEqual(
      ["a", "b", "c"].map((node) => [node, 5]),
    );
  });

  test("goes on past bad, missing, crashing and unwritable scenarios, and exits with the highest code", async () => {
    const files = {
      "bad.yaml": "network: [",
      "crash.json": chain(CRASHING_RATE),
      "good.json": chain(),
      "stuck.json": chain(),
    };
    const { out, run } = batchOf(files);
    mkdirSync(join(out, "stuck.plan.json"), { recursive: true });
    const result = await run({}, [".", "missing.yaml"]);
    expect(by("exitCode", result)).toEqual({ bad: 2, crash: 70, good: 0, stuck: 2, missing: 2 });
    expect(by("message", result).bad).toContain("bad.yaml:1");
    expect(by("status", result).crash).toBe("crashed");
    expect(result.exitCode).toBe(70);
  });

  test("gives each scenario the whole time limit, and tries again those that it left without an answer", async () => {
    const { run } = batchOf({ "slow.json": endless() });
    for (const _ of [1, 2]) {
      const result = await run({ method: "compact", timeLimit: 0.001 });
      expect([result.exitCode, by("status", result), solved(result)]).toEqual([3, { slow: "unknown" }, ["slow"]]);
    }
  });

  test("aims at every node at every scale", async () => {
    const result = await batchOf({ "s.json": chain(30) }).run({ eachTarget: true, scale: [0.5, 4] });
    expect(by("cost", result)).toEqual({
      "s.to-a.x0.5": 200,
      "s.to-a.x4": undefined,
      "s.to-b.x0.5": 200,
      "s.to-b.x4": undefined,
      "s.to-c.x0.5": 200,
      "s.to-c.x4": 1200,
      "s.to-d.x0.5": 200,
      "s.to-d.x4": 1200,
    });
  });

  test("finds listed targets by id or label, and an unknown one is a row", async () => {
    const result = await batchOf({ "s.json": chain(120) }).run({ eachTarget: ["town b", "d", "z"] });
    expect(by("status", result)).toEqual({ "s.to-b": "infeasible", "s.to-d": "optimal", "s.to-z": "bad-input" });
  });

  test("warns of a target that an attack cannot reach, whose plan would look cheap", async () => {
    const island = chain();
    island.network.links.pop();
    const warnings = by("warnings", await batchOf({ "s.json": island }).run({ eachTarget: ["b", "d"] }));
    expect(warnings["s.to-b"]).toBeUndefined();
    expect(warnings["s.to-d"].join()).toMatch(/flood.*reach/);
  });

  test("pays only for filters beyond the existing ones", async () => {
    const existing = { placements: [{ node: "b", filter: "box", count: 2 }] };
    const { folder, run } = batchOf({ "s.json": chain(50), "now.plan.json": existing });
    expect(by("cost", await run({ existing: join(folder, "now.plan.json") }))).toEqual({ s: 300 });
    expect(solved(await run({ existing }))).toEqual([]);
    expect(by("cost", await run())).toEqual({ s: 500 });
  });

  test.each([
    [{ scale: [0] }, /scale/],
    [{ eachTarget: [] }, /eachTarget/],
    [{ threads: 0 }, /threads/],
    [{ timeLimit: -1 }, /time limit/],
    [{ existing: "nowhere.json" }, /nowhere.json/],
    [{ goal: { kind: "budget", value: 5 } }, /`budget`/],
    [{ budget: 5 }, /`budget`/],
    [{ model: "pooled", maxLeak: "5 Gbps" }, /maxLeak is "5 Gbps"/],
    [{ model: "pooled", budget: 5, leastLeak: true }, /only one/],
    [{ existing: { placements: [{ node: "a", filter: "box", count: "2" }] } }, /existing.placements\[0\].count/],
    [{ onProgress: true }, /onProgress/],
    [{ signal: {} }, /signal/],
    [{ queue: 6379 }, /queue/],
    [{ out: undefined }, /out/],
  ])("refuses %j before it writes anything", async (options, message) => {
    const { out, run } = batchOf({ "s.json": chain() });
    await expect(run(options)).rejects.toThrow(message);
    expect(existsSync(out)).toBe(false);
  });

  test("refuses a scenario that was spoiled in code, and passes over a caller's own fields", async () => {
    const [out, scenario] = [folderWith(), await parseScenario(chain())];
    const run = (change) => batch([{ name: "s", scenario: { ...scenario, ...change } }], { out, mine: () => {} });
    const refused = run({ attacks: [{ ...scenario.attacks[0], rate: "35 Gbps" }] });
    await expect(refused).rejects.toBeInstanceOf(InputError);
    await expect(refused).rejects.toThrow("inputs[0].scenario.attacks[0].rate");
    expect(by("cost", await run({ attacks: [{ ...scenario.attacks[0], seen: 1n }] }))).toEqual({ s: 300 });
  });

  test.each([
    [{ budget: 200 }, 200],
    [{ maxLeak: 20.5 }, 100],
    [{ penalty: 1 }, 0],
    [{ leastLeak: true }, 300],
  ])("honours the goal %j", async (goal, cost) => {
    const { run } = batchOf({ "s.json": { ...chain(30), penalty: goal.leastLeak ? 1 : 1000 } });
    expect(by("cost", await run({ model: "pooled", ...goal }))).toEqual({ s: cost });
  });

  test.each([
    [{ eachTarget: ["b"] }, "s.to-b", { target: "b", rate: 30 }],
    [{ scale: [0.5] }, "s.x0.5", { target: "c", rate: 15 }],
  ])("with %j gives a plan that can be verified, reported and exported", async (options, name, attack) => {
    const { folder, out, run } = batchOf({ "s.json": chain(30) });
    await run(options);
    expect(resultIn(out, name).attacks).toEqual([{ id: "flood", source: "a", ...attack }]);
    const command = (verb, ...flags) => scrubplan([verb, "s.json", `out/${name}.plan.json`, ...flags], { cwd: folder });
    expect([command("verify").status, command("report", "--out", "page.html").status]).toEqual([0, 0]);
    expect(command("export", "--format", "csv").stdout).toContain(`limit for ${attack.target} (Mbps)`);
  });

  test("refuses a folder without scenarios, and a file as the output folder", async () => {
    await expect(batchOf({ "notes.txt": "" }).run()).rejects.toThrow(/holds no/);
    await expect(batchOf({ "s.json": chain(), out: "" }).run()).rejects.toBeInstanceOf(InputError);
  });
});

describe("names", () => {
  test("inputs with one name get their own plans, whatever their order", async () => {
    const files = { "east/s.json": chain(10), "west/s.json": chain(20), "t.json": chain(30), "t.yaml": chain(40) };
    const { out, run } = batchOf(files);
    const costs = { "east-s": 100, "west-s": 200, "t.json": 300, "t.yaml": 400 };
    expect(by("cost", await run({}, ["east", "west", ".", "t.json"]))).toEqual(costs);
    expect(solved(await run({}, [".", "west", "east"]))).toEqual([]);
    for (const [name, cost] of Object.entries(costs)) expect(resultIn(out, name).cost).toBe(cost);
  });

  test("an id cannot lead a plan out of the folder, nor a formula into the summary", async () => {
    const ids = ["../../up", "=1+1", "A", "a", "__proto__", "é".repeat(300)];
    const document = { ...chain(), attacks: [{ source: "a", target: "a", rate: 10 }] };
    document.network = { nodes: ids.map((id) => ({ id, resources: { cpu: 1 } })), links: [] };
    const out = folderWith();
    const result = await batch([{ name: "s", scenario: await parseScenario(document, {}) }], { out, eachTarget: true });
    expect(result.exitCode).toBe(0);
    expect(readdirSync(out).filter((name) => name.endsWith(".plan.json"))).toHaveLength(ids.length);
    expect(summaryIn(out)[1].target).toBe("'=1+1");
  });

  test("no two claims share a file on any system", () => {
    const name = fc.string({ unit: fc.constantFrom("a", "A", "/", "_", "-2", ".", "é", "e\u0301"), maxLength: 3 });
    const distinct = (wanted) => {
      const names = new Names();
      return new Set(wanted.map((each) => nameKey(names.claim(each)))).size === wanted.length;
    };
    fc.assert(fc.property(fc.array(name, { maxLength: 40, size: "max" }), distinct), { seed: 1 });
  });
});

describe("a second run", () => {
  test("solves only what is missing, damaged or changed", async () => {
    const { attacks, ...rest } = chain();
    const names = ["changed", "edited", "kept", "missing", "moved-on-map"];
    const files = Object.fromEntries(names.map((name) => [`${name}.json`, chain()]));
    const table = (rate) => `source,target,rate\na,c,${rate}\n`;
    const { folder, out, run } = batchOf({ ...files, "table.json": { ...rest, attacks: "a.csv" }, "a.csv": table(10) });
    await run();
    const moved = chain();
    Object.assign(moved.network.nodes[0], { lat: 1, lon: 2 });
    writeFileSync(join(folder, "moved-on-map.json"), JSON.stringify(moved, null, 2));
    writeFileSync(join(folder, "changed.json"), JSON.stringify(chain(70)));
    writeFileSync(join(folder, "a.csv"), table(20));
    writeFileSync(join(out, "edited.plan.json"), JSON.stringify({ ...resultIn(out, "edited"), cost: 1 }));
    rmSync(join(out, "missing.plan.json"));
    writeFileSync(join(out, ".missing.plan.json.tmp"), "{");
    appendFileSync(join(out, ".scrubplan-batch"), "\n12ab");
    const second = await run();
    expect(solved(second)).toEqual(["changed", "edited", "missing", "table"]);
    expect(second.rows.map(({ cost }) => cost)).toEqual([700, 300, 300, 300, 300, 200]);
    expect(readdirSync(out).filter((name) => name.endsWith(".tmp"))).toEqual([]);
    const third = await run();
    expect(solved(third)).toEqual([]);
    expect(third.sites).toEqual(second.sites);
  });

  test("brings a kept plan's warnings up to date without solving again", async () => {
    const [out, scenario] = [folderWith(), await parseScenario(chain())];
    const run = (warnings) => batch([{ name: "s", scenario: { ...scenario, warnings } }], { out });
    await run(["A doubt."]);
    expect(resultIn(out, "s").warnings).toEqual(["A doubt."]);
    for (const warnings of [["Another."], undefined, undefined]) {
      expect(solved(await run(warnings))).toEqual([]);
      expect(resultIn(out, "s").warnings).toEqual(warnings);
    }
    expect(resultIn(out, "s")).not.toHaveProperty("attacks");
  });

  test("solves again for other options, but keeps a proved answer when only time or cores change", async () => {
    const { run } = batchOf({ "s.json": chain(), "none.json": chain(999) });
    await run();
    expect(solved(await run({ timeLimit: 99, threads: 1 }))).toEqual([]);
    expect(solved(await run({ method: "lazy" }))).toEqual(["none", "s"]);
  });

  test("finishes a batch that was stopped", async () => {
    const { out, run } = batchOf({ "s.json": chain(10), "t.json": chain(10) });
    const stop = new AbortController();
    const options = { scale: Array.from({ length: 20 }, (_, at) => (at + 1) / 2), threads: 1 };
    const first = await run({ ...options, signal: stop.signal, onProgress: () => stop.abort() });
    expect(first.exitCode).toBe(3);
    const statuses = summaryIn(out).map(({ status }) => status);
    expect(new Set(statuses)).toEqual(new Set(["optimal", "not-run"]));
    expect(solved(await run(options))).toHaveLength(40 - statuses.filter((status) => status === "optimal").length);
  });
});
