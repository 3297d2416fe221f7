import {
  formatBound,
  formatGap,
  formatNumber,
  formatRate,
  formatRateBound,
  formatResources,
  plural,
} from "../domain/format.js";
import { costOf } from "../domain/placements.js";
import {
  type Expansion,
  gapOf,
  hasPlan,
  minimisesLeak,
  type Placement,
  type Plan,
  type PlanResult,
} from "../domain/plan.js";
import { nodeName, nodeNamer, type Scenario } from "../domain/scenario.js";
import { OPTIMAL_GAP } from "../domain/tolerances.js";
import { caveatSummary } from "./caveat-summary.js";
import { type Column, rightColumn, terminalTable } from "./terminal-table.js";
import { printable } from "./terminal-text.js";

/** A result for people: the sites, the cost, and what has been proved. */
export function planSummary(scenario: Scenario, result: PlanResult): string {
  if (hasPlan(result)) {
    const sites = result.placements.length > 0 ? siteTable(scenario, result) : "No filter is placed.";
    const verdict = [totals(result), promise(scenario, result), proof(result)].join("\n");
    return [sites, verdict, ...caveatSummary(scenario, result)].join("\n\n");
  }
  if (result.status === "infeasible") {
    const { message, expansion } = result.reason;
    return `No plan exists.\n${printable(message)}${expansion ? `\n\n${expansionTable(scenario, expansion)}` : ""}`;
  }
  const leak = result.leastLeak === undefined ? "" : ` The least leak found is ${formatRate(result.leastLeak)}.`;
  return `The search was stopped before it had a plan, or proof that there is none.${leak} Raise --time-limit.`;
}

function expansionTable(scenario: Scenario, { sites }: Expansion): string {
  const name = nodeNamer(scenario);
  return terminalTable(
    [{ title: "Site" }, rightColumn("Missing"), { title: "In whole filters" }, { title: "Resources to add" }],
    sites.map(({ node, capacity, filter, count, resources }) => [
      name(node),
      formatRate(capacity),
      `${count} × ${filter}`,
      formatResources(resources),
    ]),
  );
}

function siteTable(scenario: Scenario, plan: Plan): string {
  const capacities = new Map(scenario.filters.map(({ id, capacity }) => [id, capacity]));
  const [all, added, idle, quotas] = [
    byNode(plan.placements),
    byNode(plan.added),
    byNode(plan.idle),
    byNode(plan.quotas),
  ];
  const filters = (placements: Placement[] = []): string =>
    placements.map(({ filter, count }) => `${count} × ${filter}`).join(", ");
  const rows = scenario.nodes.flatMap((node) => {
    const here = all.get(node.id);
    if (!here) return [];
    const capacity = here.reduce((sum, { filter, count }) => sum + count * (capacities.get(filter) ?? 0), 0);
    const load = (quotas.get(node.id) ?? []).reduce((sum, { rate }) => sum + rate, 0);
    const cost = costOf({ ...scenario, nodes: [node] }, plan.added ? (added.get(node.id) ?? []) : here);
    const changes = plan.added ? [filters(added.get(node.id)), filters(idle.get(node.id))] : [];
    const used = `${Math.round((100 * load) / capacity)}%`;
    return [
      [nodeName(node), filters(here), ...changes, formatRate(capacity), formatRate(load), used, formatNumber(cost)],
    ];
  });
  const columns: Column[] = [
    ...["Site", "Filters", ...(plan.added ? ["To add", "Idle"] : [])].map((title) => ({ title })),
    ...["Capacity", "Load", "Used", "Cost"].map(rightColumn),
  ];
  return terminalTable(columns, rows);
}

function byNode<Item extends { node: string }>(items: Item[] = []): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const group = groups.get(item.node) ?? [];
    group.push(item);
    groups.set(item.node, group);
  }
  return groups;
}

function totals({ cost, placements, added, idle = [] }: Plan): string {
  const countOf = (list: Placement[]): number => list.reduce((sum, { count }) => sum + count, 0);
  const where = (list: Placement[]): string =>
    `${plural(countOf(list), "filter")} at ${plural(byNode(list).size, "site")}`;
  if (!added) return `Cost: ${formatNumber(cost)}, for ${where(placements)}.`;
  const running = `${formatNumber(countOf(placements) - countOf(added))} already running, ${formatNumber(countOf(idle))} now idle`;
  return `Cost: ${formatNumber(cost)}, to add ${where(added)} (${running}).`;
}

function promise({ attacks }: Scenario, { model, leak }: Plan): string {
  if (attacks.length === 0) return "There is no attack to stop.";
  const total = formatRate(attacks.reduce((sum, { rate }) => sum + rate, 0));
  if (model !== "full")
    return `Checked: at most ${formatRate(leak)} of ${total} leaks, on any routing (${model} model).`;
  const which = attacks.length === 1 ? `attack ${printable(attacks[0].id)} is` : `all ${attacks.length} attacks are`;
  return `Checked: ${which} stopped on every route (${total}).`;
}

function proof({ goal, cost, leak, objective, bound, gap, costBound = 0, stats }: Plan): string {
  const claims = {
    "max-leak": `no plan${goal.kind === "max-leak" && goal.value > 0 ? ` that leaks at most ${formatRate(goal.value)}` : ""} costs less than ${formatBound(bound)}`,
    penalty: `cost plus penalty is ${formatNumber(objective)}, and no plan is below ${formatBound(bound)}`,
    budget: `no plan within the budget leaks less than ${formatRateBound(bound, leak)}`,
    "least-leak": `no plan leaks less than ${formatRateBound(bound, leak)}`,
  };
  const [claim, time] = [claims[goal.kind], `(${stats.seconds.toFixed(2)} s)`];
  if (!minimisesLeak(goal)) {
    return `Proved ${gap <= OPTIMAL_GAP ? "optimal" : `within ${formatGap(gap)} of the best`}: ${claim} ${time}.`;
  }
  const costGap = gapOf(cost, costBound);
  const costClaim = `no plan that leaks as little costs less than ${formatBound(costBound)}`;
  if (Math.max(gap, costGap) <= OPTIMAL_GAP) {
    return `Proved optimal: ${leak > 0 ? `${claim}, and ` : ""}${costClaim} ${time}.`;
  }
  const part = (name: string, open: number, proved: string): string => {
    if (open === 1) return `Nothing is proved about the least ${name}`;
    return `The ${name} is proved ${open <= OPTIMAL_GAP ? "the least" : `within ${formatGap(open)} of the least`}: ${proved}`;
  };
  return `${leak > 0 ? `${part("leak", gap, claim)}.\n` : ""}${part("cost", costGap, costClaim)} ${time}.`;
}
