import { type Plan, widestGap } from "../../domain/plan.js";
import type { Frontier } from "../../domain/results/assessment.js";
import { formatBound, formatGap, formatNumber, formatRateIn } from "../../domain/text/format.js";
import { CUT_SHORT, scopeCaveats } from "../caveats.js";
import { csvText } from "../csv-text.js";
import { rightColumn, terminalTable } from "../terminal-table.js";

export function frontierTable({ points, model, complete, threats, survive }: Frontier): string {
  const unit = points.some(({ leak }) => leak >= 1e3) ? "Gbps" : "Mbps";
  const table = terminalTable(
    ["Point", "Cost", "Cost bound", "Leak", "Leak bound", "Gap"]
      .map(rightColumn)
      .concat(["Filters", "Sites"].map((title) => ({ ...rightColumn(title), optional: true }))),
    points.map((plan, at) => [
      String(at + 1),
      formatNumber(plan.cost),
      formatBound(plan.costBound ?? 0),
      formatRateIn(plan.leak, unit, "up"),
      formatRateIn(plan.bound, unit, "down"),
      formatGap(widestGap(plan)),
      ...sizeOf(plan).map(formatNumber),
    ]),
  );
  return [
    table,
    "",
    `No routing exceeds a point's leak (${model} model).`,
    "No plan that leaks as little costs less than its cost bound.",
    "No plan that costs as little leaks less than its leak bound.",
    "The gap is the wider of the two.",
    ...scopeCaveats({ threats, survive }),
    ...(complete === false ? ["", CUT_SHORT] : []),
  ].join("\n");
}

export function frontierCsv({ points }: Frontier): string {
  return csvText([
    ["point", "cost", "leak_mbps", "bound_mbps", "gap", "status", "filters", "sites", "cost_bound", "cost_gap"],
    ...points.map((plan, at) => [
      at + 1,
      plan.cost,
      plan.leak,
      plan.bound,
      plan.gap,
      plan.status,
      ...sizeOf(plan),
      plan.costBound ?? "",
      plan.costGap ?? "",
    ]),
  ]);
}

function sizeOf({ placements }: Plan): [filters: number, sites: number] {
  return [placements.reduce((sum, { count }) => sum + count, 0), new Set(placements.map(({ node }) => node)).size];
}
