import { quoted } from "../../domain/text/numerals.js";
import type { Findings } from "../findings.js";
import { LIMITS, TOO_DEEP } from "../limits.js";
import { refusalAt, type TextFile } from "../text/decode.js";
import { withoutEntities } from "./entities.js";
import { type Fields, fieldOf, GraphBuilder, type Topology } from "./graph.js";

/** A node or an edge that is still open. */
interface Element {
  kind: string;
  line: number;
  fields: Fields;
  id?: string;
  source?: string;
  target?: string;
  directed?: string;
  isGroup?: boolean;
}

const WORD = /[^\s[\]"]+/y;
const NUMBER = /^[+-]?[\d.]/;
const TRUE = /^(1|true)$/i;

export function parseGml(input: TextFile, findings: Findings): Topology {
  const graph = new GraphBuilder(input.file, findings);
  const tokens = new Tokens(input);
  const lists: string[] = [];
  let element: Element | undefined;
  // `directed` may come after the edges, or outside the graph.
  let directed = false;
  const undecided: number[] = [];
  let [graphs, edges] = [0, 0];

  function open(key: string, line: number): void {
    if (lists.push(key) > LIMITS.depth) throw tokens.refusal(TOO_DEEP);
    if (key === "graph" && lists.length === 1 && ++graphs > 1)
      throw tokens.refusal("a second graph starts here. Keep one to a file.");
    if (key !== "node" && key !== "edge") return;
    if (lists.length === 2 && lists[0] === "graph") element = { kind: key, line, fields: {} };
    else if (lists.length === 1 || (element && lists.length === 3)) {
      throw tokens.refusal(`this ${key} is not directly inside graph [ ]. Check the brackets above it.`);
    }
  }

  function close(): void {
    if (lists.pop() === undefined) throw tokens.refusal('not valid GML: this "]" closes nothing. Remove it.');
    if (!element || lists.length !== 1) return;
    const { kind, id, source, target, fields, line } = element;
    if (kind === "node") {
      const node = graph.addNode(id ?? fields.label, line);
      graph.describe(node, fields);
      if (element.isGroup) graph.markGroup(node);
    } else {
      if (element.directed === undefined) undecided.push(edges);
      edges++;
      graph.addLink(source, target, fields, TRUE.test(element.directed ?? ""), line);
    }
    element = undefined;
  }

  function set(key: string, value: string): void {
    if (!element) directed = key === "directed" && lists.length <= 1 ? TRUE.test(value) : directed;
    else if (lists.length === 3 && lists[2] === "labelgraphics" && key === "text")
      element.fields.name ??= unescaped(value);
    else if (lists.length > 2) return;
    else if (key === "isgroup") element.isGroup = TRUE.test(value);
    else if (key === "id" || key === "source" || key === "target" || key === "directed") {
      // The Topology Zoo gives some edges a second id, which we do not use.
      if (element[key] !== undefined && (key === "id") === (element.kind === "node")) {
        graph.fault(tokens.line, `this ${element.kind} has a second ${key}, ${quoted(value)}. Keep one.`);
      }
      element[key] ??= unescaped(value);
    } else {
      const field = fieldOf(key);
      if (field) element.fields[field] = unescaped(value);
    }
  }

  for (let key = tokens.next(); key !== undefined; key = tokens.next()) {
    const { line } = tokens;
    if (key === "]") {
      close();
      continue;
    }
    if (key === "[" || key[0] === '"' || NUMBER.test(key)) {
      throw tokens.refusal(
        `not valid GML: expected a key, but found ${quoted(key)}. Put a value that has spaces in double quotes.`,
      );
    }
    const value = tokens.next();
    if (value === "[") open(key.toLowerCase(), line);
    else if (value === undefined || value === "]")
      throw tokens.refusal(
        `not valid GML: ${quoted(key)} has no value. Give it one, or copy the file again if it is cut short.`,
      );
    else set(key.toLowerCase(), value[0] === '"' ? value.slice(1, -1) : value);
  }
  if (lists.length > 0)
    throw tokens.refusal(
      `not valid GML: ${quoted(lists.at(-1) ?? "")} is never closed with "]". It may be cut short: copy it again.`,
    );
  const result = graph.finish();
  if (directed && result.links.length === edges) for (const index of undecided) result.links[index].directed = true;
  return result;
}

class Tokens {
  line = 1;
  private at = 0;

  constructor(private readonly input: TextFile) {}

  refusal(message: string): Error {
    return refusalAt(this.input, this.at, message);
  }

  /** A bracket, a word, or a string with its quotes. */
  next(): string | undefined {
    const { text } = this.input;
    for (; this.at < text.length; this.at++) {
      const start = this.at;
      const first = text[start];
      if (first === " " || first === "\t") continue;
      if (first === "\n") this.line++;
      else if (first === "#") this.at = (text.indexOf("\n", start) + 1 || text.length + 1) - 2;
      else if (first === "[" || first === "]") return text[this.at++];
      else if (first === '"') return this.string();
      else {
        WORD.lastIndex = start;
        if (!WORD.test(text)) continue;
        this.at = WORD.lastIndex;
        return text.slice(start, this.at);
      }
    }
    return undefined;
  }

  private string(): string {
    const { text } = this.input;
    const start = this.at;
    for (let at = start + 1; at < text.length; at++) {
      if (text[at] === "\n") this.line++;
      // GML has no escapes, but some tools write \" all the same. At the end of a line it is a last backslash.
      else if (text[at] === "\\" && text[at + 1] === '"' && text[at + 2] !== "\n") at++;
      else if (text[at] === '"') {
        this.at = at + 1;
        return text.slice(start, this.at);
      }
    }
    throw this.refusal("not valid GML: a quote is never closed. Close it, or copy the file again if it is cut short.");
  }
}

/** GML writes what is not ASCII as HTML entities. */
function unescaped(text: string): string {
  return withoutEntities(text.replaceAll('\\"', '"'));
}
