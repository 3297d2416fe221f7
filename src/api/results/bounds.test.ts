import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Findings } from "../../read/findings.js";
import { parseResult, resultIn } from "../../read/plan-file.js";
import { Value } from "../../read/value.js";
import { dataIn } from "../../testing/report-page.js";
import { runs } from "../../testing/tiny/tiny-tradeoffs.js";
import { frontierTable } from "../../write/summaries/frontier-table.js";
import { planSummary } from "../../write/summaries/plan-summary.js";
import { planJob } from "../plan-options.js";
import { report } from "../report.js";
import { FrontierBounds, wellSpread } from "./frontier-points.js";
import { ResultCollector } from "./result-collector.js";

const scenario = {
  directed: false,
  nodes: [{ id: "v", resources: { cpu: 4 } }],
  links: [],
  filters: [{ id: "f", capacity: 1000, cost: 100, uses: { cpu: 1 } }],
  attacks: [{ id: "a", source: "v", target: "v", rate: 6000 }],
};

/** A collector with a plan that costs 400 and is proved to leak the least, 2,000. */
function collected(costBounds: number[][], options = {}) {
  const collector = new ResultCollector(planJob(scenario, { model: "pooled", ...options }), false);
  for (const [leak, bound] of costBounds) collector.record({ type: "cost-bound", leak, bound });
  const [added, quotas] = [[{ node: "v", filter: "f", count: 4 }], [{ node: "v", target: "v", rate: 4000 }]];
  const proofs = [{ attacks: scenario.attacks, quotas, leak: 2000 }];
  collector.record({ type: "candidate", candidate: { added, quotas, leak: 2000, proofs } });
  collector.record({ type: "bound", bound: 2000 });
  return collector;
}

describe("the cost's own bound", () => {
  test.each([
    [[], 0, "Nothing is proved about the least cost", "A cheaper plan may leak as little"],
    [[[1999, 400]], 0, "Nothing is proved about the least cost", "A cheaper plan may leak as little"],
    [
      [
        [3000, 300],
        [2000, 200],
      ],
      300,
      "The cost is proved within 25.00%",
      "the cost is proved within 25.00%",
    ],
    [[[2000, 400]], 400, "Proved optimal", "the plan is proved optimal"],
  ])("from %j is %d", async (events, costBound, inTerminal, onPage) => {
    const result = collected(events).result(1);
    expect(result).toMatchObject({ status: "optimal", gap: 0, costBound, costGap: 1 - costBound / 400 });
    expect(parseResult(JSON.parse(JSON.stringify(result)), scenario)).toEqual(result);
    const summary = planSummary(scenario, result);
    const page = JSON.stringify(dataIn(await report(scenario, result, { solved: true })).views[0].statement);
    expect(summary).toContain(inTerminal);
    expect(page).toContain(onPage);
    for (const words of [summary, page]) expect(words.includes("optimal")).toBe(costBound === 400);
  });

  test("a gap is met only when the cost's is too", () => {
    expect(collected([[2000, 370]], { gap: 0.05 }).isSettled()).toBe(false);
    expect(collected([[2000, 390]], { gap: 0.05 }).isSettled()).toBe(true);
  });

  test("is absent where the cost is in the objective, and a bug where the plan disproves it", () => {
    expect(collected([[2000, 400]], { penalty: 1 }).result(1)).not.toHaveProperty("costBound");
    expect(() => collected([[2000, 500]]).result(1)).toThrow("claimed a bound");
  });
});

describe("a frontier", () => {
  const points = fc
    .array(fc.tuple(fc.integer({ min: 1, max: 50 }), fc.integer({ min: 1, max: 50 })), { minLength: 2, maxLength: 9 })
    .map((steps) => {
      let [cost, leak] = [0, 500];
      return steps.map(([dearer, less]) => {
        [cost, leak] = [cost + dearer, leak - less];
        return { cost, leak };
      });
    });

  test("keeps the points that leave the least area, of all choices", () => {
    const area = (kept) => kept.slice(1).reduce((sum, { cost }, at) => sum + (cost - kept[at].cost) * kept[at].leak, 0);
    const property = fc.property(points, fc.integer({ min: 2, max: 9 }), (all, most) => {
      const choices = Array.from({ length: 2 ** all.length }, (_, mask) =>
        all.filter((_, at) => (mask >> at) & 1),
      ).filter(
        (kept) => kept.length === Math.min(most, all.length) && kept[0] === all[0] && kept.at(-1) === all.at(-1),
      );
      expect(choices).toContainEqual(wellSpread(all, most));
      expect(area(wellSpread(all, most))).toBe(Math.min(...choices.map(area)));
    });
    fc.assert(property, runs(200));
  });

  test("draws only true conclusions from true bounds of either kind", () => {
    const probes = fc.array(fc.tuple(fc.boolean(), fc.nat(500)));
    const property = fc.property(points, probes, (all, asked) => {
      const bounds = new FrontierBounds();
      for (const [isBudget, value] of asked) {
        const [bought, enough] = [all.findLast(({ cost }) => cost <= value), all.find(({ leak }) => leak <= value)];
        if (isBudget && bought) bounds.record({ type: "bound", budget: value, bound: bought.leak });
        if (!isBudget && enough) bounds.record({ type: "cost-bound", leak: value, bound: enough.cost });
      }
      for (const point of all) {
        expect(bounds.leakBound(point)).toBeLessThanOrEqual(point.leak);
        expect(bounds.costBound(point).bound).toBeLessThanOrEqual(point.cost);
        const step = bounds.staircase().find(({ cost = Infinity }) => point.cost < cost);
        expect(step?.leak ?? 0).toBeLessThanOrEqual(point.leak);
        const dearer = { ...point, cost: point.cost + 0.5 };
        expect(step?.leak ?? 0).toBe(bounds.leakBound(dearer));
      }
    });
    fc.assert(property, runs(300));
  });

  test("that was cut short says so, draws its bounds, and shows no gap of 0 for an unproved cost", async () => {
    const point = collected([], { budget: 400 }).result(1);
    const result = { version: 1, model: "pooled", points: [point], complete: false, bounds: [{ leak: 1500 }] };
    expect(frontierTable(result)).toMatch(/2 Gbps +2 Gbps +100\.00%[\s\S]*stopped before its end/);
    expect(await report(scenario, result)).toMatch(
      /stopped before its end[\s\S]*class="bound" d="M0 100V25.00H100.00V100"/,
    );
    expect(frontierTable({ ...result, complete: true })).not.toContain("stopped");
  });

  test("reads back whole, with all that its plans carry", () => {
    const carried = { attacks: [{ ...scenario.attacks[0], id: "seen" }], warnings: ["Doubt."], leftOutShare: 0.25 };
    const points = [{ ...collected([[2000, 300]]).result(1), ...carried }];
    const bounds = [{ cost: 300, leak: 2500 }, { leak: 1500 }];
    const result = {
      version: 1,
      model: "pooled",
      points,
      complete: false,
      bounds,
      stats: { seconds: 1 },
      warnings: ["Doubt."],
    };
    expect(resultIn(new Value(JSON.parse(JSON.stringify(result)), {}, new Findings()), scenario)).toEqual(result);
  });
});
