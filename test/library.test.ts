// What a long-running program needs of the library.
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { parseScenario, plan, readAttacks, threadPool, verify } from "../src/index.js";
import { ringScenario } from "../src/testing/ring-scenarios.js";
import { fileWith } from "../src/testing/samples/reader-samples.js";

const FILE = {
  network: {
    nodes: [
      { id: "edge", exporters: "192.0.2.1" },
      { id: "victim", resources: { cpu: 4 }, prefixes: "203.0.113.0/24" },
    ],
    links: [{ from: "edge", to: "victim" }],
  },
  filters: [{ id: "f", capacity: "10 Gbps", cost: 300, uses: { cpu: 1 } }],
  attacks: [{ source: "edge", target: "victim", rate: "25 Gbps" }],
};
const scenario = await parseScenario(FILE);
const withAttack = (fields) => parseScenario({ ...FILE, attacks: [{ ...FILE.attacks[0], ...fields }] });

test.each([
  [() => withAttack({ target: "victin" }), "unknown-node", ["attacks", 0, "target"]],
  [() => withAttack({ rate: undefined }), "missing-key", ["attacks", 0, "rate"]],
  [() => withAttack({ rat: 1 }), "unknown-key", ["attacks", 0, "rat"]],
  [() => withAttack({ rate: "fast" }), "invalid-input", ["attacks", 0, "rate"]],
  [() => plan({ ...scenario, survive: 2 }), "invalid-input", ["scenario", "survive"]],
  [() => plan(scenario, { timeLimit: -1 }), "invalid-option", ["timeLimit"]],
  [() => plan(scenario, { maxLeak: 5 }), "invalid-option", ["maxLeak"]],
  [() => plan(scenario, { routing: "igp" }), "invalid-input", ["routing"]],
  [() => plan(scenario, { survive: 1, method: "lazy" }), "unsupported", ["method"]],
])("error %# has a code and a path, and names no flag", async (call, code, path) => {
  const error = await call().catch((thrown) => thrown);
  expect(error).toMatchObject({ name: "InputError", code, path, faults: [{ code, path }] });
  expect(error.message).not.toMatch(/--[a-z]/);
});

test("a scenario's text reads like its data, and its faults have lines", async () => {
  const text = JSON.stringify(FILE, null, 1);
  expect(await parseScenario(text, { files: false })).toEqual(scenario);
  await expect(parseScenario("filters: []\nnetwork: {}")).rejects.toMatchObject({ faults: [{ line: 1 }, { line: 2 }] });
});

test("with files forbidden, no key opens one or tells whether it exists", async () => {
  const naming = (path) => ({
    network: { file: path, nodes: path, links: path, kubernetes: path },
    filters: path,
    attacks: path,
    threats: [{ id: "t", attacks: path }],
  });
  for (const path of [fileWith("id\nprivate", "nodes.csv"), "absent.csv"]) {
    const { faults } = await parseScenario(naming(path), { files: false }).catch((error) => error);
    expect(faults.map(({ code }) => code)).toEqual(Array(7).fill("file-forbidden"));
  }
});

test("progress holds the best plan so far, which passes its check", async () => {
  const seen = [];
  const result = await plan(scenario, { carryAttacks: true, onProgress: (progress) => seen.push(progress.plan) });
  const last = seen.at(-1);
  expect(last).toMatchObject({ cost: 900, placements: result.placements, attacks: scenario.attacks });
  expect(await verify(scenario, last)).toMatchObject({ valid: true });
});

test("a start that no longer fits binds nothing", async () => {
  const placements = ["gone", "edge", "victim"].map((node) => ({ node, filter: "f", count: 50 }));
  const quotas = [{ node: "victim", attack: "over", rate: 1 }, null];
  expect(await plan(scenario, { start: { placements, quotas }, seed: 7 })).toMatchObject({
    status: "optimal",
    cost: 900,
  });
});

function poolOf(size) {
  const pool = threadPool({ size });
  onTestFinished(() => pool.close());
  return pool;
}

test("calls share a pool's one warm thread, until it is closed", async () => {
  let started = 0;
  const count = () => started++;
  process.on("worker", count);
  onTestFinished(() => void process.off("worker", count));
  const pool = poolOf(1);
  const results = await Promise.all([1, 2, 3].map(() => plan(scenario, { pool })));
  expect(results.map(({ cost }) => cost)).toEqual([900, 900, 900]);
  expect(started).toBe(1);
  pool.close();
  await expect(plan(scenario, { pool })).rejects.toMatchObject({ code: "invalid-option", path: ["pool"] });
});

test("a call that waits for a thread can be stopped, and a thread that is killed is replaced", async () => {
  const pool = poolOf(1);
  const [running, waiting] = [new AbortController(), new AbortController()];
  const large = ringScenario({ seed: 1, size: 200, attacks: 40 });
  const results = [running, waiting].map(({ signal }) => plan(large, { pool, signal }));
  waiting.abort();
  expect(await results[1]).toMatchObject({ status: "unknown" });
  const replaced = once(process, "worker");
  running.abort();
  await Promise.all([results[0], replaced]);
  expect(await plan(scenario, { pool })).toMatchObject({ cost: 900 });
});

test("plan refuses the flows that the command refuses", async () => {
  const record = (sampler_address, bytes) =>
    JSON.stringify({
      type: "NETFLOW_V9",
      sampler_address,
      dst_addr: "203.0.113.9",
      bytes,
      packets: 1,
      sampling_rate: 1,
    });
  const flowsOf = (...lines) => readAttacks(fileWith(`${lines.join("\n")}\n`), scenario, { window: 1 });
  const [known, unknown] = [record("192.0.2.1", 2e6), record("192.0.2.77", 8e6)];
  await expect(plan(scenario, { flows: await flowsOf(unknown) })).rejects.toThrow(/no record comes from.*192.0.2.77/);
  const flows = await flowsOf(known, unknown);
  expect(await plan(scenario, { flows })).toMatchObject({ cost: 300, leftOutShare: 0.8 });
  await expect(plan(scenario, { flows, strict: true })).rejects.toMatchObject({ code: "traffic-left-out" });
  expect(await plan(scenario, { flows: await flowsOf(known), strict: true })).toMatchObject({ cost: 300 });
});
