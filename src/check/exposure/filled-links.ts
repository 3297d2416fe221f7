import { type Arc, type ArcFinder, arcFinder, arcsOf } from "../../domain/arc-sets/arcs.js";
import { groupBy } from "../../domain/group-by.js";
import { toBits } from "../../domain/routing.js";
import type { Scenario } from "../../domain/scenario.js";
import { KILOBIT, LOAD_SLACK } from "../../domain/tolerances.js";
import type { LinkLoad } from "../cases/link-loads.js";
import { addTo, type Graph, graphOf } from "../graph/graph.js";
import { MaxFlow } from "../graph/max-flow.js";
import { type Commodity, commoditiesOf } from "../leak/commodities.js";
import type { Defence } from "../leak/defence.js";
import { indexed } from "../leak/network.js";
import { offerFinder } from "./offered.js";

/** The work that is left for one plan, in all its threats. Once it has run out, estimates grow coarser. */
export interface Work {
  /** Arcs × commodities to follow. */
  commodities: number;
  /** Arcs to look at in maximum flows. */
  flows: number;
}

/** What the estimate needs of a network. Threats that add no nodes to it can share one. */
export interface Layout {
  graph: Graph<Arc>;
  arcsFor: ArcFinder;
  offersOf: ReturnType<typeof offerFinder>;
}

export function layoutOf(scenario: Scenario): Layout {
  const arcs = arcsOf(scenario).filter(({ bandwidth }) => bandwidth > 0);
  const graph = graphOf(scenario.nodes.length, arcs);
  return { graph, arcsFor: arcFinder({ ...scenario, routing: "any" }, arcs), offersOf: offerFinder(graph) };
}

/** The link directions that a scenario's own attacks may fill, on any route. Each attack must have one source. */
export function filledLinks(scenario: Scenario, layout: Layout, { model, quotas }: Defence, work: Work): LinkLoad[] {
  const [{ nodes }, { graph }] = [scenario, layout];
  const { arcs } = graph;
  const commodities = commoditiesOf(indexed(scenario), model === "pooled", quotas);
  const { offered, supply } = totalOffered(layout, commodities, work);

  // So far, traffic that can come by several ways was counted on each, and commodities did not share the links.
  const carried = offered.map((rate, arc) => Math.min(rate, arcs[arc].bandwidth));
  const fills = (arc: number): boolean =>
    offered[arc] > 0 && offered[arc] >= arcs[arc].bandwidth - arcs[arc].load - KILOBIT;
  // This much is quick to see, so it also holds for the arcs that the flows have no time for.
  const arriving = graph.entering.map((into, node) => into.reduce((sum, arc) => sum + carried[arc], supply[node]));
  for (const [arc, rate] of offered.entries()) offered[arc] = Math.min(rate, arriving[arcs[arc].from]);
  const suspects = [...offered.keys()].filter(fills);
  suspects.sort((a, b) => offered[b] / arcs[b].bandwidth - offered[a] / arcs[a].bandwidth);
  const inflow = new MaxFlow(graph, carried, LOAD_SLACK);
  inflow.work = work.flows;
  for (const arc of suspects) {
    offered[arc] = toBits(inflow.run((node) => supply[node], [arcs[arc].from], offered[arc], arcs[arc].to));
  }
  work.flows = inflow.work;

  return suspects.filter(fills).map((arc) => {
    const { from, to, bandwidth, load } = arcs[arc];
    return { from: nodes[from].id, to: nodes[to].id, bandwidth, load, offered: offered[arc] };
  });
}

/** What all commodities can offer to each arc, and let out of each source. */
function totalOffered(
  { graph, arcsFor, offersOf }: Layout,
  all: Commodity[],
  work: Work,
): { offered: number[]; supply: number[] } {
  const [offered, supply] = [graph.arcs.map(() => 0), graph.leaving.map(() => 0)];
  let anywhere = 0;
  for (const [target, commodities] of groupBy(all, (commodity) => commodity.target)) {
    const usable = new Uint8Array(offered.length);
    const sources = commodities.flatMap(({ ingresses }) => ingresses.map(({ node }) => node));
    if (work.commodities > 0) for (const arc of arcsFor(sources, target)) usable[arc] = 1;
    for (const { ingresses, quotas } of commodities) {
      const rates = new Map<number, number>();
      for (const { node, rate } of ingresses) if (node !== target) addTo(rates, node, rate);
      const offers = work.commodities > 0 && offersOf(usable, { rates, quotas });
      work.commodities -= offered.length;
      if (offers) for (let arc = 0; arc < offers.length; arc++) offered[arc] += offers[arc];
      for (const [node, rate] of rates) {
        // Once the work has run out, all that a source's own quota lets by counts as reaching every arc.
        const leaves = offers
          ? graph.leaving[node].reduce((most, arc) => Math.max(most, offers[arc]), 0)
          : Math.max(0, rate - (quotas.get(node) ?? 0));
        supply[node] += Math.min(rate, leaves);
        if (!offers) anywhere += leaves;
      }
    }
  }
  return { offered: offered.map((rate) => rate + anywhere), supply };
}
