import type { LeastFilteredRoute } from "../check/routes.js";
import { formatNumber, formatRate } from "../domain/format.js";
import type { Model, PlanInput } from "../domain/plan.js";
import { nodeNamer, type Scenario } from "../domain/scenario.js";
import { caveatSummary } from "./caveat-summary.js";
import { terminalTable } from "./terminal-table.js";
import { printable } from "./terminal-text.js";

interface VerdictLike {
  model: Model;
  faults: string[];
  cost: number;
  leak?: number;
  routes: LeastFilteredRoute[];
}

export function verdictSummary(scenario: Scenario, plan: PlanInput, verdict: VerdictLike): string {
  const { model, faults, cost, leak = 0, routes } = verdict;
  const parts = routes.length > 0 ? [routeTable(scenario, routes), ""] : [];
  if (faults.length > 0) parts.push("The plan fails its check:", ...faults.map((fault) => `- ${printable(fault)}`));
  else {
    const promise =
      model === "full"
        ? "every attack is stopped on every route"
        : `at most ${formatRate(leak)} leaks (${model} model)`;
    parts.push(`The plan holds: its filters fit their sites and cost ${formatNumber(cost)}, and ${promise}.`);
    for (const caveat of caveatSummary(scenario, { ...plan, model })) parts.push("", caveat);
  }
  return parts.join("\n");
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
      route.length > 0 ? route.map(name).join(" → ") : "(it cannot reach its target)",
    ]),
  );
}
