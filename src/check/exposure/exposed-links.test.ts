import fc from "fast-check";
import { expect, test } from "vitest";
import { drawPlan, drawScenario, everyThreat, quotasIn, stoppedOn } from "../../testing/drawn-cases.js";
import { everyRoute } from "../../testing/tiny/tiny-scenarios.js";
import { routesOf, runs, tinyScenarios } from "../../testing/tiny/tiny-tradeoffs.js";
import { exposedLinks } from "./exposed-links.js";

/** Links are "a-b:bandwidth", attacks "source-target:rate", and quotas "node:rate", all for target t. */
function exposed(links: string, attacks: string, quotas = "") {
  const parts = (text: string) => text.match(/\S+/g)?.map((item) => item.split(/[-:]/)) ?? [];
  const scenario = {
    directed: false,
    nodes: [...new Set(parts(links).flatMap((link) => link.slice(0, 2)))].map((id) => ({ id, resources: {} })),
    links: parts(links).map(([from, to, speed]) => ({ from, to, bandwidth: speed ? Number(speed) : undefined })),
    filters: [],
    attacks: parts(attacks).map(([source, target, rate], at) => ({ id: `a${at}`, source, target, rate: Number(rate) })),
  };
  const given = parts(quotas).map(([node, rate]) => ({ node, target: "t", rate: Number(rate) }));
  return exposedLinks(scenario, { model: "pooled", placements: [], quotas: given })
    .map(({ from, to, offered }) => `${from}-${to}:${offered}`)
    .join(" ");
}

test.each([
  ["a link ahead of the filters", "s-a:1 a-t:1", "s-t:12", "a:12", "s-a:12"],
  ["filters at the source", "s-a:1 a-t:1", "s-t:12", "s:12", ""],
  ["what a filter lets by", "s-a:20 a-t:5", "s-t:12", "a:4", "a-t:8"],
  ["unknown bandwidths", "s-a a-t", "s-t:12", "", ""],
  ["a dead end", "s-t:20 s-x:1 x-y:1 y-s:1", "s-t:12", "", ""],
  ["beyond the target", "s-t:20 t-x:1", "s-t:12", "", ""],
  ["a filter behind a narrow link", "s-a:4 a-t:1", "s-t:100", "a:4", "s-a:100"],
  ["a mesh behind a narrow link", "s-a:1 a-b:2 a-c:2 b-c:2 b-d:2 c-d:2 d-a:2 d-t:2", "s-t:50", "", "s-a:50"],
  ["attacks that add up", "s-a:9 r-a:9 a-t:10", "s-t:6 r-t:6", "", "a-t:12"],
  ["one source filtered, and one not", "s-a:9 r-a:9 a-t:10", "s-t:100 r-t:6", "s:100", ""],
  ["two targets behind one narrow link", "s-a:3 a-b:5 b-t:9 b-u:9", "s-t:8 s-u:8", "", "s-a:16"],
])("%s", (_, links, attacks, quotas, expected) => {
  expect(exposed(links, attacks, quotas)).toBe(expected);
});

/** The links that are filled when each attack takes one route whole, and loses what a link cannot carry. */
function filledBy(scenario, quotas, model, routes): string[] {
  const rooms = new Map<string, number>();
  for (const { from, to, bandwidth = Infinity } of scenario.links) {
    rooms.set(`${from}-${to}`, bandwidth).set(`${to}-${from}`, bandwidth);
  }
  const unused = quotas.map((quota) => ({ ...quota }));
  scenario.attacks.forEach(({ id, target, rate }, at) => {
    let left = rate;
    routes[at].forEach((node, hop) => {
      for (const quota of unused) {
        if (quota.node !== node || (model === "pooled" ? quota.target !== target : quota.attack !== id)) continue;
        const stopped = Math.min(left, quota.rate);
        [left, quota.rate] = [left - stopped, quota.rate - stopped];
      }
      const link = `${node}-${routes[at][hop + 1]}`;
      left = Math.min(left, rooms.get(link) ?? 0);
      if (left > 0) rooms.set(link, (rooms.get(link) as number) - left);
    });
  });
  return [...rooms].filter(([, room]) => room === 0).map(([link]) => link);
}

test.each(["full", "pooled"] as const)("no link that some routing fills is missed, with %s quotas", (model) => {
  const shares = fc.array(fc.tuple(fc.nat(4), fc.nat(1), fc.integer({ min: 1, max: 3 })), { maxLength: 4 });
  const property = fc.property(tinyScenarios({ targets: 2, forwarding: false }), shares, (scenario, drawn) => {
    const quotas = drawn.map(([node, at, rate]) => {
      const { id, target } = scenario.attacks[at];
      return { node: `n${node}`, rate, ...(model === "pooled" ? { target } : { attack: id }) };
    });
    const listed = exposedLinks(scenario, { model, placements: [], quotas }).flatMap(({ from, to }) => [
      `${from}-${to}`,
      `${to}-${from}`,
    ]);
    const [firsts, seconds] = scenario.attacks.map((attack) => routesOf(scenario, attack));
    const filled = firsts.flatMap((first) =>
      seconds.flatMap((second) => filledBy(scenario, quotas, model, [first, second])),
    );
    expect(listed).toEqual(expect.arrayContaining(filled));
  });
  fc.assert(property, runs(1500));
});

test("no link that a threat can fill on one route is missed, with packets and vectors too", () => {
  let filled = 0;
  for (let seed = 0; seed < 600; seed++) {
    const scenario = drawScenario(seed, { bandwidths: true });
    const plan = drawPlan(scenario, seed, { model: seed % 2 ? "full" : "pooled", thin: 0.6, most: 2 });
    const listed = exposedLinks(scenario, plan).map(({ from, to }) => String([from, to].sort()));
    for (const threat of everyThreat(scenario)) {
      const { sources, targets, rate } = threat;
      const quotas = quotasIn(plan, threat.id, []);
      for (const attack of threat.attacks ??
        sources.flatMap((source) => targets.map((target) => ({ source, target, rate })))) {
        const own = quotas.filter((quota) =>
          quota.attack ? quota.attack === attack.id : quota.target === attack.target && quota.vector === attack.vector,
        );
        const stopped = (node) =>
          sources
            ? stoppedOn(scenario, plan.placements, threat, [node], [])
            : own.reduce((sum, quota) => sum + (quota.node === node ? quota.rate : 0), 0);
        for (const route of everyRoute(scenario, attack)) {
          let left = attack.rate;
          for (let hop = 1; hop < route.length; hop++) {
            const ends = String(route.slice(hop - 1, hop + 1).sort());
            const { bandwidth } = scenario.links.find(({ from, to }) => String([from, to].sort()) === ends);
            left = Math.min(left - stopped(route[hop - 1]), bandwidth);
            if (left < bandwidth) continue;
            expect(listed, `seed ${seed}`).toContain(ends);
            filled++;
          }
        }
      }
    }
  }
  expect(filled).toBeGreaterThan(300);
});

test("a link is listed once, for the threat that offers most, and only the filters for its vector clear it", () => {
  const open = (id, rate, vector) => ({ id, sources: ["s"], targets: ["t", "u"], rate, vector });
  const scenario = {
    directed: false,
    nodes: ["s", "t", "u"].map((id) => ({ id, resources: {} })),
    links: [
      { from: "s", to: "t", bandwidth: 5 },
      { from: "s", to: "u" },
    ],
    filters: [{ id: "proxy", capacity: 30, stops: ["syn"], cost: 1, uses: {} }],
    attacks: [],
    threats: [open("syn", 30, "syn"), open("dns", 8, "dns"), open("ntp", 9, "ntp")],
  };
  expect(exposedLinks(scenario, { placements: [{ node: "s", filter: "proxy", count: 1 }] })).toEqual([
    { from: "s", to: "t", bandwidth: 5, load: 0, offered: 9, threat: "ntp" },
  ]);
});
