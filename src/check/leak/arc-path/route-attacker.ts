import FlatQueue from "flatqueue";
import { type AttackOptions, unitFor, type WorstCase } from "../../../domain/routing.js";
import type { Variable } from "../../../solver/linear-model.js";
import type { Session, SolveResult, Solver } from "../../../solver/solver.js";
import { ATTACKER_TOLERANCE } from "../../tolerances.js";
import { LeakBounds } from "../leak-bounds.js";
import type { Network } from "../network.js";
import { type Fork, forksOf, type Route, shortestUnprotected } from "./protected-routes.js";
import { RouteModel } from "./route-model.js";

/** Makes the shorter of two equally priced routes win. */
const HOP_LENGTH = 1e-14;
/** After this many branches, the solver's own search is the better choice if the routes can be listed. */
const BRANCHES_BEFORE_LISTING = 60;
const LISTING_STEPS = 200_000;
const MOST_LISTED = 5_000;

type Fixing = [uses: Variable, value: number];

/** The worst case against arc-path quotas, by branch and price: unprotected routes are found as they are needed. */
export function worstRoutes(network: Network, routes: Route[], solver: Solver, options: AttackOptions): WorstCase {
  const total = network.attacks.reduce((sum, { rate }) => sum + rate, 0);
  const bounds = new LeakBounds(total, options);
  const unit = unitFor(Math.max(0, ...network.attacks.map(({ rate }) => rate)));
  const problem = new RouteModel(network, unit);
  for (const route of routes) problem.add(route);
  const forks = forksOf(network, routes);
  const session = solver.open(problem.model);
  try {
    const open = new FlatQueue<Fixing[]>();
    open.push([], -total / unit);
    for (let branches = 0; open.length > 0 && !bounds.done; branches++) {
      if (branches === BRANCHES_BEFORE_LISTING && listUnprotected(network, forks, problem)) {
        const watching = bounds.watching(unit, (values) => problem.pathFlows(values));
        const { values, bound } = session.solve(watching);
        if (values) bounds.addRouting(problem.pathFlows(values));
        bounds.addBound(bound, unit);
        break;
      }
      const fixings = open.pop() ?? [];
      for (const [uses, value] of fixings) session.setBounds(uses, value, value);
      const result = solveByPricing(network, forks, problem, session, bounds);
      for (const [uses] of fixings) session.setBounds(uses, 0, 1);
      if (!result?.values) break;
      const choice = mostUndecided(problem, result.values, unit);
      if (choice === undefined) bounds.addRouting(problem.pathFlows(result.values));
      else for (const value of [0, 1]) open.push([...fixings, [choice, value]], result.objective);
      bounds.addBound(Math.min(open.peekValue() ?? 0, -bounds.best.reached / unit), unit);
    }
  } finally {
    session.dispose();
  }
  return bounds.best;
}

/** The relaxation over all routes, or nothing if it was not solved in time. */
function solveByPricing(
  network: Network,
  forks: Fork[][],
  problem: RouteModel,
  session: Session,
  bounds: LeakBounds,
): SolveResult | undefined {
  while (!bounds.done) {
    const result = session.solve({ relaxed: true, seconds: bounds.secondsLeft, tolerance: ATTACKER_TOLERANCE });
    const { values, duals } = result;
    if (!values || !duals) return undefined;
    bounds.addRouting(problem.pathFlows(values));
    const price = (row: number | undefined): number => (row === undefined ? 0 : Math.max(0, -(duals[row] ?? 0)));
    const { arcRows, nodeRows } = problem.capacity;
    const lengths = Float64Array.from(
      network.arcs,
      ({ to }, arc) => price(arcRows.get(arc)) + price(nodeRows.get(to)) + HOP_LENGTH,
    );
    let added = false;
    network.attacks.forEach(({ source, target }, attack) => {
      const worth = 1 - price(problem.rateRows[attack]) - price(nodeRows.get(source)) - ATTACKER_TOLERANCE;
      const arcs = worth > 0 ? shortestUnprotected(network, forks[attack], target, lengths, worth) : undefined;
      if (arcs && problem.addUnprotected(attack, arcs)) added = true;
    });
    if (!added) return result;
  }
  return undefined;
}

function mostUndecided({ choices }: RouteModel, values: Float64Array, unit: number): Variable | undefined {
  let [best, most]: [Variable | undefined, number] = [undefined, ATTACKER_TOLERANCE];
  for (const { uses, quota } of choices) {
    const atStake = (Math.min(values[uses], 1 - values[uses]) * quota) / unit;
    if (atStake > most) [best, most] = [uses, atStake];
  }
  return best;
}

/** Adds every route to the model, unless there are too many. */
function listUnprotected(network: Network, forks: Fork[][], problem: RouteModel): boolean {
  const found: { attack: number; arcs: number[] }[] = [];
  let steps = 0;
  for (const [attack, { target }] of network.attacks.entries()) {
    const waiting = forks[attack].map(({ nodes, arcs, next }) => ({ nodes, arcs, barred: [...next.keys()] }));
    for (let start = waiting.pop(); start; start = waiting.pop()) {
      const { nodes, arcs, barred } = start;
      steps += nodes.length / 10;
      if (steps > LISTING_STEPS || found.length > MOST_LISTED) return false;
      const end = nodes[nodes.length - 1];
      if (end === target) found.push({ attack, arcs });
      for (const arc of end === target ? [] : network.leaving[end]) {
        const { to } = network.arcs[arc];
        if (barred.includes(arc) || nodes.includes(to)) continue;
        waiting.push({ nodes: [...nodes, to], arcs: [...arcs, arc], barred: [] });
      }
    }
  }
  for (const { attack, arcs } of found) problem.addUnprotected(attack, arcs);
  return true;
}
