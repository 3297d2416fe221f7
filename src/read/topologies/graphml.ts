import { listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import { type Findings, refusal } from "../findings.js";
import { LIMITS, tooMany } from "../limits.js";
import { matchesMoreThan } from "../text/count.js";
import type { TextFile } from "../text/decode.js";
import { type Attributes, checkTagCount, xmlParser } from "../text/xml.js";
import { type Field, type Fields, fieldOf, GraphBuilder, type Topology, type TopologyNode } from "./graph.js";

/** A node or an edge that is still open. */
interface Element {
  attributes: Attributes;
  line: number;
  fields: Fields;
  node?: TopologyNode;
  /** The label that yEd draws, which is used where there is no other. */
  drawn?: string;
}

/** A `data` or `default` element that is still open. Whatever is inside it is not GraphML. */
interface Content {
  depth: number;
  field?: Field;
  text: string;
  /** The depth of the drawn label that is open. */
  labelDepth?: number;
}

const LONGEST_TEXT = 10_000;
const MOST_KEYS = 100_000;

/** The stretches between comments and CDATA sections, in which every tag is a real one. */
function* markupOf(text: string): Generator<string> {
  let at = 0;
  for (const { 0: skipped, index } of text.matchAll(/<!(?:--.*?(?:-->|$)|\[CDATA\[.*?(?:\]\]>|$))/gs)) {
    yield text.slice(at, index);
    at = index + skipped.length;
  }
  yield text.slice(at);
}

function checkSize({ file, text }: TextFile): void {
  checkTagCount(file, text.length, [text]);
  const shortest = '<edge source="a" target="b"/>'.length;
  if (text.length > shortest * LIMITS.links && matchesMoreThan(LIMITS.links, /<edge\s/g, markupOf(text)))
    throw refusal(file, undefined, tooMany("links"));
}

export function parseGraphml({ file, text }: TextFile, findings: Findings): Topology {
  checkSize({ file, text });
  const graph = new GraphBuilder(file, findings);
  const keys = new Map<string, Field | undefined>();
  const undeclared = new Set<string>();
  const defaults: Record<"node" | "edge", Fields> = { node: {}, edge: {} };
  const elements: Element[] = [];
  const directed: boolean[] = [];
  const parents: string[] = [];
  let key: Attributes = {};
  let content: Content | undefined;
  let graphs = 0;

  function openInContent(open: Content, name: string, attributes: Attributes): void {
    const element = elements.at(-1);
    if (!element?.node || element.drawn || open.labelDepth) return;
    if (name === "Label" && attributes.Text) element.drawn = attributes.Text;
    else if (name === "NodeLabel" || name === "Label.Text") open.labelDepth = parents.length;
  }

  function open(name: string, attributes: Attributes, line: number): void {
    parents.push(name);
    const depth = parents.length;
    if (content) openInContent(content, name, attributes);
    else if (depth === 1 && name !== "graphml" && name !== "graph") {
      throw refusal(file, line, `is XML, but ${quoted(name)} and not GraphML. Export the network as GraphML or GML.`);
    } else if (name === "data") {
      const id = attributes.key ?? "";
      const owned = parents[depth - 2] === "node" || parents[depth - 2] === "edge";
      if (owned && !keys.has(id) && !fieldOf(id) && undeclared.size < MOST_KEYS) undeclared.add(id);
      content = { depth, field: !owned ? undefined : keys.has(id) ? keys.get(id) : fieldOf(id), text: "" };
    } else if (name === "node" || name === "edge") {
      const node = name === "node" ? graph.addNode(attributes.id, line) : undefined;
      elements.push({ attributes, line, fields: { ...defaults[name] }, node });
    } else if (name === "key") {
      key = attributes;
      if (keys.size >= MOST_KEYS) throw refusal(file, line, "has over 100,000 keys. Export it with fewer attributes.");
      keys.set(key.id ?? "", fieldOf(key["attr.name"] ?? key.id ?? ""));
    } else if (name === "default") content = { depth, field: keys.get(key.id ?? ""), text: "" };
    else if (name === "graph") {
      if (parents[depth - 2] === "node") graph.markGroup(elements.at(-1)?.node);
      if (directed.length === 0 && ++graphs === 2)
        findings.warn(file, "holds several graphs, which were read as one network.");
      directed.push(attributes.edgedefault ? attributes.edgedefault === "directed" : (directed.at(-1) ?? false));
    } else if (name === "hyperedge")
      graph.fault(line, "a hyperedge joins many nodes at once. Draw it as a node with a link to each.");
    else if (name === "locator")
      graph.fault(line, "a locator points to another file, which is not opened. Export the network as one file.");
  }

  function closeContent({ field, text }: Content, name: string): void {
    content = undefined;
    if (!field) return;
    if (name === "data") (elements.at(-1) as Element).fields[field] = text;
    else
      for (const kind of ["node", "edge"] as const)
        if ([kind, "all"].includes(key.for ?? "all")) defaults[kind][field] = text;
  }

  function close(name: string): void {
    if (content) {
      if (content.labelDepth === parents.length) content.labelDepth = undefined;
      if (content.depth === parents.length) closeContent(content, name);
    } else if (name === "graph") directed.pop();
    else if (name === "node") {
      const { node, fields, drawn } = elements.pop() as Element;
      graph.describe(node, { ...fields, name: fields.name?.trim() || drawn });
    } else if (name === "edge") {
      const { attributes, fields, line } = elements.pop() as Element;
      const oneWay = attributes.directed ? /^(true|1)$/i.test(attributes.directed) : (directed.at(-1) ?? false);
      graph.addLink(attributes.source, attributes.target, fields, oneWay, line);
    }
    parents.pop();
  }

  function onText(piece: string): void {
    if (content?.field && content.text.length < LONGEST_TEXT) content.text += piece;
    const element = content?.labelDepth === parents.length ? elements.at(-1) : undefined;
    if (element && !element.drawn && piece.trim()) element.drawn = piece;
  }

  const parser = xmlParser(file, { open, close, text: onText });
  // Blank lines before the declaration are not XML, but they are what pasting leaves.
  parser.write(text.startsWith("<") ? text : text.replace(/<\?xml[^>\n]*>/, ""));
  parser.end();
  if (undeclared.size > 0) {
    const which = listed([...undeclared].map(quoted));
    const remedy =
      'If it is a bandwidth or a label, declare it above the graph, as in <key id="d1" attr.name="bandwidth"/>.';
    findings.warn(file, `data under a key that is not declared was not read: ${which}. ${remedy}`);
  }
  return graph.finish();
}
