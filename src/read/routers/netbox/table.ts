// The CSV export of NetBox's table of circuits. It has no port speeds, and does not tell sites from provider networks.
import { type Findings, refusal } from "../../findings.js";
import { parseDelimited } from "../../tables/delimited.js";
import { shown } from "../../tables/grid.js";
import type { TextFile } from "../../text/decode.js";
import type { Topology } from "../../topologies/graph.js";
import { type Circuit, circuitTopology } from "./circuits.js";

const TITLES = [/^(side|termination)[ _]a$/i, /^(side|termination)[ _]z$/i, /^(circuit[ _]id|cid)$/i];
/** The table shows a dash where there is nothing. */
const NOTHING = /^(|[-–—]|&mdash;)$/;

export function parseNetboxTable(input: TextFile, findings: Findings): Topology {
  const [, before, after] = /([,;\t|])?[ "]*(?:side|termination)[ _]a[ "]*([,;\t|])?/i.exec(input.text) ?? [];
  const { rows } = parseDelimited(input, "links", after ?? before);
  const columnsOf = (row: (typeof rows)[number]): number[] =>
    TITLES.map((title) => row.cells.findIndex((cell) => title.test(shown(cell))));
  const isHeader = (row: (typeof rows)[number]): boolean => !columnsOf(row).slice(0, 2).includes(-1);
  const start = rows.findIndex(isHeader);
  if (start < 0)
    throw refusal(
      input.file,
      undefined,
      'lacks the column "Side A" or "Side Z". In NetBox, choose Export and then All Data.',
    );

  const [a, z, cid] = columnsOf(rows[start]);
  const circuits = rows.slice(start + 1).flatMap((row): Circuit[] => {
    // Exports that are joined repeat the header.
    if (isHeader(row)) return [];
    const names = [a, z].map((column) => shown(row.cells[column]));
    const ends = names.map((name) => (NOTHING.test(name) ? undefined : { kind: "site", name }));
    return [{ cid: shown(row.cells[cid]) || `line ${row.line}`, ends }];
  });
  const last = rows[rows.length - 1];
  if (!input.text.endsWith("\n") && last.cells.length < rows[start].cells.length)
    findings.warn(
      `${input.file}:${last.line}`,
      "the last row is cut short, so circuits may be missing. Export them again.",
    );
  return circuitTopology(circuits, input.file, findings);
}
