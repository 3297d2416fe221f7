import fc from "fast-check";
import { expect, test } from "vitest";
import { everyRoute, tinyScenario } from "../../testing/tiny/tiny-scenarios.js";
import { plan } from "../plan.js";
import { verify } from "../verify.js";

const withoutClaims = ({ model, placements, quotas }) => ({ model, placements, quotas });

const DAMAGE = {
  "a wrong cost": (good) => ({ ...good, cost: good.cost + 1 }),
  "a wrong objective": (good) => ({ ...good, objective: good.objective + 1 }),
  "no filters at a site with quotas": (good) => ({
    ...withoutClaims(good),
    placements: good.placements.filter(({ node }) => node !== good.quotas.toSorted((a, b) => b.rate - a.rate)[0].node),
  }),
  "more filters than fit": (good) => ({
    ...withoutClaims(good),
    placements: [...good.placements, { ...good.placements[0], count: 5 }],
  }),
  "part of a filter": (good) => ({
    ...withoutClaims(good),
    placements: [...good.placements, { ...good.placements[0], count: 0.5 }],
  }),
  "an unknown node": (good) => ({ ...good, quotas: [...good.quotas, { node: "nowhere", attack: "a0", rate: 0 }] }),
  "a negative quota": (good) => ({ ...good, quotas: [...good.quotas, { ...good.quotas[0], rate: -1 }] }),
  "an attack without quotas": (good) => ({
    ...good,
    quotas: good.quotas.filter(({ attack }) => attack !== good.quotas[0].attack),
  }),
};

function forEveryPlan(check) {
  const property = fc.asyncProperty(tinyScenario, fc.nat(), async (scenario, pick) => {
    const good = await plan(scenario, { threads: 1 });
    fc.pre(good.quotas?.length > 0);
    await check(scenario, good, pick);
  });
  return fc.assert(property, { seed: 3, numRuns: 60 });
}

test("a sound plan passes, and every kind of damage fails", () =>
  forEveryPlan(async (scenario, good) => {
    expect(await verify(scenario, good)).toMatchObject({ valid: true, faults: [], leak: 0 });
    for (const [name, damage] of Object.entries(DAMAGE))
      expect((await verify(scenario, damage(good))).valid, name).toBe(false);
  }));

test("a lowered quota fails exactly when some route is then short", () =>
  forEveryPlan(async (scenario, good, pick) => {
    const quotas = good.quotas.map((quota, at) =>
      at === pick % good.quotas.length ? { ...quota, rate: quota.rate / 2 } : quota,
    );
    const met = (attack, route) =>
      quotas
        .filter((quota) => quota.attack === attack.id && route.includes(quota.node))
        .reduce((sum, { rate }) => sum + rate, 0);
    const holds = scenario.attacks.every((attack) =>
      everyRoute(scenario, attack).every((route) => met(attack, route) >= attack.rate - 1e-3),
    );
    expect((await verify(scenario, { ...good, quotas })).valid).toBe(holds);
  }));

test("a trade-off plan that understates its leak fails", async () => {
  const scenario = {
    directed: false,
    nodes: [
      { id: "s", resources: {} },
      { id: "t", resources: { cpu: 1 } },
    ],
    links: [{ from: "s", to: "t", bandwidth: 30 }],
    filters: [{ id: "f", capacity: 10, cost: 1, uses: { cpu: 1 } }],
    attacks: [{ id: "a", source: "s", target: "t", rate: 100 }],
  };
  const claim = {
    model: "node-arc",
    placements: [{ node: "t", filter: "f", count: 1 }],
    quotas: [{ node: "t", attack: "a", rate: 10 }],
  };
  expect(await verify(scenario, { ...claim, leak: 20 })).toMatchObject({ valid: true });
  expect((await verify(scenario, { ...claim, leak: 19 })).faults).toEqual([
    expect.stringContaining("20 Mbps can get through"),
  ]);
});
