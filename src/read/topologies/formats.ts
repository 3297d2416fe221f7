import { looksLikeJson, parseDocument } from "../documents/document.js";
import { type Findings, refusal } from "../findings.js";
import { readText, type TextFile } from "../text/decode.js";
import { parseGml } from "./gml.js";
import type { Topology } from "./graph.js";
import { parseGraphml } from "./graphml.js";
import { parseNodeLink } from "./node-link.js";
import { parseRepetita } from "./repetita.js";

/** The parser for a format that only topologies have. The content tells, since extensions often do not. */
export function graphParserFor({
  file,
  text,
}: TextFile): ((input: TextFile, findings: Findings) => Topology) | undefined {
  if (looksLikeJson(text)) return undefined;
  const start = text
    .slice(0, 1 << 16)
    .replace(/^[ \t]*#.*/gm, "")
    .trimStart();
  if (start.startsWith("<")) return parseGraphml;
  if (/^NODES\s+\d/i.test(start)) return parseRepetita;
  const yaml = /^(---|[\w"$]+:(\s|$))/.test(start);
  return !yaml && (/(^|\s)graph\s*\[/i.test(start) || /\.gml$/i.test(file)) ? parseGml : undefined;
}

/** A batch reads the same few topologies again and again. Equal text, not a date, says that one is unchanged. */
const recent = new Map<string, { text: string; graph: Topology; warnings: string[] }>();
const MOST_RECENT = 8;
const LONGEST_KEPT = 2 << 20;

/** The graph may be shared with other readings, so it must not be changed. */
export async function readGraph(file: string, findings: Findings): Promise<Topology> {
  const input = await readText(file, findings);
  const known = recent.get(file);
  if (known?.text === input.text) {
    findings.warnings.push(...known.warnings);
    return known.graph;
  }
  const [faults, warnings] = [findings.faultCount, findings.warnings.length];
  const graph = parseGraph(input, findings);
  if (findings.faultCount === faults && input.text.length <= LONGEST_KEPT) {
    recent.set(file, { text: input.text, graph, warnings: findings.warnings.slice(warnings) });
    if (recent.size > MOST_RECENT) recent.delete([...recent.keys()][0]);
  }
  return graph;
}

function parseGraph(input: TextFile, findings: Findings): Topology {
  const { file } = input;
  const parse = graphParserFor(input);
  if (parse) return parse(input, findings);
  if (looksLikeJson(input.text)) return parseNodeLink(parseDocument(input, findings), file);
  const remedy = "Export it as one of those. A table of links goes in a scenario, under network.links.";
  throw refusal(file, undefined, `is not GraphML, GML, node-link JSON or REPETITA. ${remedy}`);
}
