import { listed } from "../../../domain/text/format.js";
import { LIMIT_WORDS } from "../../headroom-words.js";
import type { ReportData, View } from "../data.js";
import { type Content, html, type Markup } from "../markup.js";
import { nodeButton, place } from "../names.js";
import { type Column, optionalColumn, packetColumn, rateColumn, table } from "../table.js";
import { caseTitle, lossName, safeRate, threatName, threatShape, times } from "./case-words.js";

interface Target {
  node: number;
  rate?: number;
  holdsFor?: string;
}

function lossOf(data: ReportData, { standing }: View, loss?: number): Content {
  return standing && loss !== undefined ? lossName(data, standing.losses[loss]) : undefined;
}

export function threatTable(data: ReportData, view: View): Markup {
  const rows = (data.threats ?? []).map((threat, index) => ({ ...threat, ...view.standing?.threats[index], index }));
  const hasFactors = rows.some(({ factor }) => factor !== undefined);
  const vectorsOf = ({ vector, attacks = [] }: (typeof rows)[number]): string =>
    vector ?? listed([...new Set(attacks.flatMap((attack) => attack.vector ?? []))]);
  const aboutFactors = data.network.protected
    ? " Headroom is how many times a threat is stopped with the links as clear as the plan keeps them, after the worst loss."
    : " Headroom is how many times its weakest route stops a threat, after the worst loss and as if no link limited it.";
  const aboutIncidents = " For attacks that come together, run scrubplan headroom.";
  return table<(typeof rows)[number]>({
    id: "threats",
    title: "Threats",
    about: `Each is judged alone.${hasFactors ? aboutFactors + (rows.some(({ attacks }) => attacks) ? aboutIncidents : "") : ""}`,
    rows,
    columns: [
      {
        name: "Threat",
        cell: (row) =>
          view.standing
            ? html`<button class="link" data-threat="${row.index}">${threatName(row)}</button>`
            : threatName(row),
      },
      { name: "Traffic", cell: threatShape },
      rateColumn("Rate", ({ rate }) => rate),
      packetColumn(rows, ({ packets }) => packets),
      optionalColumn("Vector", rows, vectorsOf),
      rows.some(({ leak }) => leak !== undefined) && rateColumn("Leaks at most", ({ leak, rate }) => leak ?? rate),
      hasFactors && {
        name: "Headroom",
        cell: ({ factor }) => (factor === undefined ? "–" : times(factor)),
        value: ({ factor = Number.MAX_VALUE }) => factor,
      },
      optionalColumn("Worst loss", rows, ({ worstLoss }) => lossOf(data, view, worstLoss)),
    ],
  });
}

function targetColumns<Row extends Target>(data: ReportData, rows: Row[]): (Column<Row> | false)[] {
  return [
    { name: "Target", cell: ({ node }) => nodeButton(data, node) },
    {
      name: "Safe against",
      cell: ({ rate }) => safeRate(rate),
      value: ({ rate }) => Math.min(rate ?? Infinity, Number.MAX_VALUE),
    },
    rows.some(({ holdsFor }) => holdsFor) && { name: "Holds for", cell: ({ holdsFor = "any vector" }) => holdsFor },
  ];
}

export function promiseTable(data: ReportData, view: View): Markup {
  const { targets: rows = [], losses = [] } = view.standing ?? {};
  return table({
    id: "promises",
    title: "What each target can be promised",
    about: `The largest single attack that is stopped on every route, from any source of any threat${losses.length > 0 ? ", after the worst loss" : ""}. ${data.network.protected ? "It also keeps the links as clear as the plan does." : "No link is taken to limit it."}`,
    rows,
    columns: [
      ...targetColumns(data, rows),
      optionalColumn("Worst loss", rows, ({ loss }) => lossOf(data, view, loss)),
      optionalColumn("Limit", rows, ({ limit }) => limit && LIMIT_WORDS[limit]),
    ],
  });
}

export function caseTargetTable(data: ReportData, { case: shown }: View): Markup {
  if (!shown) return html``;
  return table({
    id: "targets",
    title: "Targets in this case",
    about: `${caseTitle(data, shown)}: the largest single attack from its sources that is stopped on every route, if all the filters turn to it.${data.network.protected ? " One that large may overflow links." : ""}`,
    rows: shown.targets,
    columns: targetColumns(data, shown.targets),
  });
}

/** Where the sites' table cannot tell all: in a case, and where quotas are by filter type. */
export function quotaTable(data: ReportData, { sites, case: shown }: View): Markup {
  const rows = sites.flatMap(({ node, quotas = [] }) => quotas.map((quota) => ({ node, ...quota })));
  if (!shown && !rows.some(({ filter }) => filter !== undefined)) return html``;
  return table<(typeof rows)[number]>({
    id: "quotas",
    title: shown ? "Quotas in this case" : "Quotas",
    about: shown && `${caseTitle(data, shown)}.`,
    rows,
    columns: [
      { name: "Site", cell: ({ node }) => nodeButton(data, node) },
      { name: "Target", cell: ({ target }) => place(data, target) },
      optionalColumn("Vector", rows, ({ vector }) => vector),
      optionalColumn("Filter", rows, ({ filter }) => filter),
      rateColumn("Quota", ({ rate }) => rate),
    ],
  });
}
