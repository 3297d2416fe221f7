import { nodeName } from "../domain/scenario.js";
import { formatGap, formatNumber, formatRate, plural } from "../domain/text/format.js";
import { OPTIMAL_GAP } from "../domain/tolerances.js";
import { type Column, terminalTable } from "../write/terminal-table.js";
import { printable } from "../write/terminal-text.js";
import type { BatchResult, BatchRow, SiteReliance } from "./types.js";

const MOST_ROWS = 5;

const STATUS_WORDS: Record<BatchRow["status"], string> = {
  optimal: "optimal",
  feasible: "feasible",
  infeasible: "infeasible",
  unknown: "out of time",
  limit: "over a limit",
  "bad-input": "with bad input",
  rejected: "rejected",
  crashed: "crashed",
  "not-run": "not run",
};

const right = (title: string): Column => ({ title, align: "right" });

/** What a batch found, in a screenful: what cannot be protected, what is dearest, and which sites matter most. */
export function closingTable({ rows, sites, seconds }: BatchResult): string {
  const plans = rows.filter((row) => row.cost !== undefined);
  const infeasible = rows.filter((row) => row.status === "infeasible");
  const failed = rows.filter((row) => row.exitCode !== 0 && row.status !== "not-run");
  const leaking = plans.filter(({ leak = 0 }) => leak > 0);
  const largest = (some: BatchRow[], key: "cost" | "leak" | "overload" | "exitCode"): BatchRow[] =>
    some.toSorted((a, b) => (b[key] ?? 0) - (a[key] ?? 0));
  return [
    headline(rows, seconds),
    reasons("Cannot be protected", infeasible),
    reasons("No answer", largest(failed, "exitCode")),
    planTable("Dearest", largest(plans, "cost")),
    planTable("Leakiest", largest(leaking, "leak")),
    overloadTable(
      largest(
        plans.filter(({ overload }) => overload),
        "overload",
      ),
    ),
    siteTable(sites, plans.length),
  ]
    .filter(Boolean)
    .join("\n\n");
}

export function formatDuration(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  if (seconds < 120) return `${Math.round(seconds)} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** A row's own status speaks of the objective alone. */
function statusOf({ status, costGap = 0 }: BatchRow): BatchRow["status"] {
  return status === "optimal" && costGap > OPTIMAL_GAP ? "feasible" : status;
}

function headline(rows: BatchRow[], seconds: number): string {
  const counts = Object.entries(STATUS_WORDS).flatMap(([status, words]) => {
    const count = rows.filter((row) => statusOf(row) === status).length;
    return count > 0 ? [`${formatNumber(count)} ${words}`] : [];
  });
  const reused = rows.filter((row) => row.reused).length;
  const kept = reused > 0 ? ` Kept from an earlier run: ${formatNumber(reused)}.` : "";
  return `${plural(rows.length, "scenario")} in ${formatDuration(seconds)}: ${counts.join(", ")}.${kept}`;
}

function rowName({ name, target, targetLabel }: BatchRow): string {
  return targetLabel && targetLabel.toLowerCase() !== target?.toLowerCase() ? `${name} (${targetLabel})` : name;
}

function reasons(title: string, rows: BatchRow[]): string {
  if (rows.length === 0) return "";
  const lines = rows.slice(0, MOST_ROWS).map((row) => {
    const [first, ...others] = (row.message ?? "").split("\n");
    return printable(`  ${rowName(row)}: ${first}${others.length > 0 ? " (more in summary.csv)" : ""}`);
  });
  if (rows.length > MOST_ROWS) lines.push(`  and ${formatNumber(rows.length - MOST_ROWS)} more in summary.csv`);
  return [title, ...lines].join("\n");
}

function planTable(title: string, plans: BatchRow[]): string {
  if (plans.length === 0) return "";
  const cells = plans.slice(0, MOST_ROWS).map((row) => {
    const { cost = 0, leak = 0, filters = 0, sites = 0, gap = 0, costGap = 0 } = row;
    return [
      `  ${rowName(row)}`,
      ...[cost, filters, sites].map(formatNumber),
      formatRate(leak),
      formatGap(Math.max(gap, costGap)),
    ];
  });
  return terminalTable([{ title }, ...["cost", "filters", "sites", "leak", "gap"].map(right)], cells);
}

function overloadTable(plans: BatchRow[]): string {
  const cells = plans.slice(0, MOST_ROWS).map((row) => [`  ${rowName(row)}`, formatRate(row.overload ?? 0)]);
  return cells.length === 0 ? "" : terminalTable([{ title: "Links may overflow" }, right("by, in all")], cells);
}

function siteTable(sites: SiteReliance[], planCount: number): string {
  if (sites.length === 0) return "";
  const cells = sites
    .slice(0, MOST_ROWS)
    .map(({ node, label, plans, mostFilters }) => [
      `  ${nodeName({ id: node, label, resources: {} })}`,
      `${formatNumber(plans)} of ${formatNumber(planCount)}`,
      formatNumber(mostFilters),
    ]);
  return terminalTable([{ title: "Sites most relied on" }, right("plans"), right("most filters")], cells);
}
