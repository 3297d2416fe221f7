import { isRecord, type Value } from "../value.js";
import { type Fields, fieldOf, GraphBuilder, type Topology, type TopologyNode } from "./graph.js";

/** Cytoscape.js keeps its lists under `elements`. */
function listsOf(document: Value): Value {
  return document.at("elements").absent ? document : document.at("elements");
}

export function isNodeLink(document: Value): boolean {
  return (
    document.at("network").absent && document.at("filters").absent && Array.isArray(listsOf(document).at("nodes").data)
  );
}

/** Reads NetworkX's node-link JSON, and the like from D3, graphology and Cytoscape.js. */
export function parseNodeLink(document: Value, file: string): Topology {
  const graph = new GraphBuilder(file, document.findings);
  const lists = listsOf(document);
  const positions = new Map<string, number[]>();
  for (const item of lists.at("nodes").items()) {
    const own = isRecord(item.data) ? flattened(item.data) : { id: item.data };
    const node = graph.addNode(idText(own.id ?? own.key ?? own.name ?? item.key), item);
    graph.describe(node, fieldsOf(own));
    if (node && Array.isArray(own.pos))
      positions.set(
        node.id,
        own.pos.map((part) => Number(scalarText(part))),
      );
  }

  const given = ["links", "edges"].map((key) => lists.at(key)).filter((list) => !list.absent);
  if (given.length === 0) document.fault('there is no list of "links" or "edges". Export the graph in node-link form.');
  const byPosition = endsArePositions(graph.nodes, given, file);
  const end = (data: unknown): string | undefined =>
    (byPosition && typeof data === "number" && graph.nodes[data]?.id) || idText(data);
  const directed = document.at("directed").data === true || document.at("options").at("type").data === "directed";
  const lengths: Length[] = [];
  for (const list of given) {
    for (const item of list.items()) {
      if (!item.isMap()) continue;
      const own = flattened(item.data as Record<string, unknown>);
      const [source, target] = [end(own.source ?? own.from), end(own.target ?? own.to)];
      graph.addLink(source, target, fieldsOf(own), directed, item);
      if (lengths.length < 100 && own.dist !== undefined) {
        lengths.push({
          from: positions.get(source ?? ""),
          to: positions.get(target ?? ""),
          km: Number(scalarText(own.dist)),
        });
      }
    }
  }
  if (areDegrees([...positions.values()], lengths))
    for (const node of graph.nodes) placeAt(node, positions.get(node.id));
  return graph.finish();
}

/** D3 and NetworkX 1 give a link's ends by position. Where ids are numbers too, only that reading must fit. */
function endsArePositions(nodes: TopologyNode[], lists: Value[], file: string): boolean {
  if (!nodes.some(({ id }) => /^\d+$/.test(id))) return true;
  const ids = new Set(nodes.map(({ id }) => id));
  let [someAreIds, allAreIds] = [false, true];
  for (const { data } of lists) {
    for (const link of Array.isArray(data) ? data : []) {
      for (const end of [link?.source, link?.target]) {
        if (typeof end !== "number" || nodes[end] === undefined) return false;
        if (ids.has(String(end))) someAreIds = true;
        else allAreIds = false;
      }
    }
  }
  if (someAreIds && !allAreIds) {
    const message = "some links end at numbers that are no node's id, so all ends were read as positions, from 0.";
    lists[0].findings.warn(file, `${message} If they are ids, add the missing nodes.`);
  }
  return !allAreIds;
}

function flattened(item: Record<string, unknown>): Record<string, unknown> {
  const inner = item.data ?? item.attributes;
  return isRecord(inner) ? { ...inner, ...item } : item;
}

function scalarText(data: unknown): string | undefined {
  return typeof data === "object" || data === undefined ? undefined : String(data);
}

/** NetworkX writes a tuple as a list, and D3 replaces a link's end with the node. */
function idText(data: unknown): string | undefined {
  if (Array.isArray(data)) return `(${data.map(idText).join(", ")})`;
  return scalarText(isRecord(data) ? data.id : data);
}

function fieldsOf(own: Record<string, unknown>): Fields {
  const fields: Fields = {};
  for (const key in own) {
    const field = fieldOf(key);
    if (field && own[key] !== null) fields[field] = scalarText(own[key]) ?? JSON.stringify(own[key]);
  }
  return fields;
}

interface Length {
  from?: number[];
  to?: number[];
  km: number;
}

/** `pos` may be a drawing's. It is longitude and latitude where the links' lengths, as in TopoHub, bear that out. */
function areDegrees(positions: number[][], lengths: Length[]): boolean {
  if (!positions.every(([lon, lat]) => Math.abs(lon) <= 180 && Math.abs(lat) <= 90)) return false;
  const agreeing = lengths.filter(
    ({ from, to, km }) => from && to && Math.abs(greatCircleKm(from, to) - km) <= 2 + 0.1 * km,
  );
  return agreeing.length > lengths.length / 2;
}

function greatCircleKm(from: number[], to: number[]): number {
  const [lon1, lat1, lon2, lat2] = [from[0], from[1], to[0], to[1]].map((degrees) => (degrees * Math.PI) / 180);
  const cosine = Math.sin(lat1) * Math.sin(lat2) + Math.cos(lat1) * Math.cos(lat2) * Math.cos(lon2 - lon1);
  return 6371 * Math.acos(Math.min(1, cosine));
}

function placeAt(node: TopologyNode, position: number[] | undefined): void {
  if (position && node.lat === undefined) [node.lat, node.lon] = [position[1], position[0]];
}
