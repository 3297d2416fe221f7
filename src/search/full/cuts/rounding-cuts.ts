import { type Instance, isSharing } from "../../../domain/instance.js";
import { loadsOf, quotasOf } from "../../common/barriers/allocation.js";
import type { Weighting } from "../sharing/weighting.js";
import { type Found, type FractionalSolution, type RoundingCut, Separator } from "./separator.js";
import { WeightedSeparator } from "./weighted-separator.js";

/** The most violated cut at each site in use, and the best `most` on each family of groups of sites. */
export function violatedCuts(
  instance: Instance,
  point: FractionalSolution,
  families: number[][][],
  most: number,
  weightings: Weighting[] = [],
): RoundingCut[] {
  const separator = isSharing(instance)
    ? new WeightedSeparator(instance, point, weightings)
    : new Separator(instance, point);
  const cutsOn = (some: number[][]): Found[] => some.flatMap((group) => separator.bestCutOn(group) ?? []);
  const atSites = cutsOn([...loadsOf(quotasOf(point.allocation)).keys()].map((node) => [node]));
  const onGroups = families.flatMap((groups) =>
    cutsOn(groups)
      .sort((a, b) => b.worth - a.worth)
      .slice(0, most),
  );
  return [...atSites, ...onGroups].map(({ cut }) => cut);
}
