import { caseName } from "../check/cases/case-name.js";
import { exposedLinks } from "../check/exposure/exposed-links.js";
import type { PlanInput } from "../domain/plan.js";
import type { AssessedCase, Assessment } from "../domain/results/assessment.js";
import { nodeNamer, type Scenario } from "../domain/scenario.js";
import { listed, plural } from "../domain/text/format.js";
import { verdictClause } from "./caveats.js";
import { OWN_ATTACKS } from "./coverage.js";
import { shortRate } from "./report/short-rate.js";
import { type Column, rightColumn as right, shortTable } from "./terminal-table.js";
import { printable } from "./terminal-text.js";

const MOST_ROWS = 25;

/** A worst case for people: the leak at each target, the attacker's routes, and what they fill. */
export function assessmentSummary(scenario: Scenario, plan: PlanInput, assessment: Assessment): string {
  const { targets, routes, links, nodes, cases } = assessment;
  const name = nodeNamer(scenario);
  const shown = caseName(assessment, name) || "The scenario's own attacks";
  const sections = [
    ...(cases
      ? [caseTable(scenario, cases), routes.length > 0 ? `The worst case found. ${printable(shown)}:` : ""]
      : []),
    table(
      [{ title: "Target" }, right("Attacked"), right("Leak")],
      // A threat may have hundreds of targets, of which the routing needs a few.
      targets
        .filter(({ attacked }) => !cases || (routes.length > 0 && attacked > 0))
        .map(({ target, attacked, leak }) => [name(target), shortRate(attacked), shortRate(leak)]),
    ),
    table(
      [{ title: "Attack" }, right("Sent"), right("Leak"), { title: "Route" }],
      [...routes]
        .sort((a, b) => b.leak - a.leak)
        .map(({ attack, sent, leak, route }) => [
          attack,
          shortRate(sent),
          shortRate(leak),
          route.map(name).join(" → "),
        ]),
    ),
    table(
      [{ title: "Full link or node" }, right("Load")],
      [
        ...links
          .filter(({ full }) => full)
          .map(({ from, to, load }) => [`${name(from)} → ${name(to)}`, shortRate(load)]),
        ...nodes.filter(({ full }) => full).map(({ node, load }) => [name(node), shortRate(load)]),
      ],
    ),
    verdict(assessment, verdictClause(scenario, plan, exposedLinks(scenario, plan).length)),
  ];
  return sections.filter((section) => section !== "").join("\n\n");
}

export function caseTable(scenario: Scenario, cases: AssessedCase[]): string {
  const name = nodeNamer(scenario);
  const ifLosses = <Cell>(cell: Cell): Cell[] => (scenario.survive ? [cell] : []);
  return table(
    [{ title: "Threat" }, ...ifLosses({ title: "Without" }), right("Rate"), right("Leak")],
    cases.map(({ threat = OWN_ATTACKS, lost = [], rate, leak, status }) => [
      threat,
      ...ifLosses(listed(lost.map(name), 3)),
      shortRate(rate),
      `${status === "optimal" ? "" : "at most "}${shortRate(leak)}`,
    ]),
  );
}

function table(columns: Column[], rows: string[][]): string {
  return rows.length === 0 ? "" : shortTable(columns, rows, MOST_ROWS, "--json has all");
}

function verdict({ status, leak, reached, model, targets, cases }: Assessment, clause: string): string {
  const total = shortRate(targets.reduce((sum, { attacked }) => sum + attacked, 0));
  const leaks = cases ? `leaks in the worst of ${plural(cases.length, "case")}` : `of ${total} leaks`;
  const promise = `At most ${shortRate(leak)} ${leaks}, on any routing (${model} model)${clause}.`;
  if (status === "optimal") return leak > 0 ? `${promise} The routing above leaks that much.` : promise;
  return `${promise} The worst routing found leaks ${shortRate(reached, Math.floor)}; a higher --time-limit may close the gap.`;
}
