import type { Arc } from "../../domain/arc-sets/arcs.js";
import { KILOBIT } from "../../domain/tolerances.js";
import { arcBetween, type Graph } from "../graph/graph.js";
import { ShortestPaths } from "../graph/shortest-paths.js";

/** Traffic that shares its quotas. Both maps are by node. */
interface Sent {
  rates: Map<number, number>;
  quotas: Map<number, number>;
}

/** Round a cycle, an estimate can creep up for ever. After this many visits a node takes its upper limit. */
const MOST_VISITS = 12;

/**
 * Gives, for each arc, the most of a commodity that can be offered to it: what the arcs before it can bring, less the
 * quota on the way. Every arc is given all of that, since the attacker may choose any.
 */
export function offerFinder(graph: Graph<Arc>): (usable: Uint8Array, commodity: Sent) => Float64Array {
  const { arcs, leaving, entering } = graph;
  const reverse = arcs.map(({ from, to }) => arcBetween(graph, to, from));
  const search = new ShortestPaths(graph);
  return (usable, commodity) => {
    const { rates, quotas } = commodity;
    const most = mostLeft(search, usable, commodity);
    const offered = new Float64Array(arcs.length);
    const [visits, queued] = [new Int32Array(leaving.length), new Uint8Array(leaving.length)];
    const queue = [...rates.keys()];
    const onlySource = rates.size === 1 ? queue[0] : -1;
    const carried = (arc: number, creeps: boolean): number =>
      arc < 0 || offered[arc] === 0 ? 0 : Math.min(arcs[arc].bandwidth, creeps ? most(arcs[arc].from) : offered[arc]);
    for (const node of queue) {
      queued[node] = 0;
      const creeps = ++visits[node] > MOST_VISITS;
      let arriving = rates.get(node) ?? 0;
      for (const arc of entering[node]) arriving += carried(arc, creeps);
      const left = Math.min(most(node), arriving - (quotas.get(node) ?? 0));
      for (const arc of leaving[node]) {
        const { to, bandwidth } = arcs[arc];
        if (offered[arc] >= left || !usable[arc] || to === onlySource) continue;
        // Traffic does not turn back, though it can use up the quota for the rest.
        const onward = Math.min(left, arriving - carried(reverse[arc], creeps));
        if (onward <= Math.max(offered[arc], KILOBIT)) continue;
        if (offered[arc] < bandwidth && !queued[to]) {
          queued[to] = 1;
          queue.push(to);
        }
        offered[arc] = onward;
      }
    }
    return offered;
  };
}

/** The most that can leave a node if no link limits it: all that the sources let out, less the least filtering on the way. */
function mostLeft(search: ShortestPaths, usable: Uint8Array, { rates, quotas }: Sent): (node: number) => number {
  const surplus = (node: number): number => (rates.get(node) ?? 0) - (quotas.get(node) ?? 0);
  const sources = [...rates.keys()].filter((node) => surplus(node) > 0);
  const total = sources.reduce((sum, node) => sum + surplus(node), 0);
  const length = (node: number, arc: number): number =>
    arc < 0 || usable[arc] ? Math.max(0, -surplus(node)) : Infinity;
  const { distance } = search.run(sources, length, total);
  return (node) => Math.max(0, total - distance[node]);
}
