// A live service on loopback, with agents that a test steps by hand and a clock that it can put forward.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { expect, onTestFinished } from "vitest";
import { parseScenario } from "../read/scenario.js";
import { serve } from "../service/serve.js";
import { COMMAND, folderWith } from "./command.js";

export const TOKEN = "the-operator-of-this-test";
/** So long that no load can make a site fall silent. */
export const HEARTBEAT = 100;

/** north and south are borders. Both reach web and mail through core, and south also reaches mail directly. */
export const NETWORK = {
  network: {
    classes: { edge: { resources: { cpu: 4 } }, inner: { resources: { cpu: 4 } } },
    nodes: [
      { id: "north", class: "edge", exporters: ["192.0.2.1"] },
      { id: "south", class: "edge", exporters: ["192.0.2.2"] },
      { id: "core", class: "inner" },
      { id: "web", prefixes: ["198.51.100.0/24", "2001:db8:1::/48"] },
      { id: "mail", prefixes: ["198.51.100.192/26"] },
    ],
    links: ["north core", "south core", "core web", "core mail", "south mail"].map((pair) => {
      const [from, to] = pair.split(" ");
      return { from, to };
    }),
  },
  filters: [{ id: "box", capacity: 1000, cost: 10, uses: { cpu: 1 } }],
};

export const placed = (counts, filter = "box") => ({
  placements: Object.entries(counts).map(([node, count]) => ({ node, filter, count })),
});
export const STANDING = placed({ north: 1, south: 1, core: 1 });

export const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 20 });

/** Gives a function that puts the clock forward by so many seconds. */
export function movableClock() {
  const real = Date.now;
  let ahead = 0;
  // Not a spy, which would remember every call.
  Date.now = () => real() + ahead;
  onTestFinished(() => {
    Date.now = real;
  });
  return (seconds) => {
    ahead += 1000 * seconds;
  };
}

export function clientOf(urlOf) {
  async function send(method, path, body, token = TOKEN) {
    const response = await fetch(urlOf() + (path.startsWith("/") ? path : `/api/v1/${path}`), {
      method,
      headers: token ? { authorization: token.includes(" ") ? token : `Bearer ${token}` } : {},
      body: typeof body === "object" ? JSON.stringify(body) : body,
    });
    const text = await response.text();
    return { status: response.status, body: /^[{[]/.test(text) ? JSON.parse(text) : text };
  }
  async function call(...request) {
    const { status, body } = await send(...request);
    if (status >= 300) throw new Error(`${request[0]} ${request[1]}: ${status} ${body.error?.message}`);
    return body;
  }
  const state = () => call("GET", "state");
  const change = async (...request) => call("GET", `state?planned=${(await call(...request)).revision}`);
  const handout = (node) => call("GET", `sites/${encodeURIComponent(node)}/limits`);
  return {
    send,
    call,
    state,
    change,
    handout,
    raise: (id, alert) => change("PUT", `alerts/${id}`, alert),
    limits: async (node) => (await handout(node)).filters.flatMap(({ limits }) => limits),
    statuses: async () => Object.fromEntries((await state()).alerts.map(({ id, status }) => [id, status])),
    /** Each site's agent fetches its limits and acknowledges them. */
    async beat(nodes, more = {}) {
      for (const node of nodes) {
        await call("POST", `sites/${node}/ack`, { revision: (await handout(node)).revision, ...more });
      }
    },
  };
}

export async function startService({ scenario = NETWORK, plan = STANDING, ...options } = {}) {
  const folder = folderWith();
  const read = await parseScenario(scenario);
  const settings = {
    state: folder,
    listen: "127.0.0.1:0",
    mode: "auto",
    token: TOKEN,
    holdDown: 0,
    heartbeat: HEARTBEAT,
  };
  let service = await serve(read, plan, { ...settings, ...options });
  onTestFinished(() => service.close());
  return {
    ...clientOf(() => service.url),
    folder,
    scenario: read,
    service: () => service,
    async restart(changes = {}) {
      await service.close();
      service = await serve(read, plan, { ...settings, ...options, ...changes });
    },
  };
}

/** The built command, in a process of its own. */
export async function spawnService(args, { cwd, token = TOKEN } = {}) {
  const child = spawn(process.execPath, [COMMAND, "serve", "--listen", "127.0.0.1:0", "--json", ...args], {
    cwd,
    env: { ...process.env, SCRUBPLAN_TOKEN: token },
  });
  const ended = once(child, "close");
  let log = "";
  child.stderr.on("data", (text) => {
    log += text;
  });
  async function kill(signal = "SIGKILL") {
    child.kill(signal);
    return (await ended)[0];
  }
  onTestFinished(() => kill("SIGTERM"));
  const [line] = await Promise.race([once(createInterface(child.stdout), "line"), ended]);
  if (typeof line !== "string") throw new Error(`The service ended with ${line}: ${log}`);
  const { url } = JSON.parse(line);
  return { ...clientOf(() => url), url, child, kill, log: () => log };
}

export const SERVICE_FILES = { "net.json": NETWORK, "plan.json": STANDING };
export const SERVICE_ARGS = ["net.json", "--plan", "plan.json", "--state", "state", "--hold-down", "0"];
