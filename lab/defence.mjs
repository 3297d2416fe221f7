// The product under test: a plan, the service, and an agent with nftables at each site of the plan.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { runIn, spawnIn } from "./network.mjs";
import { now, SERVICE } from "./settings.mjs";

const COMMAND = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
/** In seconds. */
const PATIENCE = 30;

/** What the service and the agents have said, for when something fails. */
export const log = [];

function logged(name, child) {
  createInterface(child.stderr).on("line", (line) => log.push(`${now().toFixed(2)} ${name}: ${line}`));
  const ended = once(child, "exit");
  return { child, kill: () => child.kill("SIGKILL") && ended };
}

export async function startDefence(scenarioFile) {
  const folder = mkdtempSync("/run/lab-");
  const [planFile, token] = [join(folder, "plan.json"), crypto.randomUUID()];
  execFileSync(process.execPath, [COMMAND, "plan", scenarioFile, "--out", planFile], { stdio: "pipe" });
  const { placements } = JSON.parse(readFileSync(planFile, "utf8"));

  const serve = `--plan ${planFile} --state ${folder}/state --listen ${SERVICE}:0 --mode auto --heartbeat 1 --json`;
  const env = { ...process.env, SCRUBPLAN_TOKEN: token };
  const service = logged(
    "service",
    spawn(process.execPath, [COMMAND, "serve", scenarioFile, ...serve.split(" ")], { env }),
  );
  const [line] = await Promise.race([
    once(createInterface(service.child.stdout), "line"),
    once(service.child, "close"),
  ]);
  if (typeof line !== "string") throw new Error("The service did not start.");
  const { url } = JSON.parse(line);

  async function api(method, path, body) {
    const headers = { authorization: `Bearer ${token}`, ...(body && { "content-type": "application/json" }) };
    const answer = await fetch(new URL(`/api/v1${path}`, url), { method, headers, body: JSON.stringify(body) });
    if (!answer.ok) throw new Error(`${method} ${path}: ${await answer.text()}`);
    return answer.json();
  }

  /** Waits for a state of the service in which everything is planned and `holds`, and gives it. */
  async function until(what, holds) {
    for (const deadline = now() + PATIENCE; ; await sleep(25)) {
      const state = await api("GET", "/state");
      if (state.planned >= state.revision && holds(state)) return state;
      if (now() > deadline) throw new Error(`The service never said that ${what}: ${JSON.stringify(state.alerts)}`);
    }
  }

  const agents = new Map();
  for (const { node: site } of placements) {
    const { token } = await api("POST", "/tokens", { role: "site", name: site });
    // Without --pass-excess, any one site would drop the whole flood, whatever the plan.
    const flags = `--service ${url} --site ${site} --driver nftables --also-drop ntp --pass-excess`;
    const options = { env: { ...process.env, SCRUBPLAN_TOKEN: token } };
    agents.set(site, logged(site, spawnIn(site, [COMMAND, "agent", ...flags.split(" ")], options)));
  }
  await until("every agent runs", ({ sites }) => sites.every(({ status }) => status === "up"));

  /** As if the site's filters had lost power. Its router goes on forwarding. */
  async function lose(site) {
    await agents.get(site).kill();
    agents.delete(site);
    runIn(site, `nft delete table inet scrubplan_${site}`);
  }

  async function stop() {
    for (const site of [...agents.keys()]) await lose(site);
    await service.kill();
  }
  return { placements, api, until, lose, stop };
}
