import { expect, test } from "vitest";
import {
  drawPlan,
  drawScenario,
  everyCaseRoute,
  everyLoss,
  everyThreat,
  quotasIn,
  stoppedOn,
} from "../../testing/drawn-cases.js";
import { worstWholeLeak } from "../../testing/tiny/tiny-tradeoffs.js";
import { assess } from "../assess.js";
import { verify } from "../verify.js";

const seeds = (count) => Array.from({ length: count }, (_, at) => at + 1);

/** An open threat is sent from a hub to a sink, over one-way links. */
function leakByListing(scenario, plan, threat, lost) {
  if (threat.sources) {
    const back = ({ from, to, bandwidth }) => ({ from: to, to: from, bandwidth });
    const links = scenario.links.flatMap((link) => (scenario.directed ? [link] : [link, back(link)]));
    const ends = [
      ...threat.sources.map((to) => ({ from: "hub", to })),
      ...threat.targets.map((from) => ({ from, to: "sink" })),
    ];
    const attacks = [{ id: "all", source: "hub", target: "sink", rate: threat.rate }];
    const quotas = scenario.nodes.map(({ id }) => ({
      node: id,
      attack: "all",
      rate: stoppedOn(scenario, plan.placements, threat, [id], lost),
    }));
    return worstWholeLeak(
      { nodes: scenario.nodes, links: [...links, ...ends], directed: true, attacks },
      "node-arc",
      quotas,
    );
  }
  const model = plan.model === "full" ? "node-arc" : "pooled";
  return worstWholeLeak({ ...scenario, attacks: threat.attacks }, model, quotasIn(plan, threat.id, lost));
}

function drawn(seed) {
  const scenario = drawScenario(seed, { bandwidths: true });
  const plan = drawPlan(scenario, seed, { model: seed % 3 === 0 ? "full" : "pooled", thin: 0.4, most: 1, zeros: true });
  const cases = everyThreat(scenario).flatMap((threat) =>
    everyLoss(scenario, plan.placements).map((lost) => ({
      threat: threat.id,
      lost,
      leak: leakByListing(scenario, plan, threat, lost),
    })),
  );
  return { scenario, plan, cases, worst: Math.max(...cases.map(({ leak }) => leak)) };
}

const keyOf = ({ threat, lost = [] }) => `${threat} ${lost}`;

test("assess gives every case its leak, the worst first, on the scenario's own nodes", async () => {
  for (const seed of seeds(120)) {
    const { scenario, plan, cases, worst } = drawn(seed);
    const found = await assess(scenario, plan);
    const leaks = (all) => Object.fromEntries(all.map((each) => [keyOf(each), each.leak]));
    expect(leaks(found.cases), `seed ${seed}`).toEqual(leaks(cases));
    expect(found.cases.map(({ reached }) => reached)).toEqual(cases.map(({ leak }) => leak).sort((a, b) => b - a));
    expect(found).toMatchObject({ status: "optimal", leak: worst, reached: worst });
    expect(keyOf(found)).toBe(keyOf(found.cases[0]));
    expect(found.targets.reduce((sum, { leak }) => sum + leak, 0)).toBeCloseTo(worst);
    const named = [
      ...found.routes.flatMap(({ route }) => route),
      ...found.links.flatMap(({ from, to }) => [from, to]),
      ...found.targets.map(({ target }) => target),
    ];
    expect(scenario.nodes.map(({ id }) => id)).toEqual(expect.arrayContaining(named));
    for (const { route, left, leak } of found.routes) expect([left.length, left.at(-1)]).toEqual([route.length, leak]);
  }
}, 60_000);

test("with no time at all, the leak still bounds every case", async () => {
  for (const seed of seeds(20)) {
    const { scenario, plan, cases, worst } = drawn(seed);
    const found = await assess(scenario, plan, { timeLimit: 0 });
    expect(found.leak).toBeGreaterThanOrEqual(worst);
    expect(found.cases).toHaveLength(cases.length);
  }
});

test("a pooled plan passes with the leak of its worst case, and with less it fails in a case that leaks more", async () => {
  for (const seed of seeds(120).filter((each) => each % 3 > 0)) {
    const { scenario, plan, cases, worst } = drawn(seed);
    expect(await verify(scenario, { ...plan, leak: worst }), `seed ${seed}`).toMatchObject({
      valid: true,
      leak: expect.closeTo(worst),
    });
    if (worst === 0) continue;
    const { faults } = await verify(scenario, { ...plan, leak: worst - 0.5 });
    const starts = cases
      .filter(({ leak }) => leak === worst)
      .map(
        ({ threat, lost }) =>
          `${threat ? `threat ${threat}${lost[0] ? ", " : ""}` : ""}${lost[0] ? `without ${lost[0]}` : ""}`,
      )
      .map((start) => new RegExp(`^${start || "the plan"}`, "i"));
    expect(faults.length).toBeGreaterThan(0);
    for (const fault of faults)
      expect(
        starts.some((start) => start.test(fault)),
        fault,
      ).toBe(true);
  }
}, 60_000);

test("a full plan passes exactly when every route of every case is covered", async () => {
  for (const seed of seeds(300)) {
    const scenario = drawScenario(seed);
    const plan = drawPlan(scenario, seed, { zeros: true });
    const holds = everyCaseRoute(scenario, plan).every(({ filtered, rate }) => filtered >= rate);
    expect((await verify(scenario, plan)).valid, `seed ${seed}`).toBe(holds);
  }
});

test("filters without quotas share their time among the traffic that they stop", async () => {
  const attack = (vector, packetSize) => ({ id: vector, source: "a", target: "a", rate: 100, vector, packetSize });
  const scenario = {
    directed: false,
    nodes: [{ id: "a", resources: {} }],
    links: [],
    filters: [{ id: "f", capacity: 60, packets: 30_000, stops: ["syn", "ntp"], cost: 1, uses: {} }],
    attacks: [attack("syn", 125), attack("ntp", 1250), attack("dns", 1250)],
  };
  // Alone it stops 30 of syn or 60 of ntp, and so 20 of each together.
  const found = await assess(scenario, { placements: [{ node: "a", filter: "f", count: 1 }] });
  expect(found.leak).toBeCloseTo(260);
  const quotas = [{ node: "a", attack: "syn", filter: "f", rate: 30 }];
  const merged = await assess(
    scenario,
    { placements: [{ node: "a", filter: "f", count: 1 }], quotas },
    { model: "pooled" },
  );
  expect(merged.routes.find((route) => route.attack === "syn").leak).toBe(70);
});
