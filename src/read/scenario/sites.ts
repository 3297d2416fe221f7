import { listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import { type Topology, type TopologyNode, withRoutingDoubt } from "../topologies/graph.js";
import type { Value } from "../value.js";
import { readPatterns } from "./name-pattern.js";
import { folded } from "./node-names.js";

/** Joins the routers whose names give the same site. Links within a site become self-loops, which are dropped later. */
export function groupIntoSites(graph: Topology, value: Value): Topology | undefined {
  const faults = value.findings.faultCount;
  const patterns = readPatterns(value, true).map(({ pattern }) => pattern);
  if (value.findings.faultCount > faults) return undefined;
  const siteOf = ({ id, label = id }: TopologyNode): string | undefined =>
    patterns.map((pattern) => pattern.partOf(id) || pattern.partOf(label)).find(Boolean);
  const names = graph.nodes.map((node) => (node.transit ? undefined : siteOf(node)));
  if (!names.some(Boolean)) {
    const examples = listed(graph.nodes.slice(0, 3).map(({ id }) => quoted(id)));
    return value.fault(`fits no router. It must fit whole names, such as ${examples}.`);
  }

  const nodes: TopologyNode[] = [];
  const sites = new Map<string, number>();
  const indexes: number[] = [];
  const join = (index: number, site: number): void => {
    const { id, lat, lon } = graph.nodes[index];
    indexes[index] = site;
    if (!graph.nodes[index].transit) nodes[site].members?.push(id);
    if (lat !== undefined && nodes[site].lat === undefined) Object.assign(nodes[site], { lat, lon });
  };
  for (const [index, name] of names.entries()) {
    if (!name) continue;
    if (!sites.has(folded(name))) sites.set(folded(name), nodes.push({ id: name, members: [] }) - 1);
    join(index, sites.get(folded(name)) as number);
  }
  const left: string[] = [];
  for (const [index, node] of graph.nodes.entries()) {
    if (names[index] || node.transit) continue;
    // A node may already be a site, as NetBox's are.
    const site = sites.get(folded(node.id));
    if (site !== undefined) join(index, site);
    else {
      indexes[index] = nodes.push(node) - 1;
      left.push(quoted(node.id));
    }
  }
  for (const [index, neighbours] of neighboursOfLans(graph)) {
    const { id } = graph.nodes[index];
    const around = new Set(neighbours.map((other) => (graph.nodes[other].transit ? -1 : indexes[other])));
    const [only] = around;
    if (around.size === 1 && nodes[only]?.members) join(index, only);
    else if (sites.has(folded(id)))
      return value.fault(`makes a site ${quoted(id)}, which is also a transit network. Rename one.`);
    else indexes[index] = nodes.push(graph.nodes[index]) - 1;
  }
  if (left.length > 0)
    value.findings.warn(
      value.source.file,
      `network.sites does not fit ${listed(left, 4)}, so each is a site of its own.`,
    );
  const links = graph.links.map((link) => ({ ...link, from: indexes[link.from], to: indexes[link.to] }));
  const grouped = { ...graph, nodes, links };
  const doubt = "network.sites groups routers, and the metrics within a site decide which way traffic leaves it";
  return nodes.some(({ members = [] }) => members.length > 1) ? withRoutingDoubt(grouped, doubt) : grouped;
}

function neighboursOfLans({ nodes, links }: Topology): Map<number, number[]> {
  const neighbours = new Map<number, number[]>();
  for (const [index, { transit }] of nodes.entries()) if (transit) neighbours.set(index, []);
  for (const { from, to } of links) {
    neighbours.get(from)?.push(to);
    neighbours.get(to)?.push(from);
  }
  return neighbours;
}
