import { formatNumber } from "../../domain/text/format.js";
import { caseTargetTable, promiseTable, quotaTable, threatTable } from "./cases/case-tables.js";
import { caseTitle, lossName, threatName } from "./cases/case-words.js";
import type { BlamedLinkData, Bottleneck, ExpansionData, LinkLoadData, ReportData, SiteData, View } from "./data.js";
import { fillOf } from "./link-fill.js";
import { type Content, html, type Markup } from "./markup.js";
import { attackButton, nodeButton, place } from "./names.js";
import { isWorstCase, leakOf, pathFlowsByAttack, sum } from "./path-flows.js";
import { shortRate } from "./short-rate.js";
import { type Column, numberColumn, optionalColumn, packetColumn, rateColumn, table } from "./table.js";

/** What to do, which comes before the map: the sites of a plan, or what to add where there is none. */
export function answerTable(data: ReportData, view: View): Markup {
  return html`${siteTable(data, view)}${expansionTable(data, view)}${upgradeTable(data, view)}`;
}

export function tables(data: ReportData, view: View): Markup {
  const listings = view.case
    ? [faultTable, caseTargetTable, attackTable, quotaTable, bottleneckTable]
    : [faultTable, exposedTable, attackTable, quotaTable, bottleneckTable];
  return html`${listings.map((listing) => listing(data, view))}`;
}

/** The tables that speak of every case, which stay as they are when the reader chooses one. */
export function overallTables(data: ReportData, view: View): Markup {
  return html`${data.threats && [threatTable, promiseTable, exposedTable].map((listing) => listing(data, view))}`;
}

function attackTable(data: ReportData, view: View): Markup {
  const { attacks } = data;
  const pathFlows = pathFlowsByAttack(data, view);
  const atFault = new Set(view.fault?.attacks);
  const stoppedAt = (attack: number): Content => {
    const [pathFlow] = pathFlows[attack];
    return pathFlow ? place(data, pathFlow.route[pathFlow.left.indexOf(0)]) : "Cannot reach its target";
  };
  const rows = [...attacks.keys()].sort((a, b) => Number(atFault.has(b)) - Number(atFault.has(a)));
  const about = [
    view.case && `${caseTitle(data, view.case)}.`,
    isWorstCase(view) &&
      "What each attack sends and leaks in the routing shown. The guarantee is for their sum: another routing may share it out differently.",
  ];
  return table<number>({
    id: "attacks",
    title: view.case ? "Attacks in this case" : "Attacks",
    about: about.filter(Boolean).join(" ") || undefined,
    rows,
    columns: [
      { name: "Attack", cell: (attack) => attackButton(data, attack) },
      { name: "Source", cell: (attack) => sourceCell(data, attacks[attack].sources) },
      { name: "Target", cell: (attack) => place(data, attacks[attack].target) },
      rateColumn("Rate", (attack) => attacks[attack].rate),
      packetColumn(rows, (attack) => attacks[attack].packets),
      optionalColumn("Vector", rows, (attack) => attacks[attack].vector),
      view.routing === "least-filtered" && { name: "Stopped on its least-filtered route at", cell: stoppedAt },
      isWorstCase(view) && rateColumn("Sent", (attack) => sum(pathFlows[attack], ({ sent }) => sent)),
      isWorstCase(view) && rateColumn("Leaks", (attack) => sum(pathFlows[attack], leakOf)),
      atFault.size > 0 && { name: "At fault", cell: (attack) => (atFault.has(attack) ? html`<b>Yes</b>` : "No") },
    ],
  });
}

function sourceCell(data: ReportData, sources: number[]): Content {
  return sources.length > 1 ? `Any of ${sources.length} sources` : place(data, sources[0]);
}

function linkCell(data: ReportData, { from, to }: { from: number; to: number }): Markup {
  return html`${nodeButton(data, from)} → ${nodeButton(data, to)}`;
}

function siteTable(data: ReportData, { sites, sharesTime }: View): Markup {
  const filters = (name: string, of: (site: SiteData) => SiteData["added"]): Column<SiteData> => ({
    name,
    cell: (site) => of(site)?.filters || "–",
    value: (site) => of(site)?.count ?? 0,
  });
  const hasAdded = sites.some((site) => site.added);
  return table<SiteData>({
    id: "sites",
    title: "Sites",
    about: sharesTime
      ? "Capacity is in bits. Filters stop less where packets run out, and nothing of a vector that is not theirs."
      : undefined,
    rows: sites,
    columns: [
      { name: "Site", cell: (site) => nodeButton(data, site.node) },
      filters("Filters", (site) => site),
      hasAdded && filters("To start", (site) => site.added),
      sites.some((site) => site.idle) && filters("Idle", (site) => site.idle),
      rateColumn("Capacity", (site) => site.capacity),
      sites.some((site) => site.quotas) && rateColumn("Quotas", (site) => sum(site.quotas ?? [], ({ rate }) => rate)),
      optionalColumn("Runs out of", sites, (site) => site.limit),
      numberColumn(hasAdded ? "Added cost" : "Cost", (site) => site.cost),
    ],
  });
}

function expansionTable(data: ReportData, { expansion = [] }: View): Markup {
  return table<ExpansionData>({
    id: "expansion",
    title: "What to add",
    about: "With all of these resources added, the whole scenario has a plan.",
    rows: expansion,
    columns: [
      { name: "Site", cell: ({ node }) => nodeButton(data, node) },
      rateColumn("Missing", ({ capacity }) => capacity),
      { name: "In whole filters", cell: ({ filters }) => filters },
      { name: "Resources to add", cell: ({ resources }) => resources },
    ],
  });
}

function upgradeTable(data: ReportData, { fault }: View): Markup {
  const rows = fault?.links ?? [];
  return table<BlamedLinkData>({
    id: "upgrades",
    title: "Links that cannot be kept clear",
    rows,
    columns: [
      { name: "Link", cell: (link) => linkCell(data, link) },
      rows.some(({ bandwidth }) => bandwidth) && rateColumn("Bandwidth to add", ({ bandwidth = 0 }) => bandwidth),
      optionalColumn("Or filter that much more at", rows, ({ before }) => before.length > 0 && lossName(data, before)),
    ],
  });
}

function exposedTable(data: ReportData, { exposed, loads }: View): Markup {
  const rows = loads?.busiest ?? exposed;
  const worst = data.threats ? "threat and the routing that are worst for it" : "routing that is worst for it";
  return table<LinkLoadData>({
    id: "exposed",
    title: loads ? "Busiest links" : "Links at risk",
    about: loads
      ? "Each direction in its worst case, with every attack counted on every link that it may take."
      : `The plan protects the targets, not these links. Each is judged on the ${worst}${data.threats ? ", with nothing lost" : ""}.`,
    rows,
    columns: [
      { name: "Link", cell: (link) => linkCell(data, link) },
      rateColumn("Bandwidth", ({ bandwidth }) => bandwidth),
      rows.some(({ load }) => load > 0) && rateColumn("Legitimate", ({ load }) => load),
      rateColumn("Offered up to", ({ offered }) => offered),
      loads !== undefined && { name: "Worst load", cell: (link) => `${formatNumber(fillOf(link))}%`, value: fillOf },
      optionalColumn("By", rows, ({ threat }) => data.threats && threatName(data.threats[threat ?? 0])),
      optionalColumn("Without", rows, ({ lost }) => lost && lossName(data, lost)),
    ],
  });
}

function bottleneckTable(data: ReportData, { bottlenecks }: View): Markup {
  const hasNodes = bottlenecks.some(({ to }) => to === undefined);
  return table<Bottleneck>({
    id: "bottlenecks",
    title: hasNodes ? "Full links and nodes" : "Full links",
    about: "The routing shown fills these, so they have no room left for legitimate traffic.",
    rows: bottlenecks,
    columns: [
      { name: hasNodes ? "Node, or link from" : "From", cell: ({ from }) => nodeButton(data, from) },
      { name: "To", cell: ({ to }) => (to === undefined ? "–" : nodeButton(data, to)) },
      {
        name: hasNodes ? "Limit" : "Bandwidth",
        cell: ({ to, limit }) => shortRate(limit) + (to === undefined ? " forwarded" : ""),
        value: ({ limit }) => limit,
      },
    ],
  });
}

function faultTable(data: ReportData, { fault }: View): Markup {
  return table({
    id: "faults",
    title: fault?.isRoute ? "Nodes of the route at fault" : "Sites at fault",
    rows: fault?.nodes ?? [],
    columns: [
      { name: "Node", cell: ({ node }) => nodeButton(data, node) },
      { name: "Resources", cell: ({ resources }) => resources },
    ],
  });
}
