import { hasPlan } from "../../domain/plan.js";
import { formatNumber, formatRate, listed, plural } from "../../domain/text/format.js";
import { describeLaunch } from "../../service/offers.js";
import type { AlertView, SiteView, State } from "../../service/view.js";
import { rightColumn, shortTable } from "../../write/terminal-table.js";
import { printable } from "../../write/terminal-text.js";

const MOST_ROWS = 30;
const ELSEWHERE = "--json has them all";

export function statusText(state: State): string {
  const { simulated, mode, alerts, sites, plan, warnings } = state;
  const safe = alerts.filter(({ status }) => status === "protected").length;
  const live = alerts.length > 0 ? `${plural(alerts.length, "live alert")}, ${safe} protected.` : "No alert is live.";
  const overloads = plan.overloads?.map(({ from, to, rate }) => `${from} → ${to} by ${formatRate(rate)}`) ?? [];
  const head = [
    simulated && "This is a simulation: no site exists, and no packet is sent.",
    `${live} The mode is ${mode}.`,
    plan.leak > 0 && `The filters do not suffice: up to ${formatRate(plan.leak)} gets through.`,
    overloads.length > 0 && `Links may overflow: ${listed(overloads)}.`,
    ...warnings.map((warning) => `warning: ${warning}`),
  ];
  const parts = [lines(head), alerts.length > 0 && alertTable(alerts), siteTable(sites), lines(advice(state))];
  return parts.filter(Boolean).join("\n\n");
}

function lines(all: (string | false | undefined)[]): string {
  return all.flatMap((line) => (line ? printable(line) : [])).join("\n");
}

/** What needs a person comes first. */
function alertTable(alerts: AlertView[]): string {
  const sorted = alerts.toSorted((a, b) => Number(a.status === "protected") - Number(b.status === "protected"));
  const rows = sorted.map(({ id, target, addresses, vector = "any", rate, measured, status, ending }) => [
    id,
    addresses ? `${target} ${listed(addresses, 2)}` : target,
    vector,
    formatRate(measured?.rate ?? rate),
    ending ? `${status}, ending` : status,
  ]);
  const columns = [
    { title: "alert" },
    { title: "target" },
    { title: "vector" },
    rightColumn("rate"),
    { title: "status" },
  ];
  const details = sorted.slice(0, MOST_ROWS).map(({ id, detail }) => detail && `${id}: ${detail}`);
  return [shortTable(columns, rows, MOST_ROWS, ELSEWHERE), lines(details)].filter(Boolean).join("\n");
}

function siteTable(sites: SiteView[]): string {
  const rows = sites
    .toSorted((a, b) => Number(b.status === "lost") - Number(a.status === "lost") || b.limitMbps - a.limitMbps)
    .map(({ node, status, error, filters, limitMbps, traffic }) => [
      node,
      error ? `${status}: ${error}` : status,
      filters
        .map(({ filter, count, working }) => `${working < count ? `${working} of ` : ""}${count} ${filter}`)
        .join(", "),
      formatRate(limitMbps),
      traffic.length > 0 ? formatRate(traffic.reduce((sum, { droppedMbps }) => sum + droppedMbps, 0)) : "",
    ]);
  const columns = [
    { title: "site" },
    { title: "status" },
    { title: "filters" },
    ...["limits", "dropped"].map(rightColumn),
  ];
  return shortTable(columns, rows, MOST_ROWS, ELSEWHERE);
}

function advice({ proposal, offers }: State): (string | false)[] {
  const cost = proposal && hasPlan(proposal) ? `, at a cost of ${formatNumber(proposal.cost)}` : "";
  return [
    proposal?.status === "infeasible" && `More filters would not do. ${proposal.reason.message}`,
    proposal?.status === "unknown" && "No filters to add were found in time.",
    ...offers.map(
      (offer) => `To ${describeLaunch(offer)}${offer.action === "start" ? cost : ""}: scrubplan accept ${offer.id}`,
    ),
  ];
}
