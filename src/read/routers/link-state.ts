import { type Findings, refusal } from "../findings.js";
import { LIMITS, tooMany } from "../limits.js";
import type { TextFile } from "../text/decode.js";
import type { Topology, TopologyLink, TopologyNode } from "../topologies/graph.js";
import { parallelLinks, type Sighting } from "./bandwidth.js";
import { refuseDoubles } from "./doubles.js";
import { entriesWithLinks, warnIfCutShort, warnIfPartial } from "./gaps.js";
import { refuseDisagreeingInstances } from "./instances.js";
import { readCapture } from "./read-capture.js";
import { type Identified, identify } from "./router-ids.js";

/** Reads captures of IS-IS and OSPF databases as one network. One file may give the names that another lacks. */
export function parseLinkState(inputs: TextFile[], findings: Findings): Topology {
  const captures = inputs.map((input) => readCapture(input, findings));
  const hostnames = new Map(captures.flatMap((capture) => [...capture.hostnames]));
  const { nodes, mapped } = identify(entriesWithLinks(captures, findings), hostnames);
  refuseDisagreeingInstances(nodes);
  refuseDoubles(nodes, mapped);
  const file = inputs.map((input) => input.file).join(", ");
  captures.forEach(warnIfCutShort);
  warnIfPartial(nodes, file, findings);
  return topologyOf(nodes, file);
}

function topologyOf(entries: Identified[], file: string): Topology {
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
  const links = [...pairs.values()].flatMap(({ from, to, ways }) =>
    bandwidthsOf(ways).map((bandwidth): TopologyLink => ({ from, to, bandwidth, directed: false })),
  );
  return { file, nodes, links, connected: true };
}

/** Where no link of a pair states a bandwidth, each is left to the scenario's default. */
function bandwidthsOf(ways: Sighting[][]): (number | undefined)[] {
  const bundles = ways.filter((sightings) => sightings.length > 0).map(parallelLinks);
  if (bundles.every(({ stated }) => stated === 0))
    return Array(Math.max(1, ...bundles.map(({ count }) => count))).fill(undefined);
  return [Math.max(...bundles.map(({ stated, complete }) => (complete ? stated : Infinity)))];
}
