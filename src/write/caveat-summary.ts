import type { LinkLoad } from "../check/cases/link-loads.js";
import { exposedLinks, lossMayExpose } from "../check/exposure/exposed-links.js";
import type { PlanInput } from "../domain/plan.js";
import { nodeNamer, type Scenario } from "../domain/scenario.js";
import { formatNumber, plural } from "../domain/text/format.js";
import { exposureCaveat, igpCaveat, LOSS_MAY_EXPOSE, scopeCaveats, verdictClause } from "./caveats.js";
import { OWN_ATTACKS } from "./headroom-words.js";
import { pricedOverloads } from "./overloads.js";
import { shortRate } from "./report/short-rate.js";
import { rightColumn, shortTable } from "./terminal-table.js";

export const MOST_LINKS = 10;

export interface Caveats {
  /** Ends the verdict's own sentence, so that it cannot be read as more than it is. */
  clause: string;
  paragraphs: string[];
}

/** What a sound plan does not promise, for the terminal. */
export function caveatsOf(scenario: Scenario, plan: PlanInput): Caveats {
  const exposed = exposedLinks(scenario, plan);
  const overloaded = new Set(plan.overloads?.map(({ from, to }) => JSON.stringify([from, to])));
  const unpriced = exposed.filter(({ from, to }) => !overloaded.has(JSON.stringify([from, to])));
  return {
    clause: verdictClause(scenario, plan, exposed.length),
    paragraphs: [
      ...scopeCaveats(plan),
      ...igpCaveat(scenario),
      ...overloadTable(scenario, plan),
      ...exposureTable(scenario, unpriced),
      ...(lossMayExpose(scenario) ? [LOSS_MAY_EXPOSE] : []),
    ],
  };
}

function overloadTable(scenario: Scenario, plan: PlanInput): string[] {
  const name = nodeNamer(scenario);
  const rows = pricedOverloads(scenario, plan).map(({ from, to, spare, rate, price }) => [
    `${name(from)} → ${name(to)}`,
    shortRate(spare, Math.floor),
    shortRate(rate),
    formatNumber(price),
  ]);
  if (rows.length === 0) return [];
  const columns = [{ title: "Link" }, ...["Spare", "Overload", "Penalty"].map(rightColumn)];
  const table = shortTable(columns, rows, MOST_LINKS, "--json has all");
  return [`The plan pays the penalty for ${plural(rows.length, "overload")}, each in its worst case.\n${table}`];
}

function exposureTable(scenario: Scenario, links: LinkLoad[]): string[] {
  if (links.length === 0) return [];
  const name = nodeNamer(scenario);
  const ifLoads = <Cell>(cell: Cell): Cell[] => (links.some(({ load }) => load > 0) ? [cell] : []);
  const rows = links.map(({ from, to, bandwidth, load, offered, threat }) => [
    `${name(from)} → ${name(to)}`,
    shortRate(bandwidth, Math.floor),
    ...ifLoads(shortRate(load)),
    shortRate(offered),
    threat ?? OWN_ATTACKS,
  ]);
  const columns = [{ title: "Link" }, ...["Bandwidth", ...ifLoads("Load"), "Offered up to"].map(rightColumn)];
  if (scenario.threats?.length) columns.push({ title: "By" });
  const remedy = scenario.protect === "links" ? "" : "\nTo keep them clear, plan the full model with --protect links.";
  return [`${exposureCaveat(rows.length)}\n${shortTable(columns, rows, MOST_LINKS, "the report has all")}${remedy}`];
}
