import type { PathFlow } from "../../domain/routing.js";
import { FLOW_NOISE } from "../tolerances.js";
import type { Commodity } from "./commodities.js";
import type { CommodityVariables } from "./flow-model.js";
import type { Network } from "./network.js";

/** Splits a commodity's flow into flows on single paths. One that a filter uses up joins a longer one that goes the same way. */
export function pathFlowsOf(
  network: Network,
  commodity: Commodity,
  variables: CommodityVariables,
  values: Float64Array,
  unit: number,
): PathFlow[] {
  const flows = new Map([...variables.flows].map(([arc, variable]) => [arc, values[variable]]));
  const absorbing = new Map([...commodity.quotas].map(([node, quota]) => [node, quota / unit]));
  const pathFlows: PathFlow[] = [];
  commodity.ingresses.forEach(({ attack, node: source, ownQuota }, ingress) => {
    const pieces: PathFlow[] = [];
    for (let unsent = values[variables.sent[ingress]]; unsent > FLOW_NOISE; ) {
      const { arcs, end } = followFlow(network, source, commodity.target, flows, absorbing);
      const room = absorbing.get(end) ?? 0;
      const absorbed = room > FLOW_NOISE;
      const amount = Math.min(unsent, absorbed ? room : Infinity, ...arcs.map((arc) => flows.get(arc) ?? 0));
      for (const arc of arcs) flows.set(arc, (flows.get(arc) ?? 0) - amount);
      if (absorbed) absorbing.set(end, room - amount);
      unsent -= amount;
      if (!absorbed && end !== commodity.target) continue;
      const nodes = [source, ...arcs.flatMap((arc) => [...network.arcs[arc].via, network.arcs[arc].to])];
      const left = nodes.map((_, hop) => (absorbed && hop === nodes.length - 1 ? 0 : amount * unit));
      pieces.push({ attack, nodes, sent: amount * unit, left });
    }
    const joined = joinPrefixes(pieces);
    if (joined.length > 0) joined[0].sent += ownQuota;
    pathFlows.push(...joined);
  });
  return pathFlows;
}

/** Walks along the flow to the first node that takes some of it, and cancels the cycles that it meets. */
function followFlow(
  network: Network,
  source: number,
  target: number,
  flows: Map<number, number>,
  absorbing: Map<number, number>,
): { arcs: number[]; end: number } {
  const arcs: number[] = [];
  let end = source;
  while (end !== target && (absorbing.get(end) ?? 0) <= FLOW_NOISE) {
    const next = network.leaving[end].find((arc) => (flows.get(arc) ?? 0) > FLOW_NOISE);
    if (next === undefined) break;
    arcs.push(next);
    end = network.arcs[next].to;
    const loopStart = arcs.findIndex((arc) => network.arcs[arc].from === end);
    if (loopStart < 0) continue;
    const cycle = arcs.splice(loopStart);
    const amount = Math.min(...cycle.map((arc) => flows.get(arc) ?? 0));
    for (const arc of cycle) flows.set(arc, (flows.get(arc) ?? 0) - amount);
  }
  return { arcs, end };
}

function joinPrefixes(pieces: PathFlow[]): PathFlow[] {
  const joined: PathFlow[] = [];
  for (const piece of pieces.sort((a, b) => b.nodes.length - a.nodes.length)) {
    const longer = joined.find(({ nodes }) => piece.nodes.every((node, hop) => nodes[hop] === node));
    if (!longer) joined.push(piece);
    else {
      longer.sent += piece.sent;
      for (let hop = 0; hop < piece.left.length; hop++) longer.left[hop] += piece.left[hop];
    }
  }
  return joined;
}
