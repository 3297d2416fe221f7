// One router may go by its hostname, by the start of it, by its system id and by its router id. Taken for two nodes,
// it would hide the routes through it.
import { listed } from "../../domain/format.js";
import { quoted } from "../../domain/numerals.js";
import { refusal } from "../findings.js";
import { type Adjacency, type Entry, type Name, SYSTEM_ID } from "./capture.js";
import { isHostname, keyOf, type NamedEntry, ownersOf } from "./owners.js";

/** An entry, with the id of its node and of each adjacency's far end. */
export interface Identified {
  entry: Entry;
  id: string;
  lan: boolean;
  links: { adjacency: Adjacency; id: string; lan: boolean }[];
}

/** The routers that each name may stand for. */
type Meanings = Map<string, Set<string>>;

/** IOS and FRR print this much of a hostname in an LSP's id. */
const SHORT_NAME = 14;

export function addTo<Key, Item>(sets: Map<Key, Set<Item>>, key: Key, item: Item): void {
  sets.set(key, (sets.get(key) ?? new Set<Item>()).add(item));
}

/** Also gives the routers whose system id is known. */
export function identify(all: Entry[], hostnames: Map<string, string>): { nodes: Identified[]; mapped: Set<string> } {
  const entries = all.filter((entry): entry is NamedEntry => entry.name !== undefined);
  const owners = ownersOf(entries, hostnames);
  const meanings = meaningsOf(entries, owners, hostnames);
  const farEnd = farEndFinder(entries, owners);
  for (const { adjacencies } of entries) {
    for (const adjacency of adjacencies) {
      const key = keyOf((adjacency.to as Name).text);
      const router = SYSTEM_ID.test(key) && !meanings.has(key) ? farEnd(adjacency) : undefined;
      if (router) addTo(meanings, key, router);
    }
  }

  const nodes = entries.map(
    (entry, index): Identified => ({
      entry,
      id: owners[index] + (entry.name.lan ?? ""),
      lan: !!entry.name.lan,
      links: [],
    }),
  );
  const ids = new Set(nodes.map(({ id }) => id));
  const doubts: { node: Identified; adjacency: Adjacency; candidates: string[] }[] = [];
  for (const node of nodes) {
    for (const adjacency of node.entry.adjacencies) {
      const { text, lan = "" } = adjacency.to as Name;
      const routers = (lan !== "-lan" && meanings.get(keyOf(text))) || [keyOf(text)];
      const candidates = Array.from(routers, (router) => router + lan);
      const settled =
        candidates.length === 1
          ? candidates
          : candidates.filter((id) => (lan ? ids.has(id) : id === farEnd(adjacency)));
      if (settled.length === 1) node.links.push({ adjacency, id: settled[0], lan: lan !== "" });
      else doubts.push({ node, adjacency, candidates });
    }
  }
  if (doubts.length > 0) settleByReplies(nodes, doubts);
  const mapped = [...meanings].flatMap(([key, routers]) => (SYSTEM_ID.test(key) ? [...routers] : []));
  return { nodes, mapped: new Set(mapped) };
}

function meaningsOf(entries: NamedEntry[], owners: string[], hostnames: Map<string, string>): Meanings {
  const printed: Meanings = new Map();
  for (const [index, { name }] of entries.entries()) if (!name.lan) addTo(printed, keyOf(name.text), owners[index]);
  const others: Meanings = new Map();
  for (const [index, { routerId }] of entries.entries()) if (routerId) addTo(others, routerId, owners[index]);
  for (const hostname of new Set([...owners, ...hostnames.values()]))
    if (isHostname(hostname) && !printed.has(hostname)) addTo(others, hostname, hostname);
  for (const hostname of new Set(owners))
    if (hostname.length > SHORT_NAME && isHostname(hostname)) addTo(others, hostname.slice(0, SHORT_NAME), hostname);
  const routers = new Set(owners);
  for (const [systemId, hostname] of hostnames)
    others.set(systemId, (!routers.has(hostname) && printed.get(hostname)) || new Set([hostname]));
  return new Map([...others, ...printed]);
}

/** Finds the one router that lists the same two addresses the other way round. */
function farEndFinder(entries: NamedEntry[], owners: string[]): (adjacency: Adjacency) => string | undefined {
  let ends: Meanings | undefined;
  return ({ to, local, remote }) => {
    if (!ends) {
      ends = new Map();
      for (const [index, { adjacencies }] of entries.entries())
        for (const each of adjacencies) if (each.local) addTo(ends, `${each.local} ${each.remote}`, owners[index]);
    }
    // On a LAN, the remote address is that of any other router there.
    const found = to?.lan ? undefined : ends.get(`${remote} ${local}`);
    return found?.size === 1 ? [...found][0] : undefined;
  };
}

/** A name that fits several routers stands for those of them that list this node in turn. */
function settleByReplies(
  nodes: Identified[],
  doubts: { node: Identified; adjacency: Adjacency; candidates: string[] }[],
): void {
  const listers: Meanings = new Map();
  for (const { id, links } of nodes) for (const link of links) addTo(listers, link.id, id);
  for (const { node, adjacency, candidates } of doubts) {
    const { text, lan } = adjacency.to as Name;
    const replying = candidates.filter((id) => listers.get(node.id)?.has(id));
    if (replying.length === 0) {
      throw refusal(
        node.entry.file,
        adjacency.line,
        `${quoted(text)} could be any of ${listed(candidates.map(quoted))}. Capture "show isis database verbose", whose addresses tell them apart, or capture on a router that prints whole names.`,
      );
    }
    for (const id of replying) node.links.push({ adjacency, id, lan: lan !== undefined });
  }
}
