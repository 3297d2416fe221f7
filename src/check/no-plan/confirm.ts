// Confirms "no plan exists" with models of its own. Each leaves out some of what a plan must do, so a model that has no
// solution proves the claim. The reason only says what to keep, and a wrong one cannot make a false proof.
import { type AttackSet, isOpen, lossesAmong, threatsOf } from "../../domain/cases.js";
import type { Placement, Reason } from "../../domain/plan.js";
import type { OpenThreat, Scenario } from "../../domain/scenario.js";
import { LP_TOLERANCE } from "../../domain/tolerances.js";
import type { Term } from "../../solver/linear-model.js";
import type { Solver } from "../../solver/solver.js";
import { Routes } from "../routes.js";
import { ATTACKER_TOLERANCE } from "../tolerances.js";
import { type CaseAttack, DemandModel } from "./demands.js";

/** A model keeps these threats and losses. Sites beyond `sites`, where that is given, stop all that reaches them. */
interface Kept {
  threats: (OpenThreat | AttackSet)[];
  losses: string[][];
  sites?: Set<number>;
}

/** Whether it is proved, in the time given, that no `full` plan exists. The smallest models are tried first. */
export function confirmsNoPlan(
  { scenario, existing }: { scenario: Scenario; existing: Placement[] },
  reason: Reason,
  solver: Solver,
  seconds: number,
): boolean {
  const end = performance.now() + 1000 * seconds;
  const routes = new Routes(scenario);
  const named = new Set([...reason.nodes, ...(reason.route ?? []), ...(reason.lost ?? [])]);
  const sites = new Set([...named].map(routes.indexOf));
  const [threats, losses] = [threatsOf(scenario), lossesAmong(scenario, () => true)];
  const taking = (some: Set<string>): string[][] => losses.filter((lost) => lost.some((node) => some.has(node)));
  const own = {
    threats: threats
      .filter(({ id }) => id === reason.threat)
      .map((each) => (isOpen(each) ? each : { attacks: each.attacks.filter(({ id }) => reason.attacks.includes(id)) })),
    losses: taking(new Set(reason.lost)),
  };
  // Cases can also be at fault together, where they need different filters at one site.
  const models: Kept[] = [{ ...own, sites }, { threats, losses: taking(named), sites }, own, { threats, losses }];
  return models.some((kept, at) => {
    const until = at === models.length - 1 ? end : (performance.now() + end) / 2;
    return isInfeasible(routes, new DemandModel(scenario, existing), kept, solver, until);
  });
}

/** Adds the rows that each solution breaks. Counts are whole numbers only once fractions break none. */
function isInfeasible(routes: Routes, problem: DemandModel, kept: Kept, solver: Solver, end: number): boolean {
  const { model } = problem;
  const losses = [[], ...kept.losses.map((lost) => lost.map(routes.indexOf))];
  const cases = kept.threats.flatMap((threat) => losses.flatMap((lost) => problem.demandsOf(threat, lost)));
  // A row without a variable would be dropped, so one that can never hold has this one.
  const zero = model.addVariable({ upper: 0 });
  const session = solver.open(model);
  try {
    for (let relaxed = true; performance.now() < end; ) {
      const options = { relaxed, seconds: (end - performance.now()) / 1000, tolerance: ATTACKER_TOLERANCE };
      const { status, values } = session.solve(options);
      // A solve from an earlier basis is not trusted with the claim.
      if (status === "infeasible") return solver.solve(model, options).status === "infeasible";
      if (!values) return false;
      const rows = cases.flatMap((demands) =>
        performance.now() < end ? brokenRows(routes, demands, values, kept.sites) : [],
      );
      if (rows.length === 0 && !relaxed) return false;
      for (const { terms, least } of rows) model.atLeast([[zero, 1], ...terms], least);
      relaxed = rows.length > 0;
    }
    return false;
  } finally {
    session.dispose();
  }
}

/** The least-filtered route of each demand, and each link that may not overflow, where these values fall short. */
function brokenRows(
  routes: Routes,
  demands: CaseAttack[],
  values: Float64Array,
  sites?: Set<number>,
): { terms: Term[]; least: number }[] {
  const { indexOf, graph, search } = routes;
  const rows: { terms: Term[]; least: number }[] = [];
  const searchFor = (demand: CaseAttack): void => {
    const tolls = new Map<number, number>();
    // Variables that are newer than the solution count as 0.
    const stopped = (terms: Term[]): number =>
      terms.reduce((sum, [at, share]) => sum + Math.max(0, values[at] ?? 0) * share, 0);
    for (const [node, terms] of demand.shares) tolls.set(node, stopped(terms));
    const length = routes.lengths(demand.sources.map(indexOf), indexOf(demand.target), tolls);
    const isOutside = (node: number): boolean => sites !== undefined && !sites.has(node) && demand.isStoppableAt(node);
    search.run(demand.sources.map(indexOf), (node, arc) => (isOutside(node) ? Infinity : length(node, arc)), 1);
  };
  const offered = new Map<number, { rate: number; left: number; ways: [CaseAttack, number[]][] }>();
  for (const demand of demands.filter(({ rate }) => rate > 0)) {
    searchFor(demand);
    const target = indexOf(demand.target);
    // (1.3) On every route, the shares that are stopped add up to 1.
    if (search.distance[target] < 1 - LP_TOLERANCE) {
      rows.push({ terms: search.nodesTo(target).flatMap(demand.filteringAt), least: 1 });
    }
    if (!routes.withLinks) continue;
    routes.eachOffer(search, 1, (arc, left) => {
      if (graph.arcs[arc].penalty < Infinity || graph.arcs[arc].spare === Infinity) return;
      const sum = offered.get(arc) ?? { rate: 0, left: 0, ways: [] };
      sum.ways.push([demand, search.nodesTo(graph.arcs[arc].from)]);
      offered.set(arc, { ...sum, rate: sum.rate + demand.rate, left: sum.left + left * demand.rate });
    });
  }
  // What some attacks have left after one way each to a link, in all, fits what it has to spare.
  for (const [arc, { rate, left, ways }] of offered) {
    if (left <= graph.arcs[arc].spare + LP_TOLERANCE * rate) continue;
    const terms = ways.flatMap(([demand, way]) =>
      way.flatMap(demand.filteringAt).map(([at, share]): Term => [at, (share * demand.rate) / rate]),
    );
    rows.push({ terms, least: 1 - graph.arcs[arc].spare / rate });
  }
  return rows;
}
