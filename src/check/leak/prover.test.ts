import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { indexScenario } from "../../domain/instance.js";
import { quickRouting } from "../../search/tradeoff/attacker/quick-routing.js";
import { loadSolver } from "../../solver/highs.js";
import {
  KINDS,
  ownersOf,
  runs,
  scaled,
  TRADEOFF_MODELS,
  tinyScenarios,
  worstWholeLeak,
} from "../../testing/tiny/tiny-tradeoffs.js";
import { attackerModel } from "./attacker-model.js";
import { defenceOf } from "./defence.js";
import { describeWorstCase } from "./describe.js";
import { leakProver } from "./prover.js";

const solver = await loadSolver();
const worst = (scenario, model, quotas, options = {}) =>
  leakProver(indexScenario(scenario), model, solver)(quotas, { seconds: 60, ...options });

const picks = fc.array(fc.tuple(fc.nat(50), fc.nat(50), fc.integer({ min: 1, max: 2 })), { maxLength: 6 });

function quotasFrom(scenario, model, picked) {
  const owners = ownersOf(scenario, model);
  return picked.map(([who, where, rate]) => {
    const owner = owners[who % owners.length];
    const nodes = owner.route ?? scenario.nodes.map(({ id }) => id);
    return { ...owner, node: nodes[where % nodes.length], rate };
  });
}

/** Holds a routing to the model's rules, and returns what it leaks. */
function replay(scenario, model, quotas, found) {
  const { routes, links, nodes } = describeWorstCase(scenario, model, found);
  for (const { load, bandwidth = Infinity } of links) expect(load).toBeLessThanOrEqual(bandwidth + 1e-5);
  for (const { load, forwarding } of nodes) expect(load).toBeLessThanOrEqual(forwarding + 1e-5);
  const stations = new Map();
  for (const { id, source, target, rate } of scenario.attacks) {
    const own = routes.filter(({ attack }) => attack === id);
    expect(own.reduce((sum, { sent }) => sum + sent, 0)).toBeLessThanOrEqual(rate + 1e-5);
    for (const { route, sent, left, leak } of own) {
      expect(route[0]).toBe(source);
      if (leak > 0) expect(route.at(-1)).toBe(target);
      route.forEach((node, hop) => {
        const mine = quotas.filter(
          (quota) =>
            quota.node === node &&
            (quota.target === target || quota.attack === id) &&
            (!quota.route || String(quota.route) === String(route)),
        );
        const key = `${node} ${model === "pooled" ? target : id} ${model === "arc-path" ? route : ""}`;
        const station = stations.get(key) ?? { in: 0, out: 0, quota: mine.reduce((sum, { rate }) => sum + rate, 0) };
        stations.set(key, {
          ...station,
          in: station.in + (hop > 0 ? left[hop - 1] : sent),
          out: station.out + left[hop],
        });
      });
    }
  }
  for (const station of stations.values())
    expect(station.out).toBeLessThanOrEqual(Math.max(0, station.in - station.quota) + 1e-5);
  return routes.reduce((sum, { leak }) => sum + leak, 0);
}

describe.each(TRADEOFF_MODELS)("the %s attacker", (model) => {
  test.each(KINDS)("matches exhaustive search with $targets targets, forwarding $forwarding", (kind) => {
    const property = fc.property(tinyScenarios(kind), picks, (scenario, picked) => {
      const quotas = quotasFrom(scenario, model, picked);
      const [found, whole] = [worst(scenario, model, quotas), worstWholeLeak(scenario, model, quotas)];
      // One commodity has a whole optimum. Several may do better with fractions, which the replay then confirms.
      expect(found.leak).toBeGreaterThanOrEqual(whole - 1e-5);
      if (model === "pooled" && kind.targets === 1) expect(found.leak).toBeCloseTo(whole, 4);
      expect(replay(scenario, model, quotas, found)).toBeCloseTo(found.leak, 4);
      const exported = solver.solve(attackerModel(scenario, { model, placements: [], quotas }));
      expect(-exported.objective).toBeCloseTo(found.leak, 4);

      const known = quickRouting(indexScenario(scenario), model, quotas, 0);
      const started = worst(scenario, model, quotas, { known });
      expect(started.leak).toBeCloseTo(found.leak, 4);
      expect(replay(scenario, model, quotas, started)).toBeCloseTo(found.leak, 4);
      expect(worst(scenario, model, quotas, { seconds: 0 }).leak).toBeGreaterThanOrEqual(found.leak - 1e-5);
    });
    fc.assert(property, runs(25));
  });

  test.each([1e-3, 1e6])("gives the same leak with rates times %d", (factor) => {
    const property = fc.property(tinyScenarios(KINDS[3]), picks, (scenario, picked) => {
      const quotas = quotasFrom(scenario, model, picked);
      const other = quotas.map((quota) => ({ ...quota, rate: quota.rate * factor }));
      expect(worst(scaled(scenario, factor), model, other).leak / factor).toBeCloseTo(
        worst(scenario, model, quotas).leak,
        2,
      );
    });
    fc.assert(property, runs(10));
  });
});

test("merging quotas by target never raises the leak", () => {
  const property = fc.property(fc.constantFrom(...KINDS).chain(tinyScenarios), picks, (scenario, picked) => {
    const quotas = quotasFrom(scenario, "node-arc", picked);
    const merged = defenceOf(scenario, { model: "node-arc", placements: [], quotas }, "pooled");
    expect(worst(scenario, "pooled", merged.quotas).leak).toBeLessThanOrEqual(
      worst(scenario, "node-arc", quotas).leak + 1e-5,
    );
  });
  fc.assert(property, runs(60));
});

test("arc-path finds an unprotected route among more than could be listed", () => {
  const ids = Array.from({ length: 41 }, (_, at) => `n${at}`);
  const sides = ids
    .slice(1)
    .flatMap((to, at) => ["up", "down"].map((side) => ({ id: `${side}${at}`, from: ids[at], to })));
  const scenario = {
    directed: false,
    nodes: [...ids, ...sides.map(({ id }) => id)].map((id) => ({ id, resources: {} })),
    links: sides.flatMap(({ id, from, to }) => [
      { from, to: id, bandwidth: 30 },
      { from: id, to, bandwidth: 30 },
    ]),
    filters: [],
    attacks: [{ id: "a", source: "n0", target: "n40", rate: 100 }],
  };
  const route = ids.flatMap((id, at) => (at < 40 ? [id, `up${at}`] : [id]));
  expect(worst(scenario, "arc-path", [{ node: "n0", attack: "a", route, rate: 30 }]).leak).toBe(60);
});
