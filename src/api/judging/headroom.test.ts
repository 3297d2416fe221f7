import { describe, expect, test } from "vitest";
import { caseFaults } from "../../check/cases/protection.js";
import { checkedHeadroom } from "../../check/headroom/incidents.js";
import { InputError } from "../../domain/errors.js";
import { loadSolver } from "../../solver/highs.js";
import { LinearModel } from "../../solver/linear-model.js";
import { folderWith, scrubplan } from "../../testing/command.js";
import {
  drawPlan,
  drawRouted,
  drawScenario,
  everyLoss,
  everyThreat,
  phi,
  stoppedOn,
} from "../../testing/drawn-cases.js";
import { everyRoute } from "../../testing/tiny/tiny-scenarios.js";
import { headroomSummary } from "../../write/headroom-summary.js";
import { headroom } from "../headroom.js";

const solver = await loadSolver();

const pairsOf = ({ sources, targets }) => sources.flatMap((source) => targets.map((target) => ({ source, target })));

function leastStopped(scenario, placements, threat, losses = everyLoss(scenario, placements)) {
  const routes = pairsOf(threat).flatMap((ends) => everyRoute(scenario, ends));
  return Math.min(
    ...losses.flatMap((lost) => routes.map((route) => stoppedOn(scenario, placements, threat, route, lost))),
  );
}

/** A linear program with a row for every route, whose variables are each filter's time. */
function largestFactor(scenario, placements, attacks, lost) {
  if (attacks.every((attack) => everyRoute(scenario, attack).length === 0)) return Infinity;
  const model = new LinearModel();
  const factor = model.addVariable({ cost: -1 });
  const working = placements.filter(({ node }) => !lost.includes(node));
  const time = working.map(() => attacks.map(() => model.addVariable()));
  working.forEach(
    ({ count }, at) =>
      void model.atMost(
        time[at].map((share) => [share, 1]),
        count,
      ),
  );
  attacks.forEach((attack, index) => {
    const stops = ({ filter }) =>
      phi(
        scenario.filters.find(({ id }) => id === filter),
        attack,
        attacks,
      );
    for (const route of everyRoute(scenario, attack)) {
      const met = working.flatMap((each, at) =>
        route.includes(each.node) && stops(each) ? [[time[at][index], stops(each)]] : [],
      );
      model.atLeast([...met, [factor, -attack.rate]], 0);
    }
  });
  const session = solver.open(model);
  const { objective } = session.solve();
  session.dispose();
  return -objective;
}

test("factors, worst losses and targets' figures are those of brute force", async () => {
  const seen = new Set();
  for (let seed = 0; seed < 250; seed++) {
    const scenario = drawScenario(seed);
    const placements = drawPlan(scenario, seed, { thin: 0.2 }).placements.filter((_, at) => (at + seed) % 3 > 0);
    const found = await headroom(scenario, { placements });
    const threats = everyThreat(scenario);
    expect(found.threats.map(({ id }) => id)).toEqual(threats.map(({ id }) => id));
    threats.forEach((threat, at) => {
      const { status, factor = Infinity, lost, limit } = found.threats[at];
      const after = (loss) =>
        threat.attacks
          ? largestFactor(scenario, placements, threat.attacks, loss)
          : leastStopped(scenario, placements, threat, [loss]) / threat.rate;
      const truth = Math.min(...everyLoss(scenario, placements).map(after));
      expect(status, `seed ${seed}`).toBe(truth < Infinity ? "optimal" : "unlimited");
      expect(factor, `seed ${seed}`).toBeCloseTo(truth, 5);
      expect(after(lost), `seed ${seed}`).toBeCloseTo(truth, 5);
      seen.add(status).add(limit);
    });

    const parts = threats.flatMap(
      (threat) =>
        threat.attacks?.map((each) => ({ ...each, sources: [each.source], targets: [each.target] })) ?? threat,
    );
    const sources = parts.flatMap((part) => part.sources);
    for (const { target, rate = Infinity, vector, packetSize = 64 } of found.targets) {
      const truth = leastStopped(scenario, placements, { sources, targets: [target], vector, packetSize });
      expect(rate, `seed ${seed}`).toBe(truth);
    }
    for (const part of parts) {
      const holds = ({ vector = part.vector, packetSize = 0 }) =>
        vector === part.vector && packetSize <= part.packetSize;
      expect(found.targets.filter(holds).map(({ target }) => target)).toEqual(expect.arrayContaining(part.targets));
    }
  }
  expect(seen).toEqual(new Set(["optimal", "unlimited", "bits", "packets", "vector", undefined]));
});

/** Two borders reach a core and a customer. Nothing reaches the island. */
function network(more = {}) {
  const link = (from, to) => ({ from, to });
  return {
    directed: false,
    nodes: ["west", "east", "core", "shop", "island"].map((id) => ({ id, resources: { cpu: 9 } })),
    links: [link("west", "core"), link("east", "core"), link("core", "shop")],
    filters: [{ id: "xdp", capacity: 10_000, cost: 1, uses: { cpu: 1 } }],
    attacks: [],
    threats: [{ id: "flood", sources: ["west", "east"], targets: ["shop"], rate: 30_000 }],
    ...more,
  };
}
const placed = (counts) => ({
  placements: Object.entries(counts).map(([node, count]) => ({ node, filter: "xdp", count })),
});
const today = placed({ west: 3, east: 2, core: 3 });
const march = { id: "march", attacks: [{ id: "syn", source: "east", target: "shop", rate: 25_000, packets: 25e6 }] };

test("only placements are read, even of a plan that left the threats aside", async () => {
  const { threats } = await headroom(network(), { ...today, threats: false, survive: 1, cost: 1, quotas: "gone" });
  expect(threats).toMatchObject([{ id: "flood", factor: 5 / 3, lost: [], route: ["east", "core", "shop"] }]);
});

test("packets are scaled with the rate, and named when they run out", async () => {
  const filters = [{ ...network().filters[0], packets: 4e6 }];
  const { threats, targets } = await headroom(network({ filters, threats: [march] }), today);
  expect(threats).toMatchObject([{ factor: 0.8, attacks: ["syn"], limit: "packets" }]);
  expect(targets).toMatchObject([{ target: "shop", rate: 20_000, packetSize: 125, limit: "packets" }]);
});

test.each([
  ["quotas that fall short", 2.1, { east: 20_000, core: 30_000 }],
  ["quotas that the filters cannot keep", 2.1, { east: 22_500, core: 30_000 }],
  ["no limit, where there is a route", Infinity, {}],
])("a factor is never given with %s", (_, factor, rates) => {
  const quotas = Object.entries(rates).map(([node, rate]) => ({ node, attack: "syn", rate }));
  const found = {
    threat: "march",
    factor,
    lost: [],
    attacks: [],
    nodes: [],
    quotas: [],
    cases: [{ threat: "march", quotas }],
  };
  expect(() => checkedHeadroom({ scenario: network({ threats: [march] }), ...today }, march, found)).toThrow(
    /failed its check/,
  );
});

test("a factor that was shaved below the search's bound is not optimal", () => {
  const quotas = [{ node: "core", attack: "syn", rate: 25_000 }];
  const found = {
    threat: "march",
    factor: 1,
    lost: [],
    attacks: [],
    nodes: [],
    quotas: [],
    cases: [{ threat: "march", quotas }],
  };
  const statusAt = (bound) =>
    checkedHeadroom({ scenario: network({ threats: [march] }), ...today }, march, { ...found, bound }).status;
  expect([1, 1.01, undefined].map(statusAt)).toEqual(["optimal", "feasible", "feasible"]);
});

test("protected links hold a factor down, to their room and the plan's overload", async () => {
  const links = network().links.map((link) =>
    link.from === "east" ? { ...link, bandwidth: 10_000, load: 5_000, penalty: 1 } : link,
  );
  const scenario = network({ links, protect: "links", threats: [...network().threats, march] });
  const link = { from: "east", to: "core" };
  const figures = async (plan, options) => {
    const { threats, targets } = await headroom(scenario, plan, options);
    return [...threats.map(({ factor }) => Number(factor.toFixed(4))), targets[0].rate];
  };
  expect(await figures(today)).toEqual([0.8333, 1, 25_000]);
  expect(await figures({ ...today, overloads: [{ ...link, rate: 5_000 }] })).toEqual([1, 1.2, 30_000]);
  expect(await figures(today, { protect: "targets" })).toEqual([1.6667, 2, 50_000]);
  expect(headroomSummary(scenario, await headroom(scenario, today))).toMatch(/0\.833 +link east → core.*Not covered/s);
});

test("with routes and links, an open threat's factor is the largest that passes the check", async () => {
  const seen = new Set();
  for (let seed = 1; seed <= 120; seed++) {
    const scenario = drawRouted(seed);
    const { placements } = drawPlan(scenario, seed, { thin: 0.3, most: 2 });
    const { threats } = await headroom(scenario, { placements });
    for (const threat of scenario.threats.filter(({ sources }) => sources)) {
      const { factor, links } = threats.find(({ id }) => id === threat.id);
      const holdsAt = (times) =>
        caseFaults({ ...scenario, attacks: [], threats: [{ ...threat, rate: times * threat.rate }] }, { placements })
          .length === 0;
      expect([holdsAt(factor ?? 99), holdsAt((factor ?? 99) + 0.01)], `seed ${seed}`).toEqual([
        true,
        factor === undefined,
      ]);
      seen.add(links ? "link" : "route");
    }
    expect(
      threats.filter(({ status }) => status !== "optimal" && status !== "unlimited"),
      `seed ${seed}`,
    ).toEqual([]);
  }
  expect(seen.size).toBe(2);
});

test.each([
  ["filters that do not fit", placed({ core: 10 }), {}, /10 cpu/],
  ["an unknown node", placed({ moon: 1 }), {}, /moon/],
  ["no plan", undefined, {}, /plan/],
  ["two losses", today, { survive: 2 }, /survive is 2/],
])("%s is refused", async (_, plan, options, message) => {
  const error = await headroom(network(), plan, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("a factor that was cut short is shown as a floor, and below 1 it proves nothing", () => {
  const threats = [{ id: "march", status: "feasible", rate: 5, factor: 0.5, lost: [] }];
  const text = headroomSummary(network(), { survive: 0, threats, targets: [] });
  expect(text).toMatch(/≥ 0\.5.*Time ran out before it was known whether these filters stop march/s);
  expect(text).not.toMatch(/covered/i);
});

describe("the command", () => {
  function run(more, ...flags) {
    const { nodes, links, directed: _directed, ...rest } = network(more);
    const cwd = folderWith({ "net.json": { network: { nodes, links }, ...rest }, "today.json": today });
    return scrubplan(["headroom", "net.json", "today.json", ...flags], { cwd });
  }

  test("rounds down, and says plainly what a loss uncovers", () => {
    expect(run({}).stdout).toMatch(/flood +30 Gbps +1\.66 +east → core → shop.*shop +50 Gbps.*\nCovered/s);
    const { status, stdout } = run({ threats: [march] }, "--survive", "1");
    expect(status).toBe(0);
    expect(stdout).toMatch(/march +25 Gbps +0\.8 +core +syn at east.*Not covered: these filters do not stop march/s);
    expect(run({ survive: 1 }, "--survive", "0").stdout).toContain("1.66");
  });

  test("a threat that reaches no target has no factor in JSON, and says why", () => {
    const { status, stdout } = run(
      { threats: [{ id: "far", sources: ["west"], targets: ["island"], rate: 5 }] },
      "--json",
    );
    const { threats, targets } = JSON.parse(stdout);
    expect([status, threats, targets]).toEqual([
      0,
      [{ id: "far", status: "unlimited", rate: 5, lost: [] }],
      [{ target: "island", lost: [] }],
    ]);
  });

  test("exits 3 with what it has when time runs out", () => {
    const { status, stdout } = run({ threats: [...network().threats, march] }, "--time-limit", "0.001");
    expect(status).toBe(3);
    expect(stdout).toMatch(/march +25 Gbps +unknown.*flood +30 Gbps +1\.66.*Time ran out/s);
    expect(stdout).not.toContain("Covered");
  });
});
