import type { NetworkNode, Scenario } from "../domain/scenario.js";
import { listed, plural } from "../domain/text/format.js";
import { printable } from "./terminal-text.js";

/** Beyond this, a list of every node is more in the way than a help. */
const MOST_LISTED = 200;

/** Text that every YAML reader takes as the same text. */
function scalar(text: string): string {
  const plain = /^[\p{L}_][\p{L}\d_./-]*$/u.test(text) && !/^(y|n|yes|no|on|off|true|false|null)$/i.test(text);
  return plain ? text : printable(JSON.stringify(text));
}

/** The best-connected node, and the node furthest from it: an attack between them has routes to show. */
function exampleEnds({ nodes, links }: Scenario): { source: string; target: string } {
  const neighbours = new Map(nodes.map(({ id }): [string, string[]] => [id, []]));
  for (const { from, to } of links) {
    neighbours.get(from)?.push(to);
    neighbours.get(to)?.push(from);
  }
  const lans = new Set(nodes.flatMap(({ id, transit }) => (transit ? id : [])));
  const degree = (id: string): number => (lans.has(id) ? -1 : (neighbours.get(id)?.length ?? 0));
  const target = [...neighbours.keys()].reduce((best, next) => (degree(next) > degree(best) ? next : best));
  const reached = new Set([target]);
  for (const id of reached) for (const next of neighbours.get(id) ?? []) reached.add(next);
  return { source: [...reached].findLast((id) => !lans.has(id)) ?? target, target };
}

interface Grouping {
  pattern: string;
  sites: string[];
}

function sitesAdvice({ pattern, sites }: Grouping): string {
  return `
  # The routers' names show ${plural(sites.length, "site")}: ${printable(listed(sites))}.
  # Group them if a site's filters can see the traffic of every router there.
  # sites: ${JSON.stringify(pattern)}`;
}

function routingAdvice({ links, routingDoubt }: Scenario): string {
  if (routingDoubt) return `# Plans cover every route. The IGP's own are not known, since ${printable(routingDoubt)}.`;
  const metrics = links.every(({ metric }) => metric !== undefined) ? "the file has the metrics" : "links need metrics";
  return `# routing: igp # cover only the shortest paths, with any one link or router down; ${metrics}`;
}

/** A commented scenario for the topology in `files`, which plans as it is written. */
export function starterScenario(topology: Scenario, files: string[], grouping?: Grouping): string {
  const { source, target } = exampleEnds(topology);
  const all = topology.nodes.length <= MOST_LISTED;
  const shown = topology.nodes.filter(({ id, transit }) => (all ? !transit : id === source || id === target));
  const entry = ({ id, label }: NetworkNode): string => {
    const comment = label && label !== id ? ` # ${printable(label)}` : "";
    return `    - { id: ${scalar(id)}, class: ${id === target ? "core" : "edge"} }${comment}`;
  };
  // Entries for routers would have to go when they are grouped. A pattern holds either way.
  const core = grouping ? `, match: [${JSON.stringify(printable(target).replace(/[()[\]\\^$|]/g, "?"))}]` : "";
  const nodes = grouping
    ? `  # nodes:\n  #   - { id: ${scalar(grouping.sites[0])}, class: core }`
    : `  nodes:\n${shown.map(entry).join("\n")}`;
  const hasEdge = topology.nodes.some(({ id, transit }) => !transit && id !== target);
  return `# A scrubplan scenario. The network is yours; the resources, prices and attack are examples to replace.
# "scrubplan inspect" shows what is read from this file, and "scrubplan plan" plans it.
version: 1

network:
  file: ${files.length === 1 ? scalar(files[0]) : `[${files.map(scalar).join(", ")}]`} # relative to this file${grouping ? sitesAdvice(grouping) : ""}
  # directed: true # only if traffic cannot flow back along a link

  # Kinds of site, with what each has free for filters: cpu in cores, memory in GiB.
  classes:
    core: { resources: { cpu: 128, memory: 512 }${core} }${grouping ? ' # or a pattern, such as "*-core*"' : ""}
    edge: { resources: { cpu: 16, memory: 64 }, costFactor: 1.5 } # filters cost half as much again here
    transit: { resources: {} } # hosts no filter

  defaults:
    class: edge
    # bandwidth: 100 Gbps # for links that state none, which are otherwise unlimited
    # load: 40% # the legitimate traffic on each link, for protect: links
    # forwarding: 400 Gbps # the most that may enter a node

  # ${all ? "Give each node its class, or resources of its own." : "List the nodes that differ from the defaults, or give the path of a table: nodes: sites.csv"}
  # To read attacks from flow exports, add prefixes: [203.0.113.0/24] and exporters: [192.0.2.1].
${nodes}

# What one filter stops, costs and uses. List as many types as you have.
# Add packets: 20 Mpps for its limit in packets a second, and stops: [syn] if it stops only some vectors.
filters:
  - { id: xdp, capacity: 10 Gbps, cost: 300, uses: { cpu: 4, memory: 8 } }

# Where each attack enters and whom it is for, by id or label. A bare number is Mbps.
# If you do not know where it enters, give sources: a class of nodes, or a list.
attacks:
  - { id: example, source: ${scalar(source)}, target: ${scalar(target)}, rate: 35 Gbps }

# What to have in place beforehand: this rate in all, from any of the sources to any of the targets.
# Each is a class of nodes, or a list.
# threats:
#   - { id: any-ingress, sources: ${hasEdge ? "edge" : "core"}, targets: core, rate: 20 Gbps }
# survive: 1 # still stop everything after any one site loses its filters

# protect: links # also keep the links from overflowing; they need bandwidths
# linkPenalty: 0.05 # or let them, at this cost for each Mbps too much
${routingAdvice(topology)}

# penalty: 0.1 # the cost of one leaked Mbps, for the models that trade cost against leak
`;
}
