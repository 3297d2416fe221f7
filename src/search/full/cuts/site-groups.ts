// Which groups of sites are worth trying for a rounding cut. Two sites of one barrier both pay for the same traffic,
// which only weakens a cut, so a group takes at most one site from each.

import type { Allocation, Layer } from "../../common/barriers/allocation.js";
import type { Random } from "../../common/random.js";
import { FULL } from "../parameters.js";

export function attacksBySite(allocation: Allocation): Map<number, number[]> {
  const attacksAt = new Map<number, number[]>();
  allocation.forEach((layers, attack) => {
    for (const node of new Set(layers.flatMap(({ barrier }) => barrier))) {
      attacksAt.set(node, [...(attacksAt.get(node) ?? []), attack]);
    }
  });
  return attacksAt;
}

/** Every small group, of two sites or more, among those that carry the most of one attack. */
export function ownGroups(layers: Layer[]): number[][] {
  const byRate = layers.toSorted((a, b) => b.rate - a.rate).flatMap(({ barrier }) => barrier);
  const sites = [...new Set(byRate)].slice(0, FULL.siteGroups.mostCandidates).sort((a, b) => a - b);
  const clashes = sites.map((node) =>
    sites.reduce((mask, other, at) => (sharesABarrier(layers, [other], node) ? mask | (1 << at) : mask), 0),
  );
  const groups: number[][] = [];
  const grow = (group: number[], from: number, barred: number): void => {
    if (group.length > 1) groups.push(group);
    for (let at = from; at < sites.length && group.length < FULL.siteGroups.largestOwnGroup; at++) {
      if (!((barred >> at) & 1)) grow(group.concat(sites[at]), at + 1, barred | clashes[at]);
    }
  };
  grow([], 0, 0);
  return groups;
}

/** Ever larger random groups: a site for each barrier of one attack, then of each other attack that uses those sites. */
export function sharedGroups(
  allocation: Allocation,
  attacksAt: Map<number, number[]>,
  first: number,
  random: Random,
): number[][] {
  const groups: number[][] = [];
  const group: number[] = [];
  const reached = [first];
  for (let next = 0; next < reached.length && group.length < FULL.siteGroups.largestSharedGroup; next++) {
    const before = group.length;
    for (const { barrier } of allocation[reached[next]]) {
      if (barrier.some((node) => group.includes(node))) continue;
      const fitting = barrier.filter((node) =>
        (attacksAt.get(node) ?? []).every((attack) => !sharesABarrier(allocation[attack], group, node)),
      );
      if (fitting.length === 0) continue;
      const node = fitting[random.below(fitting.length)];
      group.push(node);
      for (const attack of attacksAt.get(node) ?? []) {
        if (!reached.includes(attack)) reached.splice(next + 1 + random.below(reached.length - next), 0, attack);
      }
    }
    if (group.length > before) groups.push(group.toSorted((a, b) => a - b));
  }
  return groups;
}

function sharesABarrier(layers: Layer[], group: number[], node: number): boolean {
  return layers.some(({ barrier }) => barrier.includes(node) && barrier.some((other) => group.includes(other)));
}
