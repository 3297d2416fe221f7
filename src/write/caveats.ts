// What a plan does not promise, in the words that the terminal and the report share.

import type { CarriedInput } from "../domain/carried-input.js";
import { threatsOf } from "../domain/cases.js";
import type { Scenario } from "../domain/scenario.js";
import { formatGap, plural } from "../domain/text/format.js";

export function leftOutCaveat(share = 0): string[] {
  if (share === 0) return [];
  return [`${formatGap(share)} of the flow export's traffic is in no attack, and nothing is promised of it.`];
}

/** Ends a verdict: what becomes of the links, of which `exposed` may fill, and of traffic that was left out. */
export function verdictClause(scenario: Scenario, { leftOutShare }: CarriedInput, exposed: number): string {
  const { protect, links } = scenario;
  const buts = [
    ...(leftOutShare
      ? [`${formatGap(leftOutShare)} of the flow export's traffic was left out and may get through`]
      : []),
    ...(exposed > 0 ? [`attack traffic may fill ${plural(exposed, "link")} on the way`] : []),
  ];
  const isAll = links.every(({ bandwidth = Infinity, penalty }) => bandwidth < Infinity && penalty !== 0);
  const clear =
    protect === "links" && exposed === 0 && threatsOf(scenario).length > 0
      ? `, and no ${isAll ? "" : "protected "}link overflows`
      : "";
  return buts.length > 0 ? `${clear}, but ${buts.join(", and ")}` : clear;
}

/** The routes on which a `full` plan holds. */
export function everyRoute({ routing }: Scenario): string {
  return routing === "igp" ? "every route that the IGP can take" : "every route";
}

export function igpCaveat({ routing, failures = 1 }: Scenario): string[] {
  if (routing !== "igp") return [];
  const [state, beyond] = failures
    ? ["any one link or router down", "Two failures at once"]
    : ["nothing down", "Failures"];
  return [
    `The IGP's routes are its shortest paths, with ${state}. ${beyond}, tunnels, BGP policy and static routes are not covered.`,
  ];
}

export function scopeCaveats({ threats, survive, protect }: CarriedInput): string[] {
  return [
    ...(threats === false ? ["No threat is covered: the plan was made with --no-threats, for its attacks alone."] : []),
    ...(survive === 0 ? ["The loss of a site is not covered: the plan was made with --survive 0."] : []),
    ...(protect === "targets" ? ["No link is protected: the plan was made with --protect targets."] : []),
  ];
}

export function exposureCaveat(links: number): string {
  return `Attack traffic may fill ${plural(links, "link")} before it is filtered, and crowd out other traffic there.`;
}

export const LOSS_MAY_EXPOSE = "Links at risk are judged with nothing lost, and a loss may put more at risk.";

export const CUT_SHORT =
  "The search was stopped before its end, so better plans and more points may exist. Raise --time-limit.";
