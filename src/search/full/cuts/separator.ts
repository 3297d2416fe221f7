import { type Instance, linkAt } from "../../../domain/instance.js";
import type { Allocation } from "../../common/barriers/allocation.js";
import { Rounding } from "../../common/rounding.js";
import { FULL } from "../parameters.js";

/**
 * Filters come whole, so a group of sites cannot hold just the fraction that some attacks need. With
 * h[k] the share of attack k on barriers that touch the group, and D those attacks' rates less what already runs,
 *   Σ over the group of F(φₙ)·x[v,n] + Σₖ ψₖ·(1 − h[k]) ≥ F(D),
 * where F is the mixed-integer rounding of D by one filter's capacity. Here it is divided by D's remainder.
 * A link in the group counts its spare bandwidth as running, and its overload as it is.
 */
export interface RoundingCut {
  sites: number[];
  attacks: number[];
  remainder: number;
  /** F(D) / remainder. */
  needed: number;
  /** F(φₙ) / remainder, by filter type, and after those the same for one Mbps of overload. */
  weights: number[];
  /** With time sharing, what each Mbps counts for, by kind of traffic. */
  kindWeights?: number[];
}

/** A solution of the relaxation. `counts` goes with each site's offers. */
export interface FractionalSolution {
  allocation: Allocation;
  counts: Map<number, number[]>;
}

/** A smaller share of the demand gives coefficients that the solver's tolerances cannot bear. */
const LEAST_REMAINDER = 1e-4;

/** `worth` is the violation in Mbps, with a slight preference for small groups. */
export type Found = { cut: RoundingCut; worth: number };

/** Finds the most violated rounding cut on a group of sites. */
export class Separator {
  /** By filter type, in the units of the demand that is rounded. */
  protected readonly capacities: number[];
  private readonly layersAt = new Map<number, { attack: number; rate: number; countedFor?: number[] }[]>();
  private readonly fractional = new Set<number>();
  private readonly tried = new Set<number>();
  /** For the group in hand: how much of each attack it holds, and how many of each filter type (-1 if none fits). */
  protected readonly held: Float64Array;
  private readonly placed: Float64Array;
  /** Of the links in that group. */
  private readonly links = { spare: 0, overload: 0 };

  constructor(
    private readonly instance: Instance,
    private readonly point: FractionalSolution,
  ) {
    this.capacities = instance.scenario.filters.map(({ capacity }) => capacity);
    this.held = new Float64Array(instance.attacks.length);
    this.placed = new Float64Array(this.capacities.length);
    point.allocation.forEach((layers, attack) => {
      for (const { barrier, rate } of layers) {
        const layer = { attack, rate, countedFor: undefined };
        for (const node of barrier) this.layersAt.set(node, [...(this.layersAt.get(node) ?? []), layer]);
      }
    });
    for (const [node, counts] of point.counts) {
      if (
        !linkAt(instance, node) &&
        counts.some((count) => Math.abs(count - Math.round(count)) > FULL.separator.leastFraction)
      )
        this.fractional.add(node);
    }
  }

  bestCutOn(sites: number[]): Found | undefined {
    if (!this.isWorthTrying(sites)) return undefined;
    const { held } = this;
    const { attacks } = this.instance;
    const running = this.countFilters(sites);
    const members = this.countAttacks(sites);
    members.sort((a, b) => held[b] / attacks[b].rate - held[a] / attacks[a].rate || attacks[a].rate - attacks[b].rate);
    const best = this.bestAmong(sites, members, running);
    for (const attack of members) held[attack] = 0;
    return best;
  }

  /** Tries each attack alone, and those that the group holds the most of together. */
  protected bestAmong(sites: number[], members: number[], running: number): Found | undefined {
    const { held } = this;
    const { attacks } = this.instance;
    let best: Found | undefined;
    let demand = 0;
    let elsewhere = 0;
    for (let at = 0; at < members.length; at++) {
      const { rate } = attacks[members[at]];
      const rest = rate - held[members[at]];
      demand += rate;
      elsewhere += rest;
      const together = this.round(sites, demand, running, elsewhere, best?.worth ?? 0);
      if (together) {
        together.cut.attacks = members.slice(0, at + 1);
        best = together;
      }
      const alone = at > 0 && this.round(sites, rate, running, rest, best?.worth ?? 0);
      if (alone) {
        alone.cut.attacks = [members[at]];
        best = alone;
      }
    }
    return best;
  }

  /** Groups are told apart by a hash: a clash only passes over a cut. */
  private isWorthTrying(sites: number[]): boolean {
    let hash = 0;
    let anyFraction = false;
    for (let at = 0; at < sites.length; at++) {
      hash = (Math.imul(hash, 0x9e3779b1) + sites[at] + 1) & 0x3fffffff;
      anyFraction ||= this.fractional.has(sites[at]);
    }
    if (!anyFraction || this.tried.has(hash)) return false;
    this.tried.add(hash);
    return true;
  }

  /** Returns the capacity that already runs. */
  private countFilters(sites: number[]): number {
    const { placed, links } = this;
    placed.fill(-1);
    let total = 0;
    links.spare = links.overload = 0;
    for (const node of sites) {
      const { offers, running } = this.instance.sites[node];
      const counts = this.point.counts.get(node) ?? [];
      if (linkAt(this.instance, node)) {
        links.spare += running;
        links.overload += counts[0] ?? 0;
        continue;
      }
      total += running;
      for (let offer = 0; offer < offers.length; offer++) {
        placed[offers[offer].filter] = Math.max(0, placed[offers[offer].filter]) + Math.max(0, counts[offer] ?? 0);
      }
    }
    return total;
  }

  private countAttacks(sites: number[]): number[] {
    const members: number[] = [];
    for (const node of sites) {
      for (const layer of this.layersAt.get(node) ?? []) {
        if (layer.countedFor === sites) continue;
        layer.countedFor = sites;
        if (this.held[layer.attack] === 0) members.push(layer.attack);
        this.held[layer.attack] += layer.rate;
      }
    }
    return members;
  }

  /** The best rounding of the demand by any filter's capacity, if it is worth more than `toBeat`. A Mbps on a link counts for `onLinks`. */
  protected round(
    sites: number[],
    rates: number,
    running: number,
    elsewhere: number,
    toBeat: number,
    onLinks = 1,
  ): Found | undefined {
    const { capacities, placed } = this;
    const demand = rates - running - onLinks * this.links.spare;
    let best: Found | undefined;
    for (let divisor = 0; divisor < capacities.length && demand > 0; divisor++) {
      const unit = capacities[divisor];
      if (unit === 0) continue;
      const rounding = new Rounding(demand, unit);
      const { needed, remainder } = rounding;
      if (placed[divisor] < 0 || remainder < LEAST_REMAINDER * rates) continue;
      let missing = needed - rounding.ofDivisible(elsewhere + onLinks * this.links.overload);
      for (let filter = 0; filter < capacities.length && missing > 0; filter++) {
        if (placed[filter] > 0) missing -= rounding.of(capacities[filter]) * placed[filter];
      }
      if (missing < FULL.separator.leastViolation) continue;
      const worth = (missing * remainder) / sites.length ** 0.25;
      if (worth <= (best?.worth ?? toBeat)) continue;
      const weights = [...capacities.map((capacity) => rounding.of(capacity)), rounding.ofDivisible(onLinks)];
      best = { worth, cut: { sites, attacks: [], remainder, needed, weights } };
    }
    return best;
  }
}
