// Which cases a standing plan covers, and which it does not.
import { lossMayExpose } from "../../../check/exposure/exposed-links.js";
import { hasCases, threatsOf } from "../../../domain/cases.js";
import type { Scenario } from "../../../domain/scenario.js";
import { formatNumber, listed } from "../../../domain/text/format.js";
import { LOSS_MAY_EXPOSE } from "../../caveats.js";
import { printable } from "../../terminal-text.js";

/** What is stopped, as the subject of a sentence, with its verb. */
export function whatIsStopped({ attacks, threats = [] }: Scenario): string {
  const count = (length: number, noun: string): string =>
    length === 1 ? `the ${noun}` : length === 2 ? `both ${noun}s` : `all ${formatNumber(length)} ${noun}s`;
  const parts = [
    ...(attacks.length > 0 ? [count(attacks.length, "attack")] : []),
    ...(threats.length > 0 ? [count(threats.length, "threat")] : []),
  ];
  return `${parts.join(" and ")} ${attacks.length + threats.length === 1 ? "is" : "are"}`;
}

function lossUnit({ nodes }: Scenario): string {
  return nodes.some(({ riskGroup }) => riskGroup !== undefined) ? "site or risk group" : "site";
}

/** Ends a promise. */
export function lossClause(scenario: Scenario): string {
  return scenario.survive ? `, even with any one ${lossUnit(scenario)} lost` : "";
}

export function coverageNotes(scenario: Scenario): string[] {
  const { length } = threatsOf(scenario);
  if (!hasCases(scenario) || length === 0) return [];
  const ids = (scenario.threats ?? []).map(({ id }) => printable(id));
  const names = [
    ...(scenario.attacks.length > 0 ? ["the scenario's own attacks"] : []),
    ...(ids.length > 0 ? [`the ${ids.length > 1 ? "threats" : "threat"} ${listed(ids, 5)}`] : []),
  ];
  const unit = lossUnit(scenario);
  const losses = scenario.survive
    ? `, also after the filters of any one ${unit} are lost`
    : ", with every filter working";
  const beyond = [
    ...(length > 1 ? ["two of these at once"] : []),
    "other sources or targets",
    "higher rates",
    ...(scenario.filters.some(({ packets }) => packets !== undefined) ? ["smaller packets"] : []),
    ...(scenario.filters.some(({ stops }) => stops !== undefined) ? ["other vectors"] : []),
    scenario.survive ? "two losses at once" : "the loss of a site",
  ];
  return [
    `This holds for ${names.join(" and ")}${length > 1 ? ", one at a time" : ""}${losses}.`,
    `Not covered: ${beyond.join("; ")}.`,
    ...(lossMayExpose(scenario) ? [LOSS_MAY_EXPOSE] : []),
  ];
}
