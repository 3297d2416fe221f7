/** A network's arcs by index, with those that leave and those that enter each node. */
export interface Adjacency {
  tail: Int32Array;
  head: Int32Array;
  out: number[][];
  into: number[][];
}

/** Adds to `taken` the arcs that traffic from the sources to the target may take. No source is the target. */
export type ArcMarker = (sources: number[], target: number, taken: Set<number>) => void;

export function adjacencyOf(nodeCount: number, arcs: { from: number; to: number }[]): Adjacency {
  const lists = (): number[][] => Array.from({ length: nodeCount }, () => []);
  const [out, into] = [lists(), lists()];
  for (const [arc, { from, to }] of arcs.entries()) {
    out[from].push(arc);
    into[to].push(arc);
  }
  return { tail: Int32Array.from(arcs, ({ from }) => from), head: Int32Array.from(arcs, ({ to }) => to), out, into };
}
