import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { VECTORS } from "../../read/flows/packets/vectors.js";
import { realService } from "../../testing/agent/real-service.js";
import { limitOn, SAMPLES, vectorsOfSamples } from "../../testing/agent/sample-packets.js";
import { optionalProgram } from "../../testing/command.js";
import { freePort } from "../../testing/redis.js";
import { flowspecDriver } from "./flowspec.js";

const GOBGPD = optionalProgram("gobgpd", "the tests of the flowspec driver");
const PATIENT = { timeout: 60_000, interval: 100 };
const BOTH = ["ipv4-flowspec", "ipv6-flowspec"];

/** A GoBGP daemon at 127.0.0.`self`. Only the one that is not `passive` opens the session. */
async function startGobgp({ self, peer, port, passive, families }) {
  const config = {
    global: { config: { as: 64512, "router-id": `192.0.2.${self}`, port, "local-address-list": [`127.0.0.${self}`] } },
    neighbors: [
      {
        config: { "neighbor-address": `127.0.0.${peer}`, "peer-as": 64512 },
        transport: { config: { "local-address": `127.0.0.${self}`, "remote-port": port, "passive-mode": passive } },
        timers: { config: { "connect-retry": 1 } },
        "afi-safis": families.map((name) => ({ config: { "afi-safi-name": name } })),
      },
    ],
  };
  const api = { host: "127.0.0.1", port: await freePort() };
  const flags = `-t json -f <(cat) --pprof-disable --api-hosts ${api.host}:${api.port}`;
  const daemon = spawn("bash", ["-c", `exec ${GOBGPD} ${flags}`], { stdio: ["pipe", "ignore", "ignore"] });
  daemon.stdin.end(JSON.stringify(config));
  const ended = once(daemon, "exit");
  const gobgp = (words) =>
    execFileSync("gobgp", ["-j", "-p", `${api.port}`, ...words.split(" ")], { encoding: "utf8" });
  const routes = () => families.flatMap((family) => Object.values(JSON.parse(gobgp(`global rib -a ${family}`))).flat());
  return { api, gobgp, routes, stop: () => daemon.kill("SIGKILL") && ended };
}

/** The agent's daemon, and another that stands for a router. */
async function startPair(routerFamilies) {
  const port = await freePort();
  const router = await startGobgp({ self: 2, peer: 1, port, passive: true, families: routerFamilies });
  const own = await startGobgp({ self: 1, peer: 2, port, passive: false, families: BOTH });
  const driver = (options = {}) => flowspecDriver({ gobgp: own.api, alsoDrop: ["all"], maxRules: 200, ...options });
  return { router, own, driver };
}

/** Whether a received route matches a packet, by the operators' bits in RFC 8955. */
function matches({ nlri }, { protocol, from, to, flags = 0, offset = 0, moreFragments = false }) {
  const hasPorts = offset === 0 && [6, 17].includes(protocol);
  const fragment = offset > 0 ? 2 | (moreFragments ? 0 : 8) : moreFragments ? 4 : 0;
  const fields = { 3: protocol, 5: hasPorts && to, 6: hasPorts && from, 9: hasPorts && flags, 12: fragment };
  const numeric = (op, field, value) => Boolean(op & (field < value ? 4 : field > value ? 2 : 1));
  const bitmask = (op, field, value) =>
    (op & 1 ? (field & value) === value : (field & value) !== 0) !== Boolean(op & 2);
  return nlri.value.slice(1).every(({ type, value: terms }) => {
    const alternatives = [];
    for (const { op, value } of terms) {
      const holds = (type === 9 || type === 12 ? bitmask : numeric)(op, fields[type], value);
      alternatives.push(op & 0x40 ? alternatives.pop() && holds : holds);
    }
    return fields[type] !== false && alternatives.includes(true);
  });
}

const prefixOf = ({ nlri }) => nlri.value[0].value.prefix;
const discards = ({ attrs }) =>
  attrs.find(({ type }) => type === 16).value.some(({ subtype, rate }) => subtype === 6 && rate === 0);

describe.skipIf(!GOBGPD)("with real GoBGP", () => {
  let [dual, v4Only] = [];
  beforeAll(async () => {
    dual = await startPair(BOTH);
    v4Only = await startPair(BOTH.slice(0, 1));
    for (const { driver } of [dual, v4Only]) await vi.waitFor(() => driver().enforce([], 60), PATIENT);
  });
  afterAll(() => Promise.all([dual, v4Only].flatMap((pair) => [pair?.router.stop(), pair?.own.stop()])));
  const routerHas = (...prefixes) =>
    vi.waitFor(() => expect([...new Set(dual.router.routes().map(prefixOf))].sort()).toEqual(prefixes.sort()), PATIENT);

  test("the router's rules discard the packets whose flow records have the vector, and are withdrawn", async () => {
    const vectors = await vectorsOfSamples();
    const kinds = [...VECTORS.map((vector) => ({ vector })), {}, { exceptVectors: ["syn", "dns"] }];
    const limits = kinds.map((kind, at) => limitOn([`203.0.113.${at}/32`, `2001:db8:${at + 1}::/48`], undefined, kind));
    expect(await dual.driver().enforce(limits, 60)).toEqual({ skipped: [] });
    await vi.waitFor(() => expect(dual.router.routes()).toHaveLength(dual.own.routes().length), PATIENT);

    const routes = dual.router.routes().filter(discards);
    // Packets between two ports 0 are no traffic to spare, so no rule is spent on sparing them.
    const telling = (vector) => SAMPLES.filter(({ from, to }) => from || to || vector === "fragment");
    for (const { prefixes, vector, exceptVectors = [] } of limits) {
      const isOf = (each) => (vector ? each === vector : !exceptVectors.includes(each));
      const expected = telling(vector).filter((sample) => isOf(vectors[SAMPLES.indexOf(sample)]));
      for (const prefix of prefixes) {
        const own = routes.filter((route) => prefixOf(route) === prefix);
        expect(telling(vector).filter((sample) => own.some((route) => matches(route, sample)))).toEqual(expected);
      }
    }
    // By an agent that has just started.
    await dual.driver().enforce([], 60);
    await routerHas();
  });

  test("the real service's alert reaches the router, unless its vector needs the operator's word", async () => {
    const { addAgent, raise, end, alertIs } = await realService({ heartbeat: 5, holdDown: 0 });
    addAgent({ driver: "flowspec", gobgp: dual.own.api, alsoDrop: [], maxRules: 200 });
    await raise({ vector: "syn" });
    await alertIs({ status: "unconfirmed", detail: expect.stringContaining("--also-drop syn") });
    await routerHas();
    await raise({ vector: "ssdp" });
    await alertIs({ status: "protected" });
    await routerHas("203.0.113.9/32");
    await end();
    await routerHas();
  });

  test("it leaves others' routes alone, and puts back its own", async () => {
    const [driver, limits] = [dual.driver(), [limitOn(["203.0.113.0/24"], "ntp")]];
    await driver.enforce(limits, 60);
    dual.own.gobgp("global rib -a ipv4-flowspec del all");
    dual.own.gobgp("global rib -a ipv4-flowspec add match destination 192.0.2.0/24 then discard");
    // As another site's agent would mark it.
    const reflected = "destination 198.51.100.0/24 then discard large-community 4294967294:1:1";
    dual.router.gobgp(`global rib -a ipv4-flowspec add match ${reflected}`);
    await vi.waitFor(() => expect(dual.own.routes()).toHaveLength(2), PATIENT);
    await driver.enforce(limits, 60);
    await routerHas("192.0.2.0/24", "198.51.100.0/24", "203.0.113.0/24");
    await driver.enforce([], 60);
    await routerHas("192.0.2.0/24", "198.51.100.0/24");
    for (const { gobgp } of [dual.own, dual.router]) gobgp("global rib -a ipv4-flowspec del all");
  });

  test("where the rules run out, the smallest limits are skipped", async () => {
    const limits = [1, 3, 2].map((mbps) => limitOn([`203.0.113.${mbps}/32`], "ntp", { mbps }));
    const driver = dual.driver({ maxRules: 2 });
    await driver.enforce(limits.slice(0, 2), 60);
    const { skipped } = await driver.enforce(limits, 60);
    expect(skipped).toEqual([
      { target: "203.0.113.1/32", vector: "ntp", reason: expect.stringContaining("--max-rules") },
    ]);
    await routerHas("203.0.113.2/32", "203.0.113.3/32");
  });

  test("a limit that the router is not sent is skipped, and a session that is down is an error", async () => {
    const limits = [limitOn(["203.0.113.0/24"], "ntp"), limitOn(["198.51.100.0/24", "2001:db8::/48"], "ntp")];
    const { skipped } = await v4Only.driver().enforce(limits, 60);
    expect(skipped).toMatchObject([{ target: "198.51.100.0/24", reason: expect.stringContaining("127.0.0.2") }]);
    await v4Only.router.stop();
    await vi.waitFor(() => expect(v4Only.driver().enforce(limits, 60)).rejects.toThrow(/not established/), PATIENT);
  });
});
