// A thousand scenarios on one core, on two, and on the same two through Redis. Needs Linux, for taskset and /proc.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Redis } from "ioredis";
import { writeScenarios } from "./batch-input.mjs";
import { inputsIn } from "./folder.mjs";
import { printTable } from "./tables.mjs";

const COMMAND = [process.execPath, fileURLToPath(new URL("../dist/cli.js", import.meta.url))];
const ROUNDS = 5;
/** Ten times as many scenarios, to show where memory settles. */
const LONG_RUN = ["--time-limit", "1", "--scale", "1,0.99,0.98,0.97,0.96,0.95,0.94,0.93,0.92,0.91"];
const GIGABIT_IN_BYTES = 125e6;
const TICKS_PER_SECOND = 100;

export async function run({ folder: given, only, quick, timeLimit }) {
  const cores = allowedCores();
  if (cores.length < 2 || !installed("taskset"))
    return console.log("Skipped: this needs Linux, taskset and two cores.");
  const topologies = given && (await inputsIn(given, only)).filter(({ scenario }) => scenario.filters.length === 0);
  if (topologies?.length === 0) return console.log(`Skipped: ${given} has no topology whose name matches.`);
  const count = quick ? 200 : 1000;
  const folder = mkdtempSync(join(tmpdir(), "scrubplan-bench-"));
  try {
    writeScenarios(folder, count, topologies);
    const rounds = [];
    while (rounds.length < (quick ? 1 : ROUNDS))
      rounds.push(await timeRound(folder, cores, ["--time-limit", `${timeLimit}`]));
    const long = quick || given ? undefined : await timeBatch(folder, cores.slice(0, 2), LONG_RUN);
    printTimes(rounds, long);
    if (rounds[0].queued) printCapacity(count, rounds);
    else console.log("The queue was skipped, as redis-server is not installed.");
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** A machine's speed drifts, so only the runs of one round are compared with each other. */
async function timeRound(folder, cores, flags) {
  const one = await timeBatch(folder, cores.slice(0, 1), flags);
  const two = await timeBatch(folder, cores.slice(0, 2), flags);
  const again = await timeBatch(folder, cores.slice(0, 2), flags, { out: two.out });
  const queued = installed("redis-server") ? await timeQueue(folder, cores.slice(0, 2), flags) : undefined;
  for (const other of [two, again, queued ?? one]) checkAgreement(one.rows, other.rows);
  return { one, two, again, queued };
}

function checkAgreement(rows, others) {
  const proved = ({ status }) => status === "optimal" || status === "infeasible";
  const odd = rows.find((row, index) => proved(row) && proved(others[index]) && row.cost !== others[index].cost);
  if (odd) throw new Error(`The runs disagree on ${odd.name}.`);
}

function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

function withRange(values, show) {
  const range = values.length > 1 ? ` (${show(Math.min(...values))} to ${show(Math.max(...values))})` : "";
  return show(median(values)) + range;
}

function memoryCells(runs, key = "megabytes") {
  const peakBy = ({ samples }, done) => samples.findLast(({ plans }) => plans <= done)?.[key] ?? 0;
  const marks = [100, runs[0].rows.length / 2, Infinity];
  const rises = runs.map((run) => peakBy(run, Infinity) / peakBy(run, 100));
  return [
    ...marks.map((done) => median(runs.map((run) => peakBy(run, done))).toFixed(0)),
    withRange(rises, percentMore),
  ];
}

function percentMore(ratio) {
  return `${(100 * (ratio - 1)).toFixed(0)}%`;
}

function printTimes(rounds, long) {
  const [one, two, again, queued] = ["one", "two", "again", "queued"].map((name) => rounds.map((round) => round[name]));
  const count = one[0].rows.length;
  const counted = (wanted) => one[0].rows.filter(({ status }) => status === wanted).length;
  const [optimal, infeasible] = [counted("optimal"), counted("infeasible")];
  const stopped = `${count - optimal - infeasible} stopped by the time limit`;
  console.log(`${count} scenarios: ${optimal} optimal, ${infeasible} infeasible, ${stopped}.`);
  console.log(`Medians of ${rounds.length} rounds, with their ranges.\n`);
  const time = (runs) => `${median(runs.map(({ seconds }) => seconds)).toFixed(1)} s`;
  const overTwo = (runs) => runs.map(({ seconds }, round) => seconds / two[round].seconds);
  const speedUp = withRange(overTwo(one), (ratio) => ratio.toFixed(2));
  const rows = [
    ["one core", time(one), "", ...memoryCells(one)],
    ["two cores", time(two), `${speedUp} times as fast as one`, ...memoryCells(two)],
    ["two cores, run again", time(again), "nothing to solve", "", "", "", ""],
  ];
  if (queued[0]) {
    const extra = `${withRange(overTwo(queued), percentMore)} more than local`;
    rows.push(["queue, all on the same two cores: submitter", time(queued), extra, ...memoryCells(queued)]);
    rows.push(["queue: worker", "", "", ...memoryCells(queued, "workerMegabytes")]);
  }
  if (long) rows.push([`two cores, ${long.rows.length} scenarios, once`, time([long]), "", ...memoryCells([long])]);
  printTable(["run", "wall time", "", "peak MiB by the 100th", "by halfway", "by the last", "rise"], rows);
}

function printCapacity(count, rounds) {
  const eachJob = (totalOf) => median(rounds.map(totalOf)) / count;
  const solve = eachJob(({ one }) => one.seconds);
  const redis = eachJob(({ queued }) => queued.redisSeconds);
  const bytes = eachJob(({ queued }) => queued.bytes);
  const submitter = eachJob(({ queued }) => queued.samples.at(-1).cpuSeconds);
  const keysLeft = Math.max(...rounds.map(({ queued }) => queued.keysLeft));
  const limit = (what, cost, seconds) => [
    what,
    cost,
    ...[1, solve, 10].map((each) => Math.floor(each / seconds).toLocaleString("en")),
  ];
  const ms = (seconds) => `${(1000 * seconds).toFixed(2)} ms`;
  printTable(
    ["limit", "cost of a job", "jobs a second", `worker cores fed, at ${ms(solve)} a scenario`, "at 10 s a scenario"],
    [
      limit("one Redis core", ms(redis), redis),
      limit("Redis's link, at 1 Gbit/s", `${(bytes / 1000).toFixed(1)} kB`, bytes / GIGABIT_IN_BYTES),
      limit("one submitter's core", ms(submitter), submitter),
    ],
  );
  console.log(
    `These costs include start-up and polling, so the limits are low estimates. Keys left in Redis: ${keysLeft}.\n`,
  );
}

async function timeBatch(folder, cores, flags, { workerPid, out = mkdtempSync(join(folder, "plans-")) } = {}) {
  const started = performance.now();
  const child = spawnOn(
    cores,
    [...COMMAND, "batch", folder, "--out", out, "--json", "--threads", `${cores.length}`, ...flags],
    ["ignore", "pipe", "ignore"],
  );
  const [samples, chunks] = [[], []];
  child.stdout.on("data", (chunk) => chunks.push(chunk));
  const sampler = setInterval(() => {
    const usage = usageOf(child.pid);
    const plans = readdirSync(out).length;
    if (usage) samples.push({ plans, ...usage, workerMegabytes: workerPid && usageOf(workerPid)?.megabytes });
  }, 200);
  const [code] = await once(child, "close");
  const seconds = (performance.now() - started) / 1000;
  clearInterval(sampler);
  if (code !== 0 && code !== 3) throw new Error(`A batch exited with ${code}.`);
  return { out, seconds, samples, rows: JSON.parse(Buffer.concat(chunks)).rows };
}

async function timeQueue(folder, cores, flags) {
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const settings = `--bind 127.0.0.1 --port ${port} --appendonly yes --maxmemory-policy noeviction`.split(" ");
  const children = [
    spawnOn(cores, ["redis-server", ...settings, "--dir", mkdtempSync(join(folder, "redis-"))], "ignore"),
  ];
  const client = new Redis(url).on("error", () => {});
  try {
    await client.ping();
    const worker = spawnOn(
      cores,
      [...COMMAND, "worker", "--queue", url, "--threads", "2"],
      ["ignore", "ignore", "pipe"],
    );
    children.unshift(worker);
    await once(worker.stderr.resume(), "data");
    const before = await client.info();
    const result = await timeBatch(folder, cores, [...flags, "--queue", url], { workerPid: worker.pid });
    const after = await client.info();
    const read = (info, field) => Number(new RegExp(`^${field}:(.*)`, "m").exec(info)[1]);
    const spent = (...fields) => fields.reduce((sum, field) => sum + read(after, field) - read(before, field), 0);
    return {
      ...result,
      redisSeconds: spent("used_cpu_sys", "used_cpu_user"),
      bytes: spent("total_net_input_bytes", "total_net_output_bytes"),
      keysLeft: await client.dbsize(),
    };
  } finally {
    client.disconnect();
    for (const child of children) if (child.kill()) await once(child, "close");
  }
}

function spawnOn(cores, command, stdio) {
  return spawn("taskset", ["-c", cores.join(), ...command], { stdio });
}

function allowedCores() {
  if (!existsSync("/proc/self/status")) return [];
  const ranges = /Cpus_allowed_list:\s*(\S+)/.exec(readFileSync("/proc/self/status", "utf8"))[1].split(",");
  return ranges.flatMap((range) => {
    const [first, last = first] = range.split("-").map(Number);
    return Array.from({ length: last - first + 1 }, (_, offset) => first + offset);
  });
}

/** Peak resident memory and CPU time, or nothing once the process has ended. */
function usageOf(pid) {
  try {
    const kilobytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1];
    const [user, system] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11).map(Number);
    return { megabytes: kilobytes / 1024, cpuSeconds: (user + system) / TICKS_PER_SECOND };
  } catch {
    return undefined;
  }
}

function installed(program) {
  return !spawnSync(program, ["--version"]).error;
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}
