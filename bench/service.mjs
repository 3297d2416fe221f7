// The live service, as a process of its own on loopback: its speed, many agents, and its growth.
import { spawn } from "node:child_process";
import { once, setMaxListeners } from "node:events";
import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { plan } from "../dist/index.js";
import { operatorScenario, writeScenario } from "./networks.mjs";
import { printTable, time, whole } from "./tables.mjs";

const COMMAND = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const TOKEN = "the-operator-of-this-benchmark";
const SAMPLES = 21;
const STORM = 200;
const HEARTBEAT = 5;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export async function run({ quick, timeLimit, only }) {
  if (only.test("speed")) {
    const rows = [await speed(197, 50, timeLimit)];
    if (!quick) rows.push(await speed(3815, 400, timeLimit));
    printTable(["nodes", "live attacks", "alert to limits, median", "slowest", `storm of ${STORM}`], rows);
  }
  if (only.test("agents")) {
    const titles = ["agents", "alert to protected, median", "slowest", "sites lost", "MiB"];
    printTable(titles, [await agents(quick ? 50 : 500, quick ? 1 : 3 * HEARTBEAT)]);
  }
  if (only.test("growth")) {
    printTable(["alerts raised and ended", "MiB", "state, bytes", "logs, MiB"], await growth(quick ? 2000 : 100_000));
  }
}

/** Half of each attack is live, on filters that were planned for all of it. Further alerts use the other half. */
async function speed(nodes, count, timeLimit) {
  const scenario = operatorScenario(nodes, count);
  const { attacks } = scenario;
  const { placements } = await plan(scenario, { timeLimit });
  const part = (at, share, id) => {
    const attack = attacks[at % count];
    return { ...attack, id: id ?? attack.id, rate: share * attack.rate };
  };
  return withService(scenario, placements, async ({ call }) => {
    async function timed(alerts) {
      const started = performance.now();
      const answers = await Promise.all(alerts.map(({ id, ...alert }) => call("PUT", `alerts/${id}`, alert)));
      const state = await call("GET", `state?planned=${Math.max(...answers.map(({ revision }) => revision))}`);
      if (state.plan.leak > 0) throw new Error(`The plan leaks ${state.plan.leak} Mbps. ${state.warnings}`);
      return (performance.now() - started) / 1e3;
    }
    await timed(attacks.map((_, at) => part(at, 0.5)));
    const times = [];
    for (let at = 0; at < SAMPLES; at++) times.push(await timed([part(at, 0.1, `one-${at}`)]));
    const share = 0.35 / Math.ceil(STORM / count);
    const storm = await timed(Array.from({ length: STORM }, (_, at) => part(at, share, `storm-${at}`)));
    return [whole(nodes), whole(count), time(median(times)), time(Math.max(...times)), time(storm)];
  });
}

/** Every border has a filter and an agent, and each alert may enter anywhere, so it changes the limits of all. */
async function agents(count, seconds) {
  const borders = Array.from({ length: count }, (_, at) => `border-${at}`);
  const scenario = {
    nodes: [{ id: "hub" }, ...borders.map((id) => ({ id }))],
    links: borders.map((from) => ({ from, to: "hub" })),
    filters: [{ id: "filter", capacity: 10_000, cost: 1 }],
  };
  const placements = borders.map((node) => ({ node, filter: "filter", count: 1 }));
  return withService(scenario, placements, async ({ call, metric, signal }) => {
    async function agent(node) {
      let revision;
      const ack = () => call("POST", `sites/${node}/ack`, { revision });
      const beating = (async () => {
        for (await sleep(1e3 * HEARTBEAT * Math.random()); ; await sleep(1e3 * HEARTBEAT, null, { signal }))
          await ack();
      })();
      beating.catch(() => {});
      for (;;) {
        ({ revision } = await call("GET", `sites/${node}/limits?after=${revision ?? 0}`));
        await ack();
      }
    }
    // An agent ends when the service does. One that fails sooner shows as a lost site.
    for (const node of borders) agent(node).catch(() => {});
    async function until(holds) {
      let state = await call("GET", "state");
      while (!holds(state)) state = await sleep(20).then(() => call("GET", `state?after=${state.version}`));
    }
    await until(({ sites }) => sites.every(({ status }) => status !== "unconfirmed"));
    const times = [];
    for (let at = 1; at <= SAMPLES; at++) {
      const started = performance.now();
      await call("PUT", "alerts/flood", { sources: borders, target: "hub", rate: 100 * at });
      await until(({ alerts }) => alerts[0].status !== "pending");
      times.push((performance.now() - started) / 1e3);
      await sleep((1e3 * seconds) / SAMPLES);
    }
    const lost = (await call("GET", "log")).entries.filter(({ event }) => event === "lost").length;
    const mebibytes = (await metric("resident_memory_bytes")) / 2 ** 20;
    return [whole(count), time(median(times)), time(Math.max(...times)), whole(lost), whole(mebibytes)];
  });
}

/** Alerts come and go in groups of 100, each with a name of its own. */
async function growth(total) {
  const scenario = operatorScenario(197, 50);
  const { placements } = await plan(scenario, { timeLimit: 2 });
  return withService(scenario, placements, async ({ call, metric, state }) => {
    const rows = [];
    for (let done = 100; done <= total; done += 100) {
      for (const status of ["firing", "resolved"]) {
        const alerts = Array.from({ length: 100 }, (_, at) => {
          const { source, target, rate } = scenario.attacks[at % 50];
          return { status, fingerprint: `${done}-${at}`, labels: { source, target, rate: rate / 4 } };
        });
        await call("GET", `state?planned=${(await call("POST", "hooks/alertmanager", { alerts })).revision}`);
      }
      if (done % (total / 5) !== 0) continue;
      const bytes = (ending) =>
        readdirSync(state).reduce(
          (sum, name) => sum + (name.endsWith(ending) ? statSync(join(state, name)).size : 0),
          0,
        );
      const mebibytes = (await metric("resident_memory_bytes")) / 2 ** 20;
      rows.push([done, mebibytes, bytes(".json"), bytes(".jsonl") / 2 ** 20].map(whole));
    }
    return rows;
  });
}

async function withService(scenario, placements, use) {
  const scratch = mkdtempSync(join(tmpdir(), "scrubplan-bench-"));
  const [state, planFile] = [join(scratch, "state"), join(scratch, "plan.json")];
  writeFileSync(planFile, JSON.stringify({ placements }));
  const files = [writeScenario(join(scratch, "scenario.json"), scenario), "--plan", planFile, "--state", state];
  const flags = ["--listen", "127.0.0.1:0", "--mode", "auto", "--hold-down", "0", "--json"];
  const child = spawn(process.execPath, [COMMAND, "serve", ...files, ...flags], {
    env: { ...process.env, SCRUBPLAN_TOKEN: TOKEN },
    stdio: ["ignore", "pipe", "ignore"],
  });
  const ended = once(child, "exit");
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  try {
    const [line] = await Promise.race([once(createInterface(child.stdout), "line"), ended]);
    if (typeof line !== "string") throw new Error(`The service ended with ${line}.`);
    const { url } = JSON.parse(line);
    async function call(method, path, body) {
      const headers = { authorization: `Bearer ${TOKEN}` };
      const answer = await fetch(`${url}/api/v1/${path}`, { method, headers, body: body && JSON.stringify(body) });
      if (!answer.ok) throw new Error(await answer.text());
      return answer.status === 204 ? undefined : answer.json();
    }
    async function metric(name) {
      const text = await (await fetch(`${url}/metrics`)).text();
      return Number(new RegExp(`^scrubplan_${name} (.*)`, "m").exec(text)[1]);
    }
    return await use({ call, metric, state, signal: stopping.signal });
  } finally {
    stopping.abort();
    child.kill();
    await ended;
    rmSync(scratch, { recursive: true, force: true });
  }
}
