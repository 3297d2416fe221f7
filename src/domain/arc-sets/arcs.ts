import { InputError } from "../errors.js";
import type { Scenario } from "../scenario.js";
import { adjacencyOf } from "./adjacency.js";
import { blockMarker } from "./blocks.js";
import { shortestPathMarker } from "./shortest-paths.js";

/** One direction of a link. Its ends are indexes of the scenario's nodes. */
export interface Arc {
  from: number;
  to: number;
  /** Infinity where unlimited. */
  bandwidth: number;
  /** The part of the bandwidth that is in use whatever the routing. */
  assured: number;
  /** Legitimate traffic. */
  load: number;
  /** What legitimate traffic leaves of the bandwidth. Infinity where the arc is not protected. */
  spare: number;
  /** 1 where the link states none, which only `routing: any` allows. */
  metric: number;
  /** The price of one Mbps above `spare`. Infinity for a hard limit. */
  penalty: number;
}

/** Whether each attack has arcs of its own. Otherwise it may take every arc. */
export function isRouted({ routing, protect }: Pick<Scenario, "routing" | "protect">): boolean {
  return routing === "igp" || protect === "links";
}

/** Sorted by `from`. Arcs that leave one node keep the order of their links. */
export function arcsOf({ nodes, links, directed, routing, protect, linkPenalty = Infinity }: Scenario): Arc[] {
  const indexes = new Map(nodes.map((node, index) => [node.id, index]));
  const indexOf = (id: string): number => {
    const index = indexes.get(id);
    if (index === undefined) throw new InputError(`No node has the id "${id}". Add it to the scenario's nodes.`);
    return index;
  };
  const arcs: Arc[] = [];
  for (const link of links) {
    if (routing === "igp" && link.metric === undefined) {
      throw new InputError(`The link from "${link.from}" to "${link.to}" has no metric, which igp needs. Give it one.`);
    }
    const { bandwidth = Infinity, load = 0, metric = 1, reverseMetric = metric, penalty = linkPenalty } = link;
    const [from, to] = [indexOf(link.from), indexOf(link.to)];
    const assured = link.assured ?? bandwidth;
    const spare = protect === "links" && penalty > 0 ? Math.max(0, assured - load) : Infinity;
    arcs.push({ from, to, bandwidth, assured, load, spare, metric, penalty });
    if (!directed) arcs.push({ from: to, to: from, bandwidth, assured, load, spare, metric: reverseMetric, penalty });
  }
  return arcs.sort((a, b) => a.from - b.from);
}

/** Gives the sorted indexes of the arcs that an attack may take. They are cached, so callers must not change them. */
export type ArcFinder = (sources: number[], target: number) => Int32Array;

/** The definition of an attack's arcs, for the search and the checks alike. `arcs` are those of `arcsOf`. */
export function arcFinder(
  {
    nodes,
    directed,
    routing,
    failures = 1,
  }: Pick<Scenario, "directed" | "routing" | "failures"> & { nodes: unknown[] },
  arcs: Pick<Arc, "from" | "to" | "metric">[],
): ArcFinder {
  const network = adjacencyOf(nodes.length, arcs);
  const metrics = Float64Array.from(arcs, ({ metric }) => metric);
  const mark = routing === "igp" ? shortestPathMarker(network, metrics, failures) : blockMarker(network, directed);
  const known = new Map<string, Int32Array>();
  return (sources, target) => {
    const key = `${sources}>${target}`;
    let found = known.get(key);
    if (!found) {
      const taken = new Set<number>();
      const away = sources.filter((source) => source !== target);
      mark(away, target, taken);
      found = Int32Array.from(taken).sort();
      known.set(key, found);
    }
    return found;
  };
}
