import { NO_LOSS, nodeOfSlot, slotOf } from "../../../domain/instance.js";
import type { Reason } from "../../../domain/plan.js";
import { listed } from "../../../domain/text/format.js";
import { MIP_TOLERANCE } from "../../../domain/tolerances.js";
import { FilterCounts } from "../../../formulate/sites.js";
import { LinearModel, type Term } from "../../../solver/linear-model.js";
import { limitAt, namesOf, placeOf } from "../../common/reasons.js";
import { withPricesTimes } from "../../common/sites/prices.js";
import type { StandingContext } from "../context.js";
import type { CapacityCut } from "../cuts/cut-pool.js";
import { sitesOf } from "../headroom.js";
import { STANDING } from "../parameters.js";
import { reasonInCase, threatName } from "./wording.js";

/**
 * For a scenario whose cuts no whole filters meet, although each threat would fit the filters that suit it best. Cuts are
 * left out, half at a time and then fewer, while the rest still cannot be met.
 */
export function rivalMixesReason(context: StandingContext): Reason {
  const { instance } = context;
  const end = Math.max(context.secondsLeft() / 2, context.secondsLeft() - STANDING.rivalMixes.explaining);
  const factorOf = (some: CapacityCut[]): number => boundOnFactor(context, some, context.secondsLeft() - end);
  let [cuts, factor] = [context.pool.cuts, factorOf(context.pool.cuts)];
  for (let size = cuts.length >> 1; size > 0; size >>= 1) {
    for (let at = cuts.length - size; at > -size && context.secondsLeft() > end; at -= size) {
      const fewer = cuts.toSpliced(Math.max(0, at), size + Math.min(0, at));
      const bound = factorOf(fewer);
      if (bound < 1 - MIP_TOLERANCE) [cuts, factor] = [fewer, bound];
    }
  }
  const threats = [...new Set(cuts.map(({ threat }) => threat))]
    .sort((a, b) => a - b)
    .map((threat) => instance.threats[threat]);
  const attacksOf = (some: CapacityCut[]) => [
    ...new Set(
      some.flatMap(({ threat, attacks }) => attacks.map((attack) => instance.threats[threat].attacks[attack])),
    ),
  ];
  const sites = [...new Set(cuts.flatMap((cut) => sitesOf(instance, cut)))].sort((a, b) => a - b);
  const { limit, words: runsOut } = limitAt(instance, context.solver, sites, attacksOf(cuts));
  const [first] = threats;
  const attacks = first.isOpen
    ? []
    : attacksOf(cuts.filter(({ threat }) => instance.threats[threat] === first)).map(({ id }) => id);
  const reason = { attacks, ...placeOf(instance, sites), minimal: false, ...(limit && { limit }) };
  const noMix = `No mix of filters that fits ${listed(namesOf(instance, sites))} is enough`;

  const losses = new Set(cuts.map(({ loss }) => loss).filter((loss) => loss !== NO_LOSS));
  if (threats.length === 1) {
    const message = `${noMix}${attacks.length > 0 ? ` for ${listed(attacks)}` : ""}.${runsOut}`;
    return reasonInCase(instance, first, losses.size === 1 ? [...losses][0] : NO_LOSS, factor, { ...reason, message });
  }
  const message = `No plan stops ${listed(threats.map(threatName))}, since they need different filters at the same sites. ${noMix} for them all.${runsOut}`;
  return { ...reason, message, ...(first.id !== undefined && { threat: first.id }) };
}

/** No whole filters meet more than this multiple of every cut's need, up to 1. */
function boundOnFactor({ instance, solver }: StandingContext, cuts: CapacityCut[], seconds: number): number {
  const model = new LinearModel();
  const factor = model.addVariable({ cost: -1, upper: 1 });
  const sites = new FilterCounts(model, withPricesTimes(instance, 0));
  for (const { slots, weights, need } of cuts) {
    const terms: Term[] = [[factor, -1]];
    let running = 0;
    slots.forEach((slot, at) => {
      const node = nodeOfSlot(instance, slot);
      const counts = sites.at(node);
      running += (weights[at] * instance.slots[slot].running) / need;
      instance.sites[node].offers.forEach(({ filter, capacity }, offer) => {
        if (slotOf(instance, node, filter) === slot) terms.push([counts[offer], (weights[at] * capacity) / need]);
      });
    });
    model.atLeast(terms, -running);
  }

  return Math.min(1, Math.max(0, -solver.solve(model, { seconds, effort: "light", feasible: true }).bound));
}
