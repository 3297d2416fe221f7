import type { ScaledNetwork } from "../scaled-network.js";

/** Sites and full arcs that together meet every route of a stream. */
export interface Barrier {
  sites: number[];
  arcs: number[];
}

/** Traffic of one commodity that is filtered as an attack of its own: what enters at a source, or what a full arc carries. */
export interface Stream {
  commodity: number;
  vertex: number;
  rate: number;
  arc?: number;
  /** Those found so far under any cutset, by name. The most recently useful come last. */
  barriers: Map<string, Barrier>;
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
export type Layers = Map<Barrier, number>;

const BARRIERS_KEPT = 60;

/** Makes cutsets. A stream is one object in all of them, so that its barriers carry over. */
export class Cutsets {
  private readonly streams = new Map<string, Stream>();

  constructor(private readonly network: ScaledNetwork) {}

  /** Arcs that no longer lead to the target are left out. */
  of(commodity: number, full: ReadonlySet<number>): Cutset {
    const { entering, tail, capacity, commodities } = this.network;
    const { target, supplies } = commodities[commodity];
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
    const sources = [...supplies].filter(([vertex, rate]) => rate > 0 && inside.has(vertex));
    const streams = [
      ...sources.map(([vertex, rate]) => this.shared({ commodity, vertex, rate, barriers: new Map() })),
      ...arcs.map((arc) => this.behind(commodity, arc)),
    ];
    return { commodity, arcs: new Set(arcs), streams, inside, key: `${commodity}:${arcs}` };
  }

  private behind(commodity: number, arc: number): Stream {
    const { head, capacity, commodities } = this.network;
    const rate = Math.min(capacity[arc], commodities[commodity].rate);
    return this.shared({ commodity, vertex: head[arc], rate, arc, barriers: new Map() });
  }

  private shared(stream: Stream): Stream {
    const key = `${stream.commodity}:${stream.vertex}:${stream.arc}`;
    if (!this.streams.has(key)) this.streams.set(key, stream);
    return this.streams.get(key) as Stream;
  }
}

/** Keeps a barrier as the stream's most recent, and returns the one object that stands for it. */
export function remember({ barriers }: Stream, found: Barrier): Barrier {
  const name = `${found.sites}|${found.arcs}`;
  const barrier = barriers.get(name) ?? found;
  barriers.delete(name);
  barriers.set(name, barrier);
  if (barriers.size > BARRIERS_KEPT) barriers.delete(barriers.keys().next().value as string);
  return barrier;
}

export function holdsUnder({ arcs }: Barrier, cutset: Cutset): boolean {
  return arcs.every((arc) => cutset.arcs.has(arc));
}

/** Up to `most` of the stream's latest barriers that hold under the cutset. */
export function knownBarriers(stream: Stream, cutset: Cutset, most: number): Barrier[] {
  return [...stream.barriers.values()].filter((barrier) => holdsUnder(barrier, cutset)).slice(-Math.ceil(most));
}
