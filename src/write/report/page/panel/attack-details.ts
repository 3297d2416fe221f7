import { formatNumber, plural } from "../../../../domain/text/format.js";
import { caseTitle } from "../../cases/case-words.js";
import type { FaultData, ReportData, View } from "../../data.js";
import { type Content, html, type Markup } from "../../markup.js";
import { nodeButton, shortName, sourceName } from "../../names.js";
import { isWorstCase, leakOf, pathFlowsByAttack, sum } from "../../path-flows.js";
import { shortRate } from "../../short-rate.js";
import { hops, routeList } from "./hops.js";

export const MOST_LISTED = 30;

function journey({ attacks, network }: ReportData, attack: number): Markup {
  const { sources, target } = attacks[attack];
  return html`<bdi>${sourceName(network, sources)}</bdi> → <bdi>${shortName(network.nodes[target])}</bdi>`;
}

export function attackList(data: ReportData, view: View, attacks: number[]): Markup {
  const leaks = pathFlowsByAttack(data, view).map((pathFlows) => sum(pathFlows, leakOf));
  const ranked = attacks.toSorted((a, b) => leaks[b] - leaks[a] || data.attacks[b].rate - data.attacks[a].rate);
  const items = ranked.slice(0, MOST_LISTED).map(
    (attack) => html`<li><button data-attack="${attack}">
      <b>${data.attacks[attack].id}</b><span>${shortRate(data.attacks[attack].rate)}</span>
      <small>${journey(data, attack)}</small>${leaks[attack] > 0 && html`<small class="leak">leaks ${shortRate(leaks[attack])}</small>`}
    </button></li>`,
  );
  const more = ranked.length - items.length;
  return html`<ul class="attack-list">${items}</ul>${more > 0 && html`<p>The table below has ${formatNumber(more)} more.</p>`}`;
}

export function faultDetails(data: ReportData, { nodes, isRoute }: FaultData): Markup {
  if (nodes.length === 0) return html``;
  const items = nodes.map(({ node, resources }) => html`<li>${nodeButton(data, node)}<small>${resources}</small></li>`);
  const text = isRoute ? "This route has too little room for filters." : "These sites have too little room.";
  return html`<p>${text}</p><ol class="facts">${items}</ol>`;
}

export function attackDetails(data: ReportData, view: View, attack: number): Markup {
  const { rate, vector } = data.attacks[attack];
  const pathFlows = view.pathFlows.filter((pathFlow) => pathFlow.attack === attack);
  const heading = html`<h3>${journey(data, attack)}, ${shortRate(rate)}${vector && ` of ${vector}`}</h3>${view.case && html`<p>${caseTitle(data, view.case)}.</p>`}`;
  const say = (text: string, rest?: Content): Markup => html`${heading}<p>${text}</p>${rest}`;
  if (view.fault?.attacks.includes(attack)) {
    return view.fault.nodes.length > 0
      ? html`${heading}${faultDetails(data, view.fault)}`
      : say("It is one of the attacks at fault.");
  }
  if (view.routing === "none") {
    if (view.standing) return say("The page has no route for it in this case.");
    return say(view.point ? "No routing was found in time." : "There is no plan to route it against.");
  }
  if (!isWorstCase(view)) {
    if (pathFlows.length === 0) return say("It cannot reach its target, so it needs no filter.");
    return say("Its least-filtered route, and the rate left after each node.", hops(data, view, pathFlows[0]));
  }
  if (pathFlows.length === 0 && (view.case?.leak ?? view.point?.leak) === 0)
    return say("None of it gets through, on any routing.");
  if (pathFlows.length === 0) return say("In this routing the attacker sends none of it.");
  const [sent, leak] = [sum(pathFlows, (pathFlow) => pathFlow.sent), sum(pathFlows, leakOf)];
  return say(
    `In this routing it sends ${shortRate(sent)} on ${plural(pathFlows.length, "route")}, and ${leak > 0 ? shortRate(leak) : "none of it"} gets through.`,
    routeList(data, view, pathFlows),
  );
}
