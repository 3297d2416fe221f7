import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { realService } from "../testing/agent/real-service.js";
import { stubService } from "../testing/agent/stub-service.js";
import { COMMAND, folderWith, scrubplan } from "../testing/command.js";
import { freePort } from "../testing/redis.js";
import { startAgent } from "./start.js";

const NTP = { target: "shop", prefixes: ["203.0.113.0/24"], vector: "ntp", siteMbps: 30, replicaMbps: 10 };
const filtersWith = (...limits) => ({ filters: [{ filter: "box", count: 3, limits }] });
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 10 });
const refuse = (status) => (response) => response.writeHead(status).end('{"error":{"message":"Ask for a new token."}}');

/** An agent with the file driver. */
function agentOf(service, options = {}, folder = folderWith()) {
  const [file, log, controller] = [join(folder, "limits.json"), [], new AbortController()];
  const ended = startAgent({
    ...{ service: new URL(service.url), token: "secret", site: "mad", name: "host", driver: "file", file },
    ...options,
    log: (line) => log.push(line),
    signal: controller.signal,
  });
  const stop = () => {
    controller.abort();
    return ended.catch(() => {});
  };
  onTestFinished(stop);
  const limits = () => JSON.parse(readFileSync(file, "utf8"));
  const holds = (...expected) => eventually(() => expect(limits()).toMatchObject(expected));
  return { file, log, ended, stop, limits, holds };
}

const lastAck = (service, expected) =>
  eventually(() => expect(service.acks.at(-1)).toEqual({ agent: "host", ...expected }));

test("it applies each revision, then acknowledges it, and skips a limit with no address", async () => {
  const service = await stubService({ ...filtersWith(NTP), heartbeat: 3600 });
  const agent = agentOf(service, { site: "a/b c" });
  await lastAck(service, { revision: 1, skipped: [] });
  expect(agent.limits()).toEqual([{ filter: "box", ...NTP }]);
  expect(service.requests[0]).toMatchObject({
    url: "/api/v1/sites/a%2Fb%20c/limits",
    headers: { authorization: "Bearer secret" },
  });
  service.hand(filtersWith({ ...NTP, prefixes: [] }));
  await lastAck(service, { revision: 2, skipped: [{ target: "shop", vector: "ntp", reason: expect.any(String) }] });
  expect(agent.limits()).toEqual([]);
});

test("an agent for one filter writes only its type's limits", async () => {
  const service = await stubService({
    filters: [...filtersWith(NTP).filters, { filter: "nic", count: 1, limits: [] }],
  });
  const agent = agentOf(service, { filter: "nic" });
  await lastAck(service, { filter: "nic", revision: 1, skipped: [] });
  expect(agent.limits()).toEqual([]);
  // So the service answers while it hears no agent of that type.
  service.hand(filtersWith(NTP));
  await lastAck(service, { filter: "nic", revision: 2, skipped: [] });
});

test("nothing is acknowledged, and it is not ready, while the reload or the check fails", async () => {
  const [service, folder, port] = [await stubService(filtersWith(NTP)), folderWith(), await freePort()];
  const probe = async (path) => (await fetch(`http://127.0.0.1:${port}${path}`)).status;
  const [reload, check] = [
    `cp "$SCRUBPLAN_LIMITS_FILE" ${folder}/loaded && test -e ${folder}/up`,
    `cat ${folder}/well`,
  ];
  const agent = agentOf(service, { reload, check, probes: { host: "127.0.0.1", port } }, folder);
  await lastAck(service, { error: "The --reload command failed (exit code 1)." });
  writeFileSync(join(folder, "up"), "");
  await lastAck(service, { error: expect.stringMatching(/^The --check command failed.*No such file/) });
  expect(service.acks.filter((ack) => "revision" in ack)).toEqual([]);
  expect([await probe("/healthz"), await probe("/readyz"), await probe("/")]).toEqual([200, 503, 404]);

  writeFileSync(join(folder, "well"), "");
  await lastAck(service, { revision: 1, skipped: [] });
  expect(await probe("/readyz")).toBe(200);
  for (const path of [join(folder, "loaded"), agent.file]) rmSync(path);
  await eventually(() => expect(JSON.parse(readFileSync(join(folder, "loaded"), "utf8"))).toMatchObject([NTP]));
});

describe("an agent that loses the service keeps its last limits until their lifetime ends", () => {
  const lifetime = 1;
  test.each([
    ["connections break", (response) => response.destroy()],
    ["it hangs", () => {}],
    ["it fails", refuse(500)],
    ["it refuses the token", refuse(401)],
    ["a proxy answers with a page", (response) => response.end("<html>")],
    [
      "its limits are malformed",
      (response) => {
        const limit = { ...NTP, prefixes: ["0.0.0.0/0 }; flush ruleset"] };
        response.end(JSON.stringify({ revision: 9, lifetime: 3600, heartbeat: 1, ...filtersWith(limit) }));
      },
    ],
  ])("where %s", async (_, fault) => {
    const service = await stubService(filtersWith());
    const agent = agentOf(service);
    await agent.holds();
    const handed = performance.now();
    service.hand({ ...filtersWith(NTP), lifetime });
    await agent.holds(NTP);
    service.fail(fault);
    await agent.holds();
    expect(performance.now() - handed).toBeGreaterThanOrEqual(lifetime * 1e3);
    await eventually(() => expect(agent.log).toContainEqual(expect.stringContaining("The limits were removed")));

    service.fail(undefined);
    await agent.holds(NTP);
  });

  test("and acknowledges them no longer", async () => {
    const service = await stubService({ ...filtersWith(NTP), lifetime });
    agentOf(service);
    await lastAck(service, { revision: 1, skipped: [] });
    service.hand({ filters: "none" });
    await lastAck(service, {});
  });

  test("but renews them in time from a service that only holds its request", async () => {
    const service = await stubService({ ...filtersWith(NTP), lifetime: 5 });
    const agent = agentOf(service);
    await eventually(() => expect(service.requests.filter(({ url }) => url.endsWith("/limits"))).toHaveLength(2));
    expect(agent.log).toEqual(["The service answers.", "Revision 1: 1 limit in force."]);
  });

  test("also over its own restart, with a state file", async () => {
    const [service, folder] = [await stubService(filtersWith(NTP)), folderWith({ "state.json": "{" })];
    const state = join(folder, "state.json");
    const first = agentOf(service, { state }, folder);
    await lastAck(service, { revision: 1, skipped: [] });
    await first.stop();
    expect([first.limits(), first.log[0]]).toMatchObject([[NTP], expect.stringContaining("state.json is ignored")]);

    service.fail(refuse(503));
    rmSync(first.file);
    const second = agentOf(service, { state }, folder);
    await second.holds(NTP);
    await second.stop();
    writeFileSync(state, JSON.stringify({ ...JSON.parse(readFileSync(state, "utf8")), until: "2020-01-01T00:00:00Z" }));
    await agentOf(service, { state }, folder).holds();
  });
});

test("the real service counts on as many filters as have an agent", async () => {
  const [{ addAgent, raise, alertIs }, folder] = [await realService(), folderWith()];
  const addPod = (name) => addAgent({ name, filter: "box", driver: "file", file: join(folder, name) });
  const stopFirst = addPod("first");
  await raise({ vector: "syn" });
  await alertIs({ status: "leaking", leak: 50 });
  const stopSecond = addPod("second");
  await alertIs({ status: "protected" });
  await Promise.all([stopFirst(), stopSecond()]);
  await alertIs({ status: "leaking", leak: 150 });
  addPod("third");
  await alertIs({ status: "leaking", leak: 50 });
  const limits = [{ prefixes: ["203.0.113.9/32"], vector: "syn", replicaMbps: 100 }];
  await eventually(() => expect(JSON.parse(readFileSync(join(folder, "third"), "utf8"))).toMatchObject(limits));
});

describe("the command", () => {
  const env = { ...process.env, SCRUBPLAN_TOKEN: "secret" };
  function start(service, cwd, ...flags) {
    const args = ["agent", "--service", service.url, "--site", "mad", "--driver", "file", "--file", "limits.json"];
    const child = spawn(process.execPath, [COMMAND, ...args, ...flags], { cwd, env, stdio: "ignore" });
    onTestFinished(() => void child.kill("SIGKILL"));
    return child;
  }

  test("keeps the token from the reload command, and leaves the limits in force when it is stopped", async () => {
    const [service, cwd] = [await stubService(filtersWith(NTP)), folderWith()];
    const child = start(service, cwd, "--name", "host", "--reload", 'test -z "$SCRUBPLAN_TOKEN"');
    await lastAck(service, { revision: 1, skipped: [] });
    child.kill("SIGTERM");
    expect(await once(child, "exit")).toEqual([0, null]);
    expect(JSON.parse(readFileSync(join(cwd, "limits.json"), "utf8"))).toMatchObject([NTP]);
  });

  test("exits 2 if the service refuses it from the start", async () => {
    const [service, cwd] = [await stubService(filtersWith(NTP)), folderWith()];
    service.fail(refuse(403));
    expect(await once(start(service, cwd), "exit")).toEqual([2, null]);
    expect(existsSync(join(cwd, "limits.json"))).toBe(false);
  });

  test.each([
    ["--driver file", {}, /needs --file/],
    ["--driver file --file no/such.json", {}, /folder does not exist/],
    ["--driver file --file a --also-drop syn", {}, /--also-drop goes with nftables and flowspec/],
    ["--driver flowspec --also-drop syn,sin", {}, /"sin" is no vector/],
    ["--driver file --file a --probes 8751", {}, /a host and a port/],
    ["--driver file --file a --service localhost:8750", {}, /no http or https URL/],
    ["--driver file --file a", { SCRUBPLAN_TOKEN: "" }, /SCRUBPLAN_TOKEN is not set/],
  ])("refuses %s %o", async (flags, variables, message) => {
    const args = ["agent", "--service", (await stubService({})).url, "--site", "mad", ...flags.split(" ")];
    const { status, stderr } = scrubplan(args, { cwd: folderWith(), env: { ...env, ...variables }, timeout: 60_000 });
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  });
});
