import { looksLikeJson, parseDocument } from "../documents/document.js";
import { type Findings, refusal } from "../findings.js";
import type { TextFile } from "../text/decode.js";
import { parseGml } from "./gml.js";
import type { Topology } from "./graph.js";
import { parseGraphml } from "./graphml.js";
import { isNodeLink, parseNodeLink } from "./node-link.js";
import { parseRepetita } from "./repetita.js";

export const FORMATS =
  "GraphML, GML, node-link JSON, REPETITA, an IS-IS or OSPF database from Cisco, Junos or FRR, or NetBox's circuits";

type Parser = (input: TextFile, findings: Findings) => Topology | Promise<Topology>;

/** A router's log may hold a whole configuration before its database. */
const LOOK_AHEAD = 1 << 22;
/** NetBox's files show what they are at once. */
const FIRST_LINES = 1 << 12;
const OTHER_DOCUMENT = /^(network|filters):(\s|$)|"(network|filters|nodes)"\s*:\s*[[{]/m;
const LINK_STATE =
  /IS-IS.{0,60}(link.state|hostname) database|Dynamic Hostname|OSPF(v3)? Router with ID|OSPF (link state )?database, Area|TED database: \d|\.00-00\b.{0,40} 0x|LS Type: |"(\w+LinkStates|lsaType)"\s*:|"levels"\s*:\s*\[\s*\{/i;
const NETBOX_PAGE = /"previous"\s*:[^{[]{1,999}"results"\s*:/;
const NETBOX_CIRCUIT = /"(cid|termination_a|term_side)"\s*:/;
const NETBOX_TABLE = /(^|[,;\t|])[ "]*((side|termination)[ _][az]|circuit id)[ "]*([,;\t|]|$)/im;
/** In another language: two titles that differ only in A and Z. */
const TRANSLATED_TABLE =
  /(?:^|[,;\t|]) ?([^,;\t|\n]{0,30})\b([AZ])\b([^,;\t|\n]{0,30})(?:[,;\t|].*)?[,;\t|] ?\1(?!\2)[AZ]\3(?:[,;\t|]|$)/m;

async function parseCaptures(inputs: TextFile[], findings: Findings): Promise<Topology> {
  return (await import("../routers/link-state.js")).parseLinkState(inputs, findings);
}

const parseCapture: Parser = (input, findings) => parseCaptures([input], findings);
const parseReply: Parser = async (...args) => (await import("../routers/netbox/reply.js")).parseNetboxReply(...args);
const parseTable: Parser = async (...args) => (await import("../routers/netbox/table.js")).parseNetboxTable(...args);

/** The parser for a format that only topologies have. The content tells, since extensions often do not. */
export function graphParserFor({ file, text }: TextFile): Parser | undefined {
  const json = looksLikeJson(text);
  const start = json
    ? ""
    : text
        .slice(0, 1 << 16)
        .replace(/^[ \t]*#.*/gm, "")
        .trimStart();
  if (/^<(\?xml|graph|!)/.test(start)) return parseGraphml;
  if (/^NODES\s+\d/i.test(start)) return parseRepetita;
  const yaml = /^(---|[\w"$]+:(\s|$))/.test(start);
  if (!json && !yaml && (/(^|\s)graph\s*\[/i.test(start) || /\.gml$/i.test(file))) return parseGml;
  const ahead = text.slice(0, LOOK_AHEAD).replaceAll("\u00a0", " ");
  if (json && NETBOX_PAGE.test(ahead.slice(0, FIRST_LINES))) return parseReply;
  if (OTHER_DOCUMENT.test(ahead)) return undefined;
  if (json && NETBOX_CIRCUIT.test(ahead.slice(0, FIRST_LINES))) return parseReply;
  if (NETBOX_TABLE.test(start.slice(0, FIRST_LINES))) return parseTable;
  if (LINK_STATE.test(ahead)) return parseCapture;
  if (!yaml && TRANSLATED_TABLE.test(start.slice(0, FIRST_LINES))) return parseTable;
  return start.startsWith("<") ? parseGraphml : undefined;
}

/** Several files are one network. Captures are read together, since one may give the names that another lacks. */
export async function graphOfAll(inputs: TextFile[], findings: Findings): Promise<Topology | undefined> {
  if (inputs.length === 1) return findings.attempt(() => graphOf(inputs[0], findings));
  const captures = inputs.filter((input) => graphParserFor(input) === parseCapture);
  const graphs = [];
  for (const input of inputs) {
    if (input === captures[0]) graphs.push(await findings.attempt(() => parseCaptures(captures, findings)));
    else if (!captures.includes(input)) graphs.push(await findings.attempt(() => graphOf(input, findings)));
  }
  if (!graphs.every((graph) => graph !== undefined)) return undefined;
  return (await import("./union.js")).unionOf(graphs, findings);
}

/** A batch reads the same few topologies again and again. Equal text, not a date, says that one is unchanged. */
const recent = new Map<string, { text: string; graph: Topology; warnings: string[] }>();
const MOST_RECENT = 8;
const LONGEST_KEPT = 2 << 20;

/** The graph may be shared with other readings, so it must not be changed. */
async function graphOf(input: TextFile, findings: Findings): Promise<Topology> {
  const { file } = input;
  const known = recent.get(file);
  if (known?.text === input.text) {
    findings.warnings.push(...known.warnings);
    return known.graph;
  }
  const [faults, warnings] = [findings.faultCount, findings.warnings.length];
  const graph = await parseGraph(input, findings);
  if (findings.faultCount === faults && input.text.length <= LONGEST_KEPT) {
    recent.set(file, { text: input.text, graph, warnings: findings.warnings.slice(warnings) });
    if (recent.size > MOST_RECENT) recent.delete([...recent.keys()][0]);
  }
  return graph;
}

async function parseGraph(input: TextFile, findings: Findings): Promise<Topology> {
  const { file } = input;
  const parse = graphParserFor(input);
  if (parse) return parse(input, findings);
  if (!looksLikeJson(input.text)) {
    const remedy =
      "Export it as one of those, and from NetBox in English. A table of links goes in a scenario, under network.links.";
    throw refusal(file, undefined, `is not ${FORMATS}. ${remedy}`);
  }
  const document = parseDocument(input, findings);
  if (isNodeLink(document)) return parseNodeLink(document, file);
  throw refusal(file, undefined, `is not a topology: it has no list of "nodes". Give ${FORMATS}.`);
}
