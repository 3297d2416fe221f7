import type { Layer } from "../../common/barriers/allocation.js";
import { FULL } from "../parameters.js";

/**
 * Every small group, of two sites or more, among those that carry the most of one attack. Two sites of one barrier both
 * pay for the same traffic, which only weakens a cut, so a group takes at most one site from each.
 */
export function ownGroups(layers: Layer[]): number[][] {
  const byRate = layers.toSorted((a, b) => b.rate - a.rate).flatMap(({ barrier }) => barrier);
  const sites = [...new Set(byRate)].slice(0, FULL.ownGroups.mostCandidates).sort((a, b) => a - b);
  const clash = (node: number, other: number): boolean =>
    layers.some(({ barrier }) => barrier.includes(node) && barrier.includes(other));
  const groups: number[][] = [];
  const grow = (group: number[], rest: number[]): void => {
    if (group.length > 1) groups.push(group);
    if (group.length === FULL.ownGroups.largest) return;
    for (const [at, node] of rest.entries())
      grow(
        [...group, node],
        rest.slice(at + 1).filter((other) => !clash(node, other)),
      );
  };
  grow([], sites);
  return groups;
}
