import { type Attack, type Scenario, sourcesOf } from "../../domain/scenario.js";
import { listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import type { Findings } from "../findings.js";

/** A real network is in one piece, so links are missing from one that is not. */
export function warnOfPieces({ nodes, links }: Scenario, file: string, findings: Findings): void {
  const indexes = new Map(nodes.map(({ id }, index) => [id, index]));
  const neighbours: number[][] = nodes.map(() => []);
  for (const link of links) {
    const [from, to] = [link.from, link.to].map((id) => indexes.get(id) as number);
    neighbours[from].push(to);
    neighbours[to].push(from);
  }
  const firsts = new Map<number, string>();
  for (const [index, part] of strongParts(neighbours, neighbours).entries())
    if (!firsts.has(part)) firsts.set(part, quoted(nodes[index].id));
  if (firsts.size < 2) return;
  findings.warn(
    file,
    `the network falls into ${firsts.size} pieces, those of ${listed([...firsts.values()], 4)}. If they are joined, add the links under network.links, or a file that has them.`,
  );
}

/** The attacks that have no route to their target. */
export function unreachableAttacks(scenario: Scenario): Attack[] {
  const floods = scenario.attacks.map((attack) => ({ sources: sourcesOf(attack), targets: [attack.target] }));
  const unreached = unreachedTargets(scenario, floods);
  return scenario.attacks.filter((_, at) => unreached[at].length > 0);
}

/** For each flood, the targets that have no route from any of its sources. */
export function unreachedTargets(
  { nodes, links, directed }: Scenario,
  floods: { sources: string[]; targets: string[] }[],
): string[][] {
  if (floods.length === 0) return [];
  const indexes = new Map(nodes.map(({ id }, index) => [id, index]));
  const indexOf = (id: string): number => indexes.get(id) as number;
  const out: number[][] = nodes.map(() => []);
  const into: number[][] = directed ? nodes.map(() => []) : out;
  for (const link of links) {
    const [from, to] = [indexOf(link.from), indexOf(link.to)];
    out[from].push(to);
    into[to].push(from);
  }
  const part = strongParts(out, into);
  const partOf = (id: string): number => part[indexOf(id)];
  const apart = floods.map(({ sources, targets }) => {
    const entered = new Set(sources.map(partOf));
    return targets.filter((target) => !entered.has(partOf(target)));
  });
  if (!directed) return apart;

  // Arcs between parts run from lower numbers to higher, so one sweep carries 32 floods at once, a bit for each.
  const arcs = out.flatMap((heads, tail) =>
    heads.filter((head) => part[head] !== part[tail]).map((head) => part[tail] * nodes.length + part[head]),
  );
  const sorted = Float64Array.from(arcs).sort();
  const tails = Int32Array.from(sorted, (arc) => Math.floor(arc / nodes.length));
  const heads = Int32Array.from(sorted, (arc) => arc % nodes.length);
  const open = [...apart.keys()].filter((at) => apart[at].length > 0);
  for (let first = 0; first < open.length; first += 32) {
    const batch = open.slice(first, first + 32);
    const reached = new Int32Array(nodes.length);
    for (const [bit, at] of batch.entries())
      for (const source of floods[at].sources) reached[partOf(source)] |= 1 << bit;
    for (let arc = 0; arc < tails.length; arc++) reached[heads[arc]] |= reached[tails[arc]];
    for (const [bit, at] of batch.entries()) apart[at] = apart[at].filter((id) => !(reached[partOf(id)] & (1 << bit)));
  }
  return apart;
}

/** Kosaraju's strongly connected components, numbered in topological order. */
function strongParts(out: number[][], into: number[][]): Int32Array {
  const finished: number[] = [];
  const nextArc = new Int32Array(out.length).fill(-1);
  for (let root = 0; root < out.length; root++) {
    if (nextArc[root] >= 0) continue;
    nextArc[root] = 0;
    for (const stack = [root]; stack.length > 0; ) {
      const node = stack[stack.length - 1];
      const head = out[node][nextArc[node]++];
      if (head === undefined) finished.push(stack.pop() as number);
      else if (nextArc[head] < 0) {
        nextArc[head] = 0;
        stack.push(head);
      }
    }
  }
  const part = new Int32Array(out.length).fill(-1);
  let parts = 0;
  for (const root of finished.reverse()) {
    if (part[root] >= 0) continue;
    part[root] = parts;
    for (const stack = [root]; stack.length > 0; ) {
      for (const tail of into[stack.pop() as number]) {
        if (part[tail] >= 0) continue;
        part[tail] = parts;
        stack.push(tail);
      }
    }
    parts++;
  }
  return part;
}
