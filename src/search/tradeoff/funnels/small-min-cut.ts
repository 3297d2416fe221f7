import { NEAR_ZERO } from "../../../domain/tolerances.js";

export interface GroupArc {
  from: number;
  to: number;
  capacity: number;
}

export interface LeastCut {
  value: number;
  inside: boolean[];
}

/** Least cuts of a small network, for changing demands. */
export class SmallMinCut {
  private readonly edges: number[][];
  private readonly head: number[] = [];
  private readonly capacity: number[] = [];

  constructor(
    private readonly supplies: number[],
    arcs: GroupArc[],
  ) {
    this.edges = supplies.map(() => []);
    for (const { from, to, capacity } of arcs) {
      this.edges[from].push(this.head.length);
      this.edges[to].push(this.head.length + 1);
      this.head.push(to, from);
      this.capacity.push(capacity, 0);
    }
  }

  /**
   * The largest W that holds `sink` and minimises supply(W) + capacity(arcs entering W) − demand(W), and that value.
   * It is what can still reach the sink once every demand is served, less the demand that cannot be.
   */
  solve(sink: number, demands?: number[]): LeastCut {
    const { edges, head } = this;
    const residual = this.capacity.slice();
    const excess = this.supplies.map((supply, vertex) => supply - (demands?.[vertex] ?? 0));
    let value = excess[sink];
    excess[sink] = -Infinity;
    const via = excess.map(() => 0);
    for (;;) {
      const queue: number[] = [];
      for (let vertex = 0; vertex < excess.length; vertex++) {
        via[vertex] = excess[vertex] > NEAR_ZERO ? -1 : -2;
        if (via[vertex] === -1) queue.push(vertex);
      }
      let end = -1;
      for (let read = 0; read < queue.length && end < 0; read++) {
        for (const edge of edges[queue[read]]) {
          const next = head[edge];
          if (via[next] !== -2 || residual[edge] <= NEAR_ZERO) continue;
          via[next] = edge;
          queue.push(next);
          if (excess[next] < -NEAR_ZERO) end = next;
        }
      }
      if (end < 0) break;
      let [amount, start] = [-excess[end], end];
      for (; via[start] >= 0; start = head[via[start] ^ 1]) amount = Math.min(amount, residual[via[start]]);
      amount = Math.min(amount, excess[start]);
      for (let vertex = end; vertex !== start; vertex = head[via[vertex] ^ 1]) {
        residual[via[vertex]] -= amount;
        residual[via[vertex] ^ 1] += amount;
      }
      excess[start] -= amount;
      if (end === sink) value += amount;
      else excess[end] += amount;
    }
    for (let vertex = 0; vertex < excess.length; vertex++) if (vertex !== sink) value += Math.min(0, excess[vertex]);
    return { value, inside: via.map((edge) => edge === -2) };
  }
}
