import type { TradeoffContext } from "../context.js";
import { sumOfPlanes } from "../funnels/envelope.js";
import type { LeakCut, RelaxedPoint } from "../master/relaxation.js";
import { PARAMETERS } from "../parameters.js";
import { PlaneRounder, type Rounded, type RoundedPlane } from "./rounding.js";

/** In rough microseconds, for each site in use that a rounding looks at. */
const WORK_PER_SITE = 2;

/** Cuts that whole filters give: from each funnel of a binding cut, and from planes that compete for the same sites. */
export function roundingCuts({ network, quotaIndex, random, meter }: TradeoffContext, point: RelaxedPoint): LeakCut[] {
  if (point.counts.size === 0) return [];
  const rounder = new PlaneRounder(quotaIndex, point);
  const sizes = [...point.counts.keys()].flatMap((node) => network.instance.sites[node].offers);
  const least = PARAMETERS.rounding.leastViolation * Math.min(...sizes.map(({ capacity }) => capacity));
  // Equal violations are nearly always one cut, reached in two ways.
  const found = new Map<number, () => LeakCut>();
  const offer = (all: Rounded[], [first, ...others]: LeakCut[]): void => {
    const leaks = 1 + others.length;
    const leaking = all.filter(({ height }) => height > 0);
    const violation = leaking.reduce((sum, { height }) => sum + height, -leaks * point.leak);
    meter.add(WORK_PER_SITE * point.counts.size);
    if (violation <= least || !leaking.some(({ gains }) => gains)) return;
    // It keeps the planes of its first cut, from which it can be rounded again.
    const { response, planes } = first;
    found.set(violation / leaks, () => ({ ...sumOfRounded(leaking), response, planes, leaks }));
  };
  const bases = [...new Map([...point.binding.keys()].map((cut) => [cut.planes, cut])).values()];
  for (const base of bases) {
    offer([rounder.round(base.planes)], [base]);
    if (base.planes.length === 1) continue;
    offer(
      base.planes.map((plane) => rounder.round([plane])),
      [base],
    );
  }

  // Planes of other owners that use the same sites add up, and so do their leaks.
  const held = bases.map(({ planes }) => planes.flatMap(({ cells }) => cells.filter((cell) => point.quotas[cell] > 0)));
  const [sites, owners] = [quotaIndex.nodeOf, quotaIndex.ownerOf].map((of) =>
    held.map((cells) => cells.map((cell) => of[cell])),
  );
  // Those of different cases do not compete for the filters.
  const indexes = held.map(([cell]) => quotaIndex.indexOf[cell]);
  for (const first of bases.keys()) {
    const [joined, reached, taken] = [[bases[first]], new Set(sites[first]), new Set(owners[first])];
    for (const other of random.shuffled([...bases.keys()])) {
      if (joined.length === PARAMETERS.rounding.mostJoined) break;
      if (indexes[other] !== indexes[first]) continue;
      if (owners[other].some((owner) => taken.has(owner)) || !sites[other].some((node) => reached.has(node))) continue;
      joined.push(bases[other]);
      for (const node of sites[other]) reached.add(node);
      for (const owner of owners[other]) taken.add(owner);
      offer([rounder.round(joined.flatMap(({ planes }) => planes))], joined);
    }
  }
  return [...found]
    .sort(([a], [b]) => b - a)
    .slice(0, PARAMETERS.rounding.mostCuts)
    .map(([, cut]) => cut());
}

/** Each funnel's leak is at least its own rounded plane. */
function sumOfRounded(all: Rounded[]): RoundedPlane {
  const planes = all.map(({ plane }) => plane());
  const filters = new Map<number, number[]>();
  for (const plane of planes) {
    for (const [node, each] of plane.filters ?? []) {
      const before = filters.get(node);
      filters.set(node, before ? each.map((weight, offer) => weight + before[offer]) : each);
    }
  }
  return { ...sumOfPlanes(planes), filters };
}
