import { expect, test } from "vitest";
import { arcFinder, arcsOf } from "../../domain/arc-sets/arcs.js";
import { drawPlan, drawRouted, everyLoss, everyThreat, quotasIn, stoppedOn } from "../../testing/drawn-cases.js";
import { exposedLinks } from "../exposure/exposed-links.js";
import { caseFaults, linkLoads, residualTraffic } from "./protection.js";

/** The most that each arc is offered, and whether a target is reached, by listing every path of every case. */
function byListing(scenario, plan) {
  const ids = scenario.nodes.map(({ id }) => id);
  const arcs = arcsOf(scenario);
  const arcsFor = arcFinder(scenario, arcs);
  const [worst, reached] = [new Map(), new Set()];
  const offersOf = ({ source, sources = [source], target, rate }, stopped) => {
    const own = [
      ...arcsFor(
        sources.map((id) => ids.indexOf(id)),
        ids.indexOf(target),
      ),
    ].map((arc) => [ids[arcs[arc].from], ids[arcs[arc].to]]);
    const offers = new Map();
    const walk = (path) => {
      const left = rate - stopped(path);
      if (left <= 0) return;
      if (path.at(-1) === target) reached.add(target);
      for (const [from, to] of own.filter(([from]) => from === path.at(-1))) {
        offers.set(`${from}>${to}`, Math.max(left, offers.get(`${from}>${to}`) ?? 0));
        if (!path.includes(to)) walk([...path, to]);
      }
    };
    for (const start of sources) walk([start]);
    return [...offers];
  };
  const keep = (offers) => {
    const sums = new Map();
    for (const [link, rate] of offers) sums.set(link, rate + (sums.get(link) ?? 0));
    for (const [link, rate] of sums) worst.set(link, Math.max(rate, worst.get(link) ?? 0));
  };
  for (const threat of everyThreat(scenario)) {
    for (const lost of everyLoss(scenario, plan.placements)) {
      const met =
        ({ id }) =>
        (path) =>
          quotasIn(plan, threat.id, lost).reduce(
            (sum, { attack, node, rate }) => sum + (attack === id && path.includes(node) ? rate : 0),
            0,
          );
      keep((threat.attacks ?? []).flatMap((attack) => offersOf(attack, met(attack))));
      for (const target of threat.targets ?? []) {
        keep(offersOf({ ...threat, target }, (path) => stoppedOn(scenario, plan.placements, threat, path, lost)));
      }
    }
  }
  return { worst, leaks: reached.size > 0 };
}

test("each link's worst load is that of listing every path, and a plan must state it", () => {
  const seen = { leaking: 0, overloaded: 0 };
  for (let seed = 1; seed <= 800; seed++) {
    const scenario = drawRouted(seed);
    const plan = drawPlan(scenario, seed, { thin: 0.2 });
    const { worst, leaks } = byListing(scenario, plan);
    const loads = linkLoads(scenario, plan);
    expect(new Map(loads.map(({ from, to, offered }) => [`${from}>${to}`, offered])), `seed ${seed}`).toEqual(worst);
    const overloads = loads
      .map(({ from, to, offered, bandwidth, load }) => ({ from, to, rate: offered + load - bandwidth }))
      .filter(({ rate }) => rate > 0);
    expect(caseFaults(scenario, { ...plan, overloads }).length > 0, `seed ${seed}`).toBe(leaks);
    expect(exposedLinks(scenario, plan).length > 0).toBe(overloads.length > 0);
    if (leaks) seen.leaking++;
    if (leaks || overloads.length === 0) continue;
    overloads[0].rate -= 0.1;
    expect(caseFaults(scenario, { ...plan, overloads })).toEqual([expect.stringContaining("may be offered")]);
    seen.overloaded++;
  }
  expect(Math.min(seen.leaking, seen.overloaded)).toBeGreaterThan(30);
});

const line = {
  directed: false,
  protect: "links",
  nodes: ["s", "r", "a", "t"].map((id) => ({ id, resources: {} })),
  links: [
    { from: "s", to: "a", bandwidth: 10, load: 4, penalty: 2 },
    { from: "r", to: "a", bandwidth: 1, penalty: 0 },
    { from: "a", to: "t", bandwidth: 10 },
  ],
  filters: [],
  attacks: [{ id: "flood", source: "s", sources: ["s", "r"], target: "t", rate: 9 }],
};
const quota = (node, rate) => ({ node, attack: "flood", rate });
const over = (from, to, rate = 3) => ({ from, to, rate });

test.each([
  ["The link s → a may be offered 9 Mbps, but it has 6 Mbps to spare.", []],
  ["and the plan states an overload of 2 Mbps", [over("s", "a", 2)]],
  ["may be offered 9 Mbps", [over("a", "s")]],
  ["where the scenario has no link", [over("s", "t")]],
  ["has no penalty", [over("a", "t")]],
  ["more than once", [over("s", "a"), over("s", "a")]],
  ["not 0 or more", [over("s", "a", -1)]],
])("a fault: %s", (fault, overloads) => {
  const faults = caseFaults(line, { placements: [], quotas: [quota("a", 9)], overloads });
  expect(faults).toEqual([expect.stringContaining(fault)]);
});

test("what quotas leave of an attack is by its least-filtered ingress", () => {
  const { attacks, links } = residualTraffic({ ...line, protect: undefined }, [quota("s", 5), quota("a", 2)]);
  expect(attacks).toEqual([{ attack: "flood", rate: 9, through: 7, route: ["r", "a", "t"] }]);
  expect(links.map(({ from, to, offered }) => `${from}>${to} ${offered}`)).toEqual(["s>a 4", "r>a 9", "a>t 7"]);
});
