// Scenarios by the paper's recipe, on given networks or on random ones of its sizes that are sparse and planar-like.
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

/** Nodes and links of BICS, IntelliFiber, Free and Cogentco. */
const SIZES = [
  [33, 48],
  [73, 95],
  [120, 167],
  [197, 243],
];
const CLASSES = {
  small: { resources: { cpu: 4, memory: 32 } },
  medium: { resources: { cpu: 40, memory: 160 } },
  large: { resources: { cpu: 400, memory: 1600 } },
};

export function writeScenarios(folder, count, inputs) {
  const generator = xoroshiro128plus(2019);
  const draw = (least, most) => uniformInt(generator, least, most);
  const networks = inputs
    ? inputs.map(({ file, scenario }) => ({ file: resolve(file), ids: scenario.nodes.map(({ id }) => id) }))
    : SIZES.map(([nodes, links]) => {
        writeFileSync(join(folder, `${nodes}.graphml`), graphml(nodes, links, draw));
        return { file: `${nodes}.graphml`, ids: Array.from({ length: nodes }, (_, id) => String(id)) };
      });
  for (let index = 0; index < count; index++) {
    const { file, ids } = networks[index % networks.length];
    const ends = new Set();
    while (ends.size < Math.min(6, ids.length)) ends.add(ids[draw(0, ids.length - 1)]);
    const [target, ...sources] = ends;
    const scenario = {
      network: { file, classes: CLASSES, nodes: ids.map((id) => ({ id, class: Object.keys(CLASSES)[draw(0, 2)] })) },
      filters: [{ id: "vnf", capacity: 16, cost: 130, uses: { cpu: 4, memory: 16 } }],
      attacks: sources.map((source) => ({ source, target, rate: draw(32, 1200) })),
    };
    writeFileSync(join(folder, `draw-${index + 1}.json`), JSON.stringify(scenario));
  }
}

/** Each node joins its nearest earlier one, and then random nodes join the nearest that they do not reach in two hops. */
function graphml(nodeCount, linkCount, draw) {
  const nodes = Array.from({ length: nodeCount }, (_, id) => ({ id, x: draw(0, 999), y: draw(0, 999), next: [] }));
  const edges = [];
  const joinNearest = (node, candidates) => {
    const distance = ({ x, y }) => Math.hypot(x - node.x, y - node.y);
    const other = candidates.reduce((best, candidate) => (distance(candidate) < distance(best) ? candidate : best));
    node.next.push(other);
    other.next.push(node);
    edges.push(`<edge source="${node.id}" target="${other.id}"/>`);
  };
  for (const node of nodes.slice(1)) joinNearest(node, nodes.slice(0, node.id));
  while (edges.length < linkCount) {
    const node = nodes[draw(0, nodeCount - 1)];
    const near = new Set(node.next.flatMap((neighbour) => [neighbour, ...neighbour.next]));
    joinNearest(
      node,
      nodes.filter((other) => !near.has(other)),
    );
  }
  const keys = ["label", "Latitude", "Longitude"].map(
    (name, at) => `<key id="d${at}" for="node" attr.name="${name}" attr.type="${at ? "double" : "string"}"/>`,
  );
  const data = (values) => values.map((value, at) => `<data key="d${at}">${value}</data>`).join("");
  return [
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
    ...keys,
    '<graph edgedefault="undirected">',
    ...nodes.map(({ id, x, y }) => `<node id="${id}">${data([`Site ${id}`, 40 + y / 100, x / 100])}</node>`),
    ...edges,
    "</graph></graphml>",
  ].join("\n");
}
