import { formatNumber, plural } from "../../../../domain/text/format.js";
import { caseTitle, safeRate, threatShape, times } from "../../cases/case-words.js";
import type { CaseData, ReportData, View } from "../../data.js";
import { type Content, html, type Markup } from "../../markup.js";
import { nodeButton } from "../../names.js";
import { isWorstCase } from "../../path-flows.js";
import { shortRate } from "../../short-rate.js";
import { attackList, faultDetails, MOST_LISTED } from "./attack-details.js";
import { hops, routeList } from "./hops.js";

/** What the panel says of a case when no attack or node is chosen. */
export function caseOverview(data: ReportData, view: View, shown: CaseData): Markup {
  const { threat, targets } = shown;
  const attacks = view.fault?.attacks.length ? view.fault.attacks : [...data.attacks.keys()];
  const more = targets.length - MOST_LISTED;
  const listed = targets
    .slice(0, MOST_LISTED)
    .map(
      ({ node, rate, holdsFor }) =>
        html`<li><span>${nodeButton(data, node)}${holdsFor && html`<br><small>${holdsFor}</small>`}</span><b>${safeRate(rate)}</b></li>`,
    );
  return html`<h3>${caseTitle(data, shown)}</h3>
    <p>${shortRate(threat.rate)}${threat.vector && ` of ${threat.vector}`}, ${threatShape(threat)}.</p>
    ${view.fault ? faultDetails(data, view.fault) : view.standing && routing(data, view, shown)}
    ${listed.length > 0 && html`<h4>Each target is safe against</h4><ul class="facts">${listed}</ul>`}
    ${more > 0 && html`<p>The table below has ${formatNumber(more)} more.</p>`}
    ${attacks.length > 0 && html`<h4>Attacks</h4>${attackList(data, view, attacks)}`}`;
}

function routing(data: ReportData, view: View, { threat, leak, weakest, targets, hasQuotas }: CaseData): Content {
  const promise =
    leak !== undefined && (leak > 0 ? `At most ${shortRate(leak)} gets through. ` : "Nothing gets through. ");
  const say = (text: string, rest?: Content): Markup => html`<p>${promise}${text}</p>${rest}`;
  if (isWorstCase(view)) {
    if (view.pathFlows.length === 0) return say("No routing is shown.");
    const which = view.routing === "worst" ? "the worst routing" : "the worst routing found in time";
    const text = `The map shows ${which}, on ${plural(view.pathFlows.length, "route")}.`;
    return say(text, !threat.attacks && routeList(data, view, view.pathFlows));
  }
  const unknown = view.standing?.full || leak === 0 ? "" : "The page has no worst routing for this case. ";
  if (threat.attacks && !hasQuotas && view.standing?.threats.some(({ quotas }) => quotas)) {
    return say(`${unknown}Its quotas were checked, and are in the plan file, but the page has no room for them.`);
  }
  if (view.routing === "none") return say(unknown);
  if (!weakest) return say("None of it can reach a target, so it needs no filter.");
  const route = hops(data, view, weakest);
  if (threat.attacks) {
    return say(
      `Its weakest route is that of ${data.attacks[weakest.attack].id}. The rate left after each node:`,
      route,
    );
  }
  const [{ rate }] = targets;
  const stops = `${safeRate(rate)}${threat.rate > 0 ? ` (${times(rate / threat.rate)})` : ""}`;
  const unlimited = view.standing?.full ? "" : ", if no link limited it";
  return say(`${unknown}Its weakest route stops ${stops}. The rate left after each node${unlimited}:`, route);
}

/** What a case means for one node: its headroom if it is a target, and the way to lose it. */
export function caseAtNode(data: ReportData, view: View, { targets }: CaseData, node: number): Content {
  const own = targets.filter((target) => target.node === node);
  const figures = own.map(
    ({ rate, holdsFor = "Any attack" }) => html`<li><span>${holdsFor}</span><b>${safeRate(rate)}</b></li>`,
  );
  const path = own[0]?.path;
  return [
    own.length > 0 && html`<h4>Safe against, from this threat's sources</h4><ul class="facts">${figures}</ul>`,
    path &&
      html`<h4>Its weakest route${!view.standing?.full && ", if no link limited it"}</h4>${hops(data, view, path)}`,
    view.standing?.losses.some((lost) => lost.includes(node)) &&
      !view.case?.lost.includes(node) &&
      html`<p><button class="link" data-lose="${node}">Show this threat without these filters</button></p>`,
  ];
}
