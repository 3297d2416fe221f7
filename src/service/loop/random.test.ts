// Throws random alerts, restarts and silent sites at the service, and holds what it calls protected to a listing of
// every path, with the limits that the simulated agents have really applied.
import ipaddr from "ipaddr.js";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { expect, test } from "vitest";
import { eventually, HEARTBEAT, movableClock, NETWORK, startService } from "../../testing/service.js";

const SITES = ["north", "south", "core"];
const ADDRESSES = { web: ["198.51.100.1", "198.51.100.2", "2001:db8:1::1"], mail: ["198.51.100.200"] };
const STEPS = 120 * Number(process.env.SCRUBPLAN_RUNS ?? 1);
const FILTERS = [
  NETWORK.filters,
  [
    { ...NETWORK.filters[0], packets: 1e6 },
    { id: "amp", capacity: 600, stops: ["ntp"], cost: 5, uses: { cpu: 1 } },
  ],
];

function pathsFrom(path, target) {
  const last = path.at(-1);
  if (last === target) return [path];
  const onward = NETWORK.network.links.flatMap(({ from, to }) => (from === last ? [to] : to === last ? [from] : []));
  return onward.filter((node) => !path.includes(node)).flatMap((node) => pathsFrom([...path, node], target));
}

function matches(limit, { target, vector, addresses }) {
  const holds = (text) =>
    limit.prefixes.some((prefix) => {
      const [address, range] = [ipaddr.parse(text.split("/")[0]), ipaddr.parseCIDR(prefix)];
      return address.kind() === range[0].kind() && address.match(range);
    });
  return limit.target === target && limit.vector === vector && (addresses ?? ADDRESSES[target]).every(holds);
}

test.each([1, 2, 3, 4])("what is called protected is, with seed %i", async (seed) => {
  const generator = xoroshiro128plus(seed);
  const pick = (choices) => choices[uniformInt(generator, 0, choices.length - 1)];
  const skip = movableClock();
  const filters = FILTERS[seed % 2];
  const placements = SITES.flatMap((node) => filters.map(({ id }) => ({ node, filter: id, count: 1 })));
  const service = await startService({ scenario: { ...NETWORK, filters }, plan: { placements }, ttl: 600_000 });
  const applied = new Map();
  const raised = new Map();
  let claims = 0;

  async function apply(node, { acknowledges }) {
    const handout = await service.handout(node);
    applied.set(node, handout.filters);
    if (acknowledges) await service.call("POST", `sites/${node}/ack`, { revision: handout.revision });
  }
  async function raise() {
    const [id, target] = [pick(["a", "b", "c", "d"]), pick(["web", "mail"])];
    const alert = {
      ...pick([{ target }, { address: pick(ADDRESSES[target]) }]),
      source: pick(["north", "south", undefined]),
      vector: pick(["ntp", "syn", undefined]),
      packetSize: pick([100, 500]),
      rate: pick([100, 250, 400, 700, 1200]),
    };
    raised.set(id, { ...alert, target });
    await pick([service.call, service.change])("PUT", `alerts/${id}`, alert);
  }
  async function end() {
    const id = pick([...raised.keys(), undefined]);
    if (raised.delete(id)) await service.call("DELETE", `alerts/${id}?force=true`);
  }
  async function silence() {
    const gone = pick(SITES);
    for (let half = 0; half < 2; half++) {
      skip(2 * HEARTBEAT);
      for (const node of SITES) if (node !== gone) await apply(node, { acknowledges: true });
    }
    applied.delete(gone);
  }
  const everySite = async () => {
    for (const node of SITES) await apply(node, { acknowledges: true });
  };
  const oneSite = () => apply(pick(SITES), { acknowledges: pick([true, true, false]) });

  function check({ alerts, warnings }) {
    expect(alerts.map(({ id }) => id).sort()).toEqual([...raised.keys()].sort());
    expect(warnings.filter((warning) => !/no room/.test(warning))).toEqual([]);
    for (const alert of alerts.filter(({ status }) => status === "protected")) {
      claims++;
      const { target, vector, source } = raised.get(alert.id);
      for (const border of source ? [source] : ["north", "south"]) {
        // All that shares its limits and can enter here may take the same path.
        const rate = [...raised.values()]
          .filter((other) => other.target === target && other.vector === vector && (other.source ?? border) === border)
          .reduce((sum, other) => sum + other.rate, 0);
        const stoppedAt = (node) =>
          applied.get(node)?.flatMap(({ limits }) => limits.filter((limit) => matches(limit, alert)))[0]?.siteMbps ?? 0;
        for (const path of pathsFrom([border], target)) {
          expect(path.reduce((sum, node) => sum + stoppedAt(node), 0)).toBeGreaterThan(rate - 0.01);
        }
      }
    }
    for (const { filter, limits } of [...applied.values()].flat()) {
      const { capacity, packets = Infinity } = filters.find(({ id }) => id === filter);
      const time = limits.reduce(
        (sum, l) => sum + Math.max(l.replicaMbps / capacity, (l.replicaPps ?? 0) / packets),
        0,
      );
      expect(time).toBeLessThan(1.0001);
    }
  }

  const often = [raise, raise, raise, end, end, oneSite, oneSite, oneSite, everySite, everySite, everySite];
  for (let step = 0; step < STEPS; step++) {
    await pick([...often, ...often, ...often, silence, silence, service.restart])();
    check(await service.state());
  }
  expect(claims).toBeGreaterThan(5);
  // Left alone, the limits come to rest.
  await eventually(async () => Object.values(await everySite().then(service.statuses))).not.toContain("pending");
});
