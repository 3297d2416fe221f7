import fc from "fast-check";
import { expect, test } from "vitest";
import { arcFinder, arcsOf } from "./arcs.js";

const NODES = 7;
const node = fc.nat(NODES - 1);

/** Metrics are drawn as whole tenths, so that the truth can add them exactly. */
const drawn = (leastMetric) =>
  fc.record({
    directed: fc.boolean(),
    links: fc.array(fc.tuple(node, node, ...[0, 1].map(() => fc.integer({ min: leastMetric, max: 4 }))), {
      maxLength: 16,
      size: "max",
    }),
    asked: fc.array(fc.tuple(fc.uniqueArray(node, { minLength: 1, maxLength: 3 }), node), { minLength: 4 }),
  });

function networkOf({ directed, links }, keys) {
  const pairs = new Map(links.map((link) => [String(directed ? link.slice(0, 2) : link.slice(0, 2).sort()), link]));
  const scenario = {
    directed,
    nodes: Array.from({ length: NODES }, (_, index) => ({ id: String(index) })),
    links: [...pairs.values()]
      .filter(([from, to]) => from !== to)
      .map(([from, to, there, back]) => ({
        from: `${from}`,
        to: `${to}`,
        metric: there / 10,
        reverseMetric: back / 10,
      })),
    ...keys,
  };
  const arcs = arcsOf(scenario);
  return { arcs, find: arcFinder(scenario, arcs) };
}

function simplePaths(arcs, from, target, visited = [from]) {
  if (from === target) return [[]];
  return arcs
    .filter((arc) => arc.from === from && !visited.includes(arc.to))
    .flatMap((arc) => simplePaths(arcs, arc.to, target, [...visited, arc.to]).map((rest) => [arc, ...rest]));
}

function shortestPaths(arcs, source, target, failures) {
  const lengthOf = (path) => path.reduce((sum, { metric }) => sum + Math.round(metric * 10), 0);
  const withoutLink = (a, b) => arcs.filter(({ from, to }) => !(from === a && to === b) && !(from === b && to === a));
  const withoutNode = (down) => arcs.filter(({ from, to }) => from !== down && to !== down);
  const failed = failures ? arcs.flatMap(({ from, to }) => [withoutLink(from, to), withoutNode(to)]) : [];
  return [arcs, ...failed].flatMap((up) => {
    const paths = simplePaths(up, source, target);
    const least = Math.min(...paths.map(lengthOf));
    return paths.filter((path) => lengthOf(path) === least);
  });
}

const indexesOf = (arcs, paths) => [...new Set(paths.flat().map((arc) => arcs.indexOf(arc)))].sort((a, b) => a - b);

function forAll(leastMetric, keys, check) {
  const property = fc.property(drawn(leastMetric), (draw) => {
    const { arcs, find } = networkOf(draw, keys);
    for (const [sources, target] of draw.asked) check([...find(sources, target)], arcs, sources, target, draw.directed);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
}

test.each([0, 1])("igp with %i failures takes exactly the arcs of the shortest paths", (failures) => {
  forAll(1, { routing: "igp", failures }, (found, arcs, sources, target) => {
    const paths = sources.flatMap((source) => shortestPaths(arcs, source, target, failures));
    expect(found).toEqual(indexesOf(arcs, paths));
  });
});

test("a metric of 0 hides no shortest path", () => {
  forAll(0, { routing: "igp" }, (found, arcs, sources, target) => {
    const paths = sources.flatMap((source) => shortestPaths(arcs, source, target, 1));
    expect(found).toEqual(expect.arrayContaining(indexesOf(arcs, paths)));
  });
});

test("any takes every simple path, and no link that is on none", () => {
  forAll(1, {}, (found, arcs, sources, target, directed) => {
    const paths = sources.flatMap((source) => simplePaths(arcs, source, target));
    expect(found).toEqual(expect.arrayContaining(indexesOf(arcs, paths)));
    if (paths.length === 0) expect(found).toEqual([]);
    if (sources.length === 1)
      expect(found.filter((at) => arcs[at].to === sources[0] || arcs[at].from === target)).toEqual([]);
    const linksOf = (list) => new Set(list.map(({ from, to }) => String([from, to].sort())));
    if (!directed) expect(linksOf(found.map((at) => arcs[at]))).toEqual(linksOf(paths.flat()));
  });
});

test("spare bandwidth is finite only on a protected link", () => {
  const links = [{ bandwidth: 10, load: 4 }, { bandwidth: 10, penalty: 0 }, { bandwidth: 10, penalty: 3 }, {}];
  const scenario = {
    directed: true,
    nodes: ["s", 0, 1, 2, 3].map((id) => ({ id })),
    links: links.map((link, to) => ({ from: "s", to, ...link })),
  };
  const limits = (keys) => arcsOf({ ...scenario, ...keys }).map(({ spare, penalty }) => `${spare} at ${penalty}`);
  expect(limits({ protect: "links" })).toEqual(["6 at Infinity", "Infinity at 0", "10 at 3", "Infinity at Infinity"]);
  expect(limits({ protect: "links", linkPenalty: 2 })[0]).toBe("6 at 2");
  expect(arcsOf(scenario).every(({ spare }) => spare === Infinity)).toBe(true);
});
