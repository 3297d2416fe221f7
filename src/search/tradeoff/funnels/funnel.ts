import { type Quotas, sumOver } from "../network/quota-index.js";
import { type GroupArc, type LeastCut, SmallMinCut } from "./small-min-cut.js";

/** Nodes that are always on the same side of the least cut. */
export interface Group {
  cells: number[];
  supply: number;
  /** The most quota that counts here. */
  most: number;
}

/** One linear piece of a funnel's leak: `capacity` less the quotas in `cells`. */
export interface Piece {
  capacity: number;
  cells: number[];
}

/**
 * The part of the network that one commodity keeps to, with its share of each link. Against any quotas it leaks at least
 * max(0, min over W of supply(W) + share(arcs entering W) − q(W)), where W holds group 0, which holds the target.
 */
export class Funnel {
  /** By group: the only group that it feeds, or -1. Such a group is in W only if that one is. */
  readonly onlyNext: number[];
  /** By cell. */
  readonly groupOf = new Map<number, number>();
  private readonly cut: SmallMinCut;

  constructor(
    readonly groups: Group[],
    readonly arcs: GroupArc[],
  ) {
    for (const [group, { cells }] of groups.entries()) for (const cell of cells) this.groupOf.set(cell, group);
    const onlyNext = groups.map((_, group) => {
      const leaving = arcs.filter(({ from }) => from === group);
      return leaving.length === 1 ? leaving[0].to : -1;
    });
    this.onlyNext = withoutCycles(onlyNext);
    const ties = this.onlyNext.flatMap((next, group) =>
      next > 0 ? [{ from: next, to: group, capacity: Infinity }] : [],
    );
    this.cut = new SmallMinCut(
      groups.map(({ supply }) => supply),
      [...arcs, ...ties],
    );
  }

  leak(quotas: Quotas): number {
    if (this.groups.length === 1) return Math.max(0, this.groups[0].supply - sumOver(this.groups[0].cells, quotas));
    return Math.max(0, this.leastCut(quotas).value);
  }

  /** The piece that is least at these quotas. */
  pieceAt(quotas: Quotas): Piece {
    return this.pieceOf(this.leastCut(quotas).inside);
  }

  pieceOf(inside: boolean[]): Piece {
    const groups = this.groups.filter((_, group) => inside[group]);
    let capacity = groups.reduce((sum, { supply }) => sum + supply, 0);
    for (const { from, to, capacity: share } of this.arcs) if (inside[to] && !inside[from]) capacity += share;
    return { capacity, cells: groups.flatMap(({ cells }) => cells) };
  }

  private leastCut(quotas: Quotas): LeastCut {
    return this.cut.solve(
      0,
      this.groups.map(({ cells, most }, group) => Math.min(group > 0 ? most : Infinity, sumOver(cells, quotas))),
    );
  }
}

/** Reduction can leave groups that feed only each other. Untying them is always valid, and lets every chain end. */
function withoutCycles(next: number[]): number[] {
  const reachedFrom = next.map(() => -1);
  for (let start = 0; start < next.length; start++) {
    let group = start;
    for (; group >= 0 && reachedFrom[group] < 0; group = next[group]) reachedFrom[group] = start;
    if (group >= 0 && reachedFrom[group] === start) next[group] = -1;
  }
  return next;
}

/** A way to attack that is open against any plan: funnels that fit the network together, so that their leaks add up. */
export type AttackerResponse = Funnel[];

export function leakOf(response: AttackerResponse, quotas: Quotas): number {
  return response.reduce((sum, funnel) => sum + funnel.leak(quotas), 0);
}
