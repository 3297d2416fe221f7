import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Random } from "../../search/common/random.js";
import { loadSolver } from "../../solver/highs.js";
import { meshScenario } from "../../testing/mesh-scenarios.js";
import { runs } from "../../testing/tiny/tiny-tradeoffs.js";
import { certifiedLeak } from "./certificate.js";
import { commoditiesOf } from "./commodities.js";
import { worstFlow } from "./flow-attacker.js";
import { networkOf } from "./network.js";

const solver = await loadSolver();

describe.each(["node-arc", "pooled"])("in %s", (model) => {
  const onPlans = (check, count) => {
    const property = fc.property(fc.noBias(fc.nat()), (seed) => {
      const random = new Random(seed);
      const scenario = meshScenario(random, { size: 12, attacks: 4 });
      const quotas = scenario.attacks.flatMap(({ id, target }) =>
        scenario.nodes
          .filter((_, node) => random.next() < (node < 4 ? 0.4 : 0.05))
          .map((node) => ({ node: node.id, attack: id, target, rate: 5 + random.below(50) })),
      );
      const network = networkOf(scenario);
      const commodities = commoditiesOf(network, model === "pooled", quotas);
      check({ random, network, commodities, exact: worstFlow(network, commodities, solver, { seconds: 600 }) });
    });
    fc.assert(property, runs(count));
  };

  test("no certificate proves less than the exact leak, however wrong it is", () => {
    let tight = 0;
    onPlans(({ random, network, commodities, exact }) => {
      const leaks = Array.from({ length: 150 }, () => {
        const [chance, greed] = [random.next(), random.next() < 0.3 ? 3 : 1];
        const full = [
          ...network.arcs.filter(({ to }) => random.next() < chance / (1 + to)).map(({ from, to }) => [from, to]),
          ...[...network.leaving.keys()].filter(() => random.next() < 0.1).map((node) => [node, node]),
        ];
        const certificate = commodities.map(({ ingresses, quotas }) =>
          [...full, ...ingresses.map(({ node }) => [undefined, node])].map(([from, node]) => ({
            from,
            node,
            quotas: new Map([...quotas].map(([site, rate]) => [site, greed * rate * (random.next() - 0.1)])),
          })),
        );
        return certifiedLeak(network, commodities, certificate);
      });
      expect(Math.min(...leaks)).toBeGreaterThanOrEqual(exact.leak - 1e-4);
      if (Math.min(...leaks) <= 1.5 * exact.leak) tight++;
    }, 25);
    expect(tight).toBeGreaterThan(0);
  }, 600_000);

  test("going by regions first proves the same leak", () => {
    onPlans(({ network, commodities, exact }) => {
      const seen = [];
      const options = { seconds: 600, onProgress: ({ leak }) => seen.push(leak) };
      expect(worstFlow(network, commodities, solver, options, 0).leak).toBeCloseTo(exact.leak, 4);
      expect(Math.min(...seen)).toBeGreaterThanOrEqual(exact.leak - 1e-4);
    }, 30);
  }, 600_000);
});
