import { howManyFit, type Site } from "../../../domain/instance.js";
import { FINEST_TOLERANCE, MIP_TOLERANCE, RESOURCE_SLACK } from "../../../domain/tolerances.js";
import { LinearModel, type Term } from "../../../solver/linear-model.js";
import type { Solver } from "../../../solver/solver.js";
import { COMMON } from "../parameters.js";

/** A choice of filters for one site. `counts` goes with the site's offers. */
export interface Mix {
  capacity: number;
  cost: number;
  counts: number[];
}

export function mixOf(site: Site, counts: number[]): Mix {
  const capacity = site.offers.reduce((sum, offer, at) => sum + offer.capacity * counts[at], 0);
  return { capacity, cost: mixCost(site, counts), counts };
}

export function mixCost({ offers }: Site, counts: number[]): number {
  return offers.reduce((sum, { price }, offer) => sum + price * counts[offer], 0);
}

export function fitsSite({ offers, room }: Site, counts: number[]): boolean {
  const used = (resource: number): number => offers.reduce((sum, { uses }, at) => sum + counts[at] * uses[resource], 0);
  return room.every((amount, resource) => used(resource) <= amount + RESOURCE_SLACK);
}

/** Fractional counts rounded up, if there are any and they then fit the site. */
export function roundedUp(site: Site, fractions: number[]): number[] | undefined {
  const counts = fractions.map((count) => Math.max(0, Math.ceil(count - MIP_TOLERANCE)));
  return fitsSite(site, counts) && counts.some((count) => count > 0) ? counts : undefined;
}

/** A mix that stops `demand` if any does, and otherwise the largest there is. Exact: proofs rest on it. */
export function largestMix(site: Site, demand: number, solver: Solver): Mix {
  const limits = site.offers.map(({ most, capacity }) => Math.min(most, Math.ceil(demand / capacity)));
  const order = [...limits.keys()].sort((a, b) => limits[a] - limits[b]);
  const combinations = order.slice(0, -1).reduce((product, offer) => product * (limits[offer] + 1), 1);
  if (combinations > COMMON.filterMixes.mostEnumerated) return largestMixBySolver(site, limits, solver);

  const counts = limits.map(() => 0);
  let best = { capacity: -1, counts };
  function fill(depth: number, room: number[], capacity: number): void {
    if (depth === order.length) {
      if (capacity > best.capacity) best = { capacity, counts: [...counts] };
      return;
    }
    const offer = order[depth];
    const { uses, capacity: each } = site.offers[offer];
    const most = Math.max(0, Math.min(limits[offer], howManyFit(room, uses)));
    for (let count = depth === order.length - 1 ? most : 0; count <= most; count++) {
      counts[offer] = count;
      const left = room.map((amount, resource) => amount - count * uses[resource]);
      fill(depth + 1, left, capacity + count * each);
    }
  }
  fill(0, site.room, 0);
  return mixOf(site, best.counts);
}

function largestMixBySolver(site: Site, limits: number[], solver: Solver): Mix {
  const model = new LinearModel();
  const counts = site.offers.map(({ capacity }, offer) =>
    model.addVariable({ cost: -capacity, upper: limits[offer], integer: true }),
  );
  site.room.forEach((amount, resource) => {
    const terms = site.offers.map(({ uses }, offer): Term => [counts[offer], uses[resource]]);
    model.atMost(terms, amount);
  });
  const { values } = solver.solve(model, { tolerance: FINEST_TOLERANCE, effort: "light" });
  if (!values) throw new Error("The solver could not fill a site with filters.");
  return mixOf(site, Array.from(values, Math.round));
}

type Growing = Mix & { room: number[] };

/**
 * Mixes by rising capacity, each cheaper than all larger ones, up to `largest`.
 * A knapsack that keeps a few mixes for each step of capacity: on a very rich site it may miss the cheapest.
 */
export function cheapMixes(site: Site, largest: Mix): Mix[] {
  const smallest = Math.min(...site.offers.map(({ capacity }) => capacity));
  const step = Math.max(smallest / 4, largest.capacity / COMMON.filterMixes.mostSteps);
  const none = site.offers.map(() => 0);
  const steps: Growing[][] = [[{ ...mixOf(site, none), room: site.room }]];
  const found: Mix[] = [largest];
  for (let at = 0; at < steps.length; at++) {
    for (const mix of steps[at] ?? []) {
      found.push(mix);
      site.offers.forEach(({ capacity, price, uses }, offer) => {
        const bundle = Math.ceil(step / capacity);
        const grown = { capacity: mix.capacity + bundle * capacity, cost: mix.cost + bundle * price };
        if (grown.capacity > largest.capacity) return;
        const room = mix.room.map((amount, resource) => amount - bundle * uses[resource]);
        if (room.some((amount) => amount < -RESOURCE_SLACK)) return;
        const to = Math.max(at + 1, Math.floor(grown.capacity / step));
        const counts = mix.counts.with(offer, mix.counts[offer] + bundle);
        steps[to] = withMix(steps[to] ?? [], { capacity: grown.capacity, cost: grown.cost, room, counts });
      });
    }
  }
  found.sort((a, b) => b.capacity - a.capacity || a.cost - b.cost);
  const kept: Mix[] = [];
  for (const mix of found) {
    if (kept.length === 0 || mix.cost < kept[kept.length - 1].cost || mix.capacity === 0) kept.push(mix);
  }
  return kept.reverse();
}

function withMix(mixes: Growing[], added: Growing): Growing[] {
  const beats = (a: Growing, b: Growing): boolean =>
    a.capacity >= b.capacity && a.cost <= b.cost && a.room.every((amount, resource) => amount >= b.room[resource]);
  if (mixes.some((mix) => beats(mix, added))) return mixes;
  const kept = [...mixes.filter((mix) => !beats(added, mix)), added];
  kept.sort((a, b) => a.cost / a.capacity - b.cost / b.capacity);
  // The dearest is spared: it is there because it leaves the most room.
  if (kept.length > COMMON.filterMixes.mixesPerStep) kept.splice(-2, 1);
  return kept;
}
