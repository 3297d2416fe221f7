import type { Scenario } from "../../domain/scenario.js";

/** Both are indexes of nodes. */
export interface Ends {
  from: number;
  to: number;
}

/** The checks' own graph. On purpose they share none with the searches. */
export interface Graph<Arc extends Ends = Ends> {
  arcs: Arc[];
  /** By node: indexes of arcs. */
  leaving: number[][];
  entering: number[][];
}

export function graphOf<Arc extends Ends>(nodeCount: number, arcs: Arc[]): Graph<Arc> {
  const lists = (): number[][] => Array.from({ length: nodeCount }, () => []);
  const [leaving, entering] = [lists(), lists()];
  arcs.forEach(({ from, to }, arc) => {
    leaving[from].push(arc);
    entering[to].push(arc);
  });
  return { arcs, leaving, entering };
}

/** Gives a node's index, or -1 for an id that the scenario does not have. */
export function nodeIndexer({ nodes }: Scenario): (id: string) => number {
  const indexes = new Map(nodes.map(({ id }, index) => [id, index]));
  return (id) => indexes.get(id) ?? -1;
}

/** The arc from one node to another, or -1. */
export function arcBetween({ arcs, leaving }: Graph, from: number, to: number): number {
  return leaving[from]?.find((arc) => arcs[arc].to === to) ?? -1;
}

export function addTo<Key>(amounts: Map<Key, number>, key: Key, amount: number): void {
  amounts.set(key, amount + (amounts.get(key) ?? 0));
}
