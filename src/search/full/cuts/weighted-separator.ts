import type { SharingInstance } from "../../../domain/instance.js";
import { SUM_ERROR } from "../../../domain/tolerances.js";
import type { Weighting } from "../sharing/weighting.js";
import { type Found, type FractionalSolution, Separator } from "./separator.js";

/**
 * Rounding cuts where filters share their time. For any weights w, each Mbps of attack k counts as wₖ and a filter as
 * the most that it could stop of the cut's attacks, aₙ = maxₖ wₖ·φ[n,k]. The rounding is then as without time sharing.
 */
export class WeightedSeparator extends Separator {
  private best?: Found;

  /** The first weighting must be by cost. It makes the worth of different cuts comparable. */
  constructor(
    private readonly sharing: SharingInstance,
    point: FractionalSolution,
    private readonly weightings: Weighting[],
  ) {
    super(sharing, point);
  }

  protected override bestAmong(sites: number[], members: number[]): Found | undefined {
    const { kindOf } = this.sharing.kinds;
    const [byCost] = this.weightings;
    const running = sites
      .map((node) => this.sharing.sites[node].runningCounts)
      .filter((counts) => counts !== undefined);
    this.best = undefined;
    for (const attack of members) this.tryInTurn(sites, running, [attack], byCost, 1);
    const kinds = new Set(members.map((attack) => kindOf[attack]));
    for (const weighting of kinds.size > 1 ? this.weightings : [byCost]) {
      const counted = members.filter((attack) => weighting.weights[kindOf[attack]] > 0);
      this.tryInTurn(sites, running, counted, weighting, 2);
    }
    return this.best;
  }

  /** Tries the first `fewest` attacks together, and then with each of the others in turn. */
  private tryInTurn(
    sites: number[],
    running: number[][],
    members: number[],
    { weights }: Weighting,
    fewest: number,
  ): void {
    const { attacks, kinds } = this.sharing;
    const { capacities, held } = this;
    const limits = capacities.map(() => new FilterLimit());
    let demand = 0;
    let elsewhere = 0;
    let cost = 0;
    let heaviest = 0;
    for (let at = 0; at < members.length; at++) {
      const kind = kinds.kindOf[members[at]];
      const { rate } = attacks[members[at]];
      demand += weights[kind] * rate;
      elsewhere += weights[kind] * (rate - held[members[at]]);
      cost += this.weightings[0].weights[kind] * rate;
      heaviest = Math.max(heaviest, weights[kind]);
      let free = 0;
      for (let filter = 0; filter < capacities.length; filter++) {
        capacities[filter] = limits[filter].add(weights[kind] * rate, weights[kind] * kinds.stopped[kind][filter]);
        for (const counts of running) free += counts[filter] * capacities[filter];
      }
      if (at + 1 < fewest) continue;
      const found = this.round(sites, demand, free, elsewhere, ((this.best?.worth ?? 0) * demand) / cost, heaviest);
      if (!found) continue;
      const cut = { ...found.cut, attacks: members.slice(0, at + 1), kindWeights: weights };
      this.best = { cut, worth: (found.worth * cost) / demand };
    }
  }
}

/** The most weighted traffic that one filter stops of some attacks: it takes those that it is fastest at first. */
class FilterLimit {
  /** The attacks that get some of its time, the fastest first. */
  private readonly taken: { demand: number; speed: number }[] = [];

  /** `speed` is what the filter would stop of the attack in all its time. Returns the new limit. */
  add(demand: number, speed: number): number {
    const { taken } = this;
    let at = 0;
    while (at < taken.length && taken[at].speed > speed) at++;
    if (taken[at]?.speed === speed) taken[at].demand += demand;
    else if (speed > 0) taken.splice(at, 0, { demand, speed });
    let stopped = 0;
    let time = 1;
    for (at = 0; at < taken.length; at++) {
      const needed = taken[at].demand / taken[at].speed;
      if (needed >= time) {
        taken.length = at + 1;
        return stopped + time * taken[at].speed;
      }
      stopped += taken[at].demand;
      time -= needed;
    }
    // A filter that stops all of the demand must not seem a little short of it.
    return stopped * (1 + SUM_ERROR);
  }
}
