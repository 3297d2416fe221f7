// What would give a plan to a scenario that has none. Each remedy is the answer to another plan, with other prices.
import { type Instance, indexScenario } from "../../domain/instance.js";
import type { Expansion, LinkUpgrade, Placement, SiteExpansion } from "../../domain/plan.js";
import { ownValue, type Scenario } from "../../domain/scenario.js";
import type { Candidate, Channel, PlanEvent, PlanJob } from "../../domain/search.js";
import { KILOBIT, LOAD_SLACK } from "../../domain/tolerances.js";
import type { Solver } from "../../solver/solver.js";
import type { Incumbent } from "./incumbent.js";
import { COMMON } from "./parameters.js";

export type ProtectionSearch = (job: PlanJob, solver: Solver, channel: Channel<PlanEvent>) => void;

/** Amounts of a resource keep this many decimals, which drops the noise of their sums and is finer than they must fit. */
export const RESOURCE_DECIMALS = 10;

/** Reports the incumbent's reason again with a remedy, if it has a reason and that lacks one. */
export function suggestRemedy(incumbent: Incumbent, solver: Solver, search: ProtectionSearch): void {
  const { reason, job, channel } = incumbent;
  if (!reason || reason.expansion || channel.thread > 0) return;
  const solve = (scenario: Scenario): Candidate | undefined => {
    const end = Math.max(0, channel.secondsLeft() - COMMON.remedies.remedy.seconds);
    let best: Candidate | undefined;
    search({ ...job, scenario, method: "auto", gap: COMMON.remedies.remedy.gap, start: undefined }, solver, {
      thread: 0,
      threads: 1,
      secondsLeft: () => channel.secondsLeft() - end,
      send(event) {
        if (event.type === "candidate") best = event.candidate;
      },
      receive: () => [],
    });
    return best;
  };
  const upgrades = reason.links && upgradesFor(incumbent.instance, solve);
  const expansion = upgrades ? undefined : expansionFor(job, solve);
  if (upgrades || expansion) incumbent.reportInfeasible({ ...reason, ...(upgrades ? { upgrades } : { expansion }) });
}

type Solve = (scenario: Scenario) => Candidate | undefined;

/** The scenario with free filters and free overloads. An overload of a link with a hard limit costs `penalty`. */
function freeOfCharge(scenario: Scenario, penalty?: number): Scenario {
  const { filters, links, linkPenalty } = scenario;
  return {
    ...scenario,
    filters: filters.map((filter) => ({ ...filter, cost: 0, costAt: undefined })),
    links: links.map((link) => ({ ...link, penalty: (link.penalty ?? linkPenalty) === undefined ? penalty : 0 })),
    linkPenalty: undefined,
  };
}

/** The least overload in all that full sites leave on the links with hard limits. */
function upgradesFor({ scenario, links, threats }: Instance, solve: Solve): LinkUpgrade[] | undefined {
  const { nodes } = scenario;
  const upgrades = solve(freeOfCharge(scenario, 1))?.overloads?.map(({ from, to, rate }) => {
    const link = links.findIndex((arc) => nodes[arc.from].id === from && nodes[arc.to].id === to);
    const taking = threats
      .flatMap(({ attacks }) => attacks)
      .filter(({ targets }) => targets.includes(nodes.length + link));
    const before = [...new Set([links[link].from, ...taking.flatMap(({ sources }) => sources)])];
    const bandwidth = Math.ceil((rate - LOAD_SLACK) / KILOBIT) / (1 / KILOBIT);
    return { from, to, bandwidth, before: before.filter((node) => !nodes[node].transit).map((node) => nodes[node].id) };
  });
  return upgrades?.sort((a, b) => b.bandwidth - a.bandwidth);
}

/** The cheapest filters beyond those that fit: each type gets a twin that needs no resources, and only twins cost anything. */
function expansionFor({ scenario, existing }: PlanJob, solve: Solve): Expansion | undefined {
  const free = freeOfCharge(scenario);
  const prefix = "+".repeat(1 + Math.max(0, ...scenario.filters.map(({ id }) => id.length)));
  const twins = scenario.filters.map((filter) => ({
    ...filter,
    id: prefix + filter.id,
    cost: filter.cost || 1,
    costAt: undefined,
    uses: {},
  }));
  const nodes = scenario.nodes.map((node) => ({
    ...node,
    costFactor: Object.values(node.resources).some(Boolean) ? 1 : COMMON.remedies.newSiteFactor,
  }));
  const added = solve({ ...free, nodes, filters: [...free.filters, ...twins] })?.added;
  if (!added) return undefined;
  const isTwin = ({ filter }: Placement): boolean => filter.startsWith(prefix);
  const { sites, resources } = indexScenario(scenario, [
    ...existing,
    ...added.filter((placement) => !isTwin(placement)),
  ]);
  const expansions = added.filter(isTwin).map(({ node, filter, count }): SiteExpansion => {
    const { id, capacity, uses } = scenario.filters[twins.findIndex((twin) => twin.id === filter)];
    const { room } = sites[nodes.findIndex((each) => each.id === node)];
    const lacking = resources.map((name, resource): [string, number] => {
      const missing = count * (ownValue(uses, name) ?? 0) - room[resource];
      room[resource] = Math.max(0, -missing);
      return [name, Number(missing.toFixed(RESOURCE_DECIMALS))];
    });
    return {
      node,
      capacity: count * capacity,
      filter: id,
      count,
      resources: Object.fromEntries(lacking.filter(([, amount]) => amount > 0)),
    };
  });
  const needed = expansions.filter((site) => Object.keys(site.resources).length > 0);
  return { least: false, sites: needed.sort((a, b) => b.capacity - a.capacity) };
}
