import { dirname } from "node:path";
import { InputError } from "../domain/errors.js";
import type { Scenario } from "../domain/scenario.js";
import { looksLikeJson, parseDocument } from "./documents/document.js";
import { Findings, refusal } from "./findings.js";
import { mergeLinks } from "./links/merge-links.js";
import { warnOfPieces } from "./scenario/reach.js";
import { resolveScenario, SCENARIO_KEYS } from "./scenario.js";
import { readText, type TextFile } from "./text/decode.js";
import { FORMATS, graphOfAll, graphParserFor } from "./topologies/formats.js";
import type { Topology } from "./topologies/graph.js";
import { isNodeLink, parseNodeLink } from "./topologies/node-link.js";

/**
 * Reads a graph file, a router's IS-IS or OSPF database, or NetBox's circuits, as a scenario with two-way links and
 * no filters or attacks. Several files are read as one network.
 */
export async function readTopology(path: string | string[]): Promise<Scenario> {
  const findings = new Findings();
  const inputs: TextFile[] = [];
  for (const file of [path].flat()) inputs.push(await readText(file, findings));
  if (inputs.length === 0) throw new InputError("No file is named. Give the path of one.");
  return scenarioOf((await graphOfAll(inputs, findings)) as Topology, findings);
}

/** Reads a scenario or a topology, whichever the file holds. */
export async function readScenarioOrTopology(path: string): Promise<Scenario> {
  const findings = new Findings();
  const input = await readText(path, findings);
  const parse = graphParserFor(input);
  if (parse) return scenarioOf(await parse(input, findings), findings);
  if (!mayBeDocument(input)) throw refusal(path, undefined, `is neither a scenario nor a topology. Give ${FORMATS}.`);
  const document = parseDocument(input, findings);
  return isNodeLink(document)
    ? scenarioOf(parseNodeLink(document, path), findings)
    : resolveScenario(document, dirname(path));
}

function mayBeDocument({ file, text }: TextFile): boolean {
  const keys = [...SCENARIO_KEYS, "nodes"].join("|");
  return (
    looksLikeJson(text) || /\.ya?ml(\.gz)?$/i.test(file) || new RegExp(`^[ \t"']*(${keys})["' ]*:`, "m").test(text)
  );
}

function scenarioOf(graph: Topology, findings: Findings): Scenario {
  findings.throwIfFaulty();
  const nodes = graph.nodes.map((node) => ({ ...node, resources: {} }));
  const links = mergeLinks(
    nodes.map(({ id }) => id),
    graph,
    [],
    { directed: false },
    findings,
  );
  const scenario: Scenario = { directed: false, nodes, links, filters: [], attacks: [], warnings: findings.warnings };
  if (graph.routingDoubt) scenario.routingDoubt = graph.routingDoubt;
  if (graph.connected) warnOfPieces(scenario, graph.file, findings);
  return scenario;
}
