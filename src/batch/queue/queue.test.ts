import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "bullmq";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { parseScenario } from "../../read/scenario.js";
import { chain, endless, launch, resultIn, summaryIn, until } from "../../testing/batch-scenarios.js";
import { folderWith, optionalProgram } from "../../testing/command.js";
import { freePort, REDIS_SERVER, startRedis } from "../../testing/redis.js";
import { batch } from "../batch.js";
import { solveJob } from "../job.js";
import { QUEUE_NAME, QUEUE_OPTIONS } from "./connection.js";
import { worker } from "./worker.js";

/** Scenarios s1, s2, … that cost 100, 200, … */
const chains = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`s${at + 1}.json`, chain(10 * at + 10)]));
const costs = (count) => Array.from({ length: count }, (_, at) => 100 * at + 100);
const SLOW = { method: "compact", timeLimit: 3600 };
/** A worker in its own process never ends such a job. One in this process ends it as soon as `gate` allows. */
const HELD = { ...SLOW, timeLimit: 7200 };
let gate = Promise.resolve();

vi.mock("../../api/plan.js", async (original) => {
  const real = await original();
  const plan = async (scenario, options) => {
    if (options.timeLimit !== HELD.timeLimit) return real.plan(scenario, options);
    await gate;
    return real.plan(scenario, scenario.attacks.length > 1 ? { ...options, timeLimit: 0.001 } : options);
  };
  return { ...real, plan };
});

function closeGate() {
  let open = () => {};
  gate = new Promise((resolve) => {
    open = resolve;
  });
  return open;
}

function submit(redis, files, options = {}) {
  const folder = typeof files === "string" ? files : folderWith(files);
  const stop = new AbortController();
  const run = { out: join(folder, "out"), ended: [], notices: [], stop: () => stop.abort() };
  const listeners = { onProgress: ({ row }) => run.ended.push(row.name), onNotice: (text) => run.notices.push(text) };
  run.result = batch([folder], { out: run.out, queue: redis.url, signal: stop.signal, ...listeners, ...options });
  onTestFinished(run.stop);
  return run;
}

function serve(redis, options = {}) {
  const stop = new AbortController();
  const solved = [];
  const ended = worker({
    queue: redis.url,
    threads: 1,
    signal: stop.signal,
    onJob: ({ name }) => solved.push(name),
    ...options,
  });
  const leave = () => {
    stop.abort();
    return ended;
  };
  onTestFinished(leave);
  return { solved, leave };
}

async function expectOneResultEach(run, redis) {
  const { rows } = await run.result;
  expect(run.ended.toSorted()).toEqual(rows.map(({ name }) => name).sort());
  expect(readdirSync(run.out).filter((name) => name.endsWith(".plan.json"))).toHaveLength(rows.length);
  expect(await redis.keys()).toEqual([]);
  return rows;
}

describe.skipIf(!REDIS_SERVER)("a queue", () => {
  test("gives the results of a local run, and leaves Redis empty while its workers live on", async () => {
    const redis = await startRedis();
    serve(redis);
    serve(redis);
    const files = { ...chains(3), "bad.yaml": "[" };
    const options = {
      eachTarget: true,
      scale: [1, 4],
      existing: { placements: [{ node: "b", filter: "box", count: 1 }] },
    };
    const [queued, local] = [submit(redis, files, options), submit({}, files, options)];
    const [{ rows, sites }, expected] = await Promise.all([queued.result, local.result]);
    const answers = (run) =>
      rows.filter(({ plan }) => plan).map(({ name }) => ({ ...resultIn(run.out, name), stats: {} }));
    expect(rows.map(({ status }) => status)).toEqual(expected.rows.map(({ status }) => status));
    expect(answers(queued)).toHaveLength(24);
    expect(answers(queued)).toEqual(answers(local));
    expect(sites).toEqual(expected.sites);
    expect(await redis.keys()).toEqual([]);
  });

  test("carries a trade-off between cost and leak", async () => {
    const redis = await startRedis();
    serve(redis);
    const run = submit(redis, { "s.json": chain(30) }, { model: "node-arc", goal: { kind: "budget", value: 200 } });
    expect((await run.result).rows).toMatchObject([{ status: "optimal", cost: 200, leak: expect.closeTo(10, 1) }]);
  });

  test("carries limits of Infinity, which JSON cannot", async () => {
    const redis = await startRedis();
    serve(redis);
    const scenario = await parseScenario(chain(30));
    Object.assign(scenario.links[0], { bandwidth: Infinity });
    Object.assign(scenario.nodes[0], { forwarding: Infinity });
    const { rows } = await batch([{ name: "s", scenario }], { out: folderWith(), queue: redis.url });
    expect(rows).toMatchObject([{ status: "optimal", cost: 300 }]);
  });

  test("says that it waits for a worker, and a batch that is stopped takes only its own jobs away", async () => {
    const redis = await startRedis();
    const [staying, leaving] = [submit(redis, chains(2)), submit(redis, chains(3))];
    await until(() => leaving.notices.some((text) => text.includes("Waiting for a worker")));
    leaving.stop();
    expect((await leaving.result).exitCode).toBe(3);
    await until(async () => (await redis.waiting()) === 2);
    serve(redis);
    expect((await expectOneResultEach(staying, redis)).map(({ cost }) => cost)).toEqual(costs(2));
  });

  test("frees a worker from a job that is withdrawn in mid-solve", async () => {
    const redis = await startRedis();
    const { solved } = serve(redis, { lockTime: 2 });
    const withdrawn = submit(redis, { "slow.json": endless() }, SLOW);
    await until(async () => (await redis.active()).length > 0);
    withdrawn.stop();
    await withdrawn.result;
    expect(await redis.keys()).toEqual([]);
    await expectOneResultEach(submit(redis, chains(1)), redis);
    expect(solved).toEqual(["s1"]);
  });

  test("does not write a plan that fails its check", async () => {
    const redis = await startRedis();
    const halfHearted = async ({ data }) => ({ result: { ...(await solveJob(data)).result, quotas: [] } });
    const faulty = new Worker(QUEUE_NAME, halfHearted, { ...QUEUE_OPTIONS, connection: redis.client });
    onTestFinished(() => faulty.close(true));
    const run = submit(redis, chains(1));
    expect(await run.result).toMatchObject({ exitCode: 1, rows: [{ status: "rejected" }] });
    expect(existsSync(join(run.out, "s1.plan.json"))).toBe(false);
  });
});

describe.skipIf(!REDIS_SERVER)("every scenario gets exactly one result", () => {
  test("when a worker is killed in mid-solve", async () => {
    const redis = await startRedis();
    const doomed = launch(["worker", "--queue", redis.url, "--threads", "1", "--lock-time", "1"]);
    const run = submit(redis, { "a-slow.json": endless(), ...chains(3) }, HELD);
    await until(async () => (await redis.active()).length > 0);
    doomed.kill("SIGKILL");
    const heir = serve(redis);
    await expectOneResultEach(run, redis);
    expect(heir.solved.sort()).toEqual(["a-slow", "s1", "s2", "s3"]);
  });

  test("when a worker leaves in mid-solve, without waiting for its lock", async () => {
    const redis = await startRedis();
    const leaver = launch(["worker", "--queue", redis.url, "--lock-time", "3600", "--json"]);
    const run = submit(redis, { "slow.json": endless() }, HELD);
    await until(async () => (await redis.active()).length > 0);
    leaver.kill("SIGTERM");
    expect([await leaver.ended, JSON.parse(leaver.stdout)]).toEqual([0, { jobs: 0 }]);
    const heir = serve(redis);
    await expectOneResultEach(run, redis);
    expect(heir.solved).toEqual(["slow"]);
  });

  test("when each worker that takes it dies", async () => {
    const redis = await startRedis();
    const run = submit(redis, chains(1));
    const dying = new Worker(QUEUE_NAME, null, { ...QUEUE_OPTIONS, connection: redis.client, lockDuration: 1 });
    onTestFinished(() => dying.close(true));
    for (const token of ["1", "2", "3"]) await until(() => dying.getNextJob(token, { block: false }));
    serve(redis);
    expect((await run.result).rows).toMatchObject([{ status: "crashed", message: expect.stringContaining("died") }]);
    expect(await redis.keys()).toEqual([]);
  });

  test.each([
    ["with its data", ["--appendonly", "yes"]],
    ["without its data", []],
  ])("when Redis is killed and restarts %s", async (_, flags) => {
    const redis = await startRedis({ flags });
    const openGate = closeGate();
    const slow = submit(redis, { "slow.json": endless() }, HELD);
    await until(() => redis.waiting());
    const run = submit(redis, chains(5));
    await until(async () => (await redis.waiting()) === 6);
    serve(redis, { lockTime: 2 });
    onTestFinished(openGate);
    await until(async () => (await redis.active()).length > 0);
    await redis.kill();
    await until(() => run.notices.some((text) => text.includes("Lost Redis")));
    await redis.start();
    openGate();
    await Promise.all([slow.result, run.result]);
    await expectOneResultEach(slow, redis);
    const rows = await expectOneResultEach(run, redis);
    expect(rows.map(({ cost }) => cost)).toEqual(costs(5));
  });

  test.each([1, 2])("when a live worker with %i threads sees outages that outlast its lock", async (threads) => {
    const redis = await startRedis({ flags: ["--appendonly", "yes", "--appendfsync", "always"] });
    const openGate = closeGate();
    const run = submit(redis, chains(1), HELD);
    const { solved } = serve(redis, { lockTime: 1, threads });
    onTestFinished(openGate);
    const isLocked = async () => (await redis.client.keys("*:lock")).length > 0;
    for (let outage = 0; outage < 3; outage++) {
      await until(isLocked);
      await redis.kill();
      await sleep(1100);
      await redis.start();
    }
    await until(async () => run.ended.length > 0 || (await isLocked()));
    openGate();
    expect(await expectOneResultEach(run, redis)).toMatchObject([{ status: "optimal", cost: 100 }]);
    expect(solved).toEqual(["s1"]);
  });

  test("when the submitter is killed and run again, and what the workers did meanwhile is not redone", async () => {
    const redis = await startRedis();
    const folder = folderWith(chains(6));
    const doomed = launch(["batch", folder, "--out", join(folder, "out"), "--queue", redis.url]);
    await until(async () => (await redis.waiting()) === 6);
    doomed.kill("SIGKILL");
    await doomed.ended;
    const { solved } = serve(redis);
    await until(async () => (await redis.completed()) === 6);
    writeFileSync(join(folder, "s6.json"), JSON.stringify(chain(90)));
    const rows = await expectOneResultEach(submit(redis, folder), redis);
    expect(rows.map(({ cost }) => cost)).toEqual([...costs(5), 900]);
    expect(solved).toEqual(["s1", "s2", "s3", "s4", "s5", "s6", "s6"]);
  });

  test("when a solve outlasts its lock, and it is started only once", async () => {
    const redis = await startRedis();
    const workers = [serve(redis, { lockTime: 2 }), serve(redis, { lockTime: 2 })];
    const run = submit(redis, { "slow.json": endless() }, { ...SLOW, timeLimit: 4 });
    const [id] = await until(async () => (await redis.active()).length > 0 && redis.active());
    const starts = new Set();
    await until(async () => starts.add(await redis.client.hget(`scrubplan:jobs:${id}`, "ats")).has(null));
    expect(starts).toEqual(new Set(["1", null]));
    expect((await expectOneResultEach(run, redis))[0].seconds).toBeGreaterThan(3);
    expect(workers.flatMap(({ solved }) => solved)).toEqual(["slow"]);
  });
});

describe.skipIf(!REDIS_SERVER)("the connection", () => {
  const openssl = REDIS_SERVER && optionalProgram("openssl", "the test of rediss://");

  test.skipIf(!openssl)("uses TLS and a password from the environment, and never prints the password", async () => {
    const cwd = folderWith({ "s.json": chain() });
    const request = "req -x509 -newkey rsa:2048 -nodes -days 1 -keyout key.pem -out cert.pem -subj /CN=test";
    execFileSync(openssl, [...request.split(" "), "-addext", "subjectAltName=IP:127.0.0.1"], { cwd, stdio: "ignore" });
    const [port, cert, key] = [await freePort(), join(cwd, "cert.pem"), join(cwd, "key.pem")];
    const flags = ["--tls-port", `${port}`, "--tls-cert-file", cert, "--tls-key-file", key, "--tls-auth-clients", "no"];
    await startRedis({ flags, password: "s3cret/#" });
    const queue = `rediss://:s3cret%2F%23@127.0.0.1:${port}`;
    const env = { ...process.env, SCRUBPLAN_QUEUE: queue, NODE_EXTRA_CA_CERTS: cert };
    const runs = [launch(["batch", "s.json", "--out", "o", "--queue"], { cwd, env }), launch(["worker"], { env })];
    expect(await runs[0].ended).toBe(0);
    expect(summaryIn(join(cwd, "o"))[0].cost).toBe("300");
    expect(JSON.stringify(runs)).not.toContain("s3cret");
    await expect(worker({ queue })).rejects.toThrow(/certificate.*NODE_EXTRA_CA_CERTS/);
  });

  test("names a wrong password, a missing one and a database that is not there", async () => {
    const { url } = await startRedis({ password: "s3cret" });
    const withPassword = (password) => url.replace("//", `//:${password}@`);
    await expect(worker({ queue: withPassword("s3cretive") })).rejects.toThrow(/^(?!.*s3cret).*WRONGPASS/);
    await expect(worker({ queue: url })).rejects.toThrow(/Check the user and password/);
    await expect(worker({ queue: `${withPassword("s3cret")}/99` })).rejects.toThrow(/database number/);
  });

  test("gives up on a port that is closed, and on one that never answers", async () => {
    const cwd = folderWith({ "s.json": chain() });
    const [closed, silent] = [await freePort(), createServer((socket) => socket.resume())];
    await new Promise((resolve) => silent.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => silent.close());
    const runs = [closed, silent.address().port].map((port) =>
      launch(["batch", "s.json", "--out", "o", "--queue", `redis://:s3cret@127.0.0.1:${port}`], { cwd }),
    );
    expect(await Promise.all(runs.map(({ ended }) => ended))).toEqual([2, 2]);
    expect(runs[0].stderr).toMatch(`Redis at redis://127.0.0.1:${closed} cannot be used: connect ECONNREFUSED`);
    expect(runs[1].stderr).toMatch(/no answer within/);
    expect(JSON.stringify(runs)).not.toContain("s3cret");
  });

  test("warns of eviction, and says when Redis is full", async () => {
    const redis = await startRedis({ flags: ["--maxmemory", "100kb", "--maxmemory-policy", "volatile-lru"] });
    const run = submit(redis, chains(1));
    await expect(run.result).rejects.toThrow(/OOM.*maxmemory/);
    expect(run.notices[0]).toContain("noeviction");
  });

  test("lets Ctrl-C end both sides while Redis is away", async () => {
    const redis = await startRedis();
    const cwd = folderWith({ "slow.json": endless() });
    const args = ["batch", ".", "--out", "o", "--method", "compact", "--queue", redis.url];
    const runs = [launch(args, { cwd }), launch(["worker", "--queue", redis.url])];
    await until(async () => (await redis.active()).length > 0);
    await redis.kill();
    await until(() => runs.every(({ stderr }) => stderr.includes("Lost Redis")));
    for (const run of runs) run.kill("SIGINT");
    expect(await Promise.all(runs.map(({ ended }) => ended))).toEqual([3, 0]);
    expect(runs[0].stderr).toContain("Jobs may be left");
  });
});
