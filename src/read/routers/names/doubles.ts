// Refuses captures in which two of the names that are left may still be one router, or one name two routers.
import { quoted } from "../../../domain/text/numerals.js";
import { refusal } from "../../findings.js";
import { type Identified, IPV4, SYSTEM_ID } from "../capture.js";
import { addTo, isHostname, keyOf } from "./owners.js";

const ADD_HOSTNAMES = 'Add the output of "show isis hostname" to the capture.';
const ONE_PROTOCOL =
  'Keep one protocol only, or capture "show isis database verbose" where it gives each router\'s "Router ID".';

/** `mapped` has the routers whose system id is known. */
export function refuseDoubles(nodes: Identified[], mapped: Set<string>): void {
  refuseStraySystemIds(nodes, mapped);
  refuseAcrossDatabases(nodes, mapped);
  refuseLikelyNamesakes(nodes, mapped);
}

/** Where no id shows that a hostname in two listings is one router's, its LSPs must at least fit one router. */
function refuseLikelyNamesakes(nodes: Identified[], mapped: Set<string>): void {
  const attached = new Set(nodes.flatMap(({ entry }) => (entry.border ? entry.listing : [])));
  const neighbours = new Map<Identified, Set<string>>();
  const firstLsps = new Map<string, Identified[]>();
  for (const node of nodes) {
    const { id, lan, entry, links } = node;
    if (lan || mapped.has(id) || !isHostname(keyOf(entry.name?.text ?? ""))) continue;
    if (entry.kind === "00") firstLsps.set(id, [...(firstLsps.get(id) ?? []), node]);
    const first = firstLsps.get(id)?.at(-1);
    if (first) for (const link of links) addTo(neighbours, first, link.id);
  }
  const isUnlike = (one: Identified, two: Identified): boolean => {
    const { listing, border, routerId } = one.entry;
    if (routerId && two.entry.routerId) return false;
    // A router at both levels marks itself as attached in level 1, if any does.
    if (listing.scope !== two.entry.listing.scope) return listing.scope === "1" && attached.has(listing) && !border;
    const [these, those] = [neighbours.get(one), neighbours.get(two)];
    return !!these && !!those && ![...these].some((id) => those.has(id));
  };
  for (const [id, lsps] of firstLsps) {
    for (const one of lsps) {
      const other = lsps.find((two) => isUnlike(one, two))?.entry;
      if (!other) continue;
      const doubt = `this ${quoted(id)} and the one at ${other.file}:${other.line} may be two routers.`;
      throw refusal(one.entry.file, one.entry.line, `${doubt} ${ADD_HOSTNAMES}`);
    }
  }
}

/** A neighbour's system id may be that of a named router which the others seem not to list. */
function refuseStraySystemIds(nodes: Identified[], mapped: Set<string>): void {
  const ids = new Set(nodes.map(({ id }) => id));
  const isStray = ({ id, lan }: Identified["links"][number]): boolean =>
    !ids.has(id) && SYSTEM_ID.test(lan ? id.slice(0, -3) : id);
  const lister = nodes.find(({ links }) => links.some(isStray));
  const stray = lister?.links.find(isStray);
  if (!lister || !stray) return;
  const listers = new Map<string, Set<string>>();
  for (const { id, links } of nodes) for (const link of links) addTo(listers, link.id, id);
  const double = nodes.find(({ id, lan, links }) => {
    if (lan || !isHostname(id) || mapped.has(id)) return false;
    const mine = listers.get(id);
    return !mine || links.some((link) => ids.has(link.id) && !mine.has(link.id));
  });
  if (!double) return;
  const doubt = `the neighbour ${stray.id} has no name, and may be a router that is listed by name, such as ${quoted(double.id)}.`;
  throw refusal(lister.entry.file, stray.adjacency.line, `${doubt} ${ADD_HOSTNAMES}`);
}

/** Each file and protocol may have routers that another lacks, under another kind of name. */
function refuseAcrossDatabases(nodes: Identified[], mapped: Set<string>): void {
  const databases = new Map<string, Map<string, Identified>>();
  const withRouterId = new Set<string>();
  for (const node of nodes) {
    if (node.lan) continue;
    const { file, listing, routerId } = node.entry;
    const key = `${listing.protocol} ${file}`;
    databases.set(key, (databases.get(key) ?? new Map<string, Identified>()).set(node.id, node));
    if (routerId) withRouterId.add(node.id);
  }
  for (const one of databases.values()) {
    for (const other of databases.values()) {
      if (one === other) continue;
      const own = [...one.values()].filter(({ id }) => !other.has(id));
      const strangers = [...other.keys()].filter((id) => !one.has(id));
      const check = (kind: RegExp, mayBe: (id: string) => boolean, remedy: string): void => {
        const [node, double] = [own.find(({ id }) => kind.test(id)), strangers.find(mayBe)];
        if (!node || !double) return;
        const doubt = `the router ${node.id} may be one that has another name elsewhere, such as ${quoted(double)}.`;
        throw refusal(node.entry.file, node.entry.line, `${doubt} ${remedy}`);
      };
      check(SYSTEM_ID, (id) => isHostname(id) && !mapped.has(id), ADD_HOSTNAMES);
      check(IPV4, (id) => !IPV4.test(id) && !withRouterId.has(id), ONE_PROTOCOL);
    }
  }
}
