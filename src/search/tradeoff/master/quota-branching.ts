import type { Separation } from "../cuts/separation.js";
import type { BranchConstraint, Envelope } from "../funnels/envelope.js";
import type { AttackerResponse, Funnel } from "../funnels/funnel.js";
import { type Quotas, sumOver } from "../network/quota-index.js";
import { NOISE } from "../network/units.js";

/** In scaled units: an envelope that is this near its funnel is exact. */
const LEAST_SHORTFALL = 1e-8;
/** Levels that are closer than this are one level. */
const LEAST_LEVEL = 1e-6;
/** The worst response has no binding cut, so it counts for little unless the others are exact. */
const WORST_WEIGHT = 0.01;

interface Split {
  cells: number[];
  level: number;
  /** How much of the gap between the leak and its envelope is due to these quotas. */
  score: number;
}

/** Sums of quotas to branch on, the most promising first. Each is where an envelope falls short of its funnel. */
export function splitsFor(separation: Separation, constraints: BranchConstraint[]): Split[] {
  const { point, worst } = separation;
  const total = [...point.binding.values()].reduce((sum, dual) => sum + dual, 0);
  const weights = new Map<Funnel, number>();
  const weigh = (response: AttackerResponse, weight: number): void => {
    for (const funnel of response) weights.set(funnel, (weights.get(funnel) ?? 0) + weight);
  };
  for (const [cut, dual] of point.binding) weigh(cut.response, dual / total);
  if (worst) weigh(worst.response, WORST_WEIGHT);

  const splits = new Map<string, Split>();
  for (const [funnel, weight] of weights) {
    if (funnel.groups.length === 1) continue;
    const envelope = separation.envelopeOf(funnel);
    const shortfall = separation.leakOf(funnel) - Math.max(0, envelope.value);
    if (shortfall <= LEAST_SHORTFALL) continue;
    const own = splitsOf(funnel, envelope, point.quotas, constraints);
    const all = own.reduce((sum, { score }) => sum + score, 0);
    for (const { cells, level, score } of own) {
      const key = `${cells.sort((a, b) => a - b)}:${level.toFixed(6)}`;
      splits.set(key, { cells, level, score: (splits.get(key)?.score ?? 0) + (weight * shortfall * score) / all });
    }
  }
  return [...splits.values()].sort((a, b) => b.score - a.score);
}

/**
 * Groups that are equally far in the cut, and joined, go in or out together at one sum of their quotas.
 * Where that sum has been branched on already, one group is split at its present sum, which makes it exact there.
 */
function splitsOf(
  funnel: Funnel,
  { inside, counted }: Envelope,
  quotas: Quotas,
  constraints: BranchConstraint[],
): Split[] {
  const { groups, arcs } = funnel;
  const excess = groups.map(({ cells }, group) =>
    group > 0 ? counted[group] - inside[group] * sumOver(cells, quotas) : 0,
  );
  const splits: Split[] = [];
  const seen = new Set<number>();
  for (const first of [...groups.keys()].sort((a, b) => excess[b] - excess[a])) {
    if (excess[first] <= LEAST_SHORTFALL / 10 || seen.has(first)) continue;
    const layer = new Set([first]);
    for (const group of layer) {
      seen.add(group);
      for (const { from, to } of arcs) {
        const other = from === group ? to : to === group ? from : 0;
        if (other > 0 && Math.abs(inside[other] - inside[first]) < LEAST_LEVEL) layer.add(other);
      }
    }
    const without = inside.map((part, group) => group === 0 || (part > inside[first] && !layer.has(group)));
    const within = without.map((is, group) => is || layer.has(group));
    const level = funnel.pieceOf(within).capacity - funnel.pieceOf(without).capacity;
    const score = [...layer].reduce((sum, group) => sum + Math.max(0, excess[group]), 0);
    const cells = [...layer].flatMap((group) => groups[group].cells);
    const most = [...layer].reduce((sum, group) => sum + groups[group].most, 0);
    const own = [...groups[first].cells];
    if (level > LEAST_LEVEL && level < most - LEAST_LEVEL && isOpen(cells, level, constraints))
      splits.push({ cells, level, score });
    else if (isOpen(own, sumOver(own, quotas), constraints))
      splits.push({ cells: own, level: sumOver(own, quotas), score });
  }
  return splits;
}

/** Whether no constraint already puts these quotas on one side of `level`. */
function isOpen(cells: number[], level: number, constraints: BranchConstraint[]): boolean {
  return !constraints.some((constraint) => {
    const shared = cells.filter((cell) => constraint.cells.has(cell)).length;
    return constraint.side === "most"
      ? shared === cells.length && constraint.level <= level + NOISE
      : shared === constraint.cells.size && constraint.level >= level - NOISE;
  });
}

export function constraintsOf({ cells, level }: Split): [most: BranchConstraint, least: BranchConstraint] {
  const shared = { cells: new Set(cells), level };
  return [
    { ...shared, side: "most" },
    { ...shared, side: "least" },
  ];
}
