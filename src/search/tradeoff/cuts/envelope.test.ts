import fc from "fast-check";
import { expect, test } from "vitest";
import { leakProver } from "../../../check/leak/prover.js";
import { indexScenario } from "../../../domain/instance.js";
import { loadSolver } from "../../../solver/highs.js";
import { runs } from "../../../testing/tiny-tradeoffs.js";
import { Random } from "../../common/random.js";
import { ResponsePool } from "../attacker/response-pool.js";
import { QuotaIndex, sumOver } from "../quota-index.js";
import { scaledNetworkOf } from "../scaled-network.js";
import { envelopeOf } from "./envelope.js";
import { leakOf } from "./funnel.js";

const solver = await loadSolver();

/** Large enough for responses that split, rejoin and narrow several times. */
function meshScenario(random) {
  const pick = (items) => items[Math.floor(random.next() * items.length)];
  const ids = Array.from({ length: 10 }, (_, at) => `n${at}`);
  const pairs = ids.flatMap((to, at) =>
    [...new Set([pick(ids.slice(Math.max(0, at - 3), at)), pick(ids.slice(0, at))])].map((from) => ({ from, to })),
  );
  return {
    directed: false,
    nodes: ids.map((id) => ({
      id,
      resources: { cpu: pick([0, 1, 4, 30]) },
      forwarding: pick([undefined, undefined, 90]),
    })),
    links: pairs.filter(({ from }) => from).map((pair) => ({ ...pair, bandwidth: pick([15, 40, 70]) })),
    filters: [{ id: "f", capacity: 5, cost: 1, uses: { cpu: 1 } }],
    attacks: [0, 1, 2].map((at) => ({
      id: `a${at}`,
      source: pick(ids.slice(4)),
      target: pick(["n0", "n0", "n1"]),
      rate: pick([30, 60, 100]),
    })),
  };
}

test.each(["node-arc", "pooled"])(
  "no %s response or envelope claims more than the exact attacker leaks",
  (model) => {
    const property = fc.property(fc.noBias(fc.nat()), (seed) => {
      const random = new Random(seed);
      const scenario = meshScenario(random);
      const instance = indexScenario(scenario);
      const network = scaledNetworkOf(instance, model);
      const quotaIndex = new QuotaIndex(network);
      for (const commodity of network.commodities.keys())
        for (const node of scenario.nodes.keys()) quotaIndex.slot(commodity, node);
      const draw = (density) =>
        quotaIndex.most.map((most) => (random.next() < density ? most * Math.min(1, 1.3 * random.next()) : 0));
      const responsePool = new ResponsePool(network, quotaIndex, random);
      const responses = [0, 0.1, 0.1, 0.2, 0.3].flatMap((density) => responsePool.generate(draw(density), 0, 2).flat());
      const funnels = responses.filter(({ groups }) => groups.length > 1);

      for (let trial = 0; trial < 4; trial++) {
        const [here, there] = [draw(0.3), draw(0.1 + 0.1 * trial)];
        for (const funnel of funnels) {
          const owners = [...funnel.groupOf.keys()].map((slot) => quotaIndex.ownerOf[slot]);
          const constraints = ["most", "least", "most", "least"].map((side) => {
            const members = [...quotaIndex.most.keys()].filter(() => random.next() < 0.3);
            const level = (side === "most" ? Math.max : Math.min)(sumOver(members, here), sumOver(members, there));
            return { slots: new Set(members), side, level };
          });
          const plane = envelopeOf(funnel, quotaIndex, here, constraints);
          const height = plane.slots.reduce((sum, slot, at) => sum - plane.weights[at] * there[slot], plane.constant);
          if (height <= funnel.leak(there) + 1e-6) continue;
          // An envelope may be above its funnel's own formula, where the attacker would abandon a branch.
          expect(height).toBeLessThanOrEqual(exactLeak(there, owners) + 1e-4);
        }
        const claims = responsePool.generate(here, 0, 2).map((response) => leakOf(response, there));
        expect(Math.max(0, ...claims)).toBeLessThanOrEqual(exactLeak(there) + 1e-4);
      }

      function exactLeak(quotas, only) {
        const attacks = scenario.attacks.filter((_, at) => only?.includes(network.commodityOf[at]) ?? true);
        const named = quotas.map((quota, slot) => {
          const { id, target } = scenario.attacks[network.commodities[quotaIndex.ownerOf[slot]].attacks[0]];
          return { node: `n${quotaIndex.nodeOf[slot]}`, attack: id, target, rate: quota * network.rateUnit };
        });
        return (
          leakProver(indexScenario({ ...scenario, attacks }), model, solver)(named, { seconds: 60 }).leak /
          network.rateUnit
        );
      }
    });
    fc.assert(property, runs(5));
  },
  600_000,
);
