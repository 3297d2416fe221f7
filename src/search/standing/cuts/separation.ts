import type { IndexedAttack } from "../../../domain/instance.js";
import type { Supply } from "../../common/barriers/deal.js";
import type { PricedDeal, QuotaLimit } from "../../common/barriers/dealer.js";
import { eachIncident, type StandingContext } from "../context.js";
import type { IncidentDeals } from "../incident.js";
import { STANDING } from "../parameters.js";
import { leastThatMeets, routeCut } from "./cut-pool.js";
import { flowCuts } from "./flow-cuts.js";

/** As a share of the rate. It breaks ties for the route with the fewest hops, whose cut is the strongest. */
export const TIE_BREAK = 1e-13;

/** An open threat, or the largest attack of some incident between two nodes. */
export interface LoneAttack {
  attack: IndexedAttack;
  threat: number;
  index: number;
  isOpen: boolean;
}

type Mend = (incident: IncidentDeals, loss: number, deal: PricedDeal) => boolean;

/** `unknown` where time ran out or the solver failed. */
export type Finding = "holds" | "fails" | "unknown";

/** Finds cuts that a supply breaks, and adds them to the pool. */
export class Separation {
  readonly loneAttacks: LoneAttack[];

  constructor(private readonly context: StandingContext) {
    const largest = new Map<string, LoneAttack>();
    context.instance.threats.forEach(({ attacks, isOpen }, threat) => {
      attacks.forEach((attack, index) => {
        const key = `${attack.sources}>${attack.targets}|${attack.usage}`;
        if (attack.rate > (largest.get(key)?.attack.rate ?? 0)) largest.set(key, { attack, threat, index, isOpen });
      });
    });
    this.loneAttacks = [...largest.values()].sort((a, b) =>
      String(a.attack.usage).localeCompare(String(b.attack.usage)),
    );
  }

  /**
   * Whether each attack, alone, is stopped on every route. That is all that an open threat asks.
   */
  routesHold(supply: Supply, only: (lone: LoneAttack) => boolean = () => true): boolean {
    const { instance, hosts, toll } = this.context;
    let [holds, usage]: [boolean, number[] | undefined] = [true, undefined];
    for (const lone of this.loneAttacks.filter(only)) {
      if (lone.attack.usage !== usage) {
        usage = lone.attack.usage;
        for (const node of hosts) {
          toll[node] = 0;
          for (let pool = 0; pool < instance.pools; pool++)
            toll[node] += supply[node * instance.pools + pool] / usage[pool];
        }
      }
      if (this.addRoutes(lone, TIE_BREAK * lone.attack.rate, leastThatMeets(lone.attack.rate)) > 0) holds = false;
    }
    return holds;
  }

  /** Adds the cuts of routes on which the context's tolls add up to less than `limit`. Returns how many it found. */
  addRoutes({ attack, threat, index, isOpen }: LoneAttack, step: number, limit: number): number {
    const { instance, routes, toll, pool } = this.context;
    const weak =
      isOpen || attack.targets.length > 1
        ? routes.many(attack, toll, step, limit)
        : routes.weakest(attack, toll, step, limit);
    for (const { route, loss } of weak) pool.add(routeCut(instance, attack, route, { threat, loss, attacks: [index] }));
    return weak.length;
  }

  /**
   * Deals every case of the incidents. Those that failed lately go first, and the others are left alone if one fails again.
   * `mend` may raise the supply where a deal falls short, and say that it now holds. `most` is for fractions of filters.
   */
  incidentsHold(supply: Supply, { mend, most }: { mend?: Mend; most?: QuotaLimit } = {}): Finding {
    const { instance, finder, pool } = this.context;

    for (const onlySuspects of [true, false]) {
      let finding: Finding = "holds";
      for (const incident of eachIncident(this.context)) {
        for (const loss of onlySuspects ? [...incident.suspects.keys()] : incident.losses()) {
          if (incident.holds(supply, loss, most)) continue;
          const deal = incident.dealer.deal(supply, {
            loss,
            accuracy: STANDING.separation.accuracy[most ? "fractions" : "whole"],
            most,
          });
          if (!deal) return "unknown";
          incident.noteTrial(loss, deal.short.size === 0);
          if (deal.short.size > 0) {
            for (const cut of flowCuts(instance, finder, deal, { threat: incident.index, loss })) pool.add(cut);
            if (!mend) finding = "fails";
            else if (!mend(incident, loss, deal)) return "fails";
          }
          // One that falls short still tells which losses matter, and never passes for one that holds.
          incident.keep(loss, deal);
        }
      }
      if (finding === "fails") return finding;
    }
    return "holds";
  }
}
