import type { DefenderPoint } from "../master/defender-model.js";
import { PARAMETERS } from "../parameters.js";
import type { Case } from "./case.js";
import type { Cases } from "./cases.js";

/** Gives the cases turns at finding cuts, the one that has waited longest first. */
export class Rotation {
  private readonly lastTurns = new Map<Case, number>();
  private turns = 0;

  constructor(private readonly cases: Cases) {}

  /** `cut` returns whether the case gave any. At most one case is admitted, after those that have quotas already. */
  round(point: Pick<DefenderPoint, "quotas" | "leak">, above: number, cut: (each: Case) => boolean): void {
    const { cases, lastTurns } = this;
    const waiting = cases
      .at(point.quotas)
      .sort((a, b) => Number(b.hasQuotas) - Number(a.hasQuotas) || (lastTurns.get(a) ?? 0) - (lastTurns.get(b) ?? 0));
    let giving = 0;
    for (const each of waiting) {
      const isNew = !each.hasQuotas;
      lastTurns.set(each, ++this.turns);
      if (cases.admit(each, point.quotas, above) && cut(each) && (isNew || ++giving === PARAMETERS.cuts.casesARound))
        return;
    }
  }
}
