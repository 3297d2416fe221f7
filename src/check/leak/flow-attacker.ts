import { type AttackOptions, type PathFlow, unitFor, type WorstCase } from "../../domain/routing.js";
import type { Solver } from "../../solver/solver.js";
import { afterLeastFiltering, type Commodity, mergeUnfiltered, rateOf } from "./commodities.js";
import { flowModel } from "./flow-model.js";
import { LeakBounds } from "./leak-bounds.js";
import { type Network, withoutChains } from "./network.js";
import { pathFlowsOf } from "./path-flows.js";

/** Beyond this many flow variables a cheaper bound comes first. */
const QUICK_MODEL = 8_000;
/** A larger model would not fit in memory beside the search, nor be solved in useful time. */
const LARGEST_MODEL = 120_000;

/** The worst case against node-arc or pooled quotas. */
export function worstFlow(network: Network, all: Commodity[], solver: Solver, options: AttackOptions): WorstCase {
  const remains = all.map((commodity) => afterLeastFiltering(network, commodity));
  const relaxed = mergeUnfiltered(remains.filter(({ ingresses }) => ingresses.length > 0));
  const bounds = new LeakBounds(boundAtTargets(network, relaxed), options);
  if (bounds.done) return bounds.best;

  const commodities = mergeUnfiltered(all.filter((_, commodity) => remains[commodity].ingresses.length > 0));
  const unit = unitFor(Math.max(...commodities.map(rateOf)));
  const reduced = reducedFor(network, commodities);
  const quotaCount = commodities.reduce((sum, { quotas }) => sum + quotas.size, 0);
  if (commodities.length * reduced.arcs.length > QUICK_MODEL && quotaCount > 0) {
    const plain = reducedFor(network, relaxed);
    if (relaxed.length * plain.arcs.length <= LARGEST_MODEL) {
      const { status, bound } = solver.solve(flowModel(plain, relaxed, unit).model, { seconds: bounds.secondsLeft });
      if (status === "optimal") bounds.addBound(bound, unit);
    }
  }
  if (bounds.done || commodities.length * reduced.arcs.length > LARGEST_MODEL) return bounds.best;

  const { model, commodities: variables } = flowModel(reduced, commodities, unit);
  const routingOf = (values: Float64Array): PathFlow[] =>
    commodities.flatMap((commodity, index) =>
      values[variables[index].leak] > 0 ? pathFlowsOf(reduced, commodity, variables[index], values, unit) : [],
    );
  const { values, bound } = solver.solve(model, bounds.watching(unit, routingOf));
  if (values) bounds.addRouting(routingOf(values));
  bounds.addBound(bound, unit);
  return bounds.best;
}

function reducedFor(network: Network, commodities: Commodity[]): Network {
  const kept = commodities.flatMap(({ target, ingresses, quotas }) => [
    target,
    ...ingresses.map(({ node }) => node),
    ...quotas.keys(),
  ]);
  return withoutChains(network, new Set(kept));
}

/** No target gets more than is sent to it, than it can take in, or than its links carry. */
function boundAtTargets(network: Network, commodities: Commodity[]): number {
  let bound = 0;
  for (const commodity of commodities) {
    let room = network.entering[commodity.target].reduce((sum, arc) => sum + network.arcs[arc].bandwidth, 0);
    for (const { node, rate } of commodity.ingresses) if (node === commodity.target) room += rate;
    bound += Math.min(rateOf(commodity), room, network.forwarding[commodity.target]);
  }
  return bound;
}
