import { withEntryNodes } from "../../domain/cases.js";
import { LimitError } from "../../domain/errors.js";
import type { PlanInput, Quota } from "../../domain/plan.js";
import type { Scenario } from "../../domain/scenario.js";
import { formatNumber } from "../../domain/text/format.js";
import type { LinearModel, Term } from "../../solver/linear-model.js";
import { forksOf, protectedRoutes } from "./arc-path/protected-routes.js";
import { RouteModel } from "./arc-path/route-model.js";
import type { Namer } from "./capacity-rows.js";
import { commoditiesOf } from "./commodities.js";
import { defenceOf } from "./defence.js";
import { flowModel } from "./flow-model.js";
import { type Network, networkOf } from "./network.js";

const MOST_VARIABLES = 1_000_000;

/** The attacker against a plan as one model with named variables, in Mbps. Its minimum is minus the leak. */
export function attackerModel(given: Scenario, plan: PlanInput): LinearModel {
  const scenario = withEntryNodes(given);
  const { model, quotas } = defenceOf(scenario, plan);
  const network = networkOf(scenario);
  if (model === "arc-path") return forkModel(network, quotas);
  const commodities = commoditiesOf(network, model === "pooled", quotas);
  refuseIfHuge(commodities.length * network.arcs.length);
  return flowModel(network, commodities, 1, (commodity) => {
    const attack = commodity && scenario.attacks[commodity.ingresses[0].attack];
    const destination = attack?.vector === undefined ? attack?.target : `${attack.target}_${attack.vector}`;
    return namer(scenario, model === "pooled" ? destination : attack?.id);
  }).model;
}

function namer({ nodes }: Scenario, owner?: string): Namer {
  return (what, ...indexes) => [what, owner ?? [], indexes.map((node) => nodes[node].id)].flat().join("_");
}

/** Protected routes are listed. All others are one flow for each fork, which may not return to the fork's start. */
function forkModel(network: Network, quotas: Quota[]): LinearModel {
  const { scenario, attacks } = network;
  const routes = protectedRoutes(network, quotas);
  const forks = forksOf(network, routes);
  refuseIfHuge(forks.flat().length * network.arcs.length);
  const problem = new RouteModel(network, 1, (attack) => namer(scenario, scenario.attacks[attack ?? -1]?.id));
  const { model } = problem;
  for (const route of routes) problem.add(route);
  attacks.forEach(({ target }, attack) => {
    forks[attack].forEach(({ nodes, arcs, next }, index) => {
      const name = namer(scenario, `${scenario.attacks[attack].id}_fork${index}`);
      const [end, visited] = [nodes[nodes.length - 1], new Set(nodes)];
      const sent = model.addVariable({ cost: -1, name: name("sent") });
      problem.load(attack, arcs, sent);
      const balances = network.leaving.map((_, node): Term[] => (node === end ? [[sent, -1]] : []));
      network.arcs.forEach(({ from, to }, arc) => {
        if (from === target || visited.has(to) || next.has(arc) || (visited.has(from) && from !== end)) return;
        const flow = model.addVariable({ name: name("flow", from, to) });
        problem.capacity.loadArc(arc, [flow, 1]);
        balances[from].push([flow, 1]);
        balances[to].push([flow, -1]);
      });
      balances.forEach((terms, node) => {
        if (node !== target && terms.length > 0) model.exactly(terms, 0, name("balance", node));
      });
    });
  });
  return model;
}

function refuseIfHuge(variables: number): void {
  if (variables <= MOST_VARIABLES) return;
  throw new LimitError(
    `The attacker's model would have about ${formatNumber(variables)} variables, and at most ` +
      `${formatNumber(MOST_VARIABLES)} are written. Export a scenario with fewer attacks.`,
  );
}
