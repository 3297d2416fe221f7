// Holds our arcs to the next hops that real FRR routers gave their kernels. scripts/frr-lab.sh made the files.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { arcFinder, arcsOf } from "../src/domain/arc-sets/arcs.js";
import { parseScenario } from "../src/read/scenario.js";
import { ROOT } from "../src/testing/command.js";

const HOSTS = "osl-core1 osl-core2 osl-edge1 sto-core1 sto-edge1 cph-core1 hel-core1 hel-edge1-peering".split(" ");
const IDS = { isis: HOSTS, ospf: HOSTS.map((_, n) => `192.0.2.${n + 1}`) };
const ROUTERS = [...HOSTS.keys()];
const PAIRS = ROUTERS.flatMap((source) => ROUTERS.flatMap((target) => (source === target ? [] : [[source, target]])));

/** Intact, and then after each failure: for each router, its next hops to each other. */
function statesOf(lab, protocol) {
  return readFileSync(join(ROOT, "test/frr", lab, "next-hops.txt"), "utf8")
    .split("\n")
    .filter((line) => line.includes(`: ${protocol} |`))
    .map((line) => {
      const [name, ...tables] = line.split(" | ");
      return { name, hops: tables.map((table) => table.split(" ").map((hops) => hops.match(/L?\d/g) ?? [])) };
    });
}

/** The arcs that traffic takes hop by hop, such as "0>3", with L for the LAN. */
function arcsInUse({ hops }, source, target) {
  const [arcs, reached] = [new Set(), new Set([source])];
  for (const router of reached) {
    for (const hop of hops[router][target]) {
      const next = Number(hop.at(-1));
      for (const arc of hop[0] === "L" ? [`${router}>L`, `L>${next}`] : [`${router}>${next}`]) arcs.add(arc);
      reached.add(next);
    }
  }
  return [...arcs].sort();
}

async function read(lab, protocol, failures) {
  const network = { file: join(ROOT, "test/frr", lab, `${protocol}.txt`) };
  const scenario = await parseScenario({
    routing: "igp",
    failures,
    network,
    filters: [{ id: "f", capacity: 1, cost: 1 }],
  });
  const arcs = arcsOf(scenario);
  const find = arcFinder(scenario, arcs);
  const names = scenario.nodes.map(({ id, transit }) => (transit ? "L" : IDS[protocol].indexOf(id)));
  const ours = (source, target) =>
    Array.from(
      find([names.indexOf(source)], names.indexOf(target)),
      (arc) => `${names[arcs[arc].from]}>${names[arcs[arc].to]}`,
    ).sort();
  return { scenario, ours };
}

describe.each(["isis", "ospf"])("%s", (protocol) => {
  test("intact, our arcs are exactly those in use", async () => {
    const { scenario, ours } = await read("flat", protocol, 0);
    const [intact] = statesOf("flat", protocol);
    expect(scenario.routing).toBe("igp");
    for (const [source, target] of PAIRS)
      expect(ours(source, target), `${source} to ${target}`).toEqual(arcsInUse(intact, source, target));
  });

  test.each(["flat", "areas"])("in the %s lab, every next hop in use after any failure is ours", async (lab) => {
    const { scenario, ours } = await read(lab, protocol, 1);
    expect(scenario.warnings.some((warning) => warning.includes("widened to any"))).toBe(lab === "areas");
    const states = statesOf(lab, protocol);
    // Intact, 10 wires, 3 ports on the LAN, the LAN itself and 8 routers.
    expect(states).toHaveLength(23);
    for (const state of states) {
      for (const [source, target] of PAIRS) {
        if (state.name.startsWith(`router ${target}:`)) continue;
        const used = arcsInUse(state, source, target);
        expect(ours(source, target), `${state.name}, ${source} to ${target}`).toEqual(expect.arrayContaining(used));
      }
    }
  });

  test("with two areas, the same wires and metrics give routes that are not the shortest", async () => {
    const { ours } = await read("flat", protocol, 0);
    const [intact] = statesOf("areas", protocol);
    expect([ours(6, 4), arcsInUse(intact, 6, 4)]).toEqual([
      ["3>4", "6>3"],
      ["6>7", "7>4"],
    ]);
  });
});
