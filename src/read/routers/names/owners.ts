// Which router each entry is from.
import { listed } from "../../../domain/text/format.js";
import { quoted } from "../../../domain/text/numerals.js";
import { refusal } from "../../findings.js";
import { type Entry, IPV4, type Name, SYSTEM_ID } from "../capture.js";

export type NamedEntry = Entry & { name: Name };

/** One router's entries in one listing, with what any of them says of it. */
export interface Owner {
  /** Its whole hostname, wherever a capture gives that. */
  id: string;
  /** The name that the entries go by, which may be cut short. */
  printed: string;
  hostname?: string;
  routerId?: string;
  entries: NamedEntry[];
}

/** The routers that each name may stand for. */
export type Meanings = Map<string, Set<string>>;

export function addTo<Key, Item>(sets: Map<Key, Set<Item>>, key: Key, item: Item): void {
  sets.set(key, (sets.get(key) ?? new Set<Item>()).add(item));
}

/** Vendors print a system id in either case. */
export function keyOf(text: string): string {
  return SYSTEM_ID.test(text) ? text.toLowerCase() : text;
}

export function isHostname(text: string): boolean {
  return !SYSTEM_ID.test(text) && !IPV4.test(text);
}

export function ambiguity(file: string, line: number, name: string, routers: Iterable<string>): Error {
  const remedy =
    'Capture "show isis database verbose", whose addresses tell them apart, or capture on a router that prints whole names.';
  return refusal(file, line, `${quoted(name)} could be any of ${listed([...routers].map(quoted), 4)}. ${remedy}`);
}

export function ownersOf(entries: NamedEntry[], hostnames: Map<string, string>): Owner[] {
  const owners = grouped(entries);
  const whole: Meanings = new Map();
  for (const { printed, hostname } of owners) if (hostname) addTo(whole, printed, hostname);
  for (const owner of owners) {
    const { printed, hostname, entries } = owner;
    const names = hostname ? [hostname] : [...(whole.get(printed) ?? [hostnames.get(printed) ?? printed])];
    if (names.length > 1) throw ambiguity(entries[0].file, entries[0].line, printed, names);
    owner.id = names[0];
  }
  joinByRouterId(owners);
  return owners;
}

const isFirstLsp = ({ name, kind }: NamedEntry): boolean => !name.lan && kind === "00";

/** Names that are cut short may be alike. But a router's LSPs come together, and those of its LANs follow. */
function grouped(entries: NamedEntry[]): Owner[] {
  const owners: Owner[] = [];
  for (const entry of entries) {
    const printed = keyOf(entry.name.text);
    const last = owners.at(-1);
    const isLsp = entry.listing.protocol === "IS-IS" && !entry.listing.engineered;
    const follows =
      isLsp && !isFirstLsp(entry) && last?.printed === printed && last.entries[0].listing === entry.listing;
    const owner: Owner = follows ? last : { id: printed, printed, entries: [] };
    if (!follows) owners.push(owner);
    owner.entries.push(entry);
    if (entry.name.lan) continue;
    owner.hostname ??= entry.hostname;
    owner.routerId ??= entry.routerId;
  }
  return owners;
}

/** A router that goes by a number takes the best name that its router id has anywhere. */
function joinByRouterId(owners: Owner[]): void {
  const byRouterId = new Map<string, string>();
  for (const { id, routerId } of owners)
    if (routerId && !isHostname(byRouterId.get(routerId) ?? routerId)) byRouterId.set(routerId, id);
  const routers = owners.filter(({ id, entries }) => !isHostname(id) && entries[0].name.lan !== "-lan");
  const joined = new Map<string, string>();
  for (const { id, routerId = id } of routers) {
    const name = byRouterId.get(routerId);
    if (name) joined.set(id, name);
  }
  for (const owner of routers) owner.id = joined.get(owner.id) ?? owner.id;
}

/** Taken for one node, two routers would each seem to filter the other's traffic. */
export function refuseNamesakes(owners: Owner[], systemIds: Meanings): void {
  const seen = new Map<string, Owner>();
  const routerIds = new Map<string, Owner>();
  for (const owner of owners) {
    const { id, routerId, entries } = owner;
    const refuse = ({ entries: [other] }: Owner, evidence: string[]): never => {
      const place = `line ${other.line}${other.file === entries[0].file ? "" : ` of ${other.file}`}`;
      const ids = evidence.length > 0 ? `, with the ids ${listed(evidence)}` : "";
      const message = `this router and the one on ${place} are both called ${quoted(id)}${ids}.`;
      throw refusal(entries[0].file, entries[0].line, `${message} Give each its own hostname, and capture again.`);
    };
    const withId = routerIds.get(id);
    if (routerId && withId?.routerId && withId.routerId !== routerId) refuse(withId, [withId.routerId, routerId]);
    if (routerId) routerIds.set(id, owner);

    if (!isFirstLsp(entries[0])) continue;
    const other = seen.get(id);
    seen.set(id, owner);
    if (!other) continue;
    const [one, two] = [other.entries[0], entries[0]];
    if (one.listing === two.listing && one.checksum !== two.checksum) refuse(other, []);
    // A router has a system id for each of its processes, so only a router id shows that these are one.
    const ids = [...(systemIds.get(id) ?? [])];
    if (ids.length > 1 && !(routerId && other.routerId)) refuse(other, ids);
  }
}
