import { slotOf } from "../../../domain/instance.js";
import { Rounding } from "../../common/rounding.js";
import type { Plane } from "../funnels/envelope.js";
import type { DefenderPoint } from "../master/defender-model.js";
import type { QuotaIndex } from "../network/quota-index.js";
import type { ScaledNetwork } from "../network/scaled-network.js";
import { NOISE } from "../network/units.js";

/** A plane that may also count whole filters: leak ≥ `constant` − Σ weight × quota − Σ weight × count. */
export interface RoundedPlane extends Plane {
  /** By node, then by offer. */
  filters?: Map<number, number[]>;
}

/** A rounding that has been measured at a point. Most are never wanted, so the row is made only on request. */
export interface Rounded {
  height: number;
  gains: boolean;
  plane(): RoundedPlane;
}

/** Some planes' quotas at one site. */
interface SiteTerm {
  node: number;
  /** What they count for at the point, the most that they can, and their largest weight. */
  value: number;
  all: number;
  weights: Map<number, number>;
  heaviest: number;
  /** That of their case. */
  network: ScaledNetwork;
}

/** A smaller share of the divisor gives coefficients that the solver's tolerances cannot bear. */
const LEAST_REMAINDER = 1e-4;

/**
 * Mixed-integer rounding of sums of planes, at one point. With each site's quotas bounded by its filters, a plane reads
 * leak + Σ a·x ≥ c. For a divisor δ with the remainder r, whole counts x also satisfy leak + r·Σ F(a)·x ≥ r·⌈c/δ⌉.
 * The planes of a sum must be of one case, whose quotas share the filters.
 */
export class PlaneRounder {
  /** Those with quotas or filters at the point. No others matter to a height. */
  private readonly usedSites: Set<number>;
  /** By plane: its positions at those sites. */
  private readonly positions = new Map<Plane, number[]>();

  constructor(
    private readonly quotaIndex: QuotaIndex,
    private readonly point: DefenderPoint,
  ) {
    this.usedSites = new Set([
      ...point.counts.keys(),
      ...quotaIndex.nodeOf.filter((_, cell) => point.quotas[cell] > 0),
    ]);
  }

  /**
   * The rounding of the planes' sum that is highest at the point, or the sum itself if none is higher. A site may keep
   * its quotas in the row, or be taken to hold all that it can.
   */
  round(planes: Plane[]): Rounded {
    const used = this.termsOf(planes, (plane) => this.positionsOf(plane));
    const constant = planes.reduce((sum, plane) => sum + plane.constant, 0);
    const full = used.filter((term) => term.value >= this.mostOf(term) - NOISE);
    const sizes = used.map((term) => this.sizesOf(term));
    const counts = used.map(({ node }) => this.point.counts.get(node) ?? []);
    const divisors = new Set(
      sizes.flatMap((each, at) => each.filter((size, offer) => size > NOISE && counts[at][offer])),
    );
    let height = used.reduce((left, { value }) => left - value, constant);
    let best: { rounding: Rounding; held: SiteTerm[] } | undefined;
    for (const held of full.length > 0 ? [[], full] : [[]]) {
      const demand = held.reduce((left, term) => left - this.mostOf(term), constant);
      for (const divisor of demand > NOISE ? divisors : []) {
        const rounding = new Rounding(demand, divisor);
        if (rounding.remainder < LEAST_REMAINDER * divisor) continue;
        let left = rounding.remainder * rounding.needed;
        for (let at = 0; at < used.length && left > height; at++) {
          if (!held.includes(used[at])) left -= Math.min(used[at].value, roundedValue(rounding, sizes[at], counts[at]));
        }
        if (left > height + NOISE) [height, best] = [left, { rounding, held }];
      }
    }
    return { height, gains: best !== undefined, plane: () => this.rowOf(planes, constant, best) };
  }

  private rowOf(planes: Plane[], constant: number, best?: { rounding: Rounding; held: SiteTerm[] }): RoundedPlane {
    const [cells, weights, filters] = [[] as number[], [] as number[], new Map<number, number[]>()];
    for (const term of this.termsOf(planes, ({ cells }) => cells.keys())) {
      if (best?.held.some(({ node }) => node === term.node)) continue;
      const sizes = this.sizesOf(term);
      const rounded = sizes.map((size) => (best ? best.rounding.remainder * best.rounding.of(size) : size));
      const value = best ? roundedValue(best.rounding, sizes, this.point.counts.get(term.node) ?? []) : Infinity;
      // At a tie the counts are the stronger form if rounding shrinks them, and otherwise only the longer one.
      const shrinks = rounded.some((size, offer) => size < sizes[offer]);
      if (value < term.value || (value === term.value && shrinks)) filters.set(term.node, rounded);
      else {
        cells.push(...term.weights.keys());
        weights.push(...term.weights.values());
      }
    }
    const needs = planes.flatMap((plane) => plane.needs);
    const needed = best ? best.rounding.remainder * best.rounding.needed : constant;
    return { constant: needed, cells, weights, filters, needs };
  }

  private positionsOf(plane: Plane): number[] {
    const isUsed = (cell: number): boolean => this.usedSites.has(this.quotaIndex.nodeOf[cell]);
    const positions = this.positions.get(plane) ?? [...plane.cells.keys()].filter((at) => isUsed(plane.cells[at]));
    this.positions.set(plane, positions);
    return positions;
  }

  private termsOf(planes: Plane[], positionsOf: (plane: Plane) => Iterable<number>): SiteTerm[] {
    const { nodeOf, most, indexOf } = this.quotaIndex;
    const terms = new Map<number, SiteTerm>();
    for (const plane of planes) {
      for (const at of positionsOf(plane)) {
        const [cell, weight] = [plane.cells[at], plane.weights[at]];
        const term = terms.get(nodeOf[cell]) ?? {
          node: nodeOf[cell],
          value: 0,
          all: 0,
          weights: new Map(),
          heaviest: 0,
          network: indexOf[cell].network,
        };
        const summed = weight + (term.weights.get(cell) ?? 0);
        term.value += weight * (this.point.quotas[cell] ?? 0);
        term.all += weight * most[cell];
        term.weights.set(cell, summed);
        term.heaviest = Math.max(term.heaviest, summed);
        terms.set(term.node, term);
      }
    }
    return [...terms.values()];
  }

  private mostOf({ node, all, heaviest, network }: SiteTerm): number {
    return Math.min(all, heaviest * network.hostable[node]);
  }

  /** By offer: the most that one filter lets the quotas count for. None where filters already run. */
  private sizesOf({ node, all, weights, network }: SiteTerm): number[] {
    const { offers, running } = network.instance.sites[node];
    if (running > 0) return [];
    // A filter counts for most when one quota has all of its time.
    return offers.map(({ filter, capacity }) => {
      const pool = slotOf(network.instance, 0, filter);
      let most = 0;
      for (const [cell, weight] of weights) {
        most = Math.max(most, (weight * capacity) / this.quotaIndex.commodityOf(cell).usage[pool]);
      }
      return Math.min(all, most);
    });
  }
}

function roundedValue(rounding: Rounding, sizes: number[], counts: number[]): number {
  let value = sizes.length > 0 ? 0 : Infinity;
  for (let offer = 0; offer < sizes.length; offer++)
    if (counts[offer] > 0) value += counts[offer] * rounding.remainder * rounding.of(sizes[offer]);
  return value;
}
