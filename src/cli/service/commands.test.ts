import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { COMMAND, folderWith, scrubplan } from "../../testing/command.js";
import { freePort } from "../../testing/redis.js";
import { eventually, placed, SERVICE_ARGS, SERVICE_FILES, spawnService, TOKEN } from "../../testing/service.js";

function commandsFor(url) {
  const env = { ...process.env, SCRUBPLAN_SERVICE: url, SCRUBPLAN_TOKEN: TOKEN };
  return (line, { input = "", ...more } = {}) =>
    new Promise((resolve) => {
      const done = (error, stdout, stderr) =>
        resolve(`${error?.code ?? 0}: ${stdout}${stderr}`.replace(/\s+/g, " ").trim());
      execFile(process.execPath, [COMMAND, ...line.split(" ")], { env: { ...env, ...more } }, done).stdin.end(input);
    });
}

test("an operator raises, approves and ends an alert, and accepts an offer", async () => {
  const service = await spawnService([...SERVICE_ARGS, "--launch", "true"], { cwd: folderWith(SERVICE_FILES) });
  const run = commandsFor(service.url);
  const flood = "--address 198.51.100.1 --sources north --rate 2.5G";
  expect(await run(`alert raise a ${flood}`)).toBe("0: a is waiting. It gets no limits until it is approved.");
  expect(await run("alert approve a")).toBe("0: a is leaking. Up to 500 Mbps of this traffic reaches web.");
  await eventually(async () => (await service.state()).offers.length).toBe(2);
  const status = await run("status");
  expect(status).toMatch(/1 live alert, 0 protected.* up to 500 Mbps gets through.* a web 198.51.100.1\/32 any/);
  const [, offer] = /To start 1 box at \w+, at a cost of 10: scrubplan accept (\w+)/.exec(status);
  expect(await run(`accept ${offer}`)).toMatch(/a: No agent has reported from/);

  const token = (await run("token --detector sensor")).slice(3);
  expect(await run("alert end a", { SCRUBPLAN_TOKEN: token })).toMatch(/^2: .* raised by operator/);
  expect(await run("alert end a")).toBe("0: a has ended.");
  expect(await service.kill("SIGTERM")).toBe(0);
  expect(await run("status")).toMatch(/^3: No service answers/);
});

test("FastNetMon's script waits for a service that is down, and gives a manual ban the least rate", async () => {
  const listen = `127.0.0.1:${await freePort()}`;
  const notified = commandsFor(`http://${listen}`)("alert fastnetmon --min-rate 300M 198.51.100.9 other 0 ban");
  const service = await spawnService([...SERVICE_ARGS, "--listen", listen], { cwd: folderWith(SERVICE_FILES) });
  expect(await notified).toMatch(/^0:/);
  const [alert] = (await service.state()).alerts;
  expect([alert.rate, alert.vector, alert.packetSize]).toEqual([300, undefined, undefined]);
});

test("SIGHUP takes a new plan, and keeps the old scenario if the new one is bad", async () => {
  const cwd = folderWith(SERVICE_FILES);
  const service = await spawnService([...SERVICE_ARGS, "--mode", "auto"], { cwd });
  await service.raise("a", { source: "north", target: "web", rate: 1500 });
  writeFileSync(join(cwd, "plan.json"), JSON.stringify(placed({ north: 2 })));
  service.child.kill("SIGHUP");
  await eventually(() => service.limits("north")).toMatchObject([{ siteMbps: 1500 }]);
  expect(await service.limits("core")).toEqual([]);

  writeFileSync(join(cwd, "net.json"), "{");
  service.child.kill("SIGHUP");
  await eventually(service.log).toMatch(/The old scenario and plan stay in use.\nwarning: net.json/);
  expect(await service.limits("north")).toMatchObject([{ siteMbps: 1500 }]);
});

test("the demonstration says that it is simulated, and plays an attack, a loss and a shortage", async () => {
  const service = await spawnService(["--demo", "--heartbeat", "0.15"]);
  await eventually(service.log).toMatch(/simulated site:\w+ lost/);
  await eventually(service.statuses).toMatchObject({ ntp: "protected", dns: "protected" });
  await eventually(service.state).toMatchObject({
    simulated: true,
    offers: [{ action: "start" }, { action: "blackhole" }],
  });
});

test.each([
  [["net.json"], /Give a scenario, --plan and --state/],
  [[...SERVICE_ARGS, "--listen", "8750"], /no address to listen at/],
  [[...SERVICE_ARGS, "--allow", "10.0.0.1/8"], /^allow.* has bits set/],
  [[...SERVICE_ARGS, "--flows", "-", "--threshold", "npt=1G"], /Flows show no vector "npt"/],
])("serve %j is refused", (args, message) => {
  const { status, stderr } = scrubplan(["serve", ...args], { cwd: folderWith(SERVICE_FILES), timeout: 60_000 });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test("other commands do not load the HTTP framework", () => {
  const { stderr } = scrubplan(["--help"], { env: { ...process.env, NODE_DEBUG: "module" } });
  expect(stderr).toContain("commander");
  expect(stderr).not.toMatch(/fastify|prom-client/);
});
