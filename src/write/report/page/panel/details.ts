import { formatNumber, formatRate } from "../../../../domain/text/format.js";
import { caseTitle, safeRate } from "../../cases/case-words.js";
import type { ReportData, View } from "../../data.js";
import { type Content, html, type Markup } from "../../markup.js";
import { place } from "../../names.js";
import { isWorstCase } from "../../path-flows.js";
import { shortRate } from "../../short-rate.js";
import type { Choice } from "../scene.js";
import { attackDetails, attackList } from "./attack-details.js";
import { caseAtNode, caseOverview } from "./case-details.js";

/** What the panel beside the map says about the choice. */
export function details(data: ReportData, view: View, { attack, node }: Choice): Markup {
  if (node !== undefined) return nodeDetails(data, view, node, attack);
  return attack === undefined ? overview(data, view) : attackDetails(data, view, attack);
}

function overview(data: ReportData, view: View): Markup {
  if (view.case) return caseOverview(data, view, view.case);
  if (data.attacks.length === 0) return html`<p>The scenario has no attacks.</p>`;
  if (view.fault?.links.length) {
    return html`<p>The map shows the links that cannot be kept clear.</p>${attackList(data, view, view.fault.attacks)}`;
  }
  if (view.fault?.attacks.length) {
    return html`<p>The map shows where filters fall short against ${view.fault.attacks.length > 1 ? "these attacks together" : "this attack"}.</p>
      ${attackList(data, view, view.fault.attacks)}`;
  }
  if (isWorstCase(view) && view.point?.leak === 0 && view.pathFlows.length === 0) {
    return html`<p>No routing gets anything through, so none is shown.</p>${attackList(data, view, [...data.attacks.keys()])}`;
  }
  const hints = {
    "least-filtered": "Choose an attack to see its least-filtered route.",
    worst: "The map shows the worst routing. Choose an attack to follow its part.",
    "worst-found": "The map shows the worst routing found in time. Choose an attack to follow its part.",
    none: "Choose an attack to see its source and its target.",
  };
  return html`<p>${hints[view.routing]}</p>${attackList(data, view, [...data.attacks.keys()])}`;
}

function nodeDetails(data: ReportData, view: View, node: number, chosenAttack?: number): Markup {
  const site = view.sites.find((candidate) => candidate.node === node);
  const fact = (name: Content, value?: string): Content => value && html`<li><span>${name}</span><b>${value}</b></li>`;
  const attacks = [...data.attacks.keys()].filter((at) =>
    [...data.attacks[at].sources, data.attacks[at].target].includes(node),
  );
  const facts = site && [
    fact("Filters", site.filters),
    fact("To start", site.added?.filters),
    fact("Idle", site.idle?.filters),
    fact("Capacity", shortRate(site.capacity)),
    fact("Runs out of", site.limit),
    fact("Stops of this threat", site.quotas || site.stops === undefined ? undefined : safeRate(site.stops)),
    fact(site.added ? "Added cost" : "Cost", formatNumber(site.cost)),
  ];
  const quotas = (site?.quotas ?? []).map(({ target, vector, filter, rate }) => {
    const kind = [vector, filter && `by ${filter}`].filter(Boolean).join(" ");
    return fact([place(data, target), kind && html`<br><small>${kind}</small>`], formatRate(rate));
  });
  const everything = view.case ? "the whole case" : "all attacks";
  const resources = view.fault?.nodes.find((atFault) => atFault.node === node)?.resources;
  return html`<h3>${place(data, node)}</h3>
    ${view.case && html`<p>${caseTitle(data, view.case)}.${view.case.lost.includes(node) && " The filters here are lost, and the router still forwards."}</p>`}
    ${data.basemap && !data.network.nodes[node].at && html`<p>It has no coordinates, so its place on the map is a guess.</p>`}
    ${facts ? html`<ul class="facts">${facts}</ul>` : html`<p>${resources ? `Too little room for filters: ${resources}.` : "No filters run here."}</p>`}
    ${quotas.length > 0 && html`<h4>Quota for each target</h4><ul class="facts">${quotas}</ul>`}
    ${view.case && caseAtNode(data, view, view.case, node)}
    ${attacks.length > 0 && html`<h4>Attacks that enter or end here</h4>${attackList(data, view, attacks)}`}
    <p><button class="link" data-attack="${chosenAttack ?? ""}">Back to ${chosenAttack === undefined ? everything : data.attacks[chosenAttack].id}</button></p>`;
}
