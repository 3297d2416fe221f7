import { formatNumber, formatRate, plural } from "../../../domain/format.js";
import type { DrawnPath, ReportData, View } from "../data.js";
import { type Content, html, type Markup } from "../markup.js";
import { nodeButton, place, shortName } from "../names.js";
import { isWorstCase, leakOf, pathFlowsByAttack, sum } from "../path-flows.js";
import { shortRate } from "../short-rate.js";
import type { Choice } from "./scene.js";

const MOST_LISTED = 30;
/** On a long route, a long stretch on which nothing happens is folded. */
const LONG_ROUTE = 14;
const LONGEST_QUIET_RUN = 4;

/** What the panel beside the map says about the choice. */
export function details(data: ReportData, view: View, { attack, node }: Choice): Markup {
  if (node !== undefined) return nodeDetails(data, view, node, attack);
  return attack === undefined ? overview(data, view) : attackDetails(data, view, attack);
}

function journey({ attacks, network }: ReportData, attack: number): Markup {
  const [source, target] = [attacks[attack].source, attacks[attack].target].map((node) => network.nodes[node]);
  return html`<bdi>${shortName(source)}</bdi> → <bdi>${shortName(target)}</bdi>`;
}

function attackList(data: ReportData, view: View, attacks: number[]): Markup {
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

function overview(data: ReportData, view: View): Markup {
  if (data.attacks.length === 0) return html`<p>The scenario has no attacks.</p>`;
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

function attackDetails(data: ReportData, view: View, attack: number): Markup {
  const { rate } = data.attacks[attack];
  const pathFlows = view.pathFlows.filter((pathFlow) => pathFlow.attack === attack);
  const heading = html`<h3>${journey(data, attack)}, ${shortRate(rate)}</h3>`;
  const say = (text: string, rest?: Content): Markup => html`${heading}<p>${text}</p>${rest}`;
  if (view.fault?.attacks.includes(attack)) {
    const nodes = view.fault.nodes.map(
      ({ node, resources }) => html`<li>${nodeButton(data, node)}<small>${resources}</small></li>`,
    );
    const text = view.fault.isRoute
      ? "This route has too little room for filters."
      : "These sites have too little room.";
    return say(nodes.length > 0 ? text : "It is one of the attacks at fault.", html`<ol class="facts">${nodes}</ol>`);
  }
  if (view.routing === "none")
    return say(view.point ? "No routing was found in time." : "There is no plan to route it against.");
  if (!isWorstCase(view)) {
    if (pathFlows.length === 0) return say("It cannot reach its target, so it needs no filter.");
    return say("Its least-filtered route, and the rate left after each node.", hops(data, view, pathFlows[0]));
  }
  if (pathFlows.length === 0 && view.point?.leak === 0) return say("None of it gets through, on any routing.");
  if (pathFlows.length === 0) return say("In this routing the attacker sends none of it.");
  const [sent, leak] = [sum(pathFlows, (pathFlow) => pathFlow.sent), sum(pathFlows, leakOf)];
  return say(
    `In this routing it sends ${shortRate(sent)} on ${plural(pathFlows.length, "route")}, and ${leak > 0 ? shortRate(leak) : "none of it"} gets through.`,
    pathFlows.map(
      (pathFlow, index) =>
        html`${pathFlows.length > 1 && html`<h4>Route ${index + 1}: ${shortRate(pathFlow.sent)} sent</h4>`}${hops(data, view, pathFlow)}`,
    ),
  );
}

function hops(data: ReportData, view: View, { route, sent, left }: DrawnPath): Markup {
  const full = new Set(view.bottlenecks.map(({ from, to }) => `${from} ${to}`));
  const rows: Markup[] = [];
  let quiet: Markup[] = [];
  route.forEach((node, hop) => {
    const filtered = (left[hop - 1] ?? sent) - left[hop];
    const remarks = [
      filtered > 0 && `filters ${shortRate(filtered)}`,
      full.has(`${node} undefined`) && "node is full",
      hop + 1 < route.length && full.has(`${node} ${route[hop + 1]}`) && "next link is full",
    ].filter(Boolean);
    const row = html`<div class="hop${filtered > 0 && " filters"}">${nodeButton(data, node)}<span>${shortRate(left[hop])}</span>
      <i style="--share:${((100 * left[hop]) / (sent || 1)).toFixed(1)}%"></i>${remarks.length > 0 && html`<small>${remarks.join("; ")}</small>`}</div>`;
    if (remarks.length === 0 && hop > 0 && hop < route.length - 1) {
      quiet.push(row);
      return;
    }
    const summary = html`<summary>${quiet.length} nodes, all at ${shortRate(left[hop - 1] ?? sent)}</summary>`;
    const folded = route.length > LONG_ROUTE && quiet.length > LONGEST_QUIET_RUN;
    rows.push(folded ? html`<details>${summary}${quiet}</details>` : html`${quiet}`, row);
    quiet = [];
  });
  return html`<div class="hops">${rows}</div>`;
}

function nodeDetails(data: ReportData, view: View, node: number, chosenAttack?: number): Markup {
  const site = view.sites.find((candidate) => candidate.node === node);
  const fact = (name: Content, value?: string): Content => value && html`<li><span>${name}</span><b>${value}</b></li>`;
  const attacks = [...data.attacks.keys()].filter((at) =>
    [data.attacks[at].source, data.attacks[at].target].includes(node),
  );
  const facts = site && [
    fact("Filters", site.filters),
    fact("To start", site.added?.filters),
    fact("Idle", site.idle?.filters),
    fact("Capacity", shortRate(site.capacity)),
    fact(site.added ? "Added cost" : "Cost", formatNumber(site.cost)),
  ];
  const quotas = site?.quotas?.map(([target, rate]) => fact(place(data, target), formatRate(rate))) ?? [];
  const resources = view.fault?.nodes.find((atFault) => atFault.node === node)?.resources;
  return html`<h3>${place(data, node)}</h3>
    ${data.basemap && !data.network.nodes[node].at && html`<p>It has no coordinates, so its place on the map is a guess.</p>`}
    ${facts ? html`<ul class="facts">${facts}</ul>` : html`<p>${resources ? `Too little room for filters: ${resources}.` : "No filters run here."}</p>`}
    ${quotas.length > 0 && html`<h4>Quota for each target</h4><ul class="facts">${quotas}</ul>`}
    ${attacks.length > 0 && html`<h4>Attacks that enter or end here</h4>${attackList(data, view, attacks)}`}
    <p><button class="link" data-attack="${chosenAttack ?? ""}">Back to ${chosenAttack === undefined ? "all attacks" : data.attacks[chosenAttack].id}</button></p>`;
}
