// The CSV export of NetBox's table of circuits. It has no port speeds, and does not tell sites from provider networks.
import { type Findings, refusal } from "../../findings.js";
import { parseDelimited } from "../../tables/delimited.js";
import { type Row, shown } from "../../tables/grid.js";
import type { TextFile } from "../../text/decode.js";
import { withoutEntities } from "../../topologies/entities.js";
import type { Topology } from "../../topologies/graph.js";
import { type Circuit, circuitTopology, ONLY_CIRCUITS } from "./circuits.js";

const FIRST_LINES = 1 << 13;
const SIDE_A = /^(side|termination)[ _]a$/i;
const CIRCUIT_ID = /^(circuit[ _]id|cid)$/i;
/** The table shows a dash where there is nothing. */
const NOTHING = /^(|[-–—]|&mdash;)$/;

/** The columns of the two ends. NetBox writes titles in the user's language, in which these differ only in A and Z. */
function endsIn(cells: string[]): number[] | undefined {
  const titles = cells.map((cell) => cell.trim().toLowerCase().replace("_", " "));
  const pairs = titles.flatMap((title, a) => {
    const z = /\ba\b/.test(title) ? titles.indexOf(title.replace(/\ba\b/, "z")) : -1;
    return z < 0 ? [] : [[a, z]];
  });
  return pairs.length === 1 ? pairs[0] : pairs.find(([a]) => SIDE_A.test(titles[a]));
}

export function parseNetboxTable(input: TextFile, findings: Findings): Topology {
  const lines = input.text.slice(0, FIRST_LINES).replaceAll('"', "").split("\n");
  const separator = [",", ";", "\t", "|"].find((each) => lines.some((line) => endsIn(line.split(each))));
  const rows = separator ? parseDelimited(input, "links", separator).rows : [];
  const start = rows.findIndex(({ cells }) => endsIn(cells.map(shown)));
  if (start < 0) {
    const remedy = "Export that table, with All Data and in English.";
    throw refusal(input.file, undefined, `lacks the column "Side A" or "Side Z". ${ONLY_CIRCUITS} ${remedy}`);
  }

  const columns = endsIn(rows[start].cells.map(shown)) as number[];
  const namesIn = ({ cells }: Row): string[] => columns.map((column) => shown(cells[column]));
  const titles = namesIn(rows[start]).join();
  const cid = rows[start].cells.findIndex((cell) => CIRCUIT_ID.test(shown(cell)));
  const circuits = rows.slice(start + 1).flatMap((row): Circuit[] => {
    const names = namesIn(row);
    // Exports that are joined repeat the header.
    if (names.join() === titles) return [];
    const ends = names.map((name) => (NOTHING.test(name) ? undefined : { kind: "site", name: withoutEntities(name) }));
    return [{ cid: shown(row.cells[cid]) || `line ${row.line}`, ends }];
  });
  findings.warn(
    input.file,
    "was read as NetBox's circuits, and each end as a site, since the table does not say which are locations. Link any location to its site under network.links, or routes through it are missing. The API's reply tells them apart.",
  );
  const last = rows[rows.length - 1];
  if (!input.text.endsWith("\n") && last.cells.length < rows[start].cells.length)
    findings.warn(
      `${input.file}:${last.line}`,
      "the last row is cut short, so circuits may be missing. Export them again.",
    );
  return circuitTopology(circuits, input.file, findings);
}
