// One group of tests for each promise of docs/service.md.
import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { COMMAND, folderWith } from "../testing/command.js";
import {
  eventually,
  HEARTBEAT,
  movableClock,
  NETWORK,
  placed,
  SERVICE_ARGS,
  SERVICE_FILES,
  spawnService,
  startService,
  TOKEN,
} from "../testing/service.js";

const SITES = ["north", "south", "core"];
const WEB = { source: "north", target: "web", rate: 800 };
const sitesOf = async (service) => Object.fromEntries((await service.state()).sites.map((s) => [s.node, s.status]));
const rateAt = async (service, node, target = "web") =>
  (await service.limits(node)).find((limit) => limit.target === target)?.siteMbps ?? 0;
/** Lets the other sites go on reporting until the rest have been silent for too long. */
async function outlast(service, skip, others) {
  for (let half = 0; half < 2; half++) {
    skip(2 * HEARTBEAT);
    await service.beat(others);
  }
}

test("1. an accepted alert and its limits survive kill -9, and the folder is refused to a second service", async () => {
  const cwd = folderWith(SERVICE_FILES);
  const args = [...SERVICE_ARGS, "--mode", "auto"];
  const first = await spawnService(args, { cwd });
  await first.raise("old", { ...WEB, rate: 1500 });
  const before = await Promise.all(SITES.map(first.limits));
  await expect(spawnService(args, { cwd })).rejects.toThrow(/ended with 2: state: is in use by another service/);
  await first.call("PUT", "alerts/new", { source: "south", target: "mail", rate: 300 });
  await first.kill();

  const second = await spawnService(args, { cwd });
  expect((await second.state()).attacks.map(({ id }) => id)).toEqual(["old", "new"]);
  const after = await Promise.all(SITES.map(second.limits));
  expect(after.map((limits) => limits.filter(({ target }) => target === "web"))).toEqual(before);
  expect(await rateAt(second, "south", "mail")).toBe(300);
});

describe("2. protected is said only of acknowledged limits", () => {
  test("not without an agent, before its word, for an old revision, or for a limit that it skips", async () => {
    const service = await startService({ plan: placed({ north: 1 }) });
    await service.raise("a", WEB);
    expect([await service.statuses(), await sitesOf(service)]).toEqual([
      { a: "unconfirmed" },
      { north: "unconfirmed" },
    ]);
    const { revision } = await service.handout("north");
    await service.call("POST", "sites/north/ack", { revision: revision + 1 });
    expect(await service.statuses()).toEqual({ a: "pending" });
    await service.beat(["north"]);
    expect(await service.statuses()).toEqual({ a: "protected" });

    await service.raise("a", { ...WEB, rate: 900 });
    await service.call("POST", "sites/north/ack", { revision });
    expect(await service.statuses()).toEqual({ a: "pending" });
    await service.beat(["north"], { skipped: [{ target: "web", reason: "It has no signature." }] });
    expect((await service.state()).alerts).toMatchObject([
      { status: "unconfirmed", detail: expect.stringMatching(/no signature/) },
    ]);
    await service.beat(["north"]);
    await service.restart();
    expect(await service.statuses()).toEqual({ a: "pending" });
  });

  test.each(["silent", "failing", "stuck"])("a %s site is lost, and the rest take its work", async (how) => {
    const skip = movableClock();
    const service = await startService();
    await service.beat(SITES);
    await service.raise("a", WEB);
    const [{ node: gone }] = (await service.state()).plan.quotas;
    const others = SITES.filter((node) => node !== gone);
    if (how !== "stuck") await service.beat(SITES);
    if (how === "failing") await service.call("POST", `sites/${gone}/ack`, { error: "no such table" });
    else {
      for (let beat = 0; how === "stuck" && beat < 2; beat++) {
        skip(HEARTBEAT);
        await service.call("POST", `sites/${gone}/ack`, {});
        await service.beat(others);
      }
      await outlast(service, skip, others);
    }
    expect(await sitesOf(service)).toMatchObject({ [gone]: "lost" });
    await eventually(() => service.beat(others).then(service.statuses)).toEqual({ a: "protected" });
    expect(await rateAt(service, gone === "north" ? "core" : "north")).toBe(800);
    // It may only be cut off, so it is not told to stop.
    expect(await rateAt(service, gone)).toBeGreaterThan(0);
  });

  test("with an agent for each filter, only the filters that report count", async () => {
    const skip = movableClock();
    const service = await startService({ plan: placed({ north: 2 }) });
    const beat = async (...agents) => {
      for (const agent of agents) await service.beat(["north"], { agent, filter: "box" });
      return service.statuses();
    };
    await service.raise("a", { ...WEB, rate: 1500 });
    await eventually(() => beat("one", "two")).toEqual({ a: "protected" });
    expect(await service.limits("north")).toMatchObject([{ siteMbps: 1500, replicaMbps: 750 }]);
    skip(2 * HEARTBEAT);
    await beat("one");
    skip(2 * HEARTBEAT);
    expect((await service.statuses()).a).not.toBe("protected");
    await eventually(() => beat("one")).toEqual({ a: "leaking" });
    expect((await service.state()).plan.leak).toBeCloseTo(500);
    expect(await service.limits("north")).toMatchObject([{ replicaMbps: 1000 }]);
  });

  test("an attack is not protected while another that shares its limits gets through", async () => {
    const service = await startService({ plan: placed({ north: 1 }) });
    await service.raise("a", WEB);
    await service.raise("b", { ...WEB, source: "south" });
    await service.beat(["north"]);
    expect(await service.statuses()).toEqual({ a: "leaking", b: "leaking" });
  });
});

describe("3. make before break", () => {
  test("an attack's old limits stay until its new ones are acknowledged", async () => {
    const service = await startService({ plan: placed({ north: 1, core: 1 }) });
    const both = ["north", "core"];
    await service.raise("a", { ...WEB, source: "south" });
    await service.beat(both);
    // a could be stopped at north from now on, and must be, once b needs all of core.
    await service.raise("a", WEB);
    await service.beat(both);
    expect(await rateAt(service, "core")).toBe(800);
    await service.raise("b", { source: "south", target: "web", vector: "ntp", rate: 1000 });
    expect([await rateAt(service, "north"), await service.limits("core")]).toMatchObject([800, [{ siteMbps: 800 }]]);
    await service.beat(["core"]);
    expect(await service.limits("core")).toMatchObject([{ siteMbps: 800 }]);
    await service.beat(["north"]);
    await eventually(() => service.limits("core")).toMatchObject([{ vector: "ntp", siteMbps: 1000 }]);
    expect((await service.call("GET", "log")).entries.filter(({ event }) => event === "gap")).toEqual([]);
  });

  test("an attack that is stopped is not let through to stop more of a new one", async () => {
    const service = await startService({ plan: placed({ north: 1, south: 1 }) });
    await service.raise("a", { target: "web", rate: 600 });
    await service.raise("b", { source: "north", target: "mail", rate: 1000 });
    const { alerts } = await service.raise("c", { source: "south", target: "mail", rate: 1000 });
    expect(alerts.map(({ leak }) => Math.round(leak))).toEqual([0, 600, 600]);
  });

  test("where two full sites must swap their work, it says that there is a gap", async () => {
    const service = await startService({ plan: placed({ north: 1, south: 1 }) });
    const both = ["north", "south"];
    const swap = (web, mail) =>
      service.change("POST", "hooks/alertmanager", {
        alerts: Object.entries({ web, mail }).map(([target, source]) => ({
          fingerprint: target,
          labels: { source, target, rate: 1000 },
        })),
      });
    await swap("north", "south");
    await service.beat(both);
    expect((await swap("south", "north")).warnings).toEqual([expect.stringMatching(/web and mail may get through/)]);
    await service.beat(both);
    await eventually(async () => (await service.state()).warnings).toEqual([]);
    expect(Object.values(await service.statuses())).toEqual(["protected", "protected"]);
  });
});

test("4. a small change in the attack is a small change in the limits", async () => {
  const service = await startService({ plan: placed({ north: 2, south: 2, core: 2 }) });
  const quotas = async () =>
    Promise.all(SITES.flatMap((node) => ["web", "mail"].map((to) => rateAt(service, node, to))));
  await service.raise("b", { source: "south", target: "mail", rate: 700 });
  await service.raise("a", { target: "web", rate: 2500 });
  for (const rate of [2510, 2490, 2520, 2500]) {
    const before = await quotas();
    await service.raise("a", { target: "web", rate });
    const moved = (await quotas()).map((now, at) => Math.abs(now - before[at]));
    expect(Math.max(...moved)).toBeLessThanOrEqual(30.01);
  }
  const { revision } = await service.handout("core");
  await service.raise("a", { target: "web", rate: 2500 });
  expect((await service.handout("core")).revision).toBe(revision);
});

test("5. an agent that loses the service keeps its limits until their lifetime ends", async () => {
  const service = await startService({ plan: placed({ north: 1 }), heartbeat: 1, lifetime: 4 });
  const file = join(folderWith(), "limits.json");
  const flags = ["--service", service.service().url, "--site", "north", "--driver", "file", "--file", file];
  const env = { ...process.env, SCRUBPLAN_TOKEN: TOKEN };
  const agent = spawn(process.execPath, [COMMAND, "agent", ...flags], { env, stdio: "ignore" });
  onTestFinished(() => void agent.kill("SIGKILL"));
  await service.raise("a", WEB);
  await eventually(service.statuses).toEqual({ a: "protected" });
  const renewed = Date.now();
  await service.raise("a", { ...WEB, rate: 801 });
  await eventually(() => readFileSync(file, "utf8")).toContain("801");
  await service.service().close();
  await eventually(() => readFileSync(file, "utf8")).not.toContain("801");
  expect(Date.now() - renewed).toBeGreaterThanOrEqual(4000);
});

describe("6. what the sites drop keeps an alert alive", () => {
  const dropping = (mbps, passed = 0) => ({
    traffic: [{ target: "web", seconds: 8, droppedBytes: mbps * 1e6, droppedPackets: 1, passedBytes: passed * 1e6 }],
  });

  test("past its ttl, its end and a restart, until the drops stop", async () => {
    const skip = movableClock();
    const service = await startService({ plan: placed({ north: 1 }) });
    const pass = async (mbps) => {
      skip(2 * HEARTBEAT);
      await service.beat(["north"], dropping(mbps));
      await sleep(300);
      return service.statuses();
    };
    await service.raise("a", { ...WEB, ttl: HEARTBEAT });
    await service.beat(["north"], dropping(700));
    expect(await pass(700)).toEqual({ a: "protected" });
    expect((await service.change("DELETE", "alerts/a")).alerts).toMatchObject([{ ending: true, status: "protected" }]);
    await service.restart();
    await sleep(300);
    expect(await pass(700)).toEqual({ a: "protected" });
    expect(await pass(1)).toEqual({ a: "protected" });
    await pass(1);
    await eventually(() => service.limits("north")).toEqual([]);
  });

  test("nor can its detector lower its rate below what is dropped", async () => {
    const service = await startService({ plan: placed({ north: 1 }) });
    await service.raise("a", { ...WEB, rate: 700 });
    await service.beat(["north"], dropping(800));
    await eventually(() => rateAt(service, "north")).toBeCloseTo(880);
    const { revision } = await service.handout("north");
    for (const rate of [700, 20]) await service.raise("a", { ...WEB, rate });
    expect((await service.handout("north")).revision).toBe(revision);
  });

  test("unless the operator forces its end. Counters above its rate raise it", async () => {
    const service = await startService({ plan: placed({ north: 2 }) });
    await service.raise("a", WEB);
    await service.beat(["north"], dropping(800, 200));
    await eventually(() => rateAt(service, "north")).toBeCloseTo(1100);
    expect((await service.change("DELETE", "alerts/a?force=true")).alerts).toEqual([]);
  });
});

describe("7. nothing is filtered outside the prefixes, or on the allow list", () => {
  const allow = ["198.51.100.0/25", "2001:db8:1::/49"];

  test("a target's limit leaves out the allow list and other nodes' longer prefixes", async () => {
    const service = await startService({ plan: placed({ north: 1 }), allow });
    await service.raise("a", WEB);
    expect(await service.limits("north")).toMatchObject([{ prefixes: ["198.51.100.128/26", "2001:db8:1:8000::/49"] }]);
    await service.raise("a", { source: "north", address: "198.51.100.130", rate: 5 });
    expect(await service.limits("north")).toMatchObject([{ prefixes: ["198.51.100.130/32"] }]);
    await service.restart({ allow: ["198.51.100.130"] });
    expect([await service.statuses(), await service.limits("north")]).toEqual([{ a: "ignored" }, []]);
  });

  test("alerts for other addresses are refused", async () => {
    const service = await startService({ allow });
    for (const [fields, message] of [
      [{ address: "0.0.0.0/0" }, /lies in no node's prefixes/],
      [{ address: "198.51.100.0/23" }, /lies in no node's prefixes/],
      [{ address: "::ffff:198.51.100.130" }, /lies in no node's prefixes/],
      [{ address: "198.51.100.7" }, /on the allow list/],
      [{ address: "198.51.100.200", target: "web" }, /belongs to "mail", not "web"/],
      [{ address: ["198.51.100.130", "192.0.2.9"] }, /192.0.2.9\/32 lies in no/],
    ]) {
      const { status, body } = await service.send("PUT", "alerts/a", { ...fields, rate: 5 });
      expect([status, body.error.message]).toEqual([400, expect.stringMatching(message)]);
    }
  });
});

describe("8. tokens and commands", () => {
  test("each route admits the operator, and a site or a detector only where it should", async () => {
    const service = await startService();
    const tokenOf = async (role, name) => (await service.call("POST", "tokens", { role, name })).token;
    const [north, south, sensor] = await Promise.all(
      ["site north", "site south", "detector sensor"].map((who) => tokenOf(...who.split(" "))),
    );
    const forged = [...north.split(".").slice(0, 2), south.split(".")[2]].join(".");
    const admitted = { [north]: [], [south]: [], [sensor]: [], [forged]: [], "": [] };
    const { paths } = await service.call("GET", "/openapi.json");
    for (const [path, methods] of Object.entries(paths).filter(([path]) => path.startsWith("/api"))) {
      for (const method of Object.keys(methods).map((name) => name.toUpperCase())) {
        for (const [token, list] of Object.entries(admitted)) {
          const { status } = await service.send(method, path.replace(/\{\w+\}/, "north"), undefined, token);
          if (status !== 401 && status !== 403) list.push(`${method} ${path.slice(8)}`);
        }
      }
    }
    expect(Object.values(admitted)).toEqual([
      ["GET sites/{node}/limits", "POST sites/{node}/ack"],
      [],
      ["PUT alerts/{id}", "DELETE alerts/{id}", "POST hooks/alertmanager", "POST hooks/fastnetmon"],
      [],
      [],
    ]);

    await service.raise("ours", WEB);
    await service.call("PUT", "alerts/theirs", WEB, sensor);
    for (const request of [
      ["DELETE", "alerts/ours"],
      ["PUT", "alerts/ours", WEB],
      ["DELETE", "alerts/theirs?force=true"],
    ]) {
      expect((await service.send(request[0], request[1], request[2], sensor)).status).toBe(403);
    }
    expect((await service.state()).alerts.map(({ by }) => by)).toEqual(["operator", "detector:sensor"]);
  });

  test("names reach the launch command as data, and no field names a file", async () => {
    const folder = folderWith();
    const odd = `$(touch ${folder}/ran); "x`;
    const scenario = { ...NETWORK, filters: [{ ...NETWORK.filters[0], id: odd }] };
    const launch = `cat > ${folder}/input; echo "$SCRUBPLAN_ACTION" > ${folder}/action`;
    const service = await startService({ scenario, plan: placed({ north: 1 }, odd), launch });
    for (const fields of [{ file: "net.json" }, { launch: "true" }, { sources: "net.json" }]) {
      expect((await service.send("PUT", "alerts/a", { target: "web", rate: 5, ...fields })).status).toBe(400);
    }
    await service.raise("a", { ...WEB, rate: 1500 });
    await eventually(async () => (await service.state()).offers[0]?.action).toBe("start");
    await service.change("POST", `offers/${(await service.state()).offers[0].id}/accept`);
    expect(JSON.parse(readFileSync(join(folder, "input"), "utf8"))).toMatchObject({ filters: [{ filter: odd }] });
    expect([readFileSync(join(folder, "action"), "utf8"), existsSync(join(folder, "ran"))]).toEqual(["start\n", false]);
  });
});
