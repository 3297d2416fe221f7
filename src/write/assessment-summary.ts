import type { Assessment } from "../domain/assessment.js";
import { formatRate } from "../domain/format.js";
import { nodeNamer, type Scenario } from "../domain/scenario.js";
import { type Column, rightColumn as right, shortTable } from "./terminal-table.js";

const MOST_ROWS = 25;

/** A worst case for people: the leak at each target, the attacker's routes, and what they fill. */
export function assessmentSummary(scenario: Scenario, assessment: Assessment): string {
  const { targets, routes, links, nodes } = assessment;
  const name = nodeNamer(scenario);
  const sections = [
    table(
      [{ title: "Target" }, right("Attacked"), right("Leak")],
      targets.map(({ target, attacked, leak }) => [name(target), formatRate(attacked), formatRate(leak)]),
    ),
    table(
      [{ title: "Attack" }, right("Sent"), right("Leak"), { title: "Route" }],
      [...routes]
        .sort((a, b) => b.leak - a.leak)
        .map(({ attack, sent, leak, route }) => [
          attack,
          formatRate(sent),
          formatRate(leak),
          route.map(name).join(" → "),
        ]),
    ),
    table(
      [{ title: "Full link or node" }, right("Load")],
      [
        ...links
          .filter(({ full }) => full)
          .map(({ from, to, load }) => [`${name(from)} → ${name(to)}`, formatRate(load)]),
        ...nodes.filter(({ full }) => full).map(({ node, load }) => [name(node), formatRate(load)]),
      ],
    ),
    verdict(assessment),
  ];
  return sections.filter((section) => section !== "").join("\n\n");
}

function table(columns: Column[], rows: string[][]): string {
  return rows.length === 0 ? "" : shortTable(columns, rows, MOST_ROWS, "--json has all");
}

function verdict({ status, leak, reached, model, targets }: Assessment): string {
  const total = formatRate(targets.reduce((sum, { attacked }) => sum + attacked, 0));
  const promise = `At most ${formatRate(leak)} of ${total} leaks, on any routing (${model} model).`;
  if (status === "optimal") return leak > 0 ? `${promise} The routing above leaks that much.` : promise;
  return `${promise} The worst routing found leaks ${formatRate(reached)}; a higher --time-limit may close the gap.`;
}
