import { hasCases } from "../../../domain/cases.js";
import type { Frontier } from "../../../domain/results/assessment.js";
import type { Scenario } from "../../../domain/scenario.js";
import { formatNumber, plural } from "../../../domain/text/format.js";
import { CUT_SHORT, scopeCaveats } from "../../caveats.js";
import type { CheckedPlan } from "../checked-plan.js";
import type { Statement } from "../data.js";
import { shortRate } from "../short-rate.js";

/** `plans` are by rising cost. */
export function frontierStatement(scenario: Scenario, { complete }: Frontier, plans: CheckedPlan[]): Statement {
  const cutShort = complete === false;
  const [first, last] = [plans[0], plans[plans.length - 1]];
  const [from, to] = [first, last].map(({ cost }) => formatNumber(cost));
  const [most, least] = [first, last].map(({ leak }) => (leak > 0 ? shortRate(leak) : "nothing"));
  const spending = first.cost > 0 ? `Raising the cost from ${from} to ${to}` : `A cost of ${to}`;
  const caveats = [...scopeCaveats(last.plan), ...(cutShort ? [CUT_SHORT] : [])];
  const cases = hasCases(scenario) ? ", for the case that leaks most" : "";
  return {
    tone: last.leak > 0 || caveats.length > 0 || scenario.warnings?.length ? "caution" : "good",
    status: `${plural(plans.length, "plan")} to choose from${cutShort ? " · search cut short" : ""}`,
    sentence:
      last.leak < first.leak
        ? `${spending} cuts the worst-case leak from ${most} to ${least}.`
        : `For a cost of ${from}, the worst-case leak is ${most}.`,
    notes: [`Each leak is a guarantee in the ${last.model} model${cases}. Choose a point to open its plan below.`],
    caveats,
    figures: [],
  };
}
