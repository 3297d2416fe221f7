import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { loadSolver } from "../../../solver/highs.js";
import { contextFor, exactLeak, meshScenario, randomQuotas } from "../../../testing/mesh-scenarios.js";
import { runs } from "../../../testing/tiny/tiny-tradeoffs.js";
import { Random } from "../../common/random.js";
import { sumOver } from "../network/quota-index.js";
import { envelopeOf } from "./envelope.js";
import { leakOf } from "./funnel.js";

const solver = await loadSolver();

describe.each(["node-arc", "pooled"])("in %s", (model) => {
  const onMeshes = (check, count, shape) => {
    const property = fc.property(fc.noBias(fc.nat()), (seed) => {
      const context = contextFor(meshScenario(new Random(seed), shape), model, solver, { seed });
      check(context, (density) => randomQuotas(context, density));
    });
    fc.assert(property, runs(count));
  };

  test("no envelope claims more than the exact attacker leaks", () => {
    let planes = 0;
    onMeshes((context, draw) => {
      const { quotaIndex, random } = context;
      const [{ responsePool }] = context.cases.all;
      const funnels = [0, 0.1, 0.1, 0.2, 0.3].flatMap((density) => responsePool.generate(draw(density), 0, 2).flat());
      for (let trial = 0; trial < 4; trial++) {
        const [here, there] = [draw(0.1 * trial), draw(0.1 + 0.1 * trial)];
        for (const funnel of funnels.filter(({ groups }) => groups.length > 1)) {
          const constraints = ["most", "least", "most", "least"].map((side) => {
            const members = [...quotaIndex.most.keys()].filter(() => random.next() < 0.3);
            const level = (side === "most" ? Math.max : Math.min)(sumOver(members, here), sumOver(members, there));
            return { cells: new Set(members), side, level };
          });
          const plane = envelopeOf(funnel, quotaIndex, here, constraints);
          planes++;
          const height = plane.cells.reduce((sum, cell, at) => sum - plane.weights[at] * there[cell], plane.constant);
          if (height <= funnel.leak(there) + 1e-6) continue;
          // An envelope may be above its funnel's own formula, where the attacker would abandon a branch.
          const owners = [...funnel.groupOf.keys()].map((cell) => quotaIndex.ownerOf[cell]);
          expect(height).toBeLessThanOrEqual(exactLeak(context, there, owners) + 1e-4);
        }
      }
    }, 6);
    expect(planes).toBeGreaterThan(0);
  }, 600_000);

  test("no response claims more than the exact attacker leaks", () => {
    let claiming = 0;
    onMeshes(
      (context, draw) => {
        const [here, there] = [draw(0.1), draw(0.15)];
        const [{ targetPools, responsePool }] = context.cases.all;
        const responses = [responsePool, ...targetPools].flatMap((pool) => pool.generate(here, 0, 2));
        const most = Math.max(0, ...responses.map((response) => leakOf(response, there)));
        if (most > 0) claiming++;
        expect(most).toBeLessThanOrEqual(exactLeak(context, there) + 1e-4);
      },
      15,
      { attacks: 4 },
    );
    expect(claiming).toBeGreaterThan(5);
  }, 600_000);
});
