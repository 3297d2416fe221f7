import type { ReportData, View } from "../data.js";
import { BUSY } from "../link-fill.js";
import { html, type Markup } from "../markup.js";
import { shortRate } from "../short-rate.js";
import type { Scene } from "./scene.js";

/** Explains the symbols that the scene has, and no others. */
export function legend({ network, basemap }: ReportData, view: View, scene: Scene): Markup {
  const { slowest = 0, fastest = 0, hasUnlimited = false } = scene.widths ?? {};
  const entries: [shown: boolean, symbol: string, meaning: string][] = [
    [scene.sources.size > 0, "source", "Source"],
    [scene.targets.size > 0, "target", "Target"],
    [scene.sites.length > 0, "site", `Filters, sized by capacity (up to ${shortRate(view.sites[0]?.capacity ?? 0)})`],
    [scene.sites.some(({ running }) => running), "running", "Running filters only"],
    [
      view.sites.some(({ node, stops }) => stops === 0 && !scene.lost.includes(node)),
      "unused",
      "Not used in this case",
    ],
    [scene.lost.length > 0, "lost", "Filters lost"],
    [scene.flows.some(({ share }) => share > 0), "flow", view.fault ? "Route at fault" : "Attack traffic"],
    [scene.flows.some(({ share }) => share === 0), "stopped", "Rest of the route"],
    [scene.bottlenecks.some(({ to }) => to !== undefined), "full", "Full link"],
    [scene.bottlenecks.some(({ to }) => to === undefined), "full-node", "Full node"],
    [scene.exposed.length > 0, "risk", "Link at risk"],
    [scene.loads.light.length > 0, "light", `Worst load up to ${BUSY}%`],
    [scene.loads.busy.length > 0, "busy", "Worst load up to 100%"],
    [scene.loads.over.length > 0, "over", view.fault ? "Cannot be kept clear" : "May overflow"],
    [scene.taken.length > 0, "taken", `The IGP may take it${network.igp?.failures ? ", also after a failure" : ""}`],
    [slowest > 0, "slow", `${shortRate(slowest)} link`],
    [fastest > slowest, "fast", `${shortRate(fastest)} link`],
    [hasUnlimited, "unlimited", "Link of unknown speed"],
    [scene.faults.length > 0, "fault", "Too little room for filters"],
    [true, "node", basemap ? "Node" : "Node (placed by its links, not by geography)"],
    [basemap !== undefined && network.nodes.some(({ at }) => !at), "estimated", "Node without coordinates"],
  ];
  return html`${entries.map(([shown, symbol, meaning]) => shown && html`<li><i class="key ${symbol}"></i>${meaning}</li>`)}`;
}
