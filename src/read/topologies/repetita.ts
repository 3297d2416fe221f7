import { plural } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import { type Findings, refusal } from "../findings.js";
import { LIMITS, tooMany } from "../limits.js";
import type { TextFile } from "../text/decode.js";
import { GraphBuilder, type Topology } from "./graph.js";

interface Row {
  line: number;
  cells: string[];
}

/** A node's id is its position, by which the edges name it. Bandwidth is in kbit/s, and each edge is one-way. */
export function parseRepetita({ file, text }: TextFile, findings: Findings): Topology {
  const graph = new GraphBuilder(file, findings);
  const rows = rowsOf(text);
  let ahead = rows.next().value;
  const take = (): Row | undefined => {
    const row = ahead;
    ahead = rows.next().value;
    return row;
  };

  /** The rows under a heading such as "NODES 33", each by column name. */
  function* section(
    heading: string,
    kind: "nodes" | "links",
    usual: string[],
  ): Generator<[(name: string) => string | undefined, number]> {
    const start = take();
    if (start?.cells[0].toUpperCase() !== heading || !/^\d+$/.test(start.cells[1] ?? "")) {
      throw refusal(
        file,
        start?.line,
        `expected "${heading}" and a count. Add that line, or copy the file again if it is cut short.`,
      );
    }
    const stated = Number(start.cells[1]);
    if (stated > LIMITS[kind]) throw refusal(file, start.line, tooMany(kind));
    const columns =
      ahead?.cells[0].toLowerCase() === "label" ? (take() as Row).cells.map((cell) => cell.toLowerCase()) : usual;
    let count = 0;
    for (; ahead && !(ahead.cells.length === 2 && /^edges$/i.test(ahead.cells[0])); count++) {
      const { cells, line } = take() as Row;
      // Only a label can hold spaces.
      const extra = cells.length - columns.length;
      if (extra > 0 && kind === "nodes") cells.unshift(cells.splice(0, extra + 1).join(" "));
      else if (extra !== 0)
        throw refusal(file, line, `${quoted(cells.join(" "))} does not fit the columns. Give ${columns.join(", ")}.`);
      yield [(name) => cells[columns.indexOf(name)], line];
    }
    if (count !== stated) {
      throw refusal(
        file,
        start.line,
        `${heading} says ${stated}, and is followed by ${plural(count, "row")}. Correct the count, or copy the file again if it is cut short.`,
      );
    }
  }

  const nodes = Array.from(section("NODES", "nodes", ["label", "x", "y"]));
  const degrees = nodes.every(([cell]) => !(Math.abs(Number(cell("x"))) > 180 || Math.abs(Number(cell("y"))) > 90));
  const geographic =
    degrees &&
    nodes.some(([cell]) => [cell("x"), cell("y")].some((part) => Math.abs(Number(part)) > 1 && Number(part) % 1 !== 0));
  nodes.forEach(([cell, line], index) => {
    graph.describe(graph.addNode(String(index), line), {
      label: cell("label"),
      ...(geographic && { lon: cell("x"), lat: cell("y") }),
    });
  });
  for (const [cell, line] of section("EDGES", "links", ["label", "src", "dest", "weight", "bw", "delay"])) {
    const fields = { bandwidth: cell("bw")?.replace(/\d$/, "$& kbps"), metric: cell("weight") };
    graph.addLink(cell("src"), cell("dest"), fields, true, line);
  }
  if (ahead) throw refusal(file, ahead.line, "a second list of edges starts here. Keep one.");
  return graph.finish();
}

function* rowsOf(text: string): Generator<Row, undefined> {
  for (let start = 0, line = 1; start < text.length; line++) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    const content = end - start > 1 ? text.slice(start, end).trim() : "";
    if (content && content[0] !== "#") yield { line, cells: content.split(/\s+/, 100) };
    start = end;
  }
}
