// Gives each kind of traffic at a site to the filter types there, within each type's time.
import type { Site, TrafficKinds } from "../../../domain/instance.js";
import { LOAD_SLACK, SUM_ERROR } from "../../../domain/tolerances.js";

/** The Mbps that one site filters, by kind. */
export type Loads = Map<number, number>;

export interface TimeShare {
  /** The largest multiple of the loads that `shares` fits in the filters' time. */
  multiple: number;
  /** By kind and then by filter index, the part of the load that the type takes. */
  shares: Map<number, number[]>;
  /** By filter index. Where the loads do not fit, they are worth more than the filters at these prices of time. */
  prices: number[];
}

/** In Mbps. A site may stop this much less than its loads, which is the solver's noise and well within a kilobit. */
const SHARE_SLACK = 10 * LOAD_SLACK;
/** Loads that are themselves near that slack may be short by only this share. */
const TINY_LOAD_SLACK = 1e-3;
/** The simplex needs a few pivots for each type. The limit only guards against cycling. */
const PIVOTS_PER_TYPE = 60;
const LEAST_PIVOT = 1e-13;

/** By node, from quotas by attack and then by node. */
export function loadsByKind({ kindOf }: TrafficKinds, quotas: Map<number, number>[]): Map<number, Loads> {
  const sites = new Map<number, Loads>();
  quotas.forEach((rates, attack) => {
    for (const [node, rate] of rates) {
      const loads: Loads = sites.get(node) ?? new Map();
      if (rate > 0) sites.set(node, loads.set(kindOf[attack], rate + (loads.get(kindOf[attack]) ?? 0)));
    }
  });
  return sites;
}

/** By filter index, the filters that run at a site once `mix`, which goes with its offers, is added. */
export function countsWith({ offers, runningCounts }: Site, mix: number[], types: number): number[] {
  const counts = runningCounts?.slice() ?? new Array<number>(types).fill(0);
  for (let offer = 0; offer < mix.length; offer++) counts[offers[offer].filter] += mix[offer];
  return counts;
}

export function holdsAll({ multiple }: TimeShare, loads: Loads): boolean {
  let total = 0;
  for (const load of loads.values()) total += load;
  return 1 - multiple <= Math.min(TINY_LOAD_SLACK, SUM_ERROR + SHARE_SLACK / total);
}

/** Every kind given whole to one type. `times` is the part of each type's time that this takes. */
interface Assignment {
  types: number[];
  times: number[];
}

/** The share that holds the largest multiple of the loads. It needs no solver, so the solver's callbacks may use it. */
export function shareTime({ stopped }: TrafficKinds, loads: Loads, counts: number[]): TimeShare {
  const present = [...counts.keys()].filter((filter) => counts[filter] > 0);
  const times = [...loads].map(([kind, load]) =>
    present.map((filter) => load / stopped[kind][filter] / counts[filter]),
  );
  const prices = counts.map(() => 0);
  if (times.some((own) => own.every((time) => time === Infinity))) return { multiple: 0, shares: new Map(), prices };

  const { blend, duals } = bestBlend(times, present.length);
  const total = blend.reduce((sum, { weight }) => sum + weight, 0);
  const busy = present.map((_, type) => blend.reduce((sum, { weight, times }) => sum + weight * times[type], 0));
  const shares = new Map(
    [...loads.keys()].map((kind, at) => {
      const parts = counts.map(() => 0);
      for (const { types, weight } of blend) parts[present[types[at]]] += weight / total;
      return [kind, parts];
    }),
  );
  for (const [type, filter] of present.entries()) prices[filter] = duals[type] / counts[filter];
  return { multiple: total / Math.max(...busy), shares, prices };
}

/**
 * Maximises the sum of the assignments' weights within each type's time, by the simplex method with a row for each
 * type. The assignment that enters gives each kind to the type that is cheapest for it at the duals.
 */
function bestBlend(times: number[][], size: number): { blend: (Assignment & { weight: number })[]; duals: number[] } {
  const zeros = (): number[] => new Array<number>(size).fill(0);
  const inverse = zeros().map((_, row) => zeros().with(row, 1));
  const basis = zeros().map((): Assignment | undefined => undefined);
  const values = zeros().fill(1);
  let duals = zeros();
  for (let pivots = 0; pivots < PIVOTS_PER_TYPE * size; pivots++) {
    const noise = SUM_ERROR * Math.max(...duals);
    const idle = duals.findIndex((dual) => dual < -noise);
    duals = duals.map((dual) => (dual > noise ? dual : 0));
    const entering = idle < 0 ? cheapestAssignment(times, duals) : undefined;
    if (entering && dot(duals, entering.times) >= 1 - SUM_ERROR / 10) break;
    const column = inverse.map((row) => (entering ? dot(row, entering.times) : row[idle]));
    const least = LEAST_PIVOT * Math.max(...column);
    const ratios = column.map((entry, row) => (entry > Math.max(0, least) ? values[row] / entry : Infinity));
    const out = ratios.indexOf(Math.min(...ratios));
    if (ratios[out] === Infinity) break;
    const pivotRow = inverse[out].map((entry) => entry / column[out]);
    for (let row = 0; row < size; row++) {
      values[row] = row === out ? ratios[out] : Math.max(0, values[row] - column[row] * ratios[out]);
      inverse[row] = row === out ? pivotRow : inverse[row].map((entry, at) => entry - column[row] * pivotRow[at]);
    }
    basis[out] = entering;
    duals = duals.map((_, type) => inverse.reduce((sum, row, at) => (basis[at] ? sum + row[type] : sum), 0));
    // A share that splits no kind is the simplest to deploy.
    if (pivots === 0 && values[out] >= 1) break;
  }
  const blend = basis.flatMap((assignment, row) => (assignment ? [{ ...assignment, weight: values[row] }] : []));
  return { blend, duals: duals.map((dual) => Math.max(0, dual)) };
}

function cheapestAssignment(times: number[][], duals: number[]): Assignment {
  const taken = duals.map(() => 0);
  const types = times.map((own) => {
    let best = own.findIndex((time) => time < Infinity);
    for (let type = best + 1; type < own.length; type++) {
      const saving = duals[best] * own[best] - duals[type] * own[type];
      if (saving > 0 || (saving === 0 && own[type] < own[best])) best = type;
    }
    taken[best] += own[best];
    return best;
  });
  return { types, times: taken };
}

function dot(a: number[], b: number[]): number {
  return a.reduce((sum, entry, at) => sum + entry * b[at], 0);
}
