import { listed, plural } from "../../../domain/text/format.js";
import { quoted } from "../../../domain/text/numerals.js";
import { type Findings, refusal } from "../../findings.js";
import { LIMITS, tooMany } from "../../limits.js";
import type { Topology, TopologyLink, TopologyNode } from "../../topologies/graph.js";

/** Where a circuit ends. */
export interface End {
  /** As NetBox calls it: site, providernetwork, location, region or sitegroup. */
  kind: string;
  /** NetBox's own number for it, since names are not unique. */
  number?: number;
  name: string;
}

export interface Circuit {
  cid: string;
  ends: (End | undefined)[];
  /** In Mbps. */
  bandwidth?: number;
}

export const ONLY_CIRCUITS = "Only NetBox's circuits are read, not its cables, wireless links or virtual circuits.";

export function circuitTopology(circuits: Circuit[], file: string, findings: Findings): Topology {
  if (circuits.length > LIMITS.links) throw refusal(file, undefined, tooMany("links"));
  const nodes: TopologyNode[] = [];
  const [indexes, ids, notSites] = [new Map<string, number>(), new Set<string>(), [] as string[]];
  const indexOf = ({ kind, number, name }: End): number => {
    const key = `${kind} ${number ?? name}`;
    if (!indexes.has(key)) {
      const id = ids.has(name) ? `${name} (${key})` : name;
      ids.add(id);
      indexes.set(key, nodes.push(kind === "providernetwork" ? { id, transit: true } : { id }) - 1);
      if (kind !== "site" && kind !== "providernetwork") notSites.push(quoted(id));
    }
    return indexes.get(key) as number;
  };
  // Sites go first, so that it is never a site that has to give up its name.
  for (const { ends } of circuits) for (const end of ends) if (end?.kind === "site") indexOf(end);

  const [links, loose]: [TopologyLink[], string[]] = [[], []];
  for (const { cid, ends, bandwidth } of circuits) {
    const [from, to] = ends.map((end) => end && indexOf(end));
    if (from === undefined || to === undefined) loose.push(quoted(cid));
    else links.push({ from, to, bandwidth, directed: false });
  }
  if (nodes.length > LIMITS.nodes) throw refusal(file, undefined, tooMany("nodes"));
  if (nodes.length === 0)
    throw refusal(
      file,
      undefined,
      "has no circuit that ends anywhere. Give the circuits their terminations in NetBox.",
    );
  if (loose.length > 0) {
    const remedy = "If one joins two of your sites, give it both ends in NetBox, or add it under network.links.";
    findings.warn(
      file,
      `left out ${plural(loose.length, "circuit")} with an end missing: ${listed(loose, 4)}. ${remedy}`,
    );
  }
  if (notSites.length > 0) {
    const remedy = "Link each to its site under network.links, or routes through it are missing.";
    findings.warn(file, `circuits end at locations, regions or groups, not sites: ${listed(notSites, 4)}. ${remedy}`);
  }
  return { file, nodes, links, connected: true };
}
