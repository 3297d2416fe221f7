import type { IndexedThreat, Instance } from "../../../domain/instance.js";
import type { Reason } from "../../../domain/plan.js";
import { formatRate, formatRateBound, listed } from "../../../domain/text/format.js";
import { namesOf, placeOf } from "../../common/reasons.js";

export function threatName({ id }: IndexedThreat): string {
  return id === undefined ? "the scenario's attacks" : `threat ${id}`;
}

/** A reason that names its case, and closes with the rate that could be covered. `factor` is of the threat's rate. */
export function reasonInCase(
  instance: Instance,
  threat: IndexedThreat,
  loss: number,
  factor: number,
  reason: Reason,
): Reason {
  const lost = instance.losses[loss];
  const coverable = Number((factor * threat.rate).toFixed(6));
  const after = lost ? ` once the filters at ${listed(namesOf(instance, lost))} are lost` : "";
  const surviving = instance.losses.length > 0 ? " that survives a loss" : "";
  const most = coverable > 0 ? `more than ${formatRateBound(coverable, threat.rate)}` : "any";
  const mix = !threat.isOpen && threat.attacks.length > 1 && coverable > 0 ? ", in these proportions" : "";
  return {
    ...reason,
    message: `No plan stops ${threatName(threat)}${after}. ${reason.message} No plan${surviving} covers ${most} of the ${formatRate(threat.rate)}${mix}.`,
    ...(threat.id !== undefined && { threat: threat.id }),
    ...(lost && { lost: placeOf(instance, lost).nodes }),
    coverable,
  };
}
