import { dirname } from "node:path";
import type { Scenario } from "../domain/scenario.js";
import { parseDocument } from "./documents/document.js";
import { Findings } from "./findings.js";
import { mergeLinks } from "./scenario/links.js";
import { resolveScenario } from "./scenario.js";
import { readText } from "./text/decode.js";
import { graphParserFor, readGraph } from "./topologies/formats.js";
import type { Topology } from "./topologies/graph.js";
import { isNodeLink, parseNodeLink } from "./topologies/node-link.js";

/** Reads GraphML, GML, node-link JSON or REPETITA, as a scenario with two-way links and no filters or attacks. */
export async function readTopology(path: string): Promise<Scenario> {
  const findings = new Findings();
  return scenarioOf(await readGraph(path, findings), findings);
}

/** Reads a scenario or a topology, whichever the file holds. */
export async function readScenarioOrTopology(path: string): Promise<Scenario> {
  const findings = new Findings();
  const input = await readText(path, findings);
  const parse = graphParserFor(input);
  if (parse) return scenarioOf(parse(input, findings), findings);
  const document = parseDocument(input, findings);
  return isNodeLink(document)
    ? scenarioOf(parseNodeLink(document, path), findings)
    : resolveScenario(document, dirname(path));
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
  return { directed: false, nodes, links, filters: [], attacks: [], warnings: findings.warnings };
}
