// What a standing plan covers, in the words that the summaries of a plan and of its check share.

import { type AttackSet, isOpen, lossesOf, threatsOf } from "../domain/cases.js";
import { groupBy } from "../domain/group-by.js";
import type { PlanInput } from "../domain/plan.js";
import type { Attack, OpenThreat, Scenario, Threat } from "../domain/scenario.js";
import { formatRate, plural } from "../domain/text/format.js";
import { isOutmatched, isUndivided } from "./export/standing/stand-by.js";
import { shortRate } from "./report/short-rate.js";
import { shortTable } from "./terminal-table.js";
import { printable } from "./terminal-text.js";

const MOST_THREATS = 10;

/** How a table names the scenario's own attacks among its threats. */
export const OWN_ATTACKS = "(own attacks)";

/** "the scenario's 3 attacks and each of 2 threats, one at a time". */
export function coveredThreats({ attacks, threats = [] }: Scenario): string {
  const own = attacks.length === 1 ? `attack ${printable(attacks[0].id)}` : `the scenario's ${attacks.length} attacks`;
  if (threats.length === 0) return own;
  const others = threats.length === 1 ? `threat ${printable(threats[0].id)}` : `each of ${threats.length} threats`;
  if (attacks.length > 0) return `${own} and ${others}, one at a time`;
  return threats.length === 1 ? others : `${others}, one at a time`;
}

/** A sentence on the losses that a plan survives. One made with --survive 0 says so among its caveats. */
export function coveredLosses(scenario: Scenario, plan: PlanInput): string[] {
  if (!scenario.survive)
    return plan.survive === 0 ? [] : ["The loss of a site is not covered; --survive 1 plans for it."];
  const hasGroups = lossesOf(scenario, plan.placements).some((lost) => lost.length > 1);
  const holds = `That also holds after the loss of the filters at any one site${hasGroups ? " or risk group" : ""}`;
  const steps = stepsAfterLoss(scenario, plan);
  return steps.length > 0 ? [`${holds}, once the other sites have that loss's limits.`, ...steps] : [`${holds}.`];
}

/** By the rule of `export`: filters that stand by need nothing after a loss, but limits that it changes must follow. */
export function stepsAfterLoss(scenario: Scenario, { placements, cases = [] }: PlanInput): string[] {
  const dealtAfresh = groupBy(
    cases.filter(({ lost }) => lost?.length),
    ({ threat }) => threat,
  );
  const hasLimits = (threat: OpenThreat | AttackSet): boolean =>
    !isUndivided(scenario, threat) && !isOutmatched(scenario, placements, threat as AttackSet);
  if (!threatsOf(scenario).some((threat) => dealtAfresh.has(threat.id) && hasLimits(threat))) return [];
  return ["Exported limits do not change by themselves. After a loss, export the same case again with --lost SITE."];
}

export function threatTable({ threats = [] }: Scenario, name: (node: string) => string): string[] {
  const few = (nodes: string[], noun: string): string =>
    nodes.length > 2 ? `any of ${plural(nodes.length, noun)}` : nodes.map(name).join(" or ");
  const covered = (threat: Threat): string =>
    isOpen(threat)
      ? `${formatRate(threat.rate)} from ${few(threat.sources, "source")} to ${few(threat.targets, "target")}`
      : `${plural(threat.attacks.length, "attack")}, ${totalRate(threat.attacks)} in all`;
  const rows = threats.map((threat) => [threat.id, covered(threat)]);
  const columns = [{ title: "Threat" }, { title: "Traffic" }];
  return rows.length > 0 ? [shortTable(columns, rows, MOST_THREATS, "inspect has all")] : [];
}

export function totalRate(attacks: Attack[]): string {
  return shortRate(
    attacks.reduce((sum, { rate }) => sum + rate, 0),
    Math.round,
  );
}
