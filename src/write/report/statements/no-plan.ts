import { isOpen } from "../../../domain/cases.js";
import type { Infeasible, Reason, Unknown } from "../../../domain/plan.js";
import { nodeNamer, type Scenario } from "../../../domain/scenario.js";
import { formatNumber, listed, plural } from "../../../domain/text/format.js";
import { everyRoute } from "../../caveats.js";
import { printable } from "../../terminal-text.js";
import type { Statement } from "../data.js";
import { sum } from "../path-flows.js";
import { shortRate } from "../short-rate.js";
import { attackFigure, type Figure, inputCaveats } from "./input.js";

const RUNS_OUT = { bits: "Bits", packets: "Packets", vector: "Filters for the vector" };

export function noPlanStatement(scenario: Scenario, result: Infeasible | Unknown, solved: boolean): Statement {
  const { leastLeak } = result.status === "unknown" ? result : result.reason;
  const [figures, caveats] = [[attackFigure(scenario)], inputCaveats(scenario, result)];
  if (leastLeak !== undefined) figures.push({ name: "Least leak found", value: shortRate(leastLeak) });
  if (result.status === "unknown") {
    const sentence = "The search was stopped before it had a plan, or proof that there is none.";
    return {
      tone: "caution",
      status: "No answer yet",
      sentence,
      notes: ["Plan again with a higher --time-limit."],
      caveats,
      figures,
    };
  }
  const { goal, model, reason } = result;
  figures.push(...caseFigures(scenario, reason));
  // An open threat is its own one attack.
  if (
    reason.attacks.length > 0 &&
    !(scenario.threats ?? []).some((each) => each.id === reason.threat && isOpen(each))
  ) {
    const detail = listed(reason.attacks.map(printable), 4);
    figures.push({ name: "Attacks at fault", value: formatNumber(reason.attacks.length), detail });
  }
  if (reason.links?.length) figures.push({ name: "Links to blame", value: formatNumber(reason.links.length) });
  const missing = reason.expansion ? sum(reason.expansion.sites, ({ capacity }) => capacity) : reason.shortfall;
  const where = reason.expansion && `at ${plural(reason.expansion.sites.length, "site")}`;
  if (missing !== undefined) figures.push({ name: "Filtering missing", value: shortRate(missing), detail: where });
  const aim =
    model !== "full" && goal?.kind === "max-leak"
      ? `holds the leak to ${shortRate(goal.value)}`
      : `stops every ${scenario.threats?.length ? "threat" : "attack"} on ${everyRoute(scenario)}${scenario.protect === "links" ? " and keeps the links clear" : ""}`;
  return {
    tone: "bad",
    status: "No plan",
    sentence: `${solved ? "It is proved" : "The plan file states"} that no placement of filters ${aim}${scenario.survive ? " after every loss" : ""}.`,
    notes: [printable(reason.message), ...(solved ? [] : ["That was not proved again for this page."])],
    caveats,
    figures,
  };
}

/** The case at fault, and how much of it could be covered. */
function caseFigures(scenario: Scenario, { threat, lost = [], coverable, limit }: Reason): Figure[] {
  const sites = printable(listed(lost.map(nodeNamer(scenario)), 3));
  const figures: Figure[] = [];
  if (threat !== undefined) figures.push({ name: "Threat at fault", value: printable(threat) });
  if (sites) figures.push({ name: "After the loss of", value: sites });
  if (coverable !== undefined) {
    // It is a bound from above, so it is rounded up.
    figures.push({ name: "Could be covered", value: `≤ ${shortRate(coverable)}`, detail: "of its whole rate" });
  }
  if (limit) figures.push({ name: "What runs out", value: RUNS_OUT[limit] });
  return figures;
}
