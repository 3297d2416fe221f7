import { quoted } from "../../domain/numerals.js";
import { refusal } from "../findings.js";
import { type Entry, IPV4, type Name, SYSTEM_ID } from "./capture.js";

export type NamedEntry = Entry & { name: Name };

/** Vendors print a system id in either case. */
export function keyOf(text: string): string {
  return SYSTEM_ID.test(text) ? text.toLowerCase() : text;
}

export function isHostname(text: string): boolean {
  return !SYSTEM_ID.test(text) && !IPV4.test(text);
}

/** The id of the router that each entry is from: its whole hostname, wherever a capture gives that. */
export function ownersOf(entries: NamedEntry[], hostnames: Map<string, string>): string[] {
  refuseNamesakes(entries);
  const whole = new Map(hostnames);
  for (const { name, hostname } of entries) if (hostname && !name.lan) whole.set(keyOf(name.text), hostname);
  const owners = entries.map(({ name, hostname }) => {
    // Only a router's first LSP has its hostname. Names that are cut short may be alike, but its LSPs come together.
    if (hostname && !name.lan) whole.set(keyOf(name.text), hostname);
    return whole.get(keyOf(name.text)) ?? keyOf(name.text);
  });

  const byRouterId = new Map<string, string>();
  for (const [index, { routerId }] of entries.entries())
    if (routerId && !isHostname(byRouterId.get(routerId) ?? routerId)) byRouterId.set(routerId, owners[index]);
  const joined = new Map<string, string>();
  for (const [index, { name, routerId = owners[index] }] of entries.entries()) {
    const owner = name.lan || isHostname(owners[index]) ? undefined : byRouterId.get(routerId);
    if (owner) joined.set(owners[index], owner);
  }
  return owners.map((owner, index) => (entries[index].name.lan === "-lan" ? owner : (joined.get(owner) ?? owner)));
}

/** Taken for one node, two routers would each seem to filter the other's traffic. */
function refuseNamesakes(entries: NamedEntry[]): void {
  const seen = new Map<string, Entry>();
  for (const entry of entries) {
    const { hostname, listing, kind, checksum, name } = entry;
    if (!hostname || name.lan) continue;
    const other = seen.get(hostname);
    if (other?.listing === listing && other.kind === kind && other.checksum !== checksum) {
      const message = `this router and the one on line ${other.line} are both called ${quoted(hostname)}.`;
      throw refusal(entry.file, entry.line, `${message} Give each its own hostname, and capture again.`);
    }
    seen.set(hostname, entry);
  }
}
