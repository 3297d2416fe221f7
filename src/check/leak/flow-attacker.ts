import { type AttackOptions, type Strand, unitFor, type WorstCase } from "../../domain/routing.js";
import type { Solver } from "../../solver/solver.js";
import { afterLeastFiltering, mergeUnfiltered, rateOf, type Stream } from "./commodities.js";
import { flowModel } from "./flow-model.js";
import { Findings } from "./leak-bounds.js";
import { type Network, withoutChains } from "./network.js";
import { strandsOf } from "./path-flows.js";

/** Beyond this many flow variables a cheaper bound comes first. */
const QUICK_MODEL = 8_000;
/** A larger model would not fit in memory beside the search, nor be solved in useful time. */
const LARGEST_MODEL = 120_000;

/** The worst case against node-arc or pooled quotas. */
export function worstFlow(network: Network, all: Stream[], solver: Solver, options: AttackOptions): WorstCase {
  const remains = all.map((stream) => afterLeastFiltering(network, stream));
  const relaxed = mergeUnfiltered(remains.filter(({ entries }) => entries.length > 0));
  const findings = new Findings(boundAtTargets(network, relaxed), options);
  if (findings.done) return findings.best;

  const streams = mergeUnfiltered(all.filter((_, stream) => remains[stream].entries.length > 0));
  const unit = unitFor(Math.max(...streams.map(rateOf)));
  const reduced = reducedFor(network, streams);
  const quotaCount = streams.reduce((sum, { quotas }) => sum + quotas.size, 0);
  if (streams.length * reduced.arcs.length > QUICK_MODEL && quotaCount > 0) {
    const plain = reducedFor(network, relaxed);
    if (relaxed.length * plain.arcs.length <= LARGEST_MODEL) {
      const { status, bound } = solver.solve(flowModel(plain, relaxed, unit).model, { seconds: findings.secondsLeft });
      if (status === "optimal") findings.addBound(bound, unit);
    }
  }
  if (findings.done || streams.length * reduced.arcs.length > LARGEST_MODEL) return findings.best;

  const { model, streams: variables } = flowModel(reduced, streams, unit);
  const routingOf = (values: Float64Array): Strand[] =>
    streams.flatMap((stream, index) =>
      values[variables[index].leak] > 0 ? strandsOf(reduced, stream, variables[index], values, unit) : [],
    );
  const { values, bound } = solver.solve(model, findings.watching(unit, routingOf));
  if (values) findings.addRouting(routingOf(values));
  findings.addBound(bound, unit);
  return findings.best;
}

function reducedFor(network: Network, streams: Stream[]): Network {
  const kept = streams.flatMap(({ target, entries, quotas }) => [
    target,
    ...entries.map(({ node }) => node),
    ...quotas.keys(),
  ]);
  return withoutChains(network, new Set(kept));
}

/** No target gets more than is sent to it, than it can take in, or than its links carry. */
function boundAtTargets(network: Network, streams: Stream[]): number {
  let bound = 0;
  for (const stream of streams) {
    let room = network.entering[stream.target].reduce((sum, arc) => sum + network.arcs[arc].bandwidth, 0);
    for (const { node, rate } of stream.entries) if (node === stream.target) room += rate;
    bound += Math.min(rateOf(stream), room, network.forwarding[stream.target]);
  }
  return bound;
}
