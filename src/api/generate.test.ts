import { join } from "node:path";
import { expect, test } from "vitest";
import { readScenario } from "../read/scenario.js";
import { readTopology } from "../read/topology.js";
import { folderWith, ROOT, scrubplan } from "../testing/command.js";
import { drawnYaml } from "../write/export/drawn-scenario.js";
import { generate } from "./generate.js";
import { plan } from "./plan.js";

const PATH = join(ROOT, "examples/topology.graphml");
const topology = await readTopology(PATH);

test("follows the recipe, and draws again until there is a plan", async () => {
  let redrawn = 0;
  for (let seed = 0; seed < 6; seed++) {
    const { scenario, draws } = await generate(topology, { seed });
    const [{ target }] = scenario.attacks;
    expect(new Set([target, ...scenario.attacks.map(({ source }) => source)]).size).toBe(6);
    expect(
      scenario.attacks.every((attack) => attack.target === target && attack.rate >= 32 && attack.rate <= 1200),
    ).toBe(true);
    expect(scenario.nodes.every(({ resources }) => [4, 40, 400].includes(resources.cpu))).toBe(true);
    expect((await plan(scenario, { gap: 0.5 })).cost).toBeGreaterThan(0);
    const first = await generate(topology, { seed, anyDraw: true });
    expect((await plan(first.scenario, { gap: 0.5 })).status === "infeasible").toBe(draws > 1);
    redrawn += draws - 1;
  }
  expect(redrawn).toBeGreaterThan(0);
});

test("a seed fixes the nodes and attacks, with or without bandwidths", async () => {
  const draw = async (options) =>
    (await generate(topology, { anyDraw: true, attacks: 7, targets: 3, ...options })).scenario;
  const [plain, narrow] = [await draw({ seed: 8 }), await draw({ seed: 8, bandwidths: [100, 500] })];
  expect({ ...narrow, links: plain.links }).toEqual(plain);
  expect(new Set(narrow.links.map(({ bandwidth }) => bandwidth))).toEqual(new Set([100, 500]));
  expect([plain.attacks.length, new Set(plain.attacks.map(({ target }) => target)).size]).toEqual([7, 3]);
  expect((await draw({ seed: 9 })).attacks).not.toEqual(plain.attacks);
});

test("only nodes that can reach the target attack it, and odd ids are written back as they are", async () => {
  const ids = ["010", "no", "a: #b", "1.10", "alone", "~"];
  const nodes = ids.map((id) => ({ id, resources: {} }));
  const star = { ...topology, nodes, links: ids.slice(1, 4).map((to) => ({ from: ids[0], to })) };
  const { scenario } = await generate(star, { attacks: 3, anyDraw: true, penalty: 2 });
  expect(new Set(scenario.attacks.flatMap(({ source, target }) => [source, target]))).toEqual(new Set(ids.slice(0, 4)));
  const folder = folderWith({ "drawn.yaml": drawnYaml(scenario, 1, 1) });
  expect((await readScenario(join(folder, "drawn.yaml"))).nodes.map(({ id }) => id)).toEqual(ids);
  await expect(generate(star, { attacks: 4 })).rejects.toThrow("fewer attacks");
  await expect(generate(star, { seed: 1.5 })).rejects.toThrow("seed is 1.5");
});

test.each(["drawn.yaml", "drawn.json"])("the command's %s reads back as the library's scenario", async (out) => {
  const cwd = folderWith();
  const { scenario, draws } = await generate(topology, { seed: 3 });
  const run = scrubplan(["generate", PATH, "--seed", "3", "--out", out], { cwd });
  expect(run.stderr.includes("Drew again")).toBe(draws > 1);
  expect(await readScenario(join(cwd, out))).toMatchObject(scenario);
});

test("a draw keeps the topology's metrics, and reads back", async () => {
  const links = [{ from: "a", to: "b", bandwidth: 9, assured: 4, metric: 2, reverseMetric: 3 }];
  const topology = {
    directed: false,
    nodes: ["a", "b"].map((id) => ({ id, resources: {} })),
    links,
    filters: [],
    attacks: [],
  };
  for (const bandwidths of [[], [9]]) {
    const { scenario } = await generate(topology, { attacks: 1, anyDraw: true, bandwidths });
    const read = await readScenario(join(folderWith({ "drawn.yaml": drawnYaml(scenario, 1, 1) }), "drawn.yaml"));
    expect(read.links).toEqual([{ from: "a", to: "b", bandwidth: 9, metric: 2, reverseMetric: 3 }]);
  }
});
