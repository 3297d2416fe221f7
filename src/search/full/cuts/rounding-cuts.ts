import { type Instance, isSharing } from "../../../domain/instance.js";
import type { Random } from "../../common/random.js";
import { FULL } from "../parameters.js";
import type { Weighting } from "../sharing/weighting.js";
import { type FractionalSolution, type RoundingCut, Separator } from "./separator.js";
import { attacksBySite, ownGroups, sharedGroups } from "./site-groups.js";
import { WeightedSeparator } from "./weighted-separator.js";

/** The most violated cuts at each site and around each attack. With `further` it looks at more groups, and keeps more. */
export function violatedCuts(
  instance: Instance,
  point: FractionalSolution,
  further?: { random: Random; alongRoutes: number[][] },
  weightings: Weighting[] = [],
): RoundingCut[] {
  const { allocation } = point;
  const attacksAt = attacksBySite(allocation);
  const separator = isSharing(instance)
    ? new WeightedSeparator(instance, point, weightings)
    : new Separator(instance, point);
  const bestOf = (groups: number[][], most: number): RoundingCut[] =>
    groups
      .map((group) => separator.bestCutOn(group))
      .filter((found) => found !== undefined)
      .sort((a, b) => b.worth - a.worth)
      .slice(0, most)
      .map(({ cut }) => cut);

  const atSites = [...attacksAt.keys()].flatMap((node) => bestOf([[node]], 1));
  if (!further) return [...atSites, ...allocation.flatMap((layers) => bestOf(ownGroups(layers), 1))];
  const alongRoutes = bestOf(further.alongRoutes, FULL.roundingCuts.cutsAlongRoutes);
  const aroundAttacks = allocation.flatMap((layers, attack) => {
    const draws = Array.from({ length: FULL.roundingCuts.drawsPerAttack }, () =>
      sharedGroups(allocation, attacksAt, attack, further.random),
    );
    return bestOf([...ownGroups(layers), ...draws.flat()], FULL.roundingCuts.cutsPerAttack);
  });
  return [...atSites, ...alongRoutes, ...aroundAttacks];
}
