import { quoted } from "../../domain/numerals.js";
import type { Findings } from "../findings.js";
import { LIMITS, tooMany } from "../limits.js";
import { folded, NodeNames } from "../scenario/node-names.js";
import type { Topology, TopologyLink, TopologyNode } from "./graph.js";

/** What runs one way between two nodes: the sum of the stated bandwidths, and how many links state none. */
interface Way {
  stated: number;
  unstated: number;
  directed: boolean;
}

/** Nodes are matched by id. Between two nodes, each way has the most that any one file gives it. */
export function unionOf(graphs: Topology[], findings: Findings): Topology | undefined {
  if (graphs.length === 1) return graphs[0];
  const file = graphs.map((graph) => graph.file).join(", ");
  const nodes: TopologyNode[] = [];
  const ways = new Map<number, Way>();
  for (const graph of graphs) {
    const indexes = addNodes(nodes, graph, findings);
    if (nodes.length > LIMITS.nodes) return void findings.add({ file, message: tooMany("nodes") });
    for (const [key, way] of waysOf(graph.links, indexes)) {
      const { stated, unstated, directed } = ways.get(key) ?? way;
      ways.set(key, {
        stated: Math.max(stated, way.stated),
        unstated: Math.max(unstated, way.unstated),
        directed: directed || way.directed,
      });
    }
  }

  const links: TopologyLink[] = [];
  for (const [key, way] of ways) {
    const [from, to] = [Math.floor(key / LIMITS.nodes), key % LIMITS.nodes];
    const directed = way.directed || ways.get(keyOf(to, from))?.directed === true;
    if (!directed && from > to) continue;
    if (way.stated > 0) links.push({ from, to, bandwidth: way.stated, directed });
    for (let link = 0; link < way.unstated; link++) links.push({ from, to, bandwidth: undefined, directed });
  }
  return { file, nodes, links, connected: true };
}

const keyOf = (from: number, to: number): number => from * LIMITS.nodes + to;

/** Gives the index in `nodes` of each of the graph's. */
function addNodes(nodes: TopologyNode[], graph: Topology, findings: Findings): number[] {
  const [earlier, own] = [new NodeNames([...nodes]), new NodeNames(graph.nodes)];
  return graph.nodes.map((node) => {
    const alike = own.withOtherName(node.id).length === 1 ? earlier.withOtherName(node.id) : [];
    const index = earlier.withId(node.id) ?? (alike.length === 1 ? alike[0] : undefined);
    if (index === undefined) return nodes.push(node) - 1;
    const { label } = nodes[index];
    // Drawing tools number their nodes, so the same id in two files need not be the same place.
    if (label && node.label && folded(label) !== folded(node.label)) {
      const message = `the node ${quoted(node.id)} is ${quoted(node.label)} here, and ${quoted(label)} in an earlier file.`;
      findings.add({ file: graph.file, message: `${message} Give each place one id and one label in all files.` });
    }
    nodes[index] = { ...node, ...nodes[index] };
    return index;
  });
}

function waysOf(links: TopologyLink[], indexes: number[]): Map<number, Way> {
  const ways = new Map<number, Way>();
  const add = (from: number, to: number, { bandwidth, directed }: TopologyLink): void => {
    const key = keyOf(indexes[from], indexes[to]);
    const way = ways.get(key) ?? { stated: 0, unstated: 0, directed };
    ways.set(key, way);
    if (bandwidth === undefined) way.unstated++;
    else way.stated += bandwidth;
    way.directed ||= directed;
  };
  for (const link of links) {
    add(link.from, link.to, link);
    if (!link.directed) add(link.to, link.from, link);
  }
  return ways;
}
