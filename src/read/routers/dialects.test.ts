import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeEach, describe, expect, test } from "vitest";
import { InputError } from "../../domain/errors.js";
import { ROOT } from "../../testing/command.js";
import { edits, fileWith, mutated } from "../../testing/samples/reader-samples.js";
import {
  awkwardNetworks,
  bandwidthsOf,
  DIALECTS,
  linksOf,
  metricsOf,
  networks,
  printed,
  wiringOf,
} from "../../testing/samples/router-captures.js";
import { readScenarioOrTopology, readTopology } from "../topology.js";

let path = "";
beforeEach(() => {
  path = fileWith("");
});
function read(content) {
  writeFileSync(path, content);
  return readScenarioOrTopology(path);
}
const orRefused = (content) => read(content).catch((error) => void expect(error).toBeInstanceOf(InputError));

const erased = (mark) => `${mark}${"\b".repeat(mark.length)}${" ".repeat(mark.length)}${"\b".repeat(mark.length)}`;
const PAGERS = [
  erased(" --More-- "),
  "\x1b[7m--More--\x1b[m\r\x1b[K",
  `---(more 42%)---\r${" ".repeat(20)}\r`,
  " --More--  ",
];

describe.each(DIALECTS)("%s", (dialect) => {
  test("gives the wiring and the metrics, also when paged and printed twice", async () => {
    const property = fc.asyncProperty(
      networks,
      fc.constantFrom(...PAGERS),
      fc.integer({ min: 2, max: 24 }),
      async (network, mark, height) => {
        const text = printed(dialect, network);
        const paged = text.split("\n").map((line, index) => (index % height === 1 && line ? mark + line : line));
        for (const log of [text, `r0#shwo\b\b\bhow clock\r\n${paged.join("\r\n")}r0#\r\n${text}r0#exit`]) {
          const topology = await read(log);
          expect(bandwidthsOf(topology)).toEqual(wiringOf(dialect, network));
          expect(metricsOf(topology)).toEqual(
            dialect === "Junos TED" ? {} : metricsOf({ links: linksOf(dialect, network) }),
          );
          expect(topology.nodes.filter(({ transit }) => transit)).toHaveLength(network.lans.length);
          expect(topology.warnings.filter((warning) => !warning.includes("traffic engineering"))).toEqual([]);
        }
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test("with awkward names, it gives the same network or says which name is to blame", async () => {
    let accepted = 0;
    const property = fc.asyncProperty(awkwardNetworks, async (network) => {
      const topology = await read(printed(dialect, network)).catch((error) => error);
      const { names } = network;
      if (topology instanceof Error) {
        const [, name, cause] = /"([^"]+)",? ?(could be any of|as a LAN is)?/.exec(topology.message);
        const fitting = names.filter((each) => (cause === "could be any of" ? each.startsWith(name) : each === name));
        expect(fitting.length, topology.message).toBeGreaterThan(cause === "as a LAN is" ? 0 : 1);
        return;
      }
      accepted++;
      const [found, wiring] = [bandwidthsOf(topology), wiringOf(dialect, network)];
      expect(topology.nodes).toHaveLength(network.size + network.lans.length);
      expect(Object.keys(found).sort()).toEqual(Object.keys(wiring).sort());
      // Without addresses, it may be known where the links go, and not which of them has which bandwidth and metric.
      for (const pair in wiring) expect([wiring[pair], Infinity], pair).toContain(found[pair]);
      expect([metricsOf({ links: linksOf(dialect, network) }), {}]).toContainEqual(metricsOf(topology));
    });
    const numRuns = 150 * Number(process.env.SCRUBPLAN_RUNS ?? 1);
    await fc.assert(property, { seed: 1, numRuns, unbiased: true });
    expect(accepted).toBeGreaterThan(numRuns / 2);
  });

  test("cut anywhere, it loses no link or bandwidth in silence, and gives no wrong metric", async () => {
    const property = fc.asyncProperty(networks, fc.nat(1e6), async (network, place) => {
      const text = printed(dialect, network);
      const topology = await orRefused(text.slice(0, Math.ceil((text.length * place) / 1e6)));
      if (!topology || topology.warnings.some((warning) => /cut short|partial/.test(warning))) return;
      const found = bandwidthsOf(topology);
      for (const [pair, bandwidth] of Object.entries(wiringOf(dialect, network)))
        expect(found[pair], pair).toBeGreaterThanOrEqual(bandwidth);
      expect([metricsOf({ links: linksOf(dialect, network) }), {}]).toContainEqual(metricsOf(topology));
    });
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.SCRUBPLAN_RUNS ?? 200), unbiased: true });
  });

  test("damaged, it gives a value or an input error", async () => {
    const property = fc.asyncProperty(networks, edits, async (network, changes) => {
      await orRefused(mutated(printed(dialect, network), changes));
    });
    await fc.assert(property, { seed: 1, numRuns: 150, unbiased: true });
  });
});

describe("the captures of real FRR routers", () => {
  const example = (name) => join(ROOT, "examples/routers", name);
  const HOSTS = "osl-core1 osl-core2 osl-edge1 sto-core1 sto-edge1 cph-core1 hel-core1 hel-edge1-peering".split(" ");
  const IDS = HOSTS.map((_, n) => `192.0.2.${n + 1}`);
  /** As scripts/frr-lab.sh wires them, with the LAN as 8. */
  const WIRES = "0 3 200,1 5 100,3 4 40,3 5 100,3 6 100,5 6 10,6 7 40,0 8 100,1 8 100,2 8 40".split(",");

  test.each([
    ["isis.txt", HOSTS, 1e3],
    ["ospf.txt", IDS, 1e3],
    ["ospf-json.txt", IDS, Infinity],
  ])("%s gives the lab's wiring", async (name, routers, unit) => {
    const topology = await readTopology(example(name));
    const ids = [...routers, topology.nodes.find(({ transit }) => transit).id];
    const links = WIRES.map((wire) => wire.split(" ")).map(([a, b, speed]) => ({
      from: ids[a],
      to: ids[b],
      bandwidth: speed * unit,
    }));
    expect(bandwidthsOf(topology)).toEqual(bandwidthsOf({ links }));
    expect(topology.warnings).toEqual([]);
  });

  test("IS-IS and OSPF together have each router and each link once", async () => {
    const topology = await readTopology([example("ospf.txt"), example("isis.txt")]);
    expect(new Set(topology.nodes.flatMap(({ id, transit }) => (transit ? [] : id)))).toEqual(new Set(HOSTS));
    expect(bandwidthsOf(topology)["osl-core1 sto-core1"]).toBe(200_000);
  });

  test("without the table of names, a router that is only on a LAN cannot be told", async () => {
    const [table, database] = readFileSync(example("isis.txt"), "utf8").split("osl-core1# show isis database detail");
    await expect(read(database)).rejects.toThrow(/:\d+: the neighbour 0000.0000.000\d.*"show isis hostname"/);
    expect((await readTopology([fileWith(database), fileWith(table)])).nodes).toHaveLength(9);
  });

  test.each(["isis.txt", "ospf.txt", "ospf-json.txt"])("a damaged %s gives a value or an input error", async (name) => {
    const property = fc.asyncProperty(
      edits,
      async (changes) => void (await orRefused(mutated(readFileSync(example(name)), changes))),
    );
    await fc.assert(property, { seed: 1, numRuns: 150, unbiased: true });
  });
});
