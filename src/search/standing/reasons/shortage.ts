// Proofs that one threat is too much for the sites, even with all of them full.
import { type IndexedAttack, type IndexedThreat, NO_LOSS, survives } from "../../../domain/instance.js";
import type { Reason } from "../../../domain/plan.js";
import type { Supply } from "../../common/barriers/deal.js";
import { contentionReason, narrowDown, type Overflow, routeReason, type WeakRoute } from "../../common/reasons.js";
import { mostAgainst } from "../../common/sites/cost-curve.js";
import type { StandingContext } from "../context.js";
import { leastThatMeets } from "../cuts/cut-pool.js";
import { flowCuts } from "../cuts/flow-cuts.js";
import { TIE_BREAK } from "../cuts/separation.js";
import { largestFactor, sitesOf } from "../headroom.js";
import { slotCurves } from "../heuristics/levels.js";
import type { IncidentDeals } from "../incident.js";
import { reasonInCase } from "./wording.js";

type Shortage = { threat: IndexedThreat; attack: IndexedAttack; weak: WeakRoute; factor: number };

/** Reports ever better reasons, and returns whether there is one. */
export function reportShortage(context: StandingContext, report: (reason: Reason) => void): boolean {
  const { instance, incidents } = context;
  const curves = slotCurves(instance, context.solver);
  // Where types share their time they cannot all be at their most, so this is more than any plan has.
  const full = Float64Array.from(instance.slots, (_, slot) => curves.mostAt(slot));
  const shortage = weakestAttack(context);
  if (shortage) {
    report(reasonOf(context, shortage));
    const incident = incidents.find(({ threat }) => threat === shortage.threat);
    const together = incident && largestFactor(context, incident, full);
    if (together && together.factor < shortage.factor)
      report(reasonOf(context, { ...shortage, factor: together.bound }));
    return true;
  }
  return incidents.some((incident) => reportContention(context, incident, full, report));
}

/** The attack that is furthest from fitting its weakest route. The loss is left out where it fails without one. */
function weakestAttack({ instance, solver, routes }: StandingContext): Shortage | undefined {
  const tolls = new Map<number[], Float64Array>();
  let worst: Shortage | undefined;
  for (const threat of instance.threats) {
    for (const attack of threat.attacks) {
      const toll = tolls.get(attack.usage) ?? mostAgainst(instance, attack.usage, solver);
      tolls.set(attack.usage, toll);
      const search = (intact: boolean): WeakRoute | undefined => {
        const [weak] = routes.weakest(attack, toll, TIE_BREAK * attack.rate, leastThatMeets(attack.rate), intact);
        const working = weak?.route.filter((node) => survives(instance, node, weak.loss));
        return weak && { ...weak, total: working.reduce((sum, node) => sum + toll[node], 0) };
      };
      const weak = search(false);
      const factor = (weak?.total ?? Infinity) / attack.rate;
      if (weak && factor < (worst?.factor ?? 1)) worst = { threat, attack, weak: search(true) ?? weak, factor };
    }
  }
  return worst;
}

function reasonOf({ instance, solver }: StandingContext, { threat, attack, weak, factor }: Shortage): Reason {
  return reasonInCase(instance, threat, weak.loss, factor, routeReason(instance, solver, attack, weak, threat.isOpen));
}

/** Attacks that each fit alone, but not together. They are left out one at a time while the rest still do not fit. */
function reportContention(
  context: StandingContext,
  incident: IncidentDeals,
  full: Supply,
  report: (reason: Reason) => void,
): boolean {
  const { instance, finder, solver } = context;
  const { threat, dealer } = incident;
  const worst = largestFactor(context, incident, full);
  if (!worst?.cut || worst.factor >= 1) return false;
  const overflowAmong = (among: number[], loss: number): Overflow | "fits" | undefined => {
    const rates = threat.attacks.map(({ rate }, attack) => (among.includes(attack) ? rate : 0));
    const deal = dealer.deal(full, { loss, rates });
    if (!deal) return undefined;
    const [cut] = deal.short.size > 0 ? flowCuts(instance, finder, deal, { threat: incident.index, loss }) : [];
    if (!cut) return "fits";
    const shortfall = cut.attacks.reduce((sum, attack) => sum + (deal.short.get(attack) ?? 0), 0);
    return { attacks: cut.attacks.toSorted((a, b) => a - b), sites: sitesOf(instance, cut), shortfall };
  };
  const all = [...threat.attacks.keys()];
  const loss = overflowAmong(all, NO_LOSS) === "fits" ? worst.cut.loss : NO_LOSS;
  const overflow = overflowAmong(all, loss);
  if (!overflow || overflow === "fits") return false;
  const say = (found: Overflow, minimal: boolean): void => {
    const reason = contentionReason(instance, solver, threat.attacks, found);
    report(reasonInCase(instance, threat, loss, worst.bound, { ...reason, ...(!minimal && { minimal }) }));
  };
  say(overflow, false);
  const smallest = narrowDown(overflow, (among) => overflowAmong(among, loss));
  // With shared time, fewer may already be too many for any one mix of filters.
  if (smallest) say(smallest, !instance.kinds);
  return true;
}
