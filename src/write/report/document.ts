import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { hasCases } from "../../domain/cases.js";
import type { Scenario } from "../../domain/scenario.js";
import { plural } from "../../domain/text/format.js";
import { printable } from "../terminal-text.js";
import { caseView, firstCase } from "./cases/case-view.js";
import { threatData } from "./cases/threat-data.js";
import { type ChartBounds, frontierChart } from "./chart.js";
import type { NetworkData, ReportData, Statement, View } from "./data.js";
import { basemapAround, placesOf } from "./geography.js";
import { html, Markup } from "./markup.js";
import { statementMarkup } from "./statement-markup.js";
import { answerTable, overallTables, tables } from "./tables.js";
import { attackData } from "./views/attack-data.js";
import { lookupOf } from "./views/lookup.js";

export interface Contents {
  title?: string;
  views: View[];
  /** `overview` is the verdict on all its plans. */
  frontier?: { overview: Statement } & ChartBounds;
}

function asset(name: string): string {
  return readFileSync(createRequire(import.meta.url).resolve(`#dist/report/${name}`), "utf8");
}

function dataOf(scenario: Scenario, views: View[]): ReportData {
  const { node } = lookupOf(scenario);
  const places = placesOf(scenario.nodes);
  const known = places.filter((place) => place !== undefined);
  const uses = new Map<string | undefined, number>();
  for (const { label } of scenario.nodes) uses.set(label, (uses.get(label) ?? 0) + 1);
  return {
    network: {
      directed: scenario.directed,
      nodes: scenario.nodes.map(({ id, label }, index) => ({
        id: printable(id),
        label: label?.trim() ? printable(label) : undefined,
        namesakes: (label && (uses.get(label) ?? 1) - 1) || undefined,
        at: places[index],
      })),
      links: scenario.links.map(({ from, to, bandwidth = Infinity }) =>
        bandwidth < Infinity ? [node(from), node(to), bandwidth] : [node(from), node(to)],
      ),
      protected: scenario.protect === "links" || undefined,
      igp: igpOf(scenario),
    },
    basemap: known.length > 0 ? basemapAround(known, JSON.parse(asset("world.json"))) : undefined,
    ...(hasCases(scenario)
      ? { attacks: [], threats: threatData(scenario, node), filters: scenario.filters.map(({ id }) => printable(id)) }
      : { attacks: attackData(scenario, scenario.attacks, node) }),
    views,
    first: views.length - 1,
  };
}

function igpOf({ routing, failures = 1, links }: Scenario): NetworkData["igp"] {
  if (routing !== "igp") return undefined;
  return {
    failures,
    metrics: links.map(({ metric = 1, reverseMetric: back }) => (back === undefined ? [metric] : [metric, back])),
  };
}

const EXPLORER = html`<section id="explorer" class="card" aria-label="Map">
  <div class="atlas">
    <div id="map">
      <canvas tabindex="0" role="img" aria-label="Map of the network. Arrow keys pan, plus and minus zoom, and 0 shows it all. The tables hold the same facts."></canvas>
      <div class="zoom">
        <button data-zoom="+" aria-label="Zoom in">+</button>
        <button data-zoom="-" aria-label="Zoom out">−</button>
        <button data-zoom="0" aria-label="Show the whole network">Fit</button>
      </div>
      <div id="tooltip" hidden></div>
    </div>
    <ul id="legend" aria-label="Legend"></ul>
  </div>
  <div class="panel">
    <div class="choosers">
      <div class="chooser" hidden><label for="threat">Threat</label><select id="threat"></select></div>
      <div class="chooser" hidden><label for="lost">Lost</label><select id="lost"></select></div>
      <div class="chooser"><label for="attack">Attack</label><select id="attack"></select></div>
    </div>
    <div id="details" tabindex="0" role="region" aria-label="Details" aria-live="polite"></div>
  </div>
</section>`;

/** The whole page. The verdict, the chart and the tables are plain HTML, so a preview that runs no script shows them. */
export function reportDocument(scenario: Scenario, { title, views, frontier }: Contents): string {
  const data = dataOf(scenario, views);
  const view = views[data.first];
  const script = asset("page.js");
  const hash = createHash("sha256").update(script).digest("base64");
  const name = title ? printable(title) : undefined;
  return html`<!doctype html>
    <html lang="en">
    <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="icon" href="data:,">
    <title>${name && `${name} · `}DDoS filter plan</title>
    <style>${new Markup(asset("page.css"))}</style>
    <script>${new Markup(script)}</script>
    </head>
    <body>
    <header>
      <p><b>DDoS filter plan</b>${name && html`<bdi>${name}</bdi>`}
      <span>${plural(scenario.nodes.length, "node")}, ${plural(scenario.links.length, "link")}</span></p>
      <button id="theme">Dark theme</button>
    </header>
    <main>
      ${frontier && html`<section>${statementMarkup(frontier.overview, "h1")}</section>${frontierChart(data, frontier)}`}
      <section id="verdict" aria-live="polite">${statementMarkup(view.statement, frontier ? "h2" : "h1")}</section>
      <div id="answer">${answerTable(data, view)}</div>
      <noscript><p class="notes">Open this file in a browser with JavaScript to see the map and the routes.</p></noscript>
      ${EXPLORER}
      <div id="tables">${tables(...caseView(data, view, firstCase(view)))}</div>
      <div id="overall">${overallTables(data, view)}</div>
    </main>
    <footer>Made with scrubplan. Rates are rounded up to four digits${data.threats && ", and headroom down"}.${data.basemap && " Coastlines and borders: Natural Earth."}</footer>
    <script id="data" type="application/json">${new Markup(JSON.stringify(data).replaceAll("<", "\\u003c"))}</script>
    </body>
    </html>
  `.text;
}
