import { type Fault, InputError } from "../../domain/errors.js";
import type { NetworkNode } from "../../domain/scenario.js";
import { type Dotted, emptyAddress, parseAddress } from "./address.js";
import { type Field, type Layout, lackMessage, NEEDED, type Row, type RowSink } from "./collectors.js";
import { type SizeClasses, UNCOUNTED } from "./packets/size-classes.js";
import { VECTORS, vectorOf } from "./packets/vectors.js";
import {
  addressIn,
  BadRecord,
  badValue,
  countIn,
  fieldIn,
  isEgress,
  isScaled,
  isZeros,
  samplingFactor,
  samplingIn,
  valueIn,
} from "./record-fields.js";
import type { Entry, FlowSeries, Router, StreamPart } from "./router.js";
import { Routers } from "./routers.js";
import { NO_NODE, Targets } from "./targets.js";
import { readSpan, Span } from "./times/record-times.js";
import { Timekeeper } from "./times/timekeeper.js";
import { decimalOf } from "./values.js";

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
  readonly routers: Routers;
  readonly noExporter = new LeftOut();
  readonly noPrefix = new LeftOut();
  records = 0;

  private readonly faults: Fault[] = [];
  private readonly targets: Targets;
  private readonly timekeeper: Timekeeper | undefined;
  private readonly address = emptyAddress();
  private readonly span = new Span();
  private readonly lacks = new Map<keyof typeof NEEDED, Fault>();
  private complete = false;

  /** `peak` is in milliseconds. Without it, times are not read. */
  constructor(
    private readonly file: string,
    private readonly nodes: NetworkNode[],
    private readonly options: { peak?: number; sampling?: number; byVector?: boolean; classes: SizeClasses },
  ) {
    this.targets = new Targets(nodes);
    this.routers = new Routers(nodes);
    this.timekeeper = options.peak === undefined ? undefined : new Timekeeper(options.peak);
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

  /** Counts the records that were held back, or throws the faults that were found. */
  finish(): void {
    const faults = this.complete ? this.faults : [...this.lacks.values(), ...this.faults];
    if (faults.length > 0) throw new InputError(faults);
    this.timekeeper?.finish();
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
    this.records++;
    const router = this.routers.of(exporter);
    if (!router) throw badValue(fieldIn(row, layout.exporter), exporter, ADDRESS);
    const timed = this.timekeeper !== undefined && readSpan(row, layout, this.span);
    if (timed) router.clock.observe(this.span);

    const input = router.byInterface.size > 0 ? inputOf(row, layout, router) : undefined;
    const entry = router.entryAt(input);
    const target = this.targetOf(row, layout.destination, destination);
    const sampling = samplingIn(row, layout);
    const factor = samplingFactor(sampling, layout, entry?.sampling, this.options.sampling);
    const stream = entry && target !== NO_NODE ? this.streamOf(row, layout, router, entry, target, false) : undefined;
    const reverse = countIn(row, layout.reverseBytes) ?? 0;
    // nfdump keeps a router's post counters, which are of the same direction, where it keeps the reverse ones.
    const onlyOut = stated === 0 && reverse > 0;
    const bytes = (onlyOut ? reverse : stated) * factor;
    const packets = stream ? (countIn(row, onlyOut ? layout.reversePackets : layout.packets) ?? 0) * factor : 0;
    const part = stream && this.addTo(stream, bytes, packets);
    if (stream && entry) {
      router.noteSampling(sampling, isScaled(sampling, layout), entry);
      if (onlyOut) router.notes.onlyOut++;
      else if (stated === 0 && decimalOf(valueIn(row, layout.packets)) !== 0) router.notes.noBytes++;
    }
    if (entry && isZeros(destination)) router.notes.noDestination++;
    if (timed) this.timekeeper?.add(row, layout, this.span, router.clock, part, bytes, packets);

    const reversed = reverse > 0 && this.countReverse(row, layout, router, reverse, timed);
    if (!stream && !reversed) {
      if (entry) this.noPrefix.add((stated + reverse) * factor, destination);
      else this.noExporter.add((stated + reverse) * factor, exporter, input);
    } else if (this.timekeeper && !timed) {
      const remedy = `Say how many seconds the export covers with \`window\`, or export again. ${layout.collector.remedy}.`;
      this.fail(line, `this record does not say when its traffic ran, so it gives no rate. ${remedy}`);
    }
    return true;
  }

  /** Counts what a two-way record says ran back to its origin, in by its output interface. Says whether it matched. */
  private countReverse(row: Row, layout: Layout, router: Router, stated: number, timed: boolean): boolean {
    const origin = addressIn(row, layout.origin);
    const output = countIn(row, layout.output);
    const divided = router.byInterface.size > 0;
    if ((divided || router.otherwise) && (origin === "" || (divided && output === undefined))) {
      router.notes.noReverse++;
      return false;
    }
    const entry = router.entryAt(output);
    const target = this.targetOf(row, layout.origin, origin);
    if (!entry || target === NO_NODE) return false;
    const stream = this.streamOf(row, layout, router, entry, target, true);
    const sampling = samplingIn(row, layout);
    const factor = samplingFactor(sampling, layout, entry.sampling, this.options.sampling);
    const [bytes, packets] = [stated * factor, (countIn(row, layout.reversePackets) ?? 0) * factor];
    const part = this.addTo(stream, bytes, packets);
    router.noteSampling(sampling, isScaled(sampling, layout), entry);
    if (timed) this.timekeeper?.add(row, layout, this.span, router.clock, part, bytes, packets);
    return true;
  }

  private addTo(stream: FlowSeries, bytes: number, packets: number): StreamPart {
    const sizeClass = this.options.classes.of(bytes, packets);
    if (packets > 0) stream.router.notes.statesPackets++;
    if (sizeClass === UNCOUNTED && bytes > 0) stream.router.notes.noPackets++;
    return stream.add(sizeClass, bytes, packets);
  }

  private targetOf(row: Row, fields: Field[], address: string | Dotted): number {
    if (address === "") return NO_NODE;
    if (!parseAddress(address, this.address)) throw badValue(fieldIn(row, fields), address, ADDRESS);
    return this.targets.ownerOf(this.address);
  }

  private streamOf(
    row: Row,
    layout: Layout,
    router: Router,
    { source }: Entry,
    target: number,
    reverse: boolean,
  ): FlowSeries {
    const vector = this.options.byVector ? vectorOf(row, layout, router.vectorNotes, reverse) : undefined;
    const kind = vector === undefined ? 0 : VECTORS.indexOf(vector) + 1;
    const { length } = this.nodes;
    const stream = router.streamOf((kind * length + source) * length + target, source, target, vector);
    if (valueIn(row, layout.direction) === undefined) return stream;
    const port = decimalOf(valueIn(row, reverse ? layout.output : layout.input)) || 0;
    return isEgress(row, layout) ? stream.egressFrom(port) : stream.ingressAt(port);
  }
}

function inputOf(row: Row, layout: Layout, { address }: Router): number {
  const port = countIn(row, layout.input);
  if (port !== undefined) return port;
  const what = `the input interface, by which the scenario divides ${address}`;
  throw new BadRecord(lackMessage(what, "input", layout.collector));
}
