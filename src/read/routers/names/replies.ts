// Both ends list a link. So a name that fits several routers can be settled by which of them list this one in turn.
import type { Adjacency, Identified, Listing, Name } from "../capture.js";
import { ambiguity } from "./owners.js";

/** An adjacency whose far end is one of several nodes. */
export interface Doubt {
  node: Identified;
  adjacency: Adjacency;
  candidates: Set<string>;
}

/** All that one node lists in one listing, over its fragments. */
interface Lister {
  links: Identified["links"];
  doubts: Doubt[];
}

const nameOf = ({ to }: Adjacency): string => `${to?.text}${to?.lan ?? ""}`;

/** Settles what the replies leave no choice in, which may settle more, and refuses the rest. */
export function settleByReplies(nodes: Identified[], doubts: Doubt[]): void {
  const listings = new Map<Listing, Map<string, Lister>>();
  const listerOf = (id: string, { entry: { listing } }: Identified): Lister => {
    const listers = listings.get(listing) ?? new Map<string, Lister>();
    const lister = listers.get(id) ?? { links: [], doubts: [] };
    listings.set(listing, listers.set(id, lister));
    return lister;
  };
  for (const node of nodes) for (const link of node.links) listerOf(node.id, node).links.push(link);
  for (const doubt of doubts) listerOf(doubt.node.id, doubt.node).doubts.push(doubt);

  /** Each candidate, once for each reply that it may have and that no link of this node accounts for. */
  function repliers({ node, adjacency, candidates }: Doubt, own: Lister): string[] {
    const count = ({ links }: Lister, id: string): number =>
      links.filter((link) => link.id === id && link.adjacency.topology === adjacency.topology).length;
    const ids: string[] = [];
    for (const id of candidates) {
      if (id === node.id) continue;
      const other = listerOf(id, node);
      const open = other.doubts.filter(
        (doubt) => doubt.adjacency.topology === adjacency.topology && doubt.candidates.has(node.id),
      );
      for (let left = open.length + count(other, node.id) - count(own, id); left > 0; left--) ids.push(id);
      // There is a choice already, and thousands of names may be alike.
      if (ids.length > own.doubts.length) break;
    }
    return ids;
  }

  const settled = new Set<Doubt>();
  function settle(doubt: Doubt, farEnds: (doubt: Doubt, own: Lister) => string[]): void {
    const own = listerOf(doubt.node.id, doubt.node);
    const alike = own.doubts.filter(
      ({ adjacency }) =>
        adjacency.topology === doubt.adjacency.topology && nameOf(adjacency) === nameOf(doubt.adjacency),
    );
    const ids = farEnds(doubt, own);
    if (ids.length !== alike.length) return;
    if (new Set(ids).size > 1) forgetDifferences(alike.map(({ adjacency }) => adjacency));
    for (const [index, each] of alike.entries()) {
      const link = { adjacency: each.adjacency, id: ids[index], lan: !!each.adjacency.to?.lan };
      each.node.links.push(link);
      own.links.push(link);
      settled.add(each);
    }
    own.doubts = own.doubts.filter((each) => !settled.has(each));
  }

  for (const farEnds of [repliers, inFirstTopology]) {
    for (let before = -1; settled.size > before; ) {
      before = settled.size;
      for (const doubt of doubts) if (!settled.has(doubt)) settle(doubt, farEnds);
    }
  }
  const left = doubts.find((doubt) => !settled.has(doubt));
  if (left)
    throw ambiguity(left.node.entry.file, left.adjacency.line, (left.adjacency.to as Name).text, left.candidates);
}

/** A further topology lists the same adjacencies again, often without the addresses that settled them in the first. */
function inFirstTopology({ adjacency }: Doubt, { links }: Lister): string[] {
  const named = links.filter((link) => nameOf(link.adjacency) === nameOf(adjacency));
  const first = named[0]?.adjacency.topology;
  if (named.some((link) => link.adjacency.topology === adjacency.topology)) return [];
  return named.flatMap((link) => (link.adjacency.topology === first ? link.id : []));
}

/** The far ends are known, but not which adjacency goes to which. So only what all of them state can be kept. */
function forgetDifferences(adjacencies: Adjacency[]): void {
  for (const field of ["bandwidth", "metric", "local"] as const)
    if (new Set(adjacencies.map((adjacency) => adjacency[field])).size > 1)
      for (const adjacency of adjacencies) adjacency[field] = undefined;
}
