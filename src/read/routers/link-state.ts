import { type Findings, refusal } from "../findings.js";
import { LIMITS, tooMany } from "../limits.js";
import type { TextFile } from "../text/decode.js";
import { parallel, type Topology, type TopologyNode } from "../topologies/graph.js";
import { bandwidthsOf, type Sighting, warnOfPlaceholders } from "./bandwidth.js";
import type { Identified } from "./capture.js";
import { entriesWithLinks, warnIfCutShort, warnIfPartial } from "./gaps.js";
import { refuseDisagreeingInstances } from "./instances.js";
import { type Metrics, metricsOf } from "./metrics.js";
import { refuseDoubles } from "./names/doubles.js";
import { completeOspfIds } from "./names/ospf-ids.js";
import { identify } from "./names/router-ids.js";
import { readCapture } from "./read-capture.js";

/** Reads captures of IS-IS and OSPF databases as one network. One file may give the names that another lacks. */
export function parseLinkState(inputs: TextFile[], findings: Findings): Topology {
  const warnings = findings.warnings.length;
  const captures = inputs.map((input) => readCapture(input, findings));
  completeOspfIds(captures.flatMap(({ entries }) => entries));
  const hostnames = new Map(captures.flatMap((capture) => [...capture.hostnames]));
  const { nodes, mapped } = identify(entriesWithLinks(captures, findings), hostnames);
  refuseDisagreeingInstances(nodes);
  refuseDoubles(nodes, mapped);
  const file = inputs.map((input) => input.file).join(", ");
  captures.forEach(warnIfCutShort);
  warnIfPartial(nodes, file, findings);
  // Each warning so far is of links that may be missing, or that no router uses. Either would move the shortest paths.
  const metrics = findings.warnings.length > warnings ? "the capture may be partial" : metricsOf(nodes, file, findings);
  captures.forEach(warnOfPlaceholders);
  return typeof metrics === "string"
    ? { ...topologyOf(nodes, file), routingDoubt: metrics }
    : topologyOf(nodes, file, metrics);
}

function topologyOf(entries: Identified[], file: string, metrics?: Metrics): Topology {
  const nodes: TopologyNode[] = [];
  const indexes = new Map<string, number>();
  const indexOf = ({ id, lan }: { id: string; lan: boolean }): number => {
    if (!indexes.has(id)) indexes.set(id, nodes.push(lan ? { id, transit: true } : { id }) - 1);
    if (nodes.length > LIMITS.nodes) throw refusal(file, undefined, tooMany("nodes"));
    return indexes.get(id) as number;
  };
  for (const entry of entries) indexOf(entry);

  const pairs = new Map<number, { from: number; to: number; ways: Sighting[][] }>();
  for (const node of entries) {
    for (const link of node.links) {
      const [from, to] = [indexOf(node), indexOf(link)];
      const key = Math.min(from, to) * LIMITS.nodes + Math.max(from, to);
      const pair = pairs.get(key) ?? { from, to, ways: [[], []] };
      pairs.set(key, pair);
      // A LAN lists its routers, but only they know the speeds of their ports.
      if (!node.lan)
        pair.ways[pair.from === from ? 0 : 1].push({ listing: node.entry.listing, adjacency: link.adjacency });
    }
  }
  const links = [...pairs.values()].flatMap(({ from, to, ways }) => {
    const [forward, backward] = [metrics?.(nodes[from].id, nodes[to].id), metrics?.(nodes[to].id, nodes[from].id)];
    return parallel({ from, to, directed: false }, bandwidthsOf(ways), forward, backward);
  });
  return { file, nodes, links, connected: true };
}
