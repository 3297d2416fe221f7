import { dirname } from "node:path";
import { isRouted } from "../domain/arc-sets/arcs.js";
import { sharesTime } from "../domain/packets.js";
import { nodeName, type Scenario } from "../domain/scenario.js";
import type { EveryField } from "../domain/scenario-fields.js";
import { SCENARIO_FIELDS, statedFields } from "../domain/scenario-fields.js";
import { listed, plural } from "../domain/text/format.js";
import { quoted } from "../domain/text/numerals.js";
import { parseDocument } from "./documents/document.js";
import { Findings, refusal } from "./findings.js";
import { readCluster } from "./kubernetes.js";
import { LIMITS, TOO_LARGE } from "./limits.js";
import { readLinks } from "./links/links.js";
import { readRouteKeys, widenedWarning } from "./links/route-keys.js";
import { readAttackList } from "./scenario/attacks.js";
import { readFilters } from "./scenario/filters.js";
import { type Folder, readList, readNamedFile } from "./scenario/named-files.js";
import { readNetworkFiles } from "./scenario/network-files.js";
import { NodeNames } from "./scenario/node-names.js";
import { readNodes } from "./scenario/nodes.js";
import { unreachableAttacks, warnOfPieces } from "./scenario/reach.js";
import { ResourceReader } from "./scenario/resources.js";
import { applyCluster } from "./scenario/zones.js";
import { forgiving, resourcesOfNodes } from "./tables/late-columns.js";
import { decode, readText } from "./text/decode.js";
import { doubtsOf } from "./threats/doubts.js";
import { NodeSets } from "./threats/node-sets.js";
import { readSurvive, readThreats } from "./threats/threats.js";
import { unreachedWarnings } from "./threats/unreached.js";
import { graphParserFor } from "./topologies/formats.js";
import { isNodeLink } from "./topologies/node-link.js";
import { defined, Value } from "./value.js";
import { checkVersion } from "./version.js";

const ownKeys = (inNetwork: true | undefined): string[] =>
  statedFields(SCENARIO_FIELDS).flatMap(([key, field]) => (field.inNetwork === inNetwork ? [key] : []));
export const SCENARIO_KEYS = ["version", "network", "filters", "attacks", ...ownKeys(undefined), "$schema"];
export const NETWORK_KEYS = ["file", "sites", ...ownKeys(true), "classes", "defaults", "nodes", "links", "kubernetes"];

const IDLE_OF_ATTACKS = {
  fields: ["packets", "packetSize"],
  warning: "packets were left out, as no filter has a limit on them",
};
const IDLE_OF_LINKS = {
  fields: ["metric", "reverseMetric", "load", "penalty"],
  warning: "metrics, loads and penalties were left out, as the scenario sets neither routing nor protect",
};

export interface ReadScenarioOptions {
  /** Leaves `attacks` unread, for when they come from a flow export. The file that it names need not exist. */
  skipAttacks?: boolean;
  /** The same for `threats`, for when an incident's file is still to be written. */
  skipThreats?: boolean;
}

export interface ParseScenarioOptions {
  /** Paths in the scenario are relative to it. The default is the current folder. */
  folder?: string;
  /** With `false`, a scenario that names a file is refused, and the disk is not touched. Use it for untrusted input. */
  files?: boolean;
}

/** Reads a scenario in YAML or JSON, and the files that it names. Throws an `InputError` with every fault. */
export async function readScenario(path: string, options: ReadScenarioOptions = {}): Promise<Scenario> {
  const findings = new Findings();
  const input = await readText(path, findings);
  const document = graphParserFor(input) ? undefined : parseDocument(input, findings);
  if (!document || isNodeLink(document)) {
    throw refusal(
      path,
      undefined,
      `is a topology, not a scenario. Make a scenario from it with "scrubplan init ${path}".`,
    );
  }
  return resolveScenario(document, dirname(path), options);
}

/** Reads a scenario that is plain data, or the text of a file. */
export async function parseScenario(data: unknown, options: ParseScenarioOptions = {}): Promise<Scenario> {
  const { folder = ".", files = true } = options;
  const findings = new Findings();
  const document = typeof data === "string" ? await parseText(data, findings) : new Value(data, {}, findings);
  return resolveScenario(document, files && folder);
}

async function parseText(text: string, findings: Findings): Promise<Value> {
  // Faults need a name for the text, and this one lets YAML start with a bracket.
  const [file, bytes] = ["scenario.yaml", Buffer.from(text)];
  if (bytes.length > LIMITS.bytes) throw refusal(file, undefined, TOO_LARGE);
  return parseDocument(await decode(bytes, file, findings), findings);
}

export async function resolveScenario(
  document: Value,
  folder: Folder,
  options: ReadScenarioOptions = {},
): Promise<Scenario> {
  const { findings } = document;
  checkVersion(document);
  if (!document.isMap(SCENARIO_KEYS)) findings.throwIfFaulty();
  const network = document.need("network", "the nodes and links, or the file that holds them");
  if (!network.absent) network.isMap(NETWORK_KEYS);

  const resources = new ResourceReader();
  const nodeList = await readList(network.at("nodes"), "nodes", folder);
  const filterList = await readList(document.at("filters"), "filters", folder, resourcesOfNodes(network, nodeList));
  if (filterList && !(filterList.data as unknown[] | undefined)?.length) {
    document
      .at("filters")
      .fault("there is no filter type. List one, such as { id: xdp, capacity: 10 Gbps, cost: 300 }.");
  }
  const { filters, readPrices } = readFilters(filterList, resources);

  const graph = await readNetworkFiles(network, folder);
  const sites = readNodes(network, nodeList, graph?.nodes ?? [], resources);
  const { nodes } = sites;
  const complete = nodeList !== undefined && (graph !== undefined || network.at("file").absent);
  if (complete && nodes.length === 0 && !network.absent)
    network.fault("there are no nodes. List them under nodes, or name a topology under file.");
  const cluster = await readNamedFile(network.at("kubernetes"), folder, (file) => {
    const used = filters.flatMap(({ uses }) => Object.keys(uses));
    return readCluster(file, [resources.spelling("cpu"), resources.spelling("memory"), ...used], findings);
  });
  if (cluster) applyCluster(cluster, sites, filters, network.at("kubernetes"));
  const routersOf = (index: number): string[] | undefined => graph?.nodes[index]?.members;
  const named = network.at("sites").absent
    ? nodes
    : nodes.map((node, index) => ({ ...node, members: routersOf(index) }));
  const names = new NodeNames(named, complete && nodes.length > 0);
  if (complete && nodes.length > 0 && (cluster || network.at("kubernetes").absent))
    resources.compare(nodes, filters, document);
  readPrices(names);

  const directed = network.at("directed").flag() ?? false;
  const routeKeys = readRouteKeys(document);
  const routingDoubt = graph?.routingDoubt;
  if (routingDoubt && routeKeys.routing === "igp") {
    findings.warn(document.source.file, widenedWarning(routingDoubt));
    Object.assign(routeKeys, { routing: undefined, failures: undefined });
  }
  const links = await forgiving(document, isRouted(routeKeys) ? undefined : IDLE_OF_LINKS, async (late) => {
    const list = await readList(network.at("links"), "links", folder, late);
    return readLinks({ document, list, graph, names }, { nodes, directed, ...routeKeys });
  });
  const sets = new NodeSets(names, sites.classes);
  const attacks = await forgiving(document, sharesTime({ filters }) ? undefined : IDLE_OF_ATTACKS, async (late) => {
    const list = options.skipAttacks ? undefined : await readList(document.at("attacks"), "attacks", folder, late);
    return readAttackList(list, names, sets);
  });
  const threats = options.skipThreats ? undefined : await readThreats(document.at("threats"), sets, folder);
  const survive = readSurvive(document.at("survive"));
  const penalty = document.at("penalty").number();
  findings.throwIfFaulty();

  const scenario = defined({
    directed,
    nodes,
    links,
    filters,
    attacks,
    threats,
    survive,
    penalty,
    ...routeKeys,
    routingDoubt,
    warnings: findings.warnings,
  } satisfies EveryField<Scenario>);
  if (graph) warnOfLoneNodes(scenario, graph.nodes.length, document);
  if (graph?.connected) warnOfPieces(scenario, graph.file, findings);
  warnOfUnreachableTargets(scenario, names, document);
  for (const warning of unreachedWarnings(scenario)) findings.warn(document.source.file, warning);
  // Without the file's name these are the very ones that `plan` finds, and so are given once.
  findings.warnings.push(...doubtsOf(scenario));
  return scenario;
}

/** A misspelt id adds a node, where it was meant to add fields to one of the file's. */
function warnOfLoneNodes({ nodes, links }: Scenario, ofFile: number, { findings, source }: Value): void {
  if (nodes.length === ofFile) return;
  const lone = new Set(nodes.slice(ofFile).map(({ id }) => id));
  for (const { from, to } of links) for (const id of [from, to]) lone.delete(id);
  if (lone.size === 0) return;
  const which = listed([...lone].map(quoted));
  findings.warn(
    source.file,
    `network.nodes adds ${which}, which the topology lacks and no link reaches. Check the spelling.`,
  );
}

function warnOfUnreachableTargets(scenario: Scenario, names: NodeNames, { findings, source }: Value): void {
  const unreachable = unreachableAttacks(scenario);
  const name = (id: string): string => nodeName(scenario.nodes[names.withId(id) as number]);
  for (const { id, source: first, sources, target } of unreachable.slice(0, 10)) {
    const from = sources ? "any of its sources" : name(first);
    findings.warn(
      source.file,
      `the attack ${quoted(id)} cannot reach ${name(target)} from ${from}, so it needs no filter. Check the links.`,
    );
  }
  if (unreachable.length > 10)
    findings.warn(source.file, `the same holds for ${plural(unreachable.length - 10, "more attack")}.`);
}
