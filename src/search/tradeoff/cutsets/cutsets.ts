import type { ScaledNetwork } from "../network/scaled-network.js";
import { PARAMETERS } from "../parameters.js";

/** Sites and full arcs that together meet every route of a stream. */
export interface StreamBarrier {
  sites: number[];
  arcs: number[];
}

/** Traffic of one commodity that is filtered as an attack of its own: what enters at a source, or what a full arc carries. */
export interface Stream {
  commodity: number;
  vertex: number;
  rate: number;
  usage: number[];
  arc?: number;
  /** Those found so far under any cutset, by name. The most recently useful come last. */
  barriers: Map<string, StreamBarrier>;
}

/** The arcs that one commodity is taken to fill, and the streams that can reach its target without crossing them. */
export interface Cutset {
  commodity: number;
  arcs: Set<number>;
  streams: Stream[];
  /** The vertices that reach the target without crossing them, the nearest first. */
  inside: Set<number>;
  key: string;
}

/** How much of a stream each barrier filters. */
export type Layers = Map<StreamBarrier, number>;

/** Makes cutsets. A stream is one object in all of them, so that its barriers carry over. */
export class Cutsets {
  private readonly streams = new Map<string, Stream>();

  constructor(private readonly network: ScaledNetwork) {}

  /** Arcs that no longer lead to the target are left out. */
  of(commodity: number, full: ReadonlySet<number>): Cutset {
    const { entering, tail, head, capacity, commodities } = this.network;
    const { target, supplies, rate } = commodities[commodity];
    const inside = new Set([target]);
    const arcs: number[] = [];
    for (const vertex of inside) {
      for (const arc of entering[vertex]) {
        if (capacity[arc] === 0 || tail[arc] === target) continue;
        if (full.has(arc)) arcs.push(arc);
        else inside.add(tail[arc]);
      }
    }
    arcs.sort((a, b) => a - b);
    const sources = [...supplies].filter(([vertex, supply]) => supply > 0 && inside.has(vertex));
    const streams = [
      ...sources.map(([vertex, supply]) => this.stream(commodity, vertex, supply)),
      ...arcs.map((arc) => this.stream(commodity, head[arc], Math.min(capacity[arc], rate), arc)),
    ];
    return { commodity, arcs: new Set(arcs), streams, inside, key: `${commodity}:${arcs}` };
  }

  private stream(commodity: number, vertex: number, rate: number, arc?: number): Stream {
    const key = `${commodity}:${vertex}:${arc}`;
    const { usage } = this.network.commodities[commodity];
    if (!this.streams.has(key)) this.streams.set(key, { commodity, vertex, rate, usage, arc, barriers: new Map() });
    return this.streams.get(key) as Stream;
  }
}

/** Keeps a barrier as the stream's most recent, and returns the one object that stands for it. */
export function remember({ barriers }: Stream, found: StreamBarrier): StreamBarrier {
  const name = `${found.sites}|${found.arcs}`;
  const barrier = barriers.get(name) ?? found;
  barriers.delete(name);
  barriers.set(name, barrier);
  if (barriers.size > PARAMETERS.pricing.barriersKept) barriers.delete(barriers.keys().next().value as string);
  return barrier;
}

export function holdsUnder({ arcs }: StreamBarrier, cutset: Cutset): boolean {
  return arcs.every((arc) => cutset.arcs.has(arc));
}

/** Those that hold under the cutset, the most recently useful last. */
export function knownBarriers(stream: Stream, cutset: Cutset): StreamBarrier[] {
  return [...stream.barriers.values()].filter((barrier) => holdsUnder(barrier, cutset));
}
