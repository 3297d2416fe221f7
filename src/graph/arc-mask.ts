import type { Graph } from "../domain/instance.js";

/** Marks the arcs that the attack in hand may take. Changing it costs only as much as the two attacks have arcs. */
export class ArcMask {
  private readonly usable: Uint8Array;
  private arcs?: Int32Array;

  /** A reversed graph is given the arcs of the graph that it came from. */
  constructor(private readonly graph: Graph & { positions?: Int32Array }) {
    this.usable = new Uint8Array(graph.head.length).fill(1);
  }

  /** By arc: 1 if it is among these. Without them, every arc is. */
  of(arcs: Int32Array | undefined): Uint8Array {
    if (arcs !== this.arcs) {
      this.mark(this.arcs, 0);
      this.mark(arcs, 1);
      this.arcs = arcs;
    }
    return this.usable;
  }

  private mark(arcs: Int32Array | undefined, value: number): void {
    const { positions } = this.graph;
    if (arcs) for (const arc of arcs) this.usable[positions ? positions[arc] : arc] = value;
    else this.usable.fill(value);
  }
}
