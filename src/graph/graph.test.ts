import fc from "fast-check";
import { expect, test } from "vitest";
import { indexScenario } from "../domain/instance.js";
import { BarrierFinder } from "../search/common/barriers/barrier-finder.js";
import { everyRoute, tinyScenario } from "../testing/tiny/tiny-scenarios.js";
import { forEachRoute } from "./all-routes.js";
import { MinCutFinder } from "./min-cut.js";
import { RouteFinder } from "./shortest-route.js";

const prices = fc.array(fc.constantFrom(0.25, 1, 1.5, 2, 7, Infinity), { minLength: 6, maxLength: 6 });
const sum = (nodes, price) => nodes.reduce((total, node) => total + price[node], 0);
const settings = { seed: 1, numRuns: 400 };

function firstAttack(scenario) {
  const { graph, attacks } = indexScenario(scenario);
  const routes = everyRoute(scenario, scenario.attacks[0]).map((route) => route.map((id) => Number(id.slice(1))));
  const nodes = [...scenario.nodes.keys()];
  const subsets = Array.from({ length: 1 << nodes.length }, (_, mask) => nodes.filter((node) => (mask >> node) & 1));
  const barriers = subsets.filter((subset) => routes.every((route) => route.some((node) => subset.includes(node))));
  return { graph, nodes, routes, barriers, ...attacks[0] };
}

test("every route is listed once", () => {
  const property = fc.property(tinyScenario, (scenario) => {
    const { graph, source, target, routes } = firstAttack(scenario);
    const listed = [];
    forEachRoute(graph, source, target, (route) => listed.push(String(route)) > 0);
    expect(listed.sort()).toEqual(routes.map(String).sort());
  });
  fc.assert(property, settings);
});

test("the route found has the least toll", () => {
  const tolls = fc.array(fc.nat(3), { minLength: 6, maxLength: 6 });
  const property = fc.property(tinyScenario, tolls, (scenario, toll) => {
    const { graph, source, target, routes } = firstAttack(scenario);
    const { total, route } = new RouteFinder(graph).find(
      { sources: [source], targets: [target] },
      Float64Array.from(toll),
    );
    expect(total).toBe(Math.min(...routes.map((each) => sum(each, toll))));
    if (routes.length > 0) expect(routes).toContainEqual(route);
  });
  fc.assert(property, settings);
});

test("the cut found is the cheapest, as prices change and with a limit", () => {
  const rounds = fc.array(fc.tuple(prices, fc.constantFrom(1, 3, 20, Infinity)), { minLength: 3, maxLength: 3 });
  const property = fc.property(tinyScenario, rounds, (scenario, priced) => {
    const { graph, nodes, source, target, routes, barriers } = firstAttack(scenario);
    fc.pre(routes.length > 0);
    const finder = new MinCutFinder(graph);
    for (const [price, limit] of priced) {
      for (const node of nodes) finder.setPrice(node, price[node]);
      const least = Math.min(...barriers.map((barrier) => sum(barrier, price)));
      const cut = finder.find(source, target, limit);
      expect(cut.nodes && sum(cut.nodes, price)).toBe(least < limit ? least : undefined);
      if (cut.nodes) expect(barriers).toContainEqual(cut.nodes);
    }
  });
  fc.assert(property, settings);
});

test("surcharges on groups of sites are priced exactly", () => {
  const groups = fc.array(fc.record({ sites: fc.subarray([0, 1, 2, 3, 4, 5], { minLength: 1 }), price: fc.nat(4) }));
  const property = fc.property(tinyScenario, prices, groups, (scenario, price, drawn) => {
    const { graph, nodes, routes, barriers, ...attack } = firstAttack(scenario);
    fc.pre(routes.length > 0);
    const surcharges = drawn.slice(0, 4).filter(({ sites }) => sites.every((node) => node < nodes.length));
    const finder = new BarrierFinder(indexScenario(scenario));
    finder.usePrices(nodes, (node) => price[node]);
    const charged = (barrier) =>
      surcharges
        .filter(({ sites }) => sites.some((node) => barrier.includes(node)))
        .reduce((total, surcharge) => total + surcharge.price, sum(barrier, price));
    expect(finder.cheaperThan(attack, 30, surcharges).floor).toBe(Math.min(30, ...barriers.map(charged)));
  });
  fc.assert(property, settings);
});
