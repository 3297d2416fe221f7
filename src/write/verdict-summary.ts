import type { ThreatRoute } from "../check/cases/protection.js";
import type { LeastFilteredRoute } from "../check/routes.js";
import type { Verdict } from "../check/verdict.js";
import { hasCases, threatsOf } from "../domain/cases.js";
import type { PlanInput } from "../domain/plan.js";
import { nodeNamer, type Scenario } from "../domain/scenario.js";
import { formatNumber, formatRate, listed } from "../domain/text/format.js";
import { caseTable } from "./assessment-summary.js";
import { caveatsOf } from "./caveat-summary.js";
import { everyRoute } from "./caveats.js";
import { coveredLosses, coveredThreats, OWN_ATTACKS } from "./coverage.js";
import { shortRate } from "./report/short-rate.js";
import { rightColumn, terminalTable } from "./terminal-table.js";
import { printable } from "./terminal-text.js";

export function verdictSummary(scenario: Scenario, plan: PlanInput, verdict: Verdict): string {
  const { model, faults, routes, weakestRoutes = [], worstCases = [] } = verdict;
  const tables = [
    ...(routes.length > 0 ? [routeTable(scenario, routes)] : []),
    ...(weakestRoutes.length > 0 ? [threatRouteTable(scenario, weakestRoutes)] : []),
    ...(worstCases.length > 0 ? [caseTable(scenario, worstCases)] : []),
  ];
  if (faults.length > 0) {
    const failure = ["The plan fails its check:", ...faults.map((fault) => `- ${printable(fault)}`)].join("\n");
    return [...tables, failure].join("\n\n");
  }
  const { clause, paragraphs } = caveatsOf(scenario, { ...plan, model });
  return [...tables, whatHolds(scenario, plan, verdict, clause), ...paragraphs].join("\n\n");
}

function whatHolds(scenario: Scenario, plan: PlanInput, { model, cost, leak = 0 }: Verdict, clause: string): string {
  const promise =
    model === "full"
      ? `every attack is stopped on ${everyRoute(scenario)}`
      : `at most ${shortRate(leak)} leaks (${model} model)`;
  const holds = `The plan holds: its filters fit their sites and cost ${formatNumber(cost)}, and ${promise}${clause}.`;
  if (!hasCases(scenario) || threatsOf(scenario).length === 0) return holds;
  const unplanned = plan.quotas && !plan.cases ? ["The plan was not made for these cases, but it holds in them."] : [];
  return [
    holds,
    `It was checked against ${coveredThreats(scenario)}.`,
    ...coveredLosses(scenario, plan),
    ...unplanned,
  ].join("\n");
}

function threatRouteTable(scenario: Scenario, routes: ThreatRoute[]): string {
  const name = nodeNamer(scenario);
  const ifLosses = <Cell>(cell: Cell): Cell[] => (scenario.survive ? [cell] : []);
  return terminalTable(
    [
      { title: "Threat" },
      ...ifLosses({ title: "Without" }),
      rightColumn("Rate"),
      rightColumn("Filtered"),
      { title: "Weakest route" },
    ],
    routes.map(({ threat = OWN_ATTACKS, attack, lost, rate, filtered, route }) => [
      attack === undefined ? threat : `${threat}: ${attack}`,
      ...ifLosses(listed(lost.map(name), 3)),
      formatRate(rate),
      formatRate(filtered),
      routeText(route.map(name)),
    ]),
  );
}

function routeText(nodes: string[]): string {
  return nodes.length > 0 ? nodes.join(" → ") : "(it cannot reach its target)";
}

function routeTable(scenario: Scenario, routes: LeastFilteredRoute[]): string {
  const name = nodeNamer(scenario);
  return terminalTable(
    [
      { title: "Attack" },
      { title: "Rate", align: "right" },
      { title: "Filtered", align: "right" },
      { title: "Least-filtered route" },
    ],
    routes.map(({ attack, route, filtered }, index) => [
      attack,
      formatRate(scenario.attacks[index].rate),
      formatRate(filtered),
      routeText(route.map(name)),
    ]),
  );
}
