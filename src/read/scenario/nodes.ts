import type { NetworkNode } from "../../domain/scenario.js";
import type { EveryField } from "../../domain/scenario-fields.js";
import { LINK_DEFAULTS, statedKeys } from "../../domain/scenario-fields.js";
import { quoted } from "../../domain/text/numerals.js";
import { LIMITS, tooMany } from "../limits.js";
import type { TopologyNode } from "../topologies/graph.js";
import { defined, type Value } from "../value.js";
import { claimsOf, readExporters, readPrefixes } from "./addresses.js";
import { Classes } from "./classes.js";
import { folded, NodeNames } from "./node-names.js";
import type { ResourceReader } from "./resources.js";

const CLASS_KEYS = statedKeys("nodes").filter((key) => key !== "id");
const NODE_KEYS = ["id", "class", ...CLASS_KEYS];
const DEFAULT_KEYS = ["class", ...CLASS_KEYS, ...LINK_DEFAULTS];

type Fields = Partial<Omit<NetworkNode, "id">>;

/** A node before its class and the defaults are applied. */
interface Draft {
  own: Fields & { id: string };
  members?: string[];
  class?: Fields;
  item?: Value;
}

export interface Nodes {
  nodes: NetworkNode[];
  /** The nodes whose `resources` are their own, not a class's or the defaults'. */
  withOwnResources: Set<string>;
  /** The ids of each class's nodes. */
  classes: Map<string, string[]>;
}

function readFields(item: Value, resources: ResourceReader): Fields {
  return defined<EveryField<Omit<Fields, "class" | "servers" | "transit">>>({
    label: item.at("label").text(),
    lat: item.at("lat").number(-90, 90),
    lon: item.at("lon").number(-180, 180),
    resources: resources.read(item.at("resources")),
    forwarding: item.at("forwarding").limit(),
    costFactor: item.at("costFactor").number(),
    riskGroup: item.at("riskGroup").text(),
    zone: item.at("zone").text(),
    prefixes: readPrefixes(item.at("prefixes")),
    exporters: readExporters(item.at("exporters")),
  });
}

/** The file's nodes and then those that the scenario adds, each with its own fields over its class's over the defaults. */
export function readNodes(
  network: Value,
  list: Value | undefined,
  ofFile: TopologyNode[],
  resources: ResourceReader,
): Nodes {
  const classes = new Classes(network.at("classes"), CLASS_KEYS, (value) => readFields(value, resources));
  const given = network.at("defaults");
  const defaults = !given.absent && given.isMap(DEFAULT_KEYS) ? readFields(given, resources) : {};
  const defaultClass = classes.named(given.at("class"));

  const drafts = new Map(ofFile.map(({ members, ...own }): [string, Draft] => [own.id, { own, members }]));
  const fileNames = new NodeNames(ofFile);
  const typed = new Set(ofFile.length > 0 ? Array.from(list?.items() ?? [], (item) => item.at("id").data) : []);
  for (const item of list?.items() ?? []) {
    if (!item.isMap(NODE_KEYS)) continue;
    const fields = readFields(item, resources);
    const itsClass = classes.named(item.at("class"));
    const id = idOf(item.need("id", "the node a name"), fields, fileNames, typed);
    if (id === undefined) continue;
    const draft = drafts.get(id);
    if (draft?.item)
      item.at("id").fault(`the node ${quoted(id)} is listed twice. Join the two, or give each its own id.`);
    else drafts.set(id, { ...draft, own: { id, ...draft?.own, ...fields }, class: itsClass, item });
  }
  if (drafts.size > LIMITS.nodes) network.at("nodes").fault(tooMany("nodes"));

  const withOwnResources = new Set<string>();
  const claims = new Map<string, string>();
  const classOf: (Fields | undefined)[] = [];
  const nodes = Array.from(drafts.values(), ({ own, members, class: ownClass, item = network }) => {
    // Defaults and patterns are not meant for a LAN.
    const matched = own.transit ? undefined : classes.matching(own, members);
    const inherited = own.transit ? [ownClass] : [defaults, ownClass ?? matched ?? defaultClass];
    classOf.push(inherited.at(-1));
    const node: NetworkNode = Object.assign({ id: own.id } as NetworkNode, ...inherited, own);
    if (own.transit && Object.keys(node.resources ?? {}).length > 0) delete node.transit;
    node.resources = { ...node.resources };
    if (node.forwarding === Infinity) delete node.forwarding;
    if (own.resources) withOwnResources.add(own.id);
    if ((node.lat === undefined) !== (node.lon === undefined) && item.at("lat").absent !== item.at("lon").absent) {
      item.fault(`the node ${quoted(node.id)} has only one of lat and lon. Give both, or neither.`);
    }
    if ((node.prefixes || node.exporters) && !item.findings.full) checkClaims(node, claims, item);
    return node;
  });
  if (ofFile.length > 0 || network.at("file").absent) classes.warnOfIdlePatterns();
  const members = classes.members([...drafts.keys()], classOf);
  const names = new Map([...members].flatMap(([name, ids]) => ids.map((id) => [id, name])));
  for (const node of nodes) if (names.has(node.id)) node.class = names.get(node.id);
  return { nodes, withOwnResources, classes: members };
}

/**
 * An entry may name a node of the file by its label or in another case, unless it brings a different label of its own.
 * `typed` has the ids of all entries.
 */
function idOf(value: Value, { label }: Fields, fileNames: NodeNames, typed: Set<unknown>): string | undefined {
  const id = value.text();
  if (id === undefined || fileNames.nodes.length === 0) return id;
  const unlabelled = (label ?? id).toLowerCase() === id.toLowerCase();
  if ((unlabelled && fileNames.withLabel(id).length > 0) || fileNames.withId(id) !== undefined)
    return fileNames.resolveId(value);
  const [other, ...more] = fileNames.withOtherName(id).map((index) => fileNames.nodes[index]);
  if (!other || more.length > 0) return id;
  if (folded(other.id) !== folded(id))
    return value.fault(`${quoted(id)} is a router of the site ${quoted(other.id)}. Give these fields to the site.`);
  if (typed.has(other.id) || (!unlabelled && other.label !== undefined && other.label !== label)) return id;
  value.findings.warn(value.source.file, `the node ${quoted(id)} was read as the topology's ${quoted(other.id)}.`);
  return other.id;
}

function checkClaims(node: NetworkNode, claims: Map<string, string>, item: Value): void {
  for (const { key, name } of claimsOf(node.prefixes, node.exporters)) {
    const other = claims.get(key) ?? node.id;
    if (other !== node.id)
      item.fault(`${name} belongs to both ${quoted(other)} and ${quoted(node.id)}. Keep it at one node.`);
    claims.set(key, other);
  }
}
