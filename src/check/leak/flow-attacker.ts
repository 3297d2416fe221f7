import { type AttackOptions, type PathFlow, unitFor, type WorstCase } from "../../domain/routing.js";
import type { Solver } from "../../solver/solver.js";
import { addTo } from "../graph/graph.js";
import { MaxFlow } from "../graph/max-flow.js";
import { FLOW_NOISE } from "../tolerances.js";
import { afterLeastFiltering, type Commodity, mergeUnfiltered, rateOf } from "./commodities.js";
import { flowModel } from "./flow-model.js";
import { EXACTLY, LeakBounds } from "./leak-bounds.js";
import { type Network, withoutChains } from "./network.js";
import { pathFlowsOf } from "./path-flows.js";

/** With fewer flow variables, a model is seldom branched on for long. */
const HARD_MODEL = 500;
/** Beyond this many flow variables a cheaper bound comes first. */
const QUICK_MODEL = 8_000;
/** A larger model would not fit in memory beside the search, nor be solved in useful time. */
const LARGEST_MODEL = 120_000;
const SMALL_REGION = 16;
/** A region gets this many branches, and then its bound so far. */
const MOST_REGION_BRANCHES = 200;

/** The worst case against node-arc or pooled quotas. */
export function worstFlow(
  network: Network,
  all: Commodity[],
  solver: Solver,
  options: AttackOptions,
  quickModel = QUICK_MODEL,
): WorstCase {
  const unfiltered = mergeUnfiltered(all.map((commodity) => ({ ...commodity, quotas: new Map() })));
  const bounds = new LeakBounds(boundAtTargets(network, unfiltered), options);
  const remains: Commodity[] = [];
  for (const commodity of all) {
    if (bounds.done) return bounds.best;
    remains.push(afterLeastFiltering(network, commodity));
  }
  const relaxed = mergeUnfiltered(remains.filter(({ ingresses }) => ingresses.length > 0));
  bounds.addBound(-boundAtTargets(network, relaxed), 1);
  if (bounds.done) return bounds.best;

  let commodities = mergeUnfiltered(all.filter((_, commodity) => remains[commodity].ingresses.length > 0));
  const unit = unitFor(Math.max(...commodities.map(rateOf)));
  let reduced = reducedFor(network, commodities);
  const size = (): number => commodities.length * reduced.arcs.length;
  if (size() > quickModel) {
    commodities = boundByRegions(reduced, commodities, unit, solver, bounds);
    reduced = reducedFor(network, commodities);
  }
  if (!bounds.done && size() > quickModel && commodities.some(({ quotas }) => quotas.size > 0)) {
    const plain = reducedFor(network, relaxed);
    if (relaxed.length * plain.arcs.length <= LARGEST_MODEL) {
      const { status, bound } = solver.solve(flowModel(plain, relaxed, unit).model, { seconds: bounds.secondsLeft });
      if (status === "optimal") bounds.addBound(bound, unit);
    }
  }
  if (bounds.done || size() > LARGEST_MODEL) return bounds.best;

  const { model, commodities: variables } = flowModel(reduced, commodities, unit);
  const routingOf = (values: Float64Array): PathFlow[] =>
    commodities.flatMap((commodity, index) =>
      values[variables[index].leak] > 0 ? pathFlowsOf(reduced, commodity, variables[index], values, unit) : [],
    );
  // A hard model is quicker when it need not find the known routing again. That nothing beats it is believed only after
  // branching, which shows that the solver found the relaxation feasible.
  const beyond = size() > HARD_MODEL && solver.solve(model, bounds.watchingBeyond(unit, routingOf));
  const isTrusted = beyond && (beyond.status !== "infeasible" || beyond.branchNodes > 1);
  const { values, bound } = isTrusted ? beyond : solver.solve(model, bounds.watching(unit, routingOf));
  if (values) bounds.addRouting(routingOf(values));
  bounds.addBound(bound, unit);
  return bounds.best;
}

/**
 * Bounds the leak on each commodity's region, which is small however large the network is: first alone, and then all
 * together. Returns those that can leak at all.
 */
function boundByRegions(
  network: Network,
  commodities: Commodity[],
  unit: number,
  solver: Solver,
  bounds: LeakBounds,
): Commodity[] {
  const boundOf = (some: Commodity[], share: number): number => {
    const options = { ...EXACTLY, seconds: share * bounds.secondsLeft, mostBranches: MOST_REGION_BRANCHES };
    return solver.solve(flowModel(network, some, unit).model, options).bound;
  };
  const leaking: { commodity: Commodity; near: Commodity }[] = [];
  let sum = 0;
  for (const commodity of commodities) {
    if (bounds.done) return commodities;
    const near = withRegion(network, commodity);
    // A region that is no smaller than this is no short cut.
    const isSmall = (near.region?.size ?? 0) < Math.max(SMALL_REGION, network.leaving.length / 4);
    const bound = Math.max(isSmall ? boundOf([near], 1 / 4) : -Infinity, -rateOf(commodity) / unit);
    if (-bound <= FLOW_NOISE) continue;
    sum += bound;
    leaking.push({ commodity, near });
  }
  bounds.addBound(sum, unit);
  const regions = leaking.map(({ near }) => near);
  const nodes = regions.reduce((count, { region }) => count + (region?.size ?? 0), 0);
  // Regions that hold most of the network give no smaller a model than the exact one.
  if (
    !bounds.done &&
    regions.length > 1 &&
    nodes < Math.min(QUICK_MODEL, (regions.length * network.leaving.length) / 4)
  ) {
    bounds.addBound(boundOf(regions, 1 / 2), unit);
  }
  return leaking.map(({ commodity }) => commodity);
}

/**
 * The commodity with a region: the nodes behind the least cut between its sources and its quotas and target. Taking the
 * links into any region to be fed without limit can only raise the leak. For this one, and a commodity alone, it seldom
 * does, since the sources can fill all those links at once.
 */
function withRegion(network: Network, commodity: Commodity): Commodity {
  const sinks = [commodity.target, ...commodity.quotas.keys()];
  const supply = new Map<number, number>();
  for (const { node, rate } of commodity.ingresses) if (!sinks.includes(node)) addTo(supply, node, rate);
  const bandwidths = network.arcs.map(({ bandwidth }) => bandwidth);
  const flow = new MaxFlow(network, bandwidths, FLOW_NOISE * rateOf(commodity));
  flow.run((node) => supply.get(node) ?? 0, sinks);
  return { ...commodity, region: new Set(flow.behind) };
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
export function boundAtTargets(network: Network, commodities: Commodity[]): number {
  let bound = 0;
  for (const commodity of commodities) {
    let room = network.entering[commodity.target].reduce((sum, arc) => sum + network.arcs[arc].bandwidth, 0);
    for (const { node, rate } of commodity.ingresses) if (node === commodity.target) room += rate;
    bound += Math.min(rateOf(commodity), room, network.forwarding[commodity.target]);
  }
  return bound;
}
