import { describe, expect, test } from "vitest";
import { solvedPart } from "../../domain/scenario-fields.js";
import { parseScenario } from "../../read/scenario.js";
import { chain } from "../../testing/batch-scenarios.js";
import { solveJob } from "../job.js";
import { checkJob } from "./check-job.js";
import { checkReply } from "./check-reply.js";
import { parseQueueUrl } from "./connection.js";

const sent = (value) => JSON.parse(JSON.stringify(value));
const scenario = solvedPart(await parseScenario(chain(), {}));
const job = sent({ version: 1, scenario, settings: { model: "full", method: "auto", gap: 0 }, timeLimit: 60 });
const { result: plan } = await solveJob(job);

describe("a worker", () => {
  test("accepts a submitter's job, whatever its resources are called", () => {
    const odd = JSON.parse(JSON.stringify(job).replaceAll("cpu", "__proto__"));
    expect(Object.keys(checkJob(odd).scenario.filters[0].uses)).toEqual(["__proto__"]);
  });

  test.each([
    [
      "a table's path for its attacks",
      (job) => Object.assign(job.scenario, { attacks: "a.csv" }),
      'attacks: "a.csv" is not a list',
    ],
    [
      "a topology's path",
      (job) => Object.assign(job.scenario, { network: { file: "n.gml" } }),
      'unknown key "network"',
    ],
    ["a plan's path", (job) => Object.assign(job, { existing: "now.json" }), 'existing: "now.json" is not a list'],
    ["threads of its own", (job) => Object.assign(job.settings, { threads: 99 }), 'unknown key "threads"'],
    ["a later version", (job) => Object.assign(job, { version: 2 }), "version: 2"],
    ["a negative rate", (job) => Object.assign(job.scenario.attacks[0], { rate: -1 }), "attacks[0].rate: -1"],
    ["an unknown node", (job) => Object.assign(job.scenario.links[0], { to: "z" }), '"z"'],
    ["a repeated id", (job) => job.scenario.nodes.push(job.scenario.nodes[0]), '"a" is listed twice'],
    ["too many filters", (job) => job.scenario.filters.push(...Array(100).fill({})), "more than 100 filters"],
  ])("refuses a job with %s", (_, spoil, message) => {
    const spoiled = sent(job);
    spoil(spoiled);
    expect(() => checkJob(spoiled)).toThrow(message);
  });
});

describe("the submitter", () => {
  const check = (outcome) => checkReply(job, { returned: JSON.stringify(outcome), failedReason: null });

  test("accepts a true plan", async () => {
    expect(await check({ result: plan })).toEqual({ result: plan });
  });

  test.each([
    ["leaves a route open", { quotas: [] }],
    ["understates its cost", { cost: 100, objective: 100, bound: 100 }],
    ["takes its filters to be running already", { added: [], cost: 0, objective: 0, bound: 0 }],
    ["is optimal without proof", { bound: 150, gap: 0.5 }],
    ["has a bound above its cost", { bound: 900 }],
    ["answers another question", { model: "node-arc", leak: 30, quotas: [] }],
    ["blames an unknown attack", { status: "infeasible", reason: { attacks: ["x"], nodes: [], message: "" } }],
    ["has no list of placements", { placements: null }],
    ["has an unknown status", { status: "constructor" }],
    ["carries easier attacks", { attacks: [], quotas: [] }],
  ])("rejects a result that %s", async (_, change) => {
    expect(await check({ result: { ...plan, ...change } })).toMatchObject({ failure: { exitCode: 1 } });
  });

  test.each([null, 7, {}, { failure: { exitCode: 0, message: "" } }])("rejects the reply %j", async (reply) => {
    expect(await check(reply)).toMatchObject({ failure: { exitCode: 1 } });
  });
});

describe("a queue's URL", () => {
  test.each([
    ["redis://host", { host: "host", port: 6379, db: 0, tls: undefined }, "redis://host:6379"],
    [
      "rediss://me:p%2Fw@host:1/2",
      { username: "me", password: "p/w", db: 2, tls: { servername: "host" } },
      "rediss://host:1/2",
    ],
    ["redis://:p@w@[::1]:7", { host: "::1", password: "p@w" }, "redis://[::1]:7"],
    ["redis://word@host/", { password: "word" }, "redis://host:6379"],
  ])("%s is read", (url, options, shown) => {
    expect(parseQueueUrl(url)).toMatchObject({ options, shown });
  });

  test.each([
    "s3cret@host:6379",
    "http://:s3cret@host",
    "redis://me:12/s3cret@host",
    "redis://me:1#s3cret@host",
    "redis://:s3cret%@host",
    "redis://host?password=s3cret",
  ])("%s is refused without being repeated", (url) =>
    expect(() => parseQueueUrl(url)).toThrow(/^(?!.*s3cret).*not of the form/),
  );
});
