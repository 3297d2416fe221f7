import fc from "fast-check";
import { expect, test } from "vitest";
import { routesOf, runs, tinyScenarios } from "../../testing/tiny-tradeoffs.js";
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
