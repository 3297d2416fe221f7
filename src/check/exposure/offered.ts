import FlatQueue from "flatqueue";
import { KILOBIT } from "../../domain/tolerances.js";
import type { Arcs } from "./arcs.js";

/** Traffic that shares its quotas. Both maps are by node. */
export interface Commodity {
  rates: Map<number, number>;
  quotas: Map<number, number>;
}

/** Round a cycle, an estimate can creep up for ever. After this many visits a node takes its upper limit. */
const MOST_VISITS = 12;

/**
 * For each arc, the most of a commodity that can be offered to it: what the arcs before it can bring, less the quota on
 * the way. Every arc is given all of that, since the attacker may choose any.
 */
export function offeredTraffic(arcs: Arcs, usable: Uint8Array, commodity: Commodity): Float64Array {
  const { tail, head, bandwidth, reverse, leaving, entering } = arcs;
  const { rates, quotas } = commodity;
  const most = mostLeft(arcs, usable, commodity);
  const offered = new Float64Array(head.length);
  const [visits, queued] = [new Int32Array(leaving.length), new Uint8Array(leaving.length)];
  const queue = [...rates.keys()];
  const onlySource = rates.size === 1 ? queue[0] : -1;
  const carried = (arc: number, creeps: boolean): number =>
    arc < 0 || offered[arc] === 0 ? 0 : Math.min(bandwidth[arc], creeps ? most[tail[arc]] : offered[arc]);
  for (let at = 0; at < queue.length; at++) {
    const node = queue[at];
    queued[node] = 0;
    const creeps = ++visits[node] > MOST_VISITS;
    let arriving = rates.get(node) ?? 0;
    for (const arc of entering[node]) arriving += carried(arc, creeps);
    const left = Math.min(most[node], arriving - (quotas.get(node) ?? 0));
    for (const arc of leaving[node]) {
      if (offered[arc] >= left || !usable[arc] || head[arc] === onlySource) continue;
      // Traffic does not turn back, though it can use up the quota for the rest.
      const onward = Math.min(left, arriving - carried(reverse[arc], creeps));
      if (onward <= Math.max(offered[arc], KILOBIT)) continue;
      if (offered[arc] < bandwidth[arc] && !queued[head[arc]]) {
        queued[head[arc]] = 1;
        queue.push(head[arc]);
      }
      offered[arc] = onward;
    }
  }
  return offered;
}

/** The most that can leave each node if no link limits it: all that its sources let out, less the least filtering on the way. */
function mostLeft({ head, leaving }: Arcs, usable: Uint8Array, { rates, quotas }: Commodity): Float64Array {
  const surplus = (node: number): number => (rates.get(node) ?? 0) - (quotas.get(node) ?? 0);
  const sources = [...rates.keys()].filter((node) => surplus(node) > 0);
  const total = sources.reduce((sum, node) => sum + surplus(node), 0);
  const left = new Float64Array(leaving.length);
  const heap = new FlatQueue<number>();
  for (const node of sources) {
    left[node] = total;
    heap.push(node, -total);
  }
  for (let node = heap.pop(); node !== undefined; node = heap.pop()) {
    for (const arc of leaving[node]) {
      const next = head[arc];
      if (!usable[arc] || left[next] > 0) continue;
      left[next] = Math.max(0, left[node] + surplus(next));
      if (left[next] > 0) heap.push(next, -left[next]);
    }
  }
  return left;
}
