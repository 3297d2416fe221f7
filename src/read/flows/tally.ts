import { type Fault, InputError } from "../../domain/errors.js";
import type { NetworkNode } from "../../domain/scenario.js";
import { type Dotted, emptyAddress, parseAddress } from "./address.js";
import { type Layout, lackMessage, NEEDED, type Row, type RowSink } from "./collectors.js";
import { Ingresses } from "./ingresses.js";
import { addressIn, BadRecord, badValue, countIn, fieldIn, samplingIn } from "./record-fields.js";
import { readSpan, type Span } from "./record-times.js";
import { NO_NODE, Targets } from "./targets.js";
import { type Timeline, TimelineMemory } from "./timeline.js";

/** The traffic that entered at one node for another, by node index. */
export interface PairTraffic {
  source: number;
  target: number;
  bytes: number;
  timeline: Timeline;
}

/** Records that were left out for one reason. */
export class LeftOut {
  records = 0;
  bytes = 0;
  readonly examples = new Set<string>();

  add(bytes: number, address: string | Dotted, port?: number): void {
    this.records++;
    this.bytes += bytes;
    // Looking at every record would be slow where all have the same address.
    if (this.examples.size === 3 || (this.records > 1000 && this.records % 1000 !== 0)) return;
    this.examples.add(`${address || "no address"}${port === undefined ? "" : ` interface ${port}`}`);
  }
}

const MOST_FAULTS = 10;
const ADDRESS = "an IP address. Export addresses in full, without names or ports.";

/** Adds up flow records by where they entered and where they were going. */
export class FlowTally implements RowSink {
  readonly streams = new Map<number, PairTraffic>();
  readonly noExporter = new LeftOut();
  readonly noPrefix = new LeftOut();
  /** Counts of records. All but the first are of those that matched. */
  readonly counts = { all: 0, noSampling: 0, ownSampling: 0, maybeScaled: 0, doubtfulTimes: 0 };
  /** The span of all records, matched or not. */
  first = Infinity;
  last = -Infinity;

  private readonly faults: Fault[] = [];
  private readonly targets: Targets;
  private readonly ingresses: Ingresses;
  private readonly memory = new TimelineMemory();
  private readonly address = emptyAddress();
  private readonly span: Span = { start: 0, end: 0, doubtful: false };
  private readonly lacks = new Map<keyof typeof NEEDED, Fault>();
  private complete = false;

  constructor(
    private readonly file: string,
    private readonly nodes: NetworkNode[],
    private readonly options: { timed: boolean; sampling?: number },
  ) {
    this.targets = new Targets(nodes);
    this.ingresses = new Ingresses(nodes);
  }

  add(row: Row, layout: Layout, line: number): boolean {
    try {
      return this.count(row, layout, line);
    } catch (error) {
      if (!(error instanceof BadRecord)) throw error;
      this.fault(line, error.message);
      return true;
    }
  }

  fault(line: number | undefined, message: string): void {
    if (this.faults.push({ file: this.file, line, message }) < MOST_FAULTS) return;
    throw new InputError([
      ...this.faults,
      { file: this.file, message: `reading stopped after ${MOST_FAULTS} faults.` },
    ]);
  }

  fail(line: number | undefined, message: string): never {
    throw new InputError([...this.faults, { file: this.file, line, message }]);
  }

  /** Throws the faults that were found, if any. */
  finish(): void {
    const faults = this.complete ? this.faults : [...this.lacks.values(), ...this.faults];
    if (faults.length > 0) throw new InputError(faults);
  }

  private count(row: Row, layout: Layout, line: number): boolean {
    const exporter = addressIn(row, layout.exporter);
    const destination = addressIn(row, layout.destination);
    const stated = countIn(row, layout.bytes);
    // Some records are not of IP traffic, or are events. Only an export that has nothing else is at fault.
    if (exporter !== "" && destination !== "" && stated !== undefined) this.complete = true;
    else {
      const role = exporter === "" ? "exporter" : destination === "" ? "destination" : "bytes";
      const message = lackMessage(NEEDED[role], role, layout.collector);
      if (role === "bytes") throw new BadRecord(`a record of ${message}`);
      if (!this.lacks.has(role)) this.lacks.set(role, { file: this.file, line, message });
      if (stated === undefined) return false;
    }
    this.counts.all++;
    const sampling = samplingIn(row, layout);
    const bytes = stated * (sampling || (this.options.sampling ?? 1));
    const timed = this.options.timed && readSpan(row, layout, this.span);
    if (timed) {
      this.first = Math.min(this.first, this.span.start);
      this.last = Math.max(this.last, this.span.end);
    }

    const stream = this.streamOf(row, layout, exporter, destination, bytes);
    if (!stream) return true;
    stream.bytes += bytes;
    if (sampling === undefined) this.counts.maybeScaled++;
    else if (sampling === 0) this.counts.noSampling++;
    else this.counts.ownSampling++;
    if (timed) {
      stream.timeline.add(this.span.start, this.span.end, bytes);
      if (this.span.doubtful) this.counts.doubtfulTimes++;
    } else if (this.options.timed) {
      const remedy = `Say how many seconds the export covers with --window, or export again. ${layout.collector.remedy}.`;
      this.fail(line, `this record does not say when its traffic ran, so it gives no rate. ${remedy}`);
    }
    return true;
  }

  private streamOf(
    row: Row,
    layout: Layout,
    exporter: string | Dotted,
    destination: string | Dotted,
    bytes: number,
  ): PairTraffic | undefined {
    const ingress = this.ingresses.of(exporter);
    if (!ingress && exporter !== "") throw badValue(fieldIn(row, layout.exporter), exporter, ADDRESS);
    let source = ingress?.otherwise ?? NO_NODE;
    let port: number | undefined;
    if (ingress && ingress.byInterface.size > 0) {
      port = countIn(row, layout.input);
      if (port === undefined) {
        const what = `the input interface, by which the scenario divides ${exporter}`;
        throw new BadRecord(lackMessage(what, "input", layout.collector));
      }
      source = ingress.byInterface.get(port) ?? source;
    }
    if (destination !== "" && !parseAddress(destination, this.address)) {
      throw badValue(fieldIn(row, layout.destination), destination, ADDRESS);
    }
    const target = destination === "" ? NO_NODE : this.targets.ownerOf(this.address);
    if (source === NO_NODE) this.noExporter.add(bytes, exporter, port);
    else if (target === NO_NODE) this.noPrefix.add(bytes, destination);
    if (source === NO_NODE || target === NO_NODE) return undefined;

    const key = source * this.nodes.length + target;
    let stream = this.streams.get(key);
    if (!stream) {
      stream = { source, target, bytes: 0, timeline: this.memory.newTimeline() };
      this.streams.set(key, stream);
    }
    return stream;
  }
}
