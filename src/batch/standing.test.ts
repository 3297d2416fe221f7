import { join } from "node:path";
import { expect, test } from "vitest";
import { parseScenario } from "../read/scenario.js";
import { chain, resultIn, summaryIn } from "../testing/batch-scenarios.js";
import { folderWith, scrubplan } from "../testing/command.js";
import { batch } from "./batch.js";
import { casesOf } from "./cases.js";
import { digest, solveJob } from "./job.js";
import { Names } from "./names.js";
import { checkJob } from "./queue/check-job.js";
import { checkReply } from "./queue/check-reply.js";

const STANDING = {
  ...chain(10),
  threats: [
    { id: "open", sources: ["a"], targets: ["c"], rate: 40 },
    { id: "march", attacks: [{ source: "a", target: "c", rate: 20 }] },
  ],
};
/** A filter stops 5 Mbps of these packets of 125 bytes, so 20 Mbps take four. */
const COUNTED = {
  ...chain(),
  filters: [{ ...chain().filters[0], packets: 5000 }],
  attacks: [{ source: "a", target: "c", rate: 20, packets: 20_000 }],
};

async function run(scenario, options) {
  const cwd = folderWith({ "s.json": scenario });
  const out = join(cwd, "out");
  const { rows } = await batch([join(cwd, "s.json")], { out, ...options });
  const check = (name) => scrubplan(["verify", "s.json", `out/${name}.plan.json`], { cwd });
  return { out, rows, check };
}

test("--scale scales threats, and the plan is judged by those", async () => {
  const { out, check } = await run(STANDING, { scale: [0.5, 2, 5] });
  expect(
    summaryIn(out).map(({ cost, threats, survive, failing_threat }) => [cost, threats, survive, failing_threat]),
  ).toEqual([
    ["200", "2", "0", ""],
    ["800", "2", "0", ""],
    ["", "2", "0", "open"],
  ]);
  expect(resultIn(out, "s.x0.5").threats).toMatchObject([{ rate: 20 }, { attacks: [{ rate: 10 }] }]);
  expect(check("s.x0.5")).toMatchObject({ status: 0, stderr: expect.stringContaining("Using the 2 threats") });
});

test("--scale keeps the size of packets", async () => {
  const { out, rows } = await run(COUNTED, { scale: [0.5, 2] });
  expect(rows.map(({ cost }) => cost)).toEqual([200, 800]);
  expect(Object.keys(summaryIn(out)[0]).at(-1)).toBe("warnings");
});

test("--each-target aims every threat, and says which cannot get there", async () => {
  const network = { ...STANDING.network, nodes: [...STANDING.network.nodes, { id: "island" }] };
  const { out, rows, check } = await run({ ...STANDING, network }, { eachTarget: ["b", "island"] });
  expect(resultIn(out, "s.to-b")).toMatchObject({
    cost: 400,
    threats: [{ targets: ["b"] }, { attacks: [{ target: "b" }] }],
  });
  expect(check("s.to-b").status).toBe(0);
  expect(rows[1].warnings.join()).toMatch(/"open" cannot reach island.*"march" cannot reach island/);
});

test("--no-threats and --survive are carried, and a change of either solves again", () => {
  const cwd = folderWith({ "s.json": STANDING });
  const rowWith = (...flags) =>
    JSON.parse(scrubplan(["batch", "s.json", "--out", "out", "--json", ...flags], { cwd }).stdout).rows[0];
  expect(rowWith()).toMatchObject({ cost: 400, threats: 2, survive: 0 });
  expect(rowWith("--no-threats")).toMatchObject({ cost: 100, threats: 0 });
  expect(rowWith("--no-threats", "--survive", "1")).toMatchObject({ cost: 200, survive: 1 });
  expect(resultIn(join(cwd, "out"), "s")).toMatchObject({ threats: false, survive: 1 });
});

async function taskOf(data, options = {}) {
  const [{ prepare }] = await casesOf({ name: "s", read: () => parseScenario(data) }, new Names(), options);
  return prepare().task;
}
const sent = (value) => JSON.parse(JSON.stringify(value));
const reply = (job, result) => checkReply(job, { returned: JSON.stringify({ result }), failedReason: null });

test("a scenario without threats or packets has the fingerprint that earlier batches left", async () => {
  const { network, filters, attacks } = chain();
  const scenario = { directed: false, ...network, filters, attacks };
  const earlier = digest(1, scenario, { model: "full", method: "auto", gap: 0 }, undefined);
  expect((await taskOf(chain(), { threats: true })).fingerprint).toBe(earlier);
});

test.each([
  [STANDING, { survive: 1 }],
  [STANDING, { threats: false }],
  [COUNTED, { model: "pooled" }],
])("job %# reaches a worker whole, and its plan is accepted", async (data, options) => {
  const { job } = await taskOf(data, options);
  expect(sent(checkJob(sent(job)))).toEqual(sent(job));
  const { result } = await solveJob(checkJob(sent(job)));
  expect(await reply(job, result)).toEqual({ result: sent(result) });
});

const PLAIN = { ...COUNTED, filters: chain().filters };
test.each([
  ["threats", STANDING, {}, chain(10), {}],
  ["threats, and says so", STANDING, {}, STANDING, { threats: false }],
  ["threats in a pooled plan", STANDING, { model: "pooled" }, chain(10), { model: "pooled" }],
  ["a loss", chain(), { survive: 1 }, chain(), { survive: 0 }],
  ["packets", COUNTED, {}, PLAIN, {}],
  ["packets in a pooled plan", COUNTED, { model: "pooled" }, PLAIN, { model: "pooled" }],
])("a worker that ignores %s is caught", async (_, asked, options, solved, itsOptions) => {
  const { result } = await solveJob((await taskOf(solved, itsOptions)).job);
  expect(await reply((await taskOf(asked, options)).job, result)).toMatchObject({ failure: { exitCode: 1 } });
});

test("a worker refuses a field of a threat that it does not know", async () => {
  const job = sent((await taskOf(STANDING)).job);
  job.scenario.threats[0].lasts = 60;
  expect(() => checkJob(job)).toThrow('unknown key "lasts"');
});

test("a batch protects links, in its summary and through a worker", async () => {
  // Of 80 Mbps, a can stop 50 and its link has room for 10.
  const { network, ...rest } = chain(80);
  const links = network.links.map((link, at) => ({ ...link, bandwidth: at === 0 ? 10 : 1000, metric: 1 }));
  const [narrow, options] = [
    { ...rest, network: { ...network, links } },
    { routing: "igp", protect: "links" },
  ];
  const [hard, priced] = [await run(narrow, options), await run(narrow, { ...options, linkPenalty: 1 })];
  expect(summaryIn(hard.out)).toMatchObject([{ status: "infeasible", failing_links: "a > b" }]);
  expect(summaryIn(priced.out)).toMatchObject([{ cost: "800", objective: "820", overload_mbps: "20" }]);

  const source = { name: "s", read: () => parseScenario(narrow) };
  const [{ prepare }] = await casesOf(source, new Names(), { ...options, linkPenalty: 1 });
  const job = checkJob(JSON.parse(JSON.stringify(prepare().task.job)));
  const { result } = await solveJob(job);
  const checked = (reply) => checkReply(job, { returned: JSON.stringify({ result: reply }), failedReason: null });
  expect(await checked(result)).toMatchObject({ result: { objective: 820, protect: "links" } });
  const unprotected = { ...result, protect: "targets", overloads: undefined, objective: 800, bound: 800, gap: 0 };
  expect(await checked(unprotected)).toMatchObject({ failure: { message: expect.stringContaining("may be offered") } });
});
