import { expect, test } from "vitest";
import { Random } from "../search/common/random.js";
import { loadSolver } from "./highs.js";
import { LinearModel } from "./linear-model.js";

const solver = await loadSolver();

function cover() {
  const model = new LinearModel();
  const x = model.addVariable({ cost: 3, integer: true });
  const row = model.atLeast([[x, 2]], 5);
  return { model, x, row };
}

test("solves a model and its relaxation", () => {
  const { model } = cover();
  expect(solver.solve(model)).toMatchObject({ status: "optimal", objective: 9, bound: 9 });
  expect(solver.solve(model, { relaxed: true })).toMatchObject({ objective: 7.5, duals: Float64Array.of(1.5) });
});

test("a cutoff below the optimum proves only the cutoff", () => {
  expect(solver.solve(cover().model, { cutoff: 8 })).toMatchObject({ status: "infeasible", bound: 8 });
});

test("a solve inside a callback is refused, and the solver works on", () => {
  const onSolution = () => solver.solve(cover().model);
  expect(() => solver.solve(cover().model, { onSolution })).toThrow("inside one of its own callbacks");
  expect(solver.solve(cover().model).objective).toBe(9);
});

test("where a solution is known to exist, finding none proves nothing", () => {
  const result = solver.solve(cover().model, { cutoff: 8, feasible: true });
  expect(result).toMatchObject({ status: "stopped", bound: -Infinity });
});

test("a session follows its model as it grows and shrinks", () => {
  const { model, x, row } = cover();
  const session = solver.open(model);
  expect(session.solve().objective).toBe(9);
  const y = model.addVariable({ cost: 1 });
  model.addTerm(row, [y, 1]);
  expect(session.solve().objective).toBeCloseTo(5);
  const floor = model.atLeast([[x, 1]], 1);
  expect(session.solve({ relaxed: true }).objective).toBeCloseTo(6);
  session.dropRows([row]);
  expect(session.solve({ relaxed: true }).duals[floor]).toBeCloseTo(3);
  session.setBounds(x, 0, 0);
  expect(session.solve().status).toBe("infeasible");
  session.dispose();
});

test("no bound on the way is above the optimum, after a relaxed solve or from a fractional start", () => {
  const random = new Random(1);
  for (let draw = 0; draw < 12; draw++) {
    const model = new LinearModel();
    const items = Array.from({ length: 24 }, () =>
      model.addVariable({ cost: 20 + random.below(30), upper: 1, integer: true }),
    );
    for (let row = 0; row < 8; row++)
      model.atLeast(
        items.map((item) => [item, 1 + random.below(30)]),
        130,
      );
    const session = solver.open(model);
    const { values } = session.solve({ relaxed: true });
    let highest = -Infinity;
    const onProgress = (bound) => {
      highest = Math.max(highest, bound);
      return false;
    };
    const { objective } = session.solve({ onProgress, effort: "light", start: draw % 2 ? values : undefined });
    session.dispose();
    expect(highest).toBeLessThanOrEqual(objective + 1e-6);
  }
});
