// What would give a plan to a scenario that has none. Each remedy is the answer to another plan, with other prices.
import { type Instance, indexScenario } from "../../domain/instance.js";
import type { LinkUpgrade, SiteExpansion } from "../../domain/plan.js";
import { type Filter, ownValue, type Scenario } from "../../domain/scenario.js";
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
  const { instance } = incumbent;
  // Wider links alone are tried first, where links are to blame.
  const widened = reason.links && solve(freeOfCharge(job.scenario));
  const remedy = widened ?? solve(withTwins(freeOfCharge(job.scenario), job.scenario));
  if (!remedy) return;
  const [upgrades, sites] = [upgradesIn(instance, remedy), expansionsIn(job, remedy)];
  incumbent.reportInfeasible({
    ...reason,
    ...(upgrades.length > 0 && { upgrades }),
    ...(sites.length > 0 && { expansion: { least: false, sites } }),
  });
}

/** The scenario with free filters and free overloads. An overload of a link with a hard limit costs 1 for each Mbps. */
function freeOfCharge(scenario: Scenario): Scenario {
  const { filters, links, linkPenalty } = scenario;
  return {
    ...scenario,
    filters: filters.map((filter) => ({ ...filter, cost: 0, costAt: undefined })),
    links: links.map((link) => ({ ...link, penalty: (link.penalty ?? linkPenalty) === undefined ? 1 : 0 })),
    linkPenalty: undefined,
  };
}

function twinOf({ filters }: Scenario, id: string): string {
  return "+".repeat(1 + Math.max(...filters.map((filter) => filter.id.length))) + id;
}

/** Each filter type gets a twin that needs no resources, and only twins cost anything. */
function withTwins(free: Scenario, scenario: Scenario): Scenario {
  const twins = scenario.filters.map((filter) => ({
    ...filter,
    id: twinOf(scenario, filter.id),
    cost: filter.cost || 1,
    costAt: undefined,
    uses: {},
  }));
  const nodes = scenario.nodes.map((node) => ({
    ...node,
    costFactor: Object.values(node.resources).some(Boolean) ? 1 : COMMON.remedies.newSiteFactor,
  }));
  return { ...free, nodes, filters: [...free.filters, ...twins] };
}

function upgradesIn({ scenario: { nodes }, links, threats }: Instance, { overloads = [] }: Candidate): LinkUpgrade[] {
  const upgrades = overloads.map(({ from, to, rate }) => {
    const link = links.findIndex((arc) => nodes[arc.from].id === from && nodes[arc.to].id === to);
    const taking = threats
      .flatMap(({ attacks }) => attacks)
      .filter(({ targets }) => targets.includes(nodes.length + link));
    const before = [...new Set([links[link].from, ...taking.flatMap(({ sources }) => sources)])];
    const bandwidth = Math.ceil((rate - LOAD_SLACK) / KILOBIT) / (1 / KILOBIT);
    return { from, to, bandwidth, before: before.filter((node) => !nodes[node].transit).map((node) => nodes[node].id) };
  });
  return upgrades.sort((a, b) => b.bandwidth - a.bandwidth);
}

/** The resources that the twins would need, beyond what the other filters leave. */
function expansionsIn({ scenario, existing }: PlanJob, { added }: Candidate): SiteExpansion[] {
  const originals = new Map(scenario.filters.map((filter) => [twinOf(scenario, filter.id), filter]));
  const { sites, resources } = indexScenario(scenario, [
    ...existing,
    ...added.filter(({ filter }) => !originals.has(filter)),
  ]);
  const expansions = added
    .filter(({ filter }) => originals.has(filter))
    .map(({ node, filter, count }): SiteExpansion => {
      const { id, capacity, uses } = originals.get(filter) as Filter;
      const { room } = sites[scenario.nodes.findIndex((each) => each.id === node)];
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
  return needed.sort((a, b) => b.capacity - a.capacity);
}
