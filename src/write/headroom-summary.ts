import type { Headroom, TargetHeadroom, ThreatHeadroom, WeakSpot } from "../domain/results/headroom.js";
import { nodeNamer, type Scenario } from "../domain/scenario.js";
import { formatBound, listed, plural } from "../domain/text/format.js";
import { everyRoute, igpCaveat } from "./caveats.js";
import { LIMIT_WORDS, OWN_ATTACKS, trafficWords } from "./headroom-words.js";
import { shortRate } from "./report/short-rate.js";
import { type Column, rightColumn, shortTable } from "./terminal-table.js";

type Namer = (node: string) => string;

const MOST_ROWS = 25;
/** A longer route is shown by its ends. */
const MOST_HOPS = 6;
const MOST_NAMED = 4;

/** Headroom for people: the threats and then the targets, each with the weakest first. Figures round down. */
export function headroomSummary(scenario: Scenario, headroom: Headroom): string {
  if (headroom.threats.length === 0) return "The scenario has no attacks and no threats to judge the filters by.";
  const name = nodeNamer(scenario);
  return [threatTable(headroom, name), targetTable(headroom, name), verdict(headroom, scenario)].join("\n\n");
}

function threatTable({ threats }: Headroom, name: Namer): string {
  const rank = ({ status, factor }: ThreatHeadroom): number => factor ?? (status === "unknown" ? -1 : Number.MAX_VALUE);
  const rows = threats.toSorted((a, b) => rank(a) - rank(b));
  return table(rows, [
    [{ title: "Threat" }, ({ id }) => id ?? OWN_ATTACKS],
    [rightColumn("Rate"), ({ rate }) => shortRate(rate)],
    [rightColumn("Factor"), factorOf],
    [{ title: "Worst loss" }, ({ lost }) => listed(lost.map(name), MOST_NAMED)],
    [{ title: "Limit" }, ({ limit }) => limit && LIMIT_WORDS[limit]],
    [{ title: "Breaks first" }, (threat) => breaksAt(threat, name)],
  ]);
}

function targetTable({ targets }: Headroom, name: Namer): string {
  const saysTraffic = targets.some(({ vector, packetSize }) => vector !== undefined || packetSize !== undefined);
  return table<TargetHeadroom>(targets, [
    [{ title: "Target" }, ({ target }) => name(target)],
    [rightColumn("Safe against"), ({ rate }) => (rate === undefined ? "unlimited" : shortRate(rate, Math.floor))],
    [{ title: "Holds for" }, (target) => (saysTraffic ? trafficWords(target) : undefined)],
    [{ title: "Worst loss" }, ({ lost }) => listed(lost.map(name), MOST_NAMED)],
    [{ title: "Limit" }, ({ limit }) => limit && LIMIT_WORDS[limit]],
    [
      { title: "Weakest from" },
      ({ route, rate }) => (rate === undefined ? "no source has a route to it" : route && name(route[0])),
    ],
    [{ title: "First to overflow" }, (target) => linksOf(target, name)],
  ]);
}

/** Leaves out the columns that are empty. */
function table<Row>(rows: Row[], columns: [Column, (row: Row) => string | undefined][]): string {
  const used = columns.filter(([, cell]) => rows.some(cell));
  const cells = rows.map((row) => used.map(([, cell]) => cell(row) ?? ""));
  return shortTable(
    used.map(([column]) => column),
    cells,
    MOST_ROWS,
    "--json has all",
  );
}

function factorOf({ status, factor }: ThreatHeadroom): string {
  return factor === undefined ? status : `${status === "feasible" ? "≥ " : ""}${formatBound(factor)}`;
}

function linksOf({ links = [] }: WeakSpot, name: Namer): string {
  return listed(
    links.map(({ from, to }) => `${name(from)} → ${name(to)}`),
    2,
  );
}

function breaksAt(threat: ThreatHeadroom, name: Namer): string {
  const { status, route, links = [], attacks = [], nodes = [] } = threat;
  if (links.length > 0) return `${links.length > 1 ? "links" : "link"} ${linksOf(threat, name)}`;
  if (status === "unlimited") return "none of it can reach a target";
  if (!route) return [attacks, nodes.map(name)].flatMap((names) => listed(names, MOST_NAMED) || []).join(" at ");
  const names = route.map(name);
  return (names.length > MOST_HOPS ? [...names.slice(0, 2), "…", ...names.slice(-2)] : names).join(" → ");
}

function verdict({ threats, survive, routing, failures, protect }: Headroom, own: Scenario): string {
  const scenario = { ...own, routing, failures };
  const routes = everyRoute(scenario);
  const where = protect === "links" ? `${routes}, with no link overloaded beyond the plan` : routes;
  const named = (some: ThreatHeadroom[]): string => listed(some.map(({ id }) => id ?? "the scenario's own attacks"));
  const below = ({ factor = 1 }: ThreatHeadroom): boolean => factor < 1;
  const failed = threats.filter((threat) => threat.status === "optimal" && below(threat));
  const open = threats.filter(
    (threat) => threat.status === "unknown" || (threat.status === "feasible" && below(threat)),
  );
  const cutShort = threats.filter(({ status }) => status === "feasible").length;
  return [
    failed.length > 0 && `Not covered: these filters do not stop ${named(failed)} on ${where}.`,
    open.length > 0 && `Time ran out before it was known whether these filters stop ${named(open)}.`,
    failed.length + open.length === 0 && `Covered: these filters stop each threat on ${where}, one at a time.`,
    cutShort > 0 && `${plural(cutShort, "factor")} may be higher than shown; a higher --time-limit may tell.`,
    threats.some(({ attacks = [] }) => attacks.length > 1) &&
      "Attacks that come together count with the best quotas for them.",
    survive
      ? "Each figure holds after the filters of any one site or risk group are lost."
      : "No figure allows for a lost site; --survive 1 does.",
    ...igpCaveat(scenario),
    "A target's figure is for one attack at a time, from any source that the scenario names.",
  ]
    .filter(Boolean)
    .join("\n");
}
