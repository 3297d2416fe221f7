import { listed } from "../../domain/format.js";
import { quoted } from "../../domain/numerals.js";
import type { NetworkNode } from "../../domain/scenario.js";
import type { EveryField } from "../../domain/scenario-fields.js";
import { statedKeys } from "../../domain/scenario-fields.js";
import { LIMITS, tooMany } from "../limits.js";
import { nearest } from "../nearest.js";
import type { TopologyNode } from "../topologies/graph.js";
import { defined, type Value } from "../value.js";
import { claimsOf, readExporters, readPrefixes } from "./addresses.js";
import { NodeNames } from "./node-names.js";
import type { ResourceReader } from "./resources.js";

const CLASS_KEYS = statedKeys("nodes").filter((key) => key !== "id");
const NODE_KEYS = ["id", "class", ...CLASS_KEYS];
const DEFAULT_KEYS = ["class", ...CLASS_KEYS, "bandwidth"];

type Fields = Partial<Omit<NetworkNode, "id">>;

/** A node before its class and the defaults are applied. */
interface Draft {
  own: Fields & { id: string };
  class?: Fields;
  item?: Value;
}

export interface Nodes {
  nodes: NetworkNode[];
  /** The nodes whose `resources` are their own, not a class's or the defaults'. */
  withOwnResources: Set<string>;
}

function readFields(item: Value, resources: ResourceReader): Fields {
  return defined<EveryField<Omit<Fields, "servers">>>({
    label: item.at("label").text(),
    lat: item.at("lat").number(-90, 90),
    lon: item.at("lon").number(-180, 180),
    resources: resources.read(item.at("resources")),
    forwarding: item.at("forwarding").limit(),
    costFactor: item.at("costFactor").number(),
    zone: item.at("zone").text(),
    prefixes: readPrefixes(item.at("prefixes")),
    exporters: readExporters(item.at("exporters")),
  });
}

function classReader(network: Value, resources: ResourceReader): (value: Value) => Fields | undefined {
  const classes = new Map<string, Fields>();
  for (const [name, value] of network.at("classes").entries()) {
    classes.set(name, !value.absent && value.isMap(CLASS_KEYS) ? readFields(value, resources) : {});
  }
  return (value) => {
    const name = value.text();
    if (name === undefined || classes.has(name)) return classes.get(name as string);
    if (value.findings.full) return value.fault("");
    const guess = nearest(name, classes.keys());
    const known =
      classes.size > 0
        ? `The classes are ${listed([...classes.keys()].map(quoted))}.`
        : "Define it under network.classes.";
    return value.fault(`no class is called ${quoted(name)}. ${guess ? `Did you mean ${quoted(guess)}?` : known}`);
  };
}

/** The file's nodes and then those that the scenario adds, each with its own fields over its class's over the defaults. */
export function readNodes(
  network: Value,
  list: Value | undefined,
  ofFile: TopologyNode[],
  resources: ResourceReader,
): Nodes {
  const classOf = classReader(network, resources);
  const given = network.at("defaults");
  const defaults = !given.absent && given.isMap(DEFAULT_KEYS) ? readFields(given, resources) : {};
  const defaultClass = classOf(given.at("class"));

  const drafts = new Map(ofFile.map((node): [string, Draft] => [node.id, { own: { ...node } }]));
  const fileNames = new NodeNames(ofFile);
  for (const item of list?.items() ?? []) {
    if (!item.isMap(NODE_KEYS)) continue;
    const fields = readFields(item, resources);
    const itsClass = classOf(item.at("class"));
    const id = idOf(item.need("id", "the node a name"), fields, fileNames);
    if (id === undefined) continue;
    const draft = drafts.get(id);
    if (draft?.item)
      item.at("id").fault(`the node ${quoted(id)} is listed twice. Join the two, or give each its own id.`);
    else drafts.set(id, { own: { id, ...draft?.own, ...fields }, class: itsClass, item });
  }
  if (drafts.size > LIMITS.nodes) network.at("nodes").fault(tooMany("nodes"));

  const withOwnResources = new Set<string>();
  const claims = new Map<string, string>();
  const nodes = Array.from(drafts.values(), ({ own, class: itsClass = defaultClass, item = network }) => {
    const node: NetworkNode = Object.assign({ id: own.id } as NetworkNode, defaults, itsClass, own);
    node.resources = { ...node.resources };
    if (node.forwarding === Infinity) delete node.forwarding;
    if (own.resources) withOwnResources.add(own.id);
    if ((node.lat === undefined) !== (node.lon === undefined) && item.at("lat").absent !== item.at("lon").absent) {
      item.fault(`the node ${quoted(node.id)} has only one of lat and lon. Give both, or neither.`);
    }
    if ((node.prefixes || node.exporters) && !item.findings.full) checkClaims(node, claims, item);
    return node;
  });
  return { nodes, withOwnResources };
}

/** An entry may name a node of the file by its label, unless it brings a different label of its own. */
function idOf(value: Value, { label }: Fields, fileNames: NodeNames): string | undefined {
  const id = value.text();
  if (id === undefined || fileNames.nodes.length === 0) return id;
  const byLabel = (label ?? id).toLowerCase() === id.toLowerCase() && fileNames.withLabel(id).length > 0;
  return byLabel || fileNames.withId(id) !== undefined ? fileNames.resolveId(value) : id;
}

function checkClaims(node: NetworkNode, claims: Map<string, string>, item: Value): void {
  for (const { key, name } of claimsOf(node.prefixes, node.exporters)) {
    const other = claims.get(key) ?? node.id;
    if (other !== node.id)
      item.fault(`${name} belongs to both ${quoted(other)} and ${quoted(node.id)}. Keep it at one node.`);
    claims.set(key, other);
  }
}
