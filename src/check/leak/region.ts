import { FLOW_NOISE } from "../tolerances.js";
import { type Commodity, rateOf } from "./commodities.js";
import type { Network } from "./network.js";

const START = -1;

/**
 * The commodity with a region: the nodes behind the least cut between its sources and its quotas and target. Taking the
 * links into any region to be fed without limit can only raise the leak. For this one, and a commodity alone, it seldom
 * does, since the sources can fill all those links at once.
 */
export function withRegion({ arcs, leaving, entering }: Network, commodity: Commodity): Commodity {
  const sinks = [commodity.target, ...commodity.quotas.keys()];
  const least = FLOW_NOISE * rateOf(commodity);
  const unsent = new Map<number, number>();
  for (const { node, rate } of commodity.ingresses) unsent.set(node, rate + (unsent.get(node) ?? 0));
  for (const node of sinks) unsent.delete(node);
  const flow = new Float64Array(arcs.length);
  // A step is twice an arc, plus 1 if against its direction.
  const roomOf = (step: number): number => (step & 1 ? flow[step >> 1] : arcs[step >> 1].bandwidth - flow[step >> 1]);
  for (;;) {
    /** By node: the step that leads from it toward a sink. */
    const onward = new Map(sinks.map((node) => [node, START]));
    let source: number | undefined;
    for (const node of onward.keys()) {
      source = (unsent.get(node) ?? 0) > least ? node : undefined;
      if (source !== undefined) break;
      const reach = (before: number, step: number): void => {
        if (!onward.has(before) && roomOf(step) > least) onward.set(before, step);
      };
      for (const arc of entering[node]) reach(arcs[arc].from, 2 * arc);
      for (const arc of leaving[node]) reach(arcs[arc].to, 2 * arc + 1);
    }
    if (source === undefined) return { ...commodity, region: new Set(onward.keys()) };
    const steps: number[] = [];
    for (let step = onward.get(source) ?? START; step !== START; ) {
      steps.push(step);
      step = onward.get(step & 1 ? arcs[step >> 1].from : arcs[step >> 1].to) ?? START;
    }
    const sent = steps.reduce((most, step) => Math.min(most, roomOf(step)), unsent.get(source) ?? 0);
    for (const step of steps) flow[step >> 1] += step & 1 ? -sent : sent;
    unsent.set(source, (unsent.get(source) ?? 0) - sent);
  }
}
