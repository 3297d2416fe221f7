import { InputError, LimitError } from "../../domain/errors.js";
import type { Attack, Scenario } from "../../domain/scenario.js";
import { formatGap, formatRate, listed, plural } from "../../domain/text/format.js";
import { LONGEST_RECORD, NOT_AN_EXPORT, type Splitter } from "./collectors.js";
import { byMinRate, minRateWarnings } from "./min-rate.js";
import { SizeClasses } from "./packets/size-classes.js";
import { packetWarnings, vectorWarnings } from "./packets/warnings.js";
import { type PairRate, pairRates } from "./rates.js";
import { JsonRows } from "./rows/json-rows.js";
import { TableRows } from "./rows/table-rows.js";
import { nameOf, textOfExport } from "./rows/text-stream.js";
import { FlowTally } from "./tally.js";
import { timeWarnings } from "./time-warnings.js";
import { warningsOf } from "./warnings.js";

export interface FlowOptions {
  /** Each rate is the highest mean over this many seconds. The default is 60. */
  peak?: number;
  /** Ignores the records' times, and gives the mean over this many seconds. */
  window?: number;
  /** Multiplies the bytes and packets of records that state no sampling rate. */
  sampling?: number;
  /** Leaves out less than this many Mbps of each source and target. An attack stays if its packets weigh as much. */
  minRate?: number;
  /** Gives an attack for each vector, such as `syn` or `ntp`, by the records' protocols, ports and TCP flags. */
  byVector?: boolean;
  signal?: AbortSignal;
}

export interface FlowAttacks {
  /** The largest first. */
  attacks: Attack[];
  /** How many flow records were read. */
  records: number;
  /** How many of them matched no exporter, and how many of the rest matched no prefix. */
  unmatched: { exporter: number; prefix: number };
  /** The share of the export's bytes, from 0 to 1, that is in no attack: it matched nothing, or fell under `minRate`. */
  leftOutShare: number;
  /** The time over which each rate is a mean. */
  seconds: number;
  /** The largest fraction of a rate, in bits or packets, that may be excess. It is 0 unless there were too many distinct times to keep. */
  excess: number;
  warnings: string[];
}

const MOST_ATTACKS = 10_000;
/** Comments or a collector's log may come before the first record. */
const JSON_START = /^[^\S\n]*(\{\s*["}]|\[\s*([{\]]|No match))/m;
/** Examples of the exporters that matched no node. They are kept aside, since a result is printed as it is. */
const unknownExporters = new WeakMap<FlowAttacks["unmatched"], string[]>();

/**
 * Finds the attacks in an export of nfdump, goflow2 or pmacct: the peak rate from each node with exporters to each
 * node with prefixes. `source` is a path, `-` for standard input, or the content as it arrives.
 */
export async function readAttacks(
  source: string | AsyncIterable<Uint8Array | string>,
  scenario: Scenario,
  options: FlowOptions = {},
): Promise<FlowAttacks> {
  checkRequest(scenario, options);
  const { peak = 60, window, sampling, minRate = 0, byVector, signal } = options;
  const classes = new SizeClasses(scenario.filters);
  const tally = new FlowTally(nameOf(source), scenario.nodes, {
    peak: window === undefined ? peak * 1e3 : undefined,
    sampling,
    byVector,
    classes,
  });
  try {
    await split(textOfExport(source, signal), tally);
  } catch (error) {
    if (signal?.aborted) throw new LimitError(`Stopped before the end of ${nameOf(source)}, so no rate is known.`);
    throw error;
  }
  tally.finish();

  const routers = tally.routers.all();
  const measured = pairRates(routers, peak * 1e3, window, classes);
  if (!measured) {
    return tally.fail(
      undefined,
      "all records have the same instant. Say how many seconds the export covers with `window`.",
    );
  }
  const { rated, seconds } = measured;
  const { kept, dropped, thresholds } = byMinRate(rated, minRate);
  if (kept.length > MOST_ATTACKS) {
    const remedy = `Leave out the smallest with a \`minRate\` above ${formatRate(thresholds[MOST_ATTACKS])}.`;
    tally.fail(undefined, `gives ${plural(kept.length, "attack")}, and the limit is 10,000. ${remedy}`);
  }

  const attacks = named(kept, scenario);
  const warnings = [
    ...warningsOf(tally, bytesOf(rated), sampling),
    ...timeWarnings(routers, measured),
    ...packetWarnings(routers, kept, attacks),
    ...vectorWarnings(routers, byVector ? [] : scenario.filters),
    ...minRateWarnings(named(dropped, scenario), minRate),
  ];
  const excess = kept.reduce((most, pair) => Math.max(most, pair.excess), 0);
  if (excess > 0.01) {
    warnings.push(
      `The export has too many distinct times to keep, so up to ${formatGap(excess)} of a rate may be excess. None is too low. A shorter export is exact.`,
    );
  }
  if (kept.length === 0) {
    const cause = rated[0]?.rate
      ? `the largest rate, ${formatRate(rated[0].rate)}, is below \`minRate\``
      : "no traffic ran from an exporter to a prefix";
    warnings.push(`No attack was found: ${cause}.`);
  }
  const unmatched = { exporter: tally.noExporter.records, prefix: tally.noPrefix.records };
  unknownExporters.set(unmatched, [...tally.noExporter.examples]);
  const leftOut = bytesOf([tally.noExporter, tally.noPrefix, ...dropped]);
  return {
    attacks,
    records: tally.records,
    unmatched,
    leftOutShare: leftOut && leftOut / (leftOut + bytesOf(kept)),
    seconds,
    excess,
    warnings,
  };
}

/** Refuses an export that has records, but none from an exporter of the scenario: a plan for it would stop nothing. */
export function refuseUnknownExporters(
  { records, unmatched }: Pick<FlowAttacks, "records" | "unmatched">,
  file: string,
): void {
  if (records === 0 || unmatched.exporter < records) return;
  const seen = unknownExporters.get(unmatched) ?? [];
  const examples = seen.length > 0 ? ` It has records from ${listed(seen)}.` : "";
  const remedy = "List each router under exporters on the node where its traffic enters, as the export names it.";
  const message = `no record comes from an exporter of the scenario.${examples} ${remedy}`;
  throw new InputError([{ file: nameOf(file), message }]);
}

function bytesOf(parts: { bytes: number }[]): number {
  return parts.reduce((sum, { bytes }) => sum + bytes, 0);
}

function checkRequest({ nodes }: Scenario, options: FlowOptions): void {
  const faults: string[] = [];
  for (const [name, least] of Object.entries({ peak: 1e-3, window: 1e-3, sampling: 1, minRate: 0 })) {
    const value = options[name as keyof FlowOptions];
    if (value === undefined || (typeof value === "number" && value >= least && value < 1e15)) continue;
    faults.push(`${name} is ${value}. Give a number that is ${least} or more.`);
  }
  if (options.peak !== undefined && options.window !== undefined) faults.push("Give peak or window, not both.");
  if (!nodes.some((node) => node.exporters?.length)) {
    faults.push(
      "No node of the scenario has exporters. Add some, such as exporters: [192.0.2.1], where traffic enters.",
    );
  }
  if (!nodes.some((node) => node.prefixes?.length)) {
    faults.push("No node of the scenario has prefixes. Add some, such as prefixes: [203.0.113.0/24], to each target.");
  }
  if (faults.length > 0) throw new InputError(faults.map((message) => ({ message })));
}

/** Tells JSON from a table by the first characters, and feeds the text to the right splitter. */
async function split(pieces: AsyncIterable<string>, tally: FlowTally): Promise<void> {
  let splitter: Splitter | undefined;
  let head = "";
  const begin = (): Splitter => {
    const chosen = JSON_START.test(head.trimStart().slice(0, 1 << 12)) ? new JsonRows(tally) : new TableRows(tally);
    chosen.write(head);
    return chosen;
  };
  for await (const piece of pieces) {
    if (splitter) splitter.write(piece);
    else {
      head += piece;
      if (head.trim().length > 1 << 8) splitter = begin();
      else if (head.length > LONGEST_RECORD) tally.fail(undefined, `its first MiB ${NOT_AN_EXPORT}`);
    }
  }
  (splitter ?? begin()).end();
}

/** Ids follow from the nodes and the vector, so an attack keeps its id from one export to the next. */
function named(streams: PairRate[], { nodes }: Scenario): Attack[] {
  const taken = new Set<string>();
  return streams.map((stream) => {
    const [source, target] = [nodes[stream.source].id, nodes[stream.target].id];
    const { rate, packets, vector } = stream;
    const name = `${source}-${target}${vector ? `-${vector}` : ""}`;
    let id = name;
    for (let copy = 2; taken.has(id); copy++) id = `${name}-${copy}`;
    taken.add(id);
    return { id, source, target, rate, ...(packets !== undefined && { packets }), ...(vector && { vector }) };
  });
}
