import { listed } from "../../../domain/text/format.js";
import { quoted } from "../../../domain/text/numerals.js";
import { refusal } from "../../findings.js";
import { type Entry, IPV4, type Name, NO_LIMITS } from "../capture.js";
import { addTo } from "./owners.js";

const NO_LOOKUP = 'Turn "ospf name-lookup" off, and capture again.';

/**
 * Leaves every router and LAN of OSPF's entries with an id. A link's kind and its far end are on different lines, so
 * one may come without the other, and a router that looks names up prints those in place of some ids.
 */
export function completeOspfIds(all: Entry[]): void {
  const entries = all.filter(({ listing }) => listing.protocol === "OSPF" && !listing.engineered);
  const idsByName = new Map<string, Set<string>>();
  for (const { kind, name, sender } of entries)
    if (kind === "router" && sender && name && IPV4.test(name.text)) addTo(idsByName, sender, name.text);

  function idOf(name: Name | undefined, file: string, line: number): Name {
    if (name && IPV4.test(name.text)) return name;
    if (!name || !/[a-z]/i.test(name.text))
      throw refusal(file, line, `what starts here lacks a router's id, so it is broken or cut short. ${NO_LIMITS}`);
    const ids = name.lan ? [] : [...(idsByName.get(name.text) ?? [])];
    if (ids.length === 1) return { text: ids[0] };
    const doubt = ids.length > 1 ? `could be any of ${listed(ids)}` : "is a name in place of an id";
    throw refusal(file, line, `${quoted(name.text)} ${doubt}. ${NO_LOOKUP}`);
  }

  for (const entry of entries) {
    // A traffic-engineering link to another AS has no Link ID, and is no route within this one.
    if (entry.kind === "opaque") entry.adjacencies = entry.adjacencies.filter(({ to }) => to);
    if (entry.adjacencies.length > 0) entry.name = idOf(entry.name, entry.file, entry.line);
    else if (!IPV4.test(entry.name?.text ?? "")) entry.name = undefined;
    for (const adjacency of entry.adjacencies) adjacency.to = idOf(adjacency.to, entry.file, adjacency.line);
  }
}
