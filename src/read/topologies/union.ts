import { quoted } from "../../domain/text/numerals.js";
import type { Findings } from "../findings.js";
import { LIMITS, tooMany } from "../limits.js";
import { folded, NodeNames } from "../scenario/node-names.js";
import { parallel, type Topology, type TopologyLink, type TopologyNode, withRoutingDoubt } from "./graph.js";

/** What runs one way between two nodes: the bandwidths that are stated, and how many links state none. */
interface Way {
  stated: number[];
  unstated: number;
  directed: boolean;
  /** Rising. Undefined if a link has none. */
  metrics?: number[];
}

const sumOf = ({ stated }: Way): number => stated.reduce((sum, each) => sum + each, 0);

/** Nodes are matched by id. Between two nodes, each way has the most that any one file gives it. */
export function unionOf(graphs: Topology[], findings: Findings): Topology | undefined {
  if (graphs.length === 1) return graphs[0];
  const file = graphs.map((graph) => graph.file).join(", ");
  const nodes: TopologyNode[] = [];
  const ways = new Map<number, Way>();
  let doubt = graphs.find(({ routingDoubt }) => routingDoubt)?.routingDoubt;
  for (const graph of graphs) {
    const indexes = addNodes(nodes, graph, findings);
    if (nodes.length > LIMITS.nodes) return void findings.add({ file, message: tooMany("nodes") });
    for (const [key, way] of waysOf(graph.links, indexes)) {
      const old = ways.get(key) ?? way;
      if (old.metrics && way.metrics && old.metrics[0] !== way.metrics[0]) {
        const [from, to] = endsOf(key).map((index) => quoted(nodes[index].id));
        doubt ??= `the link from ${from} to ${to} has another metric in ${graph.file} than in an earlier file`;
      }
      ways.set(key, {
        stated: (sumOf(way) > sumOf(old) ? way : old).stated,
        unstated: Math.max(old.unstated, way.unstated),
        directed: old.directed || way.directed,
        metrics: old.metrics ?? way.metrics,
      });
    }
  }

  const links = [...ways].flatMap(([key, way]) => {
    const [from, to] = endsOf(key);
    const back = ways.get(keyOf(to, from));
    const directed = way.directed || back?.directed === true;
    if (!directed && from > to) return [];
    const bandwidths = [...way.stated, ...Array(way.unstated).fill(undefined)];
    return parallel({ from, to, directed }, bandwidths, way.metrics, directed ? [] : back?.metrics);
  });
  const union: Topology = { file, nodes, links, connected: true };
  return doubt ? withRoutingDoubt(union, doubt) : union;
}

const endsOf = (key: number): number[] => [Math.floor(key / LIMITS.nodes), key % LIMITS.nodes];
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
  const add = (from: number, to: number, metric: number | undefined, { bandwidth, directed }: TopologyLink): void => {
    const key = keyOf(indexes[from], indexes[to]);
    const way = ways.get(key) ?? { stated: [], unstated: 0, directed, metrics: [] };
    ways.set(key, way);
    if (bandwidth === undefined) way.unstated++;
    else way.stated.push(bandwidth);
    way.directed ||= directed;
    if (metric === undefined) way.metrics = undefined;
    else way.metrics?.push(metric);
  };
  for (const link of links) {
    add(link.from, link.to, link.metric, link);
    if (!link.directed) add(link.to, link.from, link.reverseMetric ?? link.metric, link);
  }
  for (const { metrics } of ways.values()) metrics?.sort((a, b) => a - b);
  return ways;
}
