import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { InputError } from "../domain/errors.js";
import { folderWith, scrubplan } from "../testing/command.js";
import { dataIn, europe, fullPlan, grid, leakyPlan } from "../testing/report-page.js";
import { report } from "./report.js";

const viewOf = async (result, options?) => dataIn(await report(europe(), result, options)).views[0];
const wordsOf = async (result, options?) => JSON.stringify((await viewOf(result, options)).statement);
const claiming = (bound) => ({ ...fullPlan(), goal: { kind: "max-leak", value: 0 }, status: "optimal", gap: 0, bound });

describe("what the page calls proved", () => {
  test("a bound is proved only when it comes straight from the search", async () => {
    expect(await wordsOf(claiming(2300), { solved: true })).toContain("The plan is proved optimal");
    const saved = await wordsOf(claiming(2300));
    expect(saved).toContain("The plan file states that no plan that stops everything costs less than 2,300");
    expect(saved).not.toContain("proved optimal");
  });

  test("a status that the bound does not bear out is ignored", async () => {
    expect(await wordsOf(claiming(2070))).toContain("within 10.00% of the best");
    for (const bound of [2070, 9000, undefined]) expect(await wordsOf(claiming(bound))).not.toContain("optimal");
  });

  test("a plan that leaks nothing within a budget is not called optimal, as a cheaper one may too", async () => {
    const plan = { ...fullPlan(), model: "node-arc", leak: 0, goal: { kind: "budget", value: 2300 }, bound: 0 };
    expect(await wordsOf(plan, { solved: true, timeLimit: 0 })).not.toContain("optimal");
  });

  test("placements alone are assessed as pooled", async () => {
    const view = await viewOf({ placements: leakyPlan(3).placements });
    expect(view.point.leak).toBeCloseTo(4900, 1);
    expect(view.statement.figures[1].detail).toBe("in the pooled model");
  });

  test.each([[{ timeLimit: 0 }], [{ signal: AbortSignal.abort() }]])(
    "with no time, a false promise is not repeated",
    async (options) => {
      const view = await viewOf({ ...leakyPlan(3), leak: 4000 }, options);
      expect(view.point.leak).toBeGreaterThanOrEqual(4900);
      expect(view.statement.notes.join()).toContain("states a leak of at most 4 Gbps, but time ran out");
    },
  );

  test("an attack with no route to its target is pointed out", async () => {
    const scenario = { ...europe(), links: europe().links.filter(({ from }) => from !== "rom") };
    expect(await report(scenario, fullPlan())).toContain("No filter is needed against dns, only because");
  });

  test("a search that was stopped is not called infeasible", async () => {
    expect((await viewOf({ status: "unknown", bound: 0 })).statement.status).toBe("No answer yet");
  });
});

test("with running filters it shows what to start and what is idle, and prices only the new ones", async () => {
  const some = (node, count) => [{ node, filter: "xdp", count }];
  const { sites, point, statement } = await viewOf({ ...fullPlan(), added: some("par", 3), idle: some("hub", 1) });
  expect(point.cost).toBe(300);
  expect(sites.map(({ added, idle, cost }) => [added.count, idle.count, cost])).toEqual([
    [0, 1, 0],
    [3, 0, 300],
    [0, 0, 0],
    [0, 0, 0],
  ]);
  expect(statement.figures).toContainEqual({ name: "To start", value: "3", detail: "20 already running, 1 now idle" });
});

test.each([
  ["an unknown node", { placements: [{ node: "oslo", filter: "xdp", count: 1 }] }, /oslo/],
  ["too many filters", { placements: [{ node: "par", filter: "xdp", count: 17 }] }, /17 cpu/],
  ["a route left open", { ...fullPlan(), quotas: fullPlan().quotas.slice(1) }, /Madrid/],
  ["a wrong cost", { ...fullPlan(), cost: 5 }, /2,300/],
  ["a broken promise", { ...leakyPlan(3), leak: 4000 }, /4.9 Gbps can get through/],
  ["a broken budget", { ...leakyPlan(3), goal: { kind: "budget", value: 200 } }, /budget/],
  ["a frontier with a false point", { points: [leakyPlan(0), { ...leakyPlan(3), leak: 1 }] }, /^Plan 2: /],
  ["another scenario's reason", { status: "infeasible", reason: { attacks: ["syn"], nodes: [], message: "" } }, /syn/],
  ["an empty frontier", { points: [] }, /nothing to report/],
  ["no plan at all", null, /nothing to report/],
])("%s is refused", async (_, result, message) => {
  const error = await report(europe(), result).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test("a worldwide network of 225 nodes takes under 1 MB, with its credits", async () => {
  const { scenario, plan } = grid(15, true);
  const page = await report(scenario, plan);
  expect(Buffer.byteLength(page)).toBeLessThan(1e6);
  expect(page).toContain("Natural Earth");
  expect(page).toMatch(/d3-zoom[^/]*Copyright/);
});

describe("the command", () => {
  function run(plan, out = "page.html") {
    const { nodes, links, filters, attacks } = europe();
    const cwd = folderWith({ "europe.json": { network: { nodes, links }, filters, attacks }, "plan.json": plan });
    return { ...scrubplan(["report", "europe.json", "plan.json", "--out", out], { cwd }), page: join(cwd, out) };
  }

  test("writes the page", () => {
    const { status, page } = run(leakyPlan(3));
    expect(status).toBe(0);
    expect(readFileSync(page, "utf8")).toMatch(/<title>europe .*at most 4.9 Gbps/s);
  });

  test.each([
    [1, { ...fullPlan(), cost: 5 }],
    [2, { placements: [{ node: "oslo", filter: "xdp", count: 1 }] }],
  ])("exits %i and writes nothing for a plan that is refused", (code, plan) => {
    const { status, stderr, page } = run(plan);
    expect([status, existsSync(page)]).toEqual([code, false]);
    expect(stderr).toContain("plan.json");
  });

  test("does not write over its input", () => {
    const { status, page } = run(fullPlan(), "plan.json");
    expect([status, JSON.parse(readFileSync(page, "utf8"))]).toEqual([2, fullPlan()]);
  });
});
