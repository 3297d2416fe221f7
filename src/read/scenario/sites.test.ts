import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { init } from "../../api/init.js";
import { plan } from "../../api/plan.js";
import { verify } from "../../api/verify.js";
import { folderWith, ROOT } from "../../testing/command.js";
import { BASE } from "../../testing/samples/reader-samples.js";
import { bandwidthsOf } from "../../testing/samples/router-captures.js";
import { parseScenario, readScenario } from "../scenario.js";
import { NamePattern } from "./name-pattern.js";
import { suggestSites } from "./site-pattern.js";

const file = join(ROOT, "examples/routers/isis.txt");
const scenarioWith = (network, attacks) =>
  parseScenario({ network: { file, ...network }, filters: BASE.filters, attacks });

test("a pattern agrees with the regular expression that it stands for", () => {
  const textOf = (characters) => fc.string({ unit: fc.constantFrom(...characters), maxLength: 6 });
  const property = fc.property(
    textOf("ab-*?"),
    textOf("ab*?"),
    textOf("a-*?"),
    textOf("aAb-"),
    (before, part, after, name) => {
      const pattern = `${before}(${part})${after}`;
      const expression = new RegExp(`^${pattern.replaceAll("?", ".").replaceAll("*", ".*?")}$`, "i");
      expect(new NamePattern(pattern).partOf(name)).toBe(expression.exec(name)?.[1]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 5000 });
});

test("routers join into sites, with their LAN, and their names stand for the site", async () => {
  const classes = { core: { match: "osl-core?", costFactor: 2 }, rest: { match: ["*", "nowhere"], costFactor: 3 } };
  const scenario = await scenarioWith({ sites: "(*)-*", classes, nodes: [{ id: "cph", class: "CORE" }] }, [
    { source: "HEL-edge1-peering", target: "osl", rate: 1 },
  ]);
  expect(scenario.nodes.map(({ id, costFactor }) => `${id} ${costFactor}`)).toEqual([
    "osl 2",
    "sto 3",
    "cph 2",
    "hel 3",
  ]);
  expect(bandwidthsOf(scenario)).toEqual({
    "osl sto": 2e5,
    "cph osl": 1e5,
    "cph sto": 1e5,
    "hel sto": 1e5,
    "cph hel": 1e4,
  });
  expect(scenario.attacks[0].source).toBe("hel");
  expect(scenario.warnings).toEqual([expect.stringContaining('"nowhere" of the class "rest" fits no node')]);
});

test("links of different routers between two sites add up, and a LAN between sites stays", async () => {
  const scenario = await scenarioWith({ sites: "*-(core)?" });
  expect(
    bandwidthsOf(scenario)[Object.keys(bandwidthsOf(scenario)).find((pair) => /^core osl-core.\./.test(pair))],
  ).toBe(2e5);
  expect(scenario.warnings).toEqual([expect.stringContaining('does not fit "osl-edge1"')]);
});

test.each([
  [{ sites: "^([a-z]+)-" }, /network.sites: .* is not a pattern/],
  [{ sites: "*-*" }, /one pair of round brackets/],
  [{ sites: "(*).*" }, /fits no router/],
  [{ sites: "(*)-*", nodes: [{ id: "osl-core1" }] }, /is a router of the site "osl"/],
  [{ sites: "(*)-*", file: undefined, nodes: [{ id: "a" }] }, /network.file, and there is none/],
  [{ file: [] }, /lists no file/],
  [{ file: [file, "gone.txt"] }, /network.file\[1\]: there is no file/],
])("faulty network %# is refused", (network, message) => expect(scenarioWith(network)).rejects.toThrow(message));

test("a LAN takes no defaults and hosts nothing, until it is given resources", async () => {
  const defaults = { forwarding: 1, costFactor: 5 };
  const { id } = (await scenarioWith({})).nodes.find(({ transit }) => transit);
  const attacks = [{ source: "osl-edge1", target: "osl-core1", rate: 10 }];
  const scenario = await scenarioWith({ defaults }, attacks);
  expect(scenario.nodes.find((node) => node.id === id)).toEqual({ id, transit: true, resources: {} });
  expect(await plan(scenario)).toMatchObject({ status: "optimal", cost: 5 });
  const hosting = await scenarioWith({ defaults, nodes: [{ id, resources: { cpu: 1 } }] }, attacks);
  const there = await plan(hosting);
  expect(there).toMatchObject({ cost: 1, placements: [{ node: id }] });
  expect(JSON.stringify(await verify(scenario, there))).toContain("hosts none");
});

test.each([
  ["par-core1 par-edge1 lon-core1", "(*)-*"],
  ["cr1.par.example.net cr2.par.example.net cr1.lon.example.net", "*.(*).*"],
  ["core-par-1 edge-par-1 core-lon-1 edge-lon-1", "*-(*)-*"],
  ["par-core1 lon-core1 ams-core1", undefined],
  ["10.0.0.1 10.0.0.2 10.1.0.1", undefined],
])("the names %s suggest %s", (names, pattern) => {
  expect(suggestSites({ nodes: names.split(" ").map((id) => ({ id })) })?.pattern).toBe(pattern);
});

test("what init writes plans as it is, and with the grouping that it suggests", async () => {
  const out = join(folderWith(), "new.yaml");
  await init([file, file.replace("isis", "ospf")], { out });
  expect(await plan(await readScenario(out))).toMatchObject({ status: "optimal", cost: 1200 });
  writeFileSync(out, readFileSync(out, "utf8").replace("# sites:", "sites:"));
  const grouped = await readScenario(out);
  expect(grouped.nodes).toHaveLength(4);
  expect(await plan(grouped)).toMatchObject({ status: "optimal", cost: 1200 });
});
