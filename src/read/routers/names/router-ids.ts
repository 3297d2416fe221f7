// One router may go by its hostname, by the start of it, by its system id and by its router id. Taken for two nodes,
// it would hide the routes through it.
import { quoted } from "../../../domain/text/numerals.js";
import { refusal } from "../../findings.js";
import { type Adjacency, type Entry, type Identified, type Listing, type Name, SYSTEM_ID } from "../capture.js";
import {
  addTo,
  isHostname,
  keyOf,
  type Meanings,
  type NamedEntry,
  type Owner,
  ownersOf,
  refuseNamesakes,
} from "./owners.js";
import { type Doubt, settleByReplies } from "./replies.js";

/** No vendor cuts a hostname shorter than IOS and FRR do. */
const SHORT_NAME = 14;

const onlyOf = (ids?: Set<string>): string | undefined => (ids?.size === 1 ? [...ids][0] : undefined);

/** Also gives the routers whose system id is known. */
export function identify(all: Entry[], hostnames: Map<string, string>): { nodes: Identified[]; mapped: Set<string> } {
  const entries = all.filter((entry): entry is NamedEntry => entry.name !== undefined);
  const owners = ownersOf(entries, hostnames);
  const farEnd = farEndFinder(owners);
  const meanings = meaningsOf(owners, hostnames, farEnd);
  const systemIds: Meanings = new Map();
  for (const [key, routers] of meanings)
    if (SYSTEM_ID.test(key)) for (const router of routers) addTo(systemIds, router, key);
  refuseNamesakes(owners, systemIds);

  const nodes = owners.flatMap(({ id, entries }) =>
    entries.map((entry): Identified => ({ entry, id: id + (entry.name.lan ?? ""), lan: !!entry.name.lan, links: [] })),
  );
  const lans = new Set(nodes.flatMap(({ id, lan }) => (lan ? id : [])));
  const routersCalled = routerFinder(entries, meanings);
  const doubts: Doubt[] = [];
  for (const node of nodes) {
    if (!node.lan && lans.has(node.id)) {
      const message = `this router is called ${quoted(node.id)}, as a LAN is. Give it another hostname.`;
      throw refusal(node.entry.file, node.entry.line, message);
    }
    for (const adjacency of node.entry.adjacencies) {
      const { text, lan = "" } = adjacency.to as Name;
      const routers = (lan !== "-lan" && routersCalled(keyOf(text), node.entry.listing)) || new Set([keyOf(text)]);
      const candidates = lan ? new Set(Array.from(routers, (router) => router + lan)) : routers;
      const id =
        onlyOf(candidates) ??
        (lan ? onlyOf(new Set([...candidates].filter((each) => lans.has(each)))) : farEnd(adjacency));
      if (id && candidates.has(id)) node.links.push({ adjacency, id, lan: lan !== "" });
      else doubts.push({ node, adjacency, candidates });
    }
  }
  if (doubts.length > 0) settleByReplies(nodes, doubts);
  return { nodes, mapped: new Set(systemIds.keys()) };
}

type FarEnd = (adjacency: Adjacency) => string | undefined;

/** What each whole name, system id and router id stands for. */
function meaningsOf(owners: Owner[], hostnames: Map<string, string>, farEnd: FarEnd): Meanings {
  const printed: Meanings = new Map();
  const meanings: Meanings = new Map();
  for (const owner of owners) {
    const { id, routerId, entries } = owner;
    if (entries[0].name.lan) continue;
    addTo(printed, owner.printed, id);
    addTo(meanings, isHostname(id) ? id : owner.printed, id);
    if (routerId) addTo(meanings, routerId, id);
  }
  for (const [name, routers] of printed) if (!isHostname(name)) meanings.set(name, routers);
  for (const [systemId, hostname] of hostnames) {
    // The table's name may be cut short too.
    const routers = meanings.get(hostname) ?? printed.get(hostname) ?? new Set([hostname]);
    meanings.set(hostname, routers);
    if (!meanings.has(systemId)) meanings.set(systemId, routers);
  }
  for (const [name, routers] of printed) if (!meanings.has(name)) meanings.set(name, routers);
  for (const adjacency of owners.flatMap(({ entries }) => entries.flatMap(({ adjacencies }) => adjacencies))) {
    const key = keyOf((adjacency.to as Name).text);
    const router = SYSTEM_ID.test(key) && !meanings.has(key) ? farEnd(adjacency) : undefined;
    if (router) addTo(meanings, key, router);
  }
  return meanings;
}

/** Finds the routers that a neighbour's name may stand for. Only a listing's longest names can have been cut short. */
function routerFinder(
  entries: Entry[],
  meanings: Meanings,
): (name: string, listing: Listing) => Set<string> | undefined {
  const widths = new Map<Listing, number>();
  for (const { listing, adjacencies } of entries)
    for (const { to } of adjacencies)
      widths.set(listing, Math.max(widths.get(listing) ?? SHORT_NAME, to?.text.length ?? 0));
  const byStart: Meanings = new Map();
  for (const width of new Set(widths.values())) {
    for (const [name, routers] of meanings)
      if (name.length >= width && isHostname(name))
        for (const router of routers) addTo(byStart, name.slice(0, width), router);
  }
  return (name, listing) => (name.length === widths.get(listing) && byStart.get(name)) || meanings.get(name);
}

/** Finds the one router that lists the same two addresses the other way round. */
function farEndFinder(owners: Owner[]): FarEnd {
  let ends: Meanings | undefined;
  return ({ to, local, remote }) => {
    if (!ends) {
      ends = new Map();
      for (const { id, entries } of owners)
        for (const each of entries.flatMap(({ adjacencies }) => adjacencies))
          if (each.local) addTo(ends, `${each.local} ${each.remote}`, id);
    }
    // On a LAN, the remote address is that of any other router there.
    return to?.lan ? undefined : onlyOf(ends.get(`${remote} ${local}`));
  };
}
