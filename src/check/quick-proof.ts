import FlatQueue from "flatqueue";

/** Dijkstra's algorithm from one end of an attack's routes, a node at a time. Nodes without a toll skip the heap. */
class Front {
  /** The least toll of any way out of the nodes that have been expanded. */
  radius = 0;
  private readonly heap = new FlatQueue<number>();
  private level: number[] = [];
  private read = 0;

  /** `marks` has this front's `mark` at the nodes that it has reached. */
  constructor(
    private readonly neighbours: number[][],
    private readonly tolls: Map<number, number>,
    private readonly marks: Int32Array,
    private readonly mark: number,
    start: number,
  ) {
    marks[start] = mark;
    this.radius = tolls.get(start) ?? 0;
    this.level.push(start);
  }

  /** Returns false on meeting the other front. */
  expand(): boolean {
    const { marks, mark, heap } = this;
    for (const next of this.neighbours[this.level[this.read++]]) {
      if (marks[next] === -mark) return false;
      if (marks[next] === mark) continue;
      marks[next] = mark;
      const toll = this.tolls.get(next) ?? 0;
      if (toll > 0) heap.push(next, this.radius + toll);
      else this.level.push(next);
    }
    if (this.read < this.level.length) return true;
    this.radius = heap.peekValue() ?? Infinity;
    [this.level, this.read] = [[heap.pop() ?? -1], 0];
    return true;
  }
}

/**
 * Proves that every route meets `enough` of the tolls, or says false where it cannot. Until fronts from the two ends
 * meet, every route pays both their radii. Quotas lie near the ends, so this seldom sees much of a large network.
 */
export function quickProver(
  onward: number[][],
  backward: number[][],
): (source: number, target: number, tolls: Map<number, number>, enough: number) => boolean {
  const marks = new Int32Array(onward.length);
  let mark = 0;
  return (source, target, tolls, enough) => {
    if (source === target) return false;
    mark++;
    const fronts = [new Front(onward, tolls, marks, mark, source), new Front(backward, tolls, marks, -mark, target)];
    for (let turn = 0; fronts[0].radius + fronts[1].radius < enough; turn++) {
      if (!fronts[turn % 2].expand()) return false;
    }
    return true;
  };
}
