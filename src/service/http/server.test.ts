import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { get } from "node:https";
import { join } from "node:path";
import Ajv from "ajv";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { runOnThreads } from "../../runtime/threads.js";
import { folderWith, optionalProgram } from "../../testing/command.js";
import { eventually, movableClock, placed, startService, TOKEN } from "../../testing/service.js";
import { writeFileAtomically } from "../../write/atomic-file.js";
import { MOST } from "../bounds.js";

vi.mock("../../runtime/threads.js", { spy: true });
vi.mock("../../write/atomic-file.js", { spy: true });

const WEB = { source: "north", target: "web", rate: 800 };
const NORTH = { plan: placed({ north: 1 }) };
const firing = (fingerprint, labels) => ({ fingerprint, status: "firing", labels });

function breaking(mocked, message) {
  vi.mocked(mocked).mockImplementation(() => {
    throw new Error(message);
  });
  const mend = () => void vi.mocked(mocked).mockReset();
  onTestFinished(mend);
  return mend;
}

test("bad input gets a 4xx that names the field, and changes nothing", async () => {
  const service = await startService();
  for (const [request, status, message] of [
    [["PUT", "alerts/a", "{"], 400, /not JSON/],
    [["PUT", "alerts/a"], 400, /not a map/],
    [["PUT", "alerts/a", [WEB]], 400, /a list is not a map/],
    [["PUT", "alerts/a", { ...WEB, rate: "3 Mpps" }], 400, /^rate: .* is a packet rate/],
    [["PUT", "alerts/a", { ...WEB, rate: 0 }], 400, /^rate: 0 is no attack/],
    [["PUT", "alerts/a", { ...WEB, target: "wbe" }], 400, /^target: .*Did you mean "web"/],
    [["PUT", "alerts/a", { ...WEB, sources: "edge" }], 400, /^sources: is given beside source/],
    [["PUT", "alerts/a", { ...WEB, tll: 5 }], 400, /Did you mean "ttl"/],
    [["PUT", "alerts/a", { ...WEB, ttl: 1e9 }], 400, /^ttl: .* too large/],
    [["PUT", "alerts/a", { rate: 5, address: [] }], 400, /^address: lists 0/],
    [["PUT", "alerts/a", { rate: 5, address: "198.51.100.9/24" }], 400, /bits set beyond/],
    [["PUT", `alerts/${"a".repeat(201)}`, WEB], 400, /1 to 200/],
    [["PUT", "alerts/%ff", WEB], 400, /path/],
    [["PUT", "alerts/a", { ...WEB, vector: "x".repeat(MOST.bodyBytes) }], 413, /1 MiB/],
    [["DELETE", "alerts/a"], 404, /No live alert/],
    [["GET", "state?planned=soon"], 400, /planned must be integer/],
    [["GET", "sites/nowhere/limits"], 404, /No node/],
    [["POST", "sites/north/ack", { traffic: [{ target: "web" }] }], 400, /traffic\/0 must have .*seconds/],
    [["POST", "hooks/alertmanager", {}], 400, /^alerts: is missing/],
    [["POST", "hooks/fastnetmon", { action: "ban", ip: "198.51.100.1" }], 400, /manual ban/],
    [["GET", "nothing"], 404, /no such route/],
  ]) {
    const answer = await service.send(...request);
    expect([answer.status, answer.body.error?.message]).toEqual([status, expect.stringMatching(message)]);
  }
  const { body } = await service.send("PUT", "alerts/a", { ...WEB, target: "wbe" });
  expect(body.error.faults).toMatchObject([{ code: "unknown-node", path: ["target"] }]);
  expect(await service.state()).toMatchObject({ revision: 0, alerts: [] });
});

describe("modes", () => {
  test("an approval outlasts a new rate, but not a new victim", async () => {
    const service = await startService({ ...NORTH, mode: "approve" });
    await service.raise("a", WEB);
    expect([await service.statuses(), await service.limits("north")]).toEqual([{ a: "waiting" }, []]);
    await service.change("POST", "alerts/a/approve");
    await service.raise("a", { ...WEB, rate: 900 });
    expect(await service.limits("north")).toMatchObject([{ siteMbps: 900 }]);
    await service.raise("a", { ...WEB, target: "mail" });
    expect([await service.statuses(), await service.limits("north")]).toEqual([{ a: "waiting" }, []]);
  });

  test("observe shows a plan, and hands out nothing", async () => {
    const service = await startService({ ...NORTH, mode: "observe" });
    expect((await service.raise("a", WEB)).plan.quotas).toMatchObject([{ node: "north", rate: 800 }]);
    await service.beat(["north"]);
    expect([await service.statuses(), await service.limits("north")]).toEqual([{ a: "observed" }, []]);
  });
});

test("an ended alert keeps its limits for the hold-down, and a waiting site hears when they go", async () => {
  const skip = movableClock();
  const service = await startService({ ...NORTH, holdDown: 600 });
  await service.raise("a", WEB);
  expect((await service.change("DELETE", "alerts/a")).attacks).toHaveLength(1);
  const waiting = service.call("GET", `sites/north/limits?after=${(await service.handout("north")).revision}`);
  skip(601);
  expect((await waiting).filters).toEqual([{ filter: "box", count: 1, limits: [] }]);
});

test("the borders are a class or a list, and by default the nodes with exporters", async () => {
  const service = await startService();
  const sources = async () => (await service.call("GET", "network")).borders;
  expect((await service.raise("a", { target: "web", rate: 5 })).attacks[0].sources).toEqual(["north", "south"]);
  await service.restart({ borders: "inner" });
  expect(await sources()).toEqual(["core"]);
  await service.restart({ borders: "edge,core" });
  expect(await sources()).toEqual(["north", "south", "core"]);
  await expect(service.restart({ borders: "egde" })).rejects.toThrow(/Did you mean "edge"/);
});

describe("hooks", () => {
  test("one bad alert does not cost its group, and an overload asks for a retry", async () => {
    const service = await startService({ mode: "approve" });
    const post = (alerts) => service.send("POST", "hooks/alertmanager", { alerts });
    const mixed = await post([firing("bad", { target: "web" }), firing("good", { ...WEB, job: "edge" })]);
    expect(mixed).toMatchObject({
      status: 202,
      body: { refused: [{ id: "alertmanager:bad", message: expect.stringMatching(/^rate/) }] },
    });
    expect((await post([firing("bad", {})])).status).toBe(400);
    expect((await post(Array.from({ length: MOST.alerts }, (_, at) => firing(`f${at}`, WEB)))).status).toBe(503);
    expect((await post([firing("good", WEB), { fingerprint: "never", status: "resolved" }])).status).toBe(202);
    expect((await service.state()).alerts).toHaveLength(MOST.alerts);
  });

  test("FastNetMon Advanced's rates are bytes, and its token may come in the URL", async () => {
    const service = await startService({ mode: "approve" });
    const basic = `Basic ${btoa(`fastnetmon:${TOKEN}`)}`;
    const post = (body) => service.change("POST", "hooks/fastnetmon", body, basic);
    const details = { total_incoming_traffic: 50e6, total_incoming_pps: 1e6, incoming_syn_tcp_traffic: 49e6 };
    const ban = { action: "ban", alert_scope: "host", ip: "198.51.100.1", attack_details: details };
    expect((await post({ ...ban, attack_details: { ...details, attack_direction: "outgoing" } })).alerts).toEqual([]);
    expect((await post(ban)).alerts).toMatchObject([{ target: "web", rate: 400, packetSize: 50, vector: "syn" }]);
    expect((await post({ ...ban, action: "unban" })).alerts).toEqual([]);
    const networks = ["198.51.100.0/26", "198.51.100.192/27"];
    const group = { ...ban, alert_scope: "hostgroup", hostgroup_name: "all", hostgroup_networks: networks };
    expect((await post(group)).alerts.map(({ id }) => id)).toEqual(["fastnetmon:all:web", "fastnetmon:all:mail"]);
    expect((await service.send("GET", "state", undefined, basic)).status).toBe(401);
  });
});

describe("failures take no limits away", () => {
  test("a full disk refuses changes, and a lost site's work is still moved", async () => {
    const service = await startService({ plan: placed({ north: 1, core: 1 }) });
    const [{ node: first }] = (await service.raise("a", WEB)).plan.quotas;
    const mend = breaking(writeFileAtomically, "the disk is full");
    expect((await service.send("DELETE", "alerts/a")).status).toBe(503);
    expect((await service.send("GET", "/readyz")).status).toBe(503);
    await service.call("POST", `sites/${first}/ack`, { error: "down" });
    await eventually(() => service.limits(first === "north" ? "core" : "north")).toMatchObject([{ siteMbps: 800 }]);
    mend();
    await eventually(async () => (await service.send("GET", "/readyz")).status).toBe(200);
    await eventually(service.state).toMatchObject({ warnings: [], alerts: [{ id: "a" }] });
  });

  test("a crashed solver leaves the old quotas and a true leak, and is tried again", async () => {
    const skip = movableClock();
    const service = await startService(NORTH);
    await service.raise("a", WEB);
    const mend = breaking(runOnThreads, "The solver crashed.");
    const state = await service.raise("b", { ...WEB, target: "mail", rate: 100 });
    expect(state).toMatchObject({ plan: { leak: 100 }, warnings: [expect.stringMatching(/The solver crashed/)] });
    expect(await service.limits("north")).toMatchObject([{ target: "web", siteMbps: 800 }]);
    mend();
    skip(3);
    await eventually(service.state).toMatchObject({ plan: { leak: 0 }, warnings: [] });
  });
});

test("the replies are as the OpenAPI document says", async () => {
  const service = await startService();
  await service.raise("a", { address: "198.51.100.1", vector: "ntp", rate: 3000 });
  const traffic = [{ target: "web", seconds: 1, droppedBytes: 9, droppedPackets: 1, passedBytes: 0 }];
  await service.beat(["core"], { traffic });
  await eventually(async () => (await service.state()).offers.length).toBe(2);
  const { paths } = await service.call("GET", "/openapi.json");
  const ajv = new Ajv({ validateFormats: false });
  for (const path of ["state", "network", "log", "sites/{node}/limits"]) {
    const { schema } = paths[`/api/v1/${path}`].get.responses[200].content["application/json"];
    const reply = await service.call("GET", path.replace("{node}", "core"));
    expect(ajv.validate(schema, reply), ajv.errorsText()).toBe(true);
    if (path !== "network") expect(Object.keys(schema.properties)).toEqual(expect.arrayContaining(Object.keys(reply)));
  }
});

test("users' text stays text in the log, and stays out of the metrics", async () => {
  const service = await startService(NORTH);
  const odd = 'x"}\n\u001b[2J\u202e/__proto__';
  await service.raise(encodeURIComponent(odd), { ...WEB, vector: odd });
  const log = readFileSync(join(service.folder, "log.jsonl"), "utf8");
  expect(log.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(JSON.parse(log.split("\n")[1])).toMatchObject({
    by: "operator",
    message: `${odd}: 800 Mbps of ${odd} at web`,
  });
  const metrics = await service.call("GET", "/metrics", undefined, "");
  expect(metrics).toContain('scrubplan_alerts{status="unconfirmed"} 1\n');
  expect(metrics).toContain('scrubplan_limit_bits_per_second{site="north"} 800000000\n');
  expect(metrics).not.toContain("proto");
});

describe("the state folder", () => {
  test("keeps a token that only its owner can read, and is locked even under a long path", async () => {
    const state = join(folderWith(), "long".repeat(40));
    const service = await startService({ state, token: undefined });
    const { token } = service.service();
    await service.restart();
    expect([service.service().token, statSync(join(state, "token")).mode & 0o777]).toEqual([token, 0o600]);
    await expect(startService({ state })).rejects.toThrow(/in use by another service/);
  });

  test.each([
    ['{"version":2}', /has version 2. Run the later release/],
    ['{"version":1,"ale', /is damaged/],
  ])("is refused if it holds %s", async (text, message) => {
    await expect(startService({ state: folderWith({ "alerts.json": text }) })).rejects.toThrow(message);
  });

  test("keeps one full log beside the newest", async () => {
    const state = join(folderWith(), "state");
    mkdirSync(state);
    for (const name of ["log.jsonl", "log.1.jsonl"]) writeFileSync(join(state, name), Buffer.alloc(MOST.logBytes + 1));
    await startService({ state });
    expect(readdirSync(state).sort()).toEqual(["limits.json", "lock", "log.1.jsonl", "log.jsonl"]);
    expect(statSync(join(state, "log.jsonl")).size).toBeLessThan(1000);
  });
});

test.skipIf(!optionalProgram("openssl", "the test of the service's TLS"))("it serves TLS", async () => {
  const cwd = folderWith();
  const made = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=test";
  execFileSync("openssl", [...made.split(" "), "-addext", "subjectAltName=IP:127.0.0.1"], { cwd, stdio: "ignore" });
  const [cert, key] = ["cert", "key"].map((name) => readFileSync(join(cwd, name), "utf8"));
  const { url } = (await startService({ tls: { cert, key } })).service();
  const answer = await new Promise((resolve, reject) =>
    get(`${url}/healthz`, { ca: cert }, resolve).on("error", reject),
  );
  expect(answer.resume().statusCode).toBe(200);
  await expect(startService({ tls: { cert, key: cert } })).rejects.toThrow(/certificate and key cannot be used/);
});
