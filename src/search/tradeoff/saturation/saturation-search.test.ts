import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { leakProver } from "../../../check/leak/prover.js";
import { checkSites } from "../../../check/sites.js";
import { indexScenario } from "../../../domain/instance.js";
import { loadSolver } from "../../../solver/highs.js";
import { contextFor, meshScenario } from "../../../testing/mesh-scenarios.js";
import { runs } from "../../../testing/tiny-tradeoffs.js";
import { Random } from "../../common/random.js";
import { objectiveFor } from "../objective.js";
import { SaturationSearch } from "./saturation-search.js";

const solver = await loadSolver();

/** Every plan that the search hands in, and the best. */
function search(scenario, model, goal, existing) {
  const plans = [];
  const context = contextFor(scenario, model, solver, { existing, onPlan: (plan) => plans.push(plan) });
  const objective = objectiveFor(goal, context.network);
  const saturation = new SaturationSearch(context, objective);
  for (let step = 0; step < 60 || !saturation.hasDescended; step++) if (!saturation.step()) break;
  saturation.dispose();
  return { plans, best: context.archive.best(objective)?.candidate };
}

/** Attacks of 100 from `s` over a link of 10, to targets behind `m`. Only `m` hosts filters. */
function narrowLink(targets, cpu) {
  return {
    directed: false,
    nodes: ["s", "m", ...targets].map((id) => ({ id, resources: { cpu: id === "m" ? cpu : 0 } })),
    links: [{ from: "s", to: "m", bandwidth: 10 }, ...targets.map((to) => ({ from: "m", to }))],
    filters: [{ id: "f", capacity: 5, cost: 7, uses: { cpu: 1 } }],
    attacks: targets.map((target) => ({ id: `to-${target}`, source: "s", target, rate: 100 })),
  };
}

describe.each(["node-arc", "pooled"])("in %s", (model) => {
  test("every plan fits its sites, and the exact attacker leaks no more than its certificate", () => {
    const goals = fc.constantFrom(
      { kind: "penalty", value: 3 },
      { kind: "budget", value: 60 },
      { kind: "max-leak", value: 20 },
      { kind: "least-leak" },
    );
    let placing = 0;
    const property = fc.property(fc.noBias(fc.nat()), goals, fc.boolean(), (seed, goal, running) => {
      const scenario = meshScenario(new Random(seed), { attacks: 4, filters: [5, 20] });
      const hosts = scenario.nodes.filter(({ resources }) => running && resources.cpu > 1).slice(0, 2);
      const existing = hosts.map(({ id }) => ({ node: id, filter: "f1", count: 1 }));
      const prove = leakProver(indexScenario(scenario), model, solver);
      for (const { added, quotas, leak } of search(scenario, model, goal, existing).plans.slice(-3)) {
        if (added.length > 0) placing++;
        expect(checkSites(scenario, { model, placements: [...existing, ...added], quotas }).faults).toEqual([]);
        expect(prove(quotas, { seconds: 600 }).reached).toBeLessThanOrEqual(leak + 1e-4);
      }
    });
    fc.assert(property, runs(12));
    expect(placing).toBeGreaterThan(8);
  }, 600_000);

  test("behind a narrow link, filters stop only what it carries, for each target", () => {
    const { best } = search(narrowLink(["a", "b"], 99), model, { kind: "max-leak", value: 0 });
    expect(best).toMatchObject({ added: [{ node: "m", count: 4 }], leak: 0 });
  });

  test("targets share the leak of a link that they share", () => {
    const { best } = search(narrowLink(["a", "b", "c"], 3), model, { kind: "least-leak" });
    expect(best).toMatchObject({ added: [{ node: "m", count: 3 }], leak: 5 });
  });
});
