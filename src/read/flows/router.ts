import { UNCOUNTED } from "./packets/size-classes.js";
import { type Vector, VectorNotes } from "./packets/vectors.js";
import { Clock } from "./times/clock.js";
import type { Timed, Timelines } from "./times/timekeeper.js";

/** What the scenario says of traffic that enters by an interface. */
export interface Entry {
  /** A node's index. */
  source: number;
  sampling: number | undefined;
}

/** The records of a stream whose packets are of one size class. */
export class StreamPart implements Timed {
  bytes = 0;
  packets = 0;
  readonly timelines: Timelines = [undefined, undefined, undefined];
  readonly packetTimelines: Timelines | undefined;

  constructor(readonly sizeClass: number) {
    this.packetTimelines = sizeClass === UNCOUNTED ? undefined : [undefined, undefined, undefined];
  }
}

/** The traffic that one router saw enter at one node for another, or one vector of it. Nodes go by index. */
export class FlowSeries {
  records = 0;
  bytes = 0;
  /** By size class, with holes. */
  readonly parts: StreamPart[] = [];
  /** The input interfaces of its records that say that they were seen on ingress. */
  readonly inputs = new Set<number>();
  /** What was seen on egress is kept apart, by input interface, until it is known what was also seen on ingress. */
  readonly egress = new Map<number, FlowSeries>();
  private lastInput = -1;

  constructor(
    readonly router: Router,
    readonly source: number,
    readonly target: number,
    readonly vector: Vector | undefined,
  ) {}

  add(sizeClass: number, bytes: number, packets: number): StreamPart {
    this.records++;
    this.bytes += bytes;
    this.parts[sizeClass] ??= new StreamPart(sizeClass);
    const part = this.parts[sizeClass];
    part.bytes += bytes;
    part.packets += packets;
    return part;
  }

  ingressAt(input: number): FlowSeries {
    if (input !== this.lastInput && this.inputs.size < MOST_INTERFACES) this.inputs.add(input);
    this.lastInput = input;
    return this;
  }

  egressFrom(input: number): FlowSeries {
    let stream = this.egress.get(input);
    if (stream) return stream;
    if (this.egress.size === MOST_INTERFACES) return this;
    stream = new FlowSeries(this.router, this.source, this.target, this.vector);
    this.egress.set(input, stream);
    return stream;
  }

  /** What was seen on egress, and came in by an interface that is watched on ingress too. */
  repeats(): FlowSeries[] {
    return [...this.egress].filter(([input]) => this.inputs.has(input)).map(([, stream]) => stream);
  }
}

/** Keeps memory bounded. Traffic of further interfaces counts in both directions, which is never too low. */
const MOST_INTERFACES = 1024;

/** An exporter: what the scenario says of it, and what its records showed. */
export class Router {
  readonly byInterface = new Map<number, Entry>();
  /** For every other interface. */
  otherwise: Entry | undefined = undefined;
  readonly streams = new Map<number, FlowSeries>();
  readonly clock: Clock;
  /** Counts of the records that matched, by what there is to say of them. */
  readonly notes = {
    noSampling: 0,
    maybeScaled: 0,
    ownSampling: 0,
    statesOne: 0,
    maybeScaledTwice: 0,
    notOverruled: 0,
    lowered: 0,
    noBytes: 0,
    noReverse: 0,
    onlyOut: 0,
    noDestination: 0,
    statesPackets: 0,
    noPackets: 0,
  };
  readonly vectorNotes = new VectorNotes();

  constructor(
    readonly address: string,
    index: number,
  ) {
    this.clock = new Clock(index);
  }

  entryAt(input: number | undefined): Entry | undefined {
    return (input === undefined ? undefined : this.byInterface.get(input)) ?? this.otherwise;
  }

  streamOf(key: number, source: number, target: number, vector: Vector | undefined): FlowSeries {
    let stream = this.streams.get(key);
    if (!stream) {
      stream = new FlowSeries(this, source, target, vector);
      this.streams.set(key, stream);
    }
    return stream;
  }

  /** `stated` is 0 for no rate, and undefined where nfdump does not say whether it had one. */
  noteSampling(stated: number | undefined, scaled: boolean, { sampling }: Entry): void {
    const { notes } = this;
    if (sampling === undefined) {
      if (stated === undefined) notes.maybeScaled++;
      else if (stated === 0) notes.noSampling++;
      else notes.ownSampling++;
      if (stated === 1 && !scaled) notes.statesOne++;
    } else if (scaled) notes.notOverruled++;
    else if (stated === undefined && sampling > 1) notes.maybeScaledTwice++;
    else if (stated !== undefined && stated > sampling) notes.lowered++;
  }
}
