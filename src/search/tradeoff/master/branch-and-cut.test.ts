import { expect, test } from "vitest";
import { loadSolver } from "../../../solver/highs.js";
import { contextFor, meshScenario } from "../../../testing/mesh-scenarios.js";
import { Random } from "../../common/random.js";
import { objectiveFor } from "../objective.js";
import { BranchAndCut } from "./branch-and-cut.js";

const solver = await loadSolver();
const STOPPED = { status: "stopped", objective: Infinity, bound: -Infinity, branchNodes: 0 };

/** Runs a tree until it has no work. Its linear programme is stopped from the given solve on. */
function exhaustedTree(stoppedFrom) {
  let solves = 0;
  const open = (model) => {
    const session = solver.open(model);
    const solve = session.solve.bind(session);
    session.solve = (options) => (++solves >= stoppedFrom ? STOPPED : solve(options));
    return session;
  };
  const context = contextFor(meshScenario(new Random(1), { size: 6, attacks: 2 }), "pooled", solver);
  const objective = objectiveFor({ kind: "penalty", value: 3 }, context.network);
  const tree = new BranchAndCut({ ...context, solver: { open } }, objective, 0);
  while (tree.hasWork) tree.step();
  tree.dispose();
  return tree;
}

test.each([1, 2])("a tree whose solve %d is stopped is not closed, and keeps a true bound", (stoppedFrom) => {
  const [whole, stopped] = [Infinity, stoppedFrom].map(exhaustedTree);
  expect([whole.isClosed, stopped.isClosed]).toEqual([true, false]);
  expect(stopped.bound).toBeLessThan(whole.bound);
});

test("a tree whose exact attacker never finishes is not closed", () => {
  const context = contextFor(meshScenario(new Random(1), { size: 6, attacks: 2 }), "pooled", solver);
  const [threat] = context.cases.threats;
  const { prove } = threat;
  // It proves no more than if nothing were filtered, and finds no routing.
  threat.prove = () => ({ ...prove([], { seconds: 60 }), reached: 0, pathFlows: [] });
  const tree = new BranchAndCut(context, objectiveFor({ kind: "least-leak" }, context.network), 0);
  while (tree.hasWork) tree.step();
  tree.dispose();
  expect(tree.isClosed).toBe(false);
});
