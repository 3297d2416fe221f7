import { hasCases, threatsOf } from "../../domain/cases.js";
import {
  type Expansion,
  gapOf,
  hasPlan,
  minimisesLeak,
  type Placement,
  type Plan,
  type PlanResult,
  type Reason,
} from "../../domain/plan.js";
import { nodeNamer, type Scenario } from "../../domain/scenario.js";
import {
  formatBound,
  formatGap,
  formatNumber,
  formatRate,
  formatResources,
  listed,
  plural,
} from "../../domain/text/format.js";
import { OPTIMAL_GAP } from "../../domain/tolerances.js";
import { caveatsOf, MOST_LINKS } from "../caveat-summary.js";
import { everyRoute } from "../caveats.js";
import { coveredLosses, coveredThreats, threatTable, totalRate } from "../coverage.js";
import { shortRate } from "../report/short-rate.js";
import { rightColumn, shortTable, terminalTable } from "../terminal-table.js";
import { printable } from "../terminal-text.js";
import { siteTable, standingBy } from "./site-table.js";

/** A result for people: the sites, the cost, and what has been proved. */
export function planSummary(scenario: Scenario, result: PlanResult): string {
  if (hasPlan(result)) {
    const sites = result.placements.length > 0 ? siteTable(scenario, result) : "No filter is placed.";
    const isStanding = hasCases(scenario) && threatsOf(scenario).length > 0;
    const { clause, paragraphs } = caveatsOf(scenario, result);
    const promised = isStanding
      ? standingPromise(scenario, result, clause)
      : [`${promise(scenario, result)}${clause}.`];
    const verdict = [totals(result), ...promised, proof(result)].join("\n");
    return [sites, ...threatTable(scenario, nodeNamer(scenario)), verdict, ...paragraphs].join("\n\n");
  }
  if (result.status === "infeasible") {
    const { message, expansion } = result.reason;
    const tables = [...(expansion ? [expansionTable(scenario, expansion)] : []), ...linkTable(scenario, result.reason)];
    return [`No plan exists.\n${printable(message)}`, ...tables].join("\n\n");
  }
  const leak = result.leastLeak === undefined ? "" : ` The least leak found is ${shortRate(result.leastLeak)}.`;
  return `The search was stopped before it had a plan, or proof that there is none.${leak} Raise --time-limit.`;
}

/** The upgrades that would make a plan possible, or else the links to blame. */
function linkTable(scenario: Scenario, { links = [], upgrades = [] }: Reason): string[] {
  const name = nodeNamer(scenario);
  const ends = ({ from, to }: { from: string; to: string }): string => `${name(from)} → ${name(to)}`;
  const rows = upgrades.map((each) => [ends(each), shortRate(each.bandwidth), listed(each.before.map(name), 3)]);
  const columns = [{ title: "Link" }, rightColumn("Bandwidth to add"), { title: "Or filter that much more at" }];
  if (rows.length > 0) return [shortTable(columns, rows, MOST_LINKS, "--json has all")];
  const blamed = links.map((link) => [ends(link)]);
  return blamed.length > 0 ? [shortTable([{ title: "Link to blame" }], blamed, MOST_LINKS, "--json has all")] : [];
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

function totals({ cost, placements, added, idle }: Plan): string {
  const where = (list: Placement[]): string =>
    `${plural(countOf(list), "filter")} at ${plural(new Set(list.map(({ node }) => node)).size, "site")}`;
  if (!added) return `Cost: ${formatNumber(cost)}, for ${where(placements)}.`;
  const running = `${formatNumber(countOf(placements) - countOf(added))} already running`;
  const unneeded = idle ? `, ${formatNumber(countOf(idle))} now idle` : "";
  return `Cost: ${formatNumber(cost)}, to add ${where(added)} (${running}${unneeded}).`;
}

function countOf(placements: Placement[]): number {
  return placements.reduce((sum, { count }) => sum + count, 0);
}

function promise(scenario: Scenario, { model, leak }: Plan): string {
  const { attacks } = scenario;
  if (attacks.length === 0) return "There is no attack to stop";
  const total = totalRate(attacks);
  if (model !== "full") return `Checked: at most ${shortRate(leak)} of ${total} leaks, on any routing (${model} model)`;
  const which = attacks.length === 1 ? `attack ${printable(attacks[0].id)} is` : `all ${attacks.length} attacks are`;
  return `Checked: ${which} stopped on ${everyRoute(scenario)} (${total})`;
}

function standingPromise(scenario: Scenario, plan: Plan, clause: string): string[] {
  const { model, leak } = plan;
  const against = coveredThreats(scenario);
  const waiting = countOf(standingBy(scenario, plan));
  const lines = [
    model === "full"
      ? `Checked: nothing gets through on ${everyRoute(scenario).replace("every", "any")}, against ${against}${clause}.`
      : `Checked: at most ${shortRate(leak)} leaks on any routing (${model} model), against ${against}${clause}.`,
    ...coveredLosses(scenario, plan),
  ];
  if (waiting === 0) return lines;
  if (scenario.attacks.length === 0) return [...lines, "All filters stand by until an attack comes."];
  const event = [scenario.threats?.length && "a threat", scenario.survive && "a loss"].filter(Boolean).join(" or ");
  return [
    ...lines,
    `Standing by for ${event}: ${plural(waiting, "filter")}. The load shown is that of the scenario's own attacks.`,
  ];
}

function proof({ goal, cost, leak, objective, bound, gap, costBound = 0, overloads, stats }: Plan): string {
  const claims = {
    "max-leak": `no plan${goal.kind === "max-leak" && goal.value > 0 ? ` that leaks at most ${formatRate(goal.value)}` : ""} costs less than ${formatBound(bound)}`,
    penalty: `cost plus penalty is ${formatNumber(objective)}, and no plan is below ${formatBound(bound)}`,
    budget: `no plan within the budget leaks less than ${shortRate(bound, Math.floor)}`,
    "least-leak": `no plan leaks less than ${shortRate(bound, Math.floor)}`,
  };
  const [claim, time] = [claims[overloads?.length ? "penalty" : goal.kind], `(${stats.seconds.toFixed(2)} s)`];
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
