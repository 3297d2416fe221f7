// What a capture shows itself to lack. A missing link is a route that no plan covers.
import { formatNumber, listed, plural } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import { type Findings, refusal } from "../findings.js";
import type { Capture, Entry, Identified, Protocol } from "./capture.js";
import { addTo } from "./names/owners.js";

const COMMANDS: Record<Protocol, string> = {
  "IS-IS": '"show isis database detail" ("extensive" on Junos)',
  OSPF: '"show ip ospf database router" ("show ospf database extensive" on Junos)',
};
const AGAIN = "Turn paging off, and capture it again.";
const some = (ids: Iterable<string>): string => listed([...ids].map(quoted), 4);

/** The entries of the protocols whose links are given. A summary names routers, and none of their links. */
export function entriesWithLinks(captures: Capture[], findings: Findings): Entry[] {
  const all = captures.flatMap(({ entries }) => entries);
  const linked = all.filter(({ adjacencies }) => adjacencies.length > 0);
  if (linked.length === 0) {
    const commands = listed(Object.entries(COMMANDS).map(([protocol, command]) => `${command} for ${protocol}`));
    const vendors = "It is read from Cisco IOS, XE, XR and NX-OS, from Junos and from FRR; OSPFv3 is not read.";
    throw refusal(captures[0].file, undefined, `lists no links between routers. Capture ${commands}. ${vendors}`);
  }
  const ospf = linked.filter(({ listing }) => listing.protocol === "OSPF" && !listing.engineered);
  const kinds = new Set(ospf.map(({ kind }) => kind));
  if (kinds.has("network") && !kinds.has("router") && !kinds.has("opaque"))
    throw refusal(ospf[0].file, undefined, `has only OSPF's LANs, and no other links. Add ${COMMANDS.OSPF}.`);

  const protocols = new Set(linked.map(({ listing }) => listing.protocol));
  for (const { file, listings, entries, hostnames } of captures) {
    const bare = listings.find(({ protocol, entries }) => entries > 0 && !protocols.has(protocol));
    if (bare)
      findings.warn(file, `gives no links for ${bare.protocol}. If it has any, add ${COMMANDS[bare.protocol]}.`);
    else if (hostnames.size === 0 && !entries.some(({ adjacencies }) => adjacencies.length > 0))
      findings.warn(file, "lists no links between routers, so it adds none. Check the command that made it.");
  }
  const engineered = (entry: Entry): boolean => !!entry.listing.engineered || entry.kind === "opaque";
  if (linked.every((entry) => engineered(entry) || entry.kind === "network")) {
    const remedy = `If some have none, add ${COMMANDS[linked[0].listing.protocol]}.`;
    findings.warn(linked[0].file, `has only the links with traffic engineering. ${remedy}`);
  }
  return all.filter(
    ({ listing, purged, adjacencies }) => protocols.has(listing.protocol) && (!purged || adjacencies.length > 0),
  );
}

/** Compares what a file holds with the counts that the router printed. */
export function warnIfCutShort({ file, findings, listings, entries, strayLine }: Capture): void {
  const warn = (line: number, why: string): void =>
    findings.warn(`${file}:${line}`, `the capture is cut short: ${why}. ${AGAIN}`);
  if (strayLine) warn(strayLine, "this link is in no router's entry");
  const short = listings.find(({ entries, statedEntries, counted }) =>
    statedEntries === undefined ? counted && entries > 0 : entries < statedEntries,
  );
  if (short?.statedEntries)
    warn(
      short.line,
      `this database holds ${formatNumber(short.entries)} of its ${formatNumber(short.statedEntries)} entries`,
    );
  else if (short) warn(short.line, "this database does not end with its count of LSPs");
  const router = entries.find(
    ({ kind, statedLinks, seenLinks }) => kind === "router" && seenLinks < (statedLinks ?? 0),
  );
  if (router)
    warn(router.line, `this router has ${plural(router.statedLinks ?? 0, "link")}, and lists ${router.seenLinks}`);
}

export function warnIfPartial(nodes: Identified[], file: string, findings: Findings): void {
  const [neighbours, scopes] = [new Map<string, Set<string>>(), new Map<string, Set<number>>()];
  for (const { id, links, entry } of nodes) {
    for (const link of links) addTo(neighbours, id, link.id);
    // Vendors print area 0 as 0.0.0.0 too.
    const { protocol, scope } = entry.listing;
    if (scope && links.length > 0)
      addTo(
        scopes,
        `${protocol} ${id}`,
        scope.split(".").reduce((sum, part) => sum * 256 + Number(part), 0),
      );
  }
  // A router's traffic-engineering LSAs do not stand in for the one that has all its links.
  const hasRouterLsas = nodes.some(({ entry }) => entry.kind === "router");
  const present = new Set(nodes.flatMap(({ id, entry }) => (hasRouterLsas && entry.kind === "opaque" ? [] : id)));
  const [missing, lans] = [new Set<string>(), new Set<string>()];
  for (const { links } of nodes)
    for (const { id, lan } of links) if (!present.has(id)) (lan && id.endsWith("-lan") ? lans : missing).add(id);
  if (lans.size > 0) {
    findings.warn(
      file,
      `the capture is partial: ${some(lans)} may have more routers than it shows. Add "show ip ospf database network".`,
    );
  }
  if (missing.size > 0) {
    findings.warn(
      file,
      `the capture is partial: it has no entry for ${some(missing)}, so links beyond are missing. Capture the whole database.`,
    );
  }
  const oneEnded = [...neighbours].flatMap(([id, others]) =>
    [...others].flatMap((other) => (present.has(other) && !neighbours.get(other)?.has(id) ? `${id} to ${other}` : [])),
  );
  if (oneEnded.length > 0) {
    findings.warn(
      file,
      `kept ${plural(oneEnded.length, "link")} that only one end lists: ${some(oneEnded)}. A link was changing, or the capture is cut short.`,
    );
  }
  const borders = new Set(
    nodes.flatMap(({ id, entry }) =>
      entry.border && scopes.get(`${entry.listing.protocol} ${id}`)?.size === 1 ? id : [],
    ),
  );
  if (borders.size > 0) {
    findings.warn(
      file,
      `the capture is partial: it lacks another area or level of ${some(borders)}. Capture there too, and list the files under network.file.`,
    );
  }
}
