import { linkAt, withSites } from "../../domain/instance.js";
import type { Quota } from "../../domain/plan.js";
import type { AllocationJob, Channel } from "../../domain/search.js";
import { RouteFinder } from "../../graph/shortest-route.js";
import type { Solver } from "../../solver/solver.js";
import { indexQuotas, layersOf } from "../common/barriers/allocation.js";
import { BarrierFinder } from "../common/barriers/barrier-finder.js";
import { type Deal, quotasOfDeal } from "../common/barriers/deal.js";
import { dealsOnRunningFilters } from "../common/barriers/running-filters.js";
import { linkSite, protectionProblem } from "../common/protection-problem.js";

/** The price of one Mbps too much on a link, where one that reaches a target costs 1. So the targets come first. */
const OVERLOAD_PRICE = 1e-4;

/** Sends quotas for the filters that run. They stop all that those can, and then keep the links as clear as they can. */
export function allocate(job: AllocationJob, solver: Solver, channel: Channel<{ quotas: Quota[] }>): void {
  const problem = protectionProblem({ ...job.scenario, threats: [], survive: 0 }, job.placements);
  const sites = problem.sites.map((site, node) =>
    linkAt(problem, node)
      ? linkSite(job.scenario, { spare: site.running, penalty: OVERLOAD_PRICE })
      : { ...site, offers: [] },
  );
  const instance = withSites(problem, sites);
  const routes = new RouteFinder(instance.graph);
  const kept = indexQuotas(instance, job.previous ?? []).map((own, attack) =>
    own.size > 0 ? layersOf(instance, routes, instance.attacks[attack], own) : [],
  );
  const tools = { solver, finder: new BarrierFinder(instance), secondsLeft: () => channel.secondsLeft() };
  const send = (deal: Deal): void => channel.send({ quotas: quotasOfDeal(instance, instance.attacks, deal) });
  for (const deal of dealsOnRunningFilters(instance, tools, kept, instance.links.length > 0)) send(deal);
}
