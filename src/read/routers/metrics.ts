// Shortest paths are the routers' choice only where all levels, areas, topologies and captures give the same links at
// the same metrics. Otherwise a router prefers one of them to another, whatever the metrics say.
import { listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import type { Findings } from "../findings.js";
import type { Identified, Listing } from "./capture.js";
import { addTo } from "./names/owners.js";

/** The metrics of the parallel links from one node to another, rising. */
export type Metrics = (from: string, to: string) => number[];

/**
 * Added to the metrics out of an overloaded router. It is more than the longest path that IS-IS uses, so a route
 * crosses such a router only where there is no other, and those that start or end there stay as they are.
 */
const OVERLOAD = 1e10;
/** IS-IS should not use a link with this metric. Vendors differ in whether they do, and in which direction. */
const UNUSABLE = 2 ** 24 - 1;
/** What the dialects call the links of the standard topology, with narrow or wide metrics. */
const STANDARD = /^(|IS|IS-Extended|Extended( IS)?|(IPV4 Unicast )?IS (extended )?neighbor,?)$/;

/** The links of one topology in one listing, by their ends. */
interface View {
  listing: Listing;
  name: string;
  topology: string;
  arcs: Map<string, number[]>;
}

const arcOf = (from: string, to: string): string => `${from} ${to}`;
const linkName = (arc: string): string => `the link from ${arc.split(" ").map(quoted).join(" to ")}`;
const isRouting = ({ lan, entry }: Identified): boolean => !lan && !entry.listing.engineered && entry.kind !== "opaque";

/** Gives the metrics, or else the reason why they do not tell the routes. */
export function metricsOf(nodes: Identified[], file: string, findings: Findings): Metrics | string {
  const overloaded = new Map<Listing, Set<string>>();
  for (const { id, lan, entry } of nodes) {
    if (lan || entry.kind !== "00") continue;
    if (entry.overloaded === undefined)
      return `the capture does not show whether ${quoted(id)} is overloaded, as Junos does only with "extensive"`;
    if (entry.overloaded) addTo(overloaded, entry.listing, id);
  }
  const views = viewsOf(nodes, overloaded);
  const doubt = doubtOfMetrics(nodes) ?? doubtOfOverload(nodes, views) ?? disagreement(nodes, views);
  if (doubt) return doubt;

  const avoided = new Set([...overloaded.values()].flatMap((ids) => [...ids]));
  if (avoided.size > 0) {
    findings.warn(
      file,
      `the overload bit is set on ${listed([...avoided].map(quoted), 4)}, so "routing: igp" plans for routes that avoid it. Capture again once it is cleared.`,
    );
  }
  const metrics = new Map(views.flatMap(({ arcs }) => [...arcs]));
  // Only the ways out of a LAN are in no view, and they cost nothing.
  return (from, to) => metrics.get(arcOf(from, to)) ?? [0];
}

function viewsOf(nodes: Identified[], overloaded: Map<Listing, Set<string>>): View[] {
  const views = new Map<string, View>();
  for (const { id, links, entry } of nodes.filter(isRouting)) {
    const { file, listing } = entry;
    const extra = overloaded.get(listing)?.has(id) ? OVERLOAD : 0;
    for (const { adjacency, id: to } of links) {
      const { topology, metric = Number.NaN } = adjacency;
      const key = `${file} ${listing.line} ${listing.scope} ${topology}`;
      const view = views.get(key) ?? { listing, name: nameOf(file, listing, topology), topology, arcs: new Map() };
      views.set(key, view);
      const arc = arcOf(id, to);
      view.arcs.set(
        arc,
        [...(view.arcs.get(arc) ?? []), metric + extra].sort((a, b) => a - b),
      );
    }
  }
  return [...views.values()];
}

function nameOf(file: string, { protocol, scope, line }: Listing, topology: string): string {
  const part = scope && ` ${protocol === "OSPF" ? "area" : "level"} ${scope}`;
  return `${STANDARD.test(topology) ? "" : `the topology ${quoted(topology)} of `}${protocol}${part} (${file}:${line})`;
}

function doubtOfMetrics(nodes: Identified[]): string | undefined {
  for (const node of nodes) {
    for (const { adjacency, id } of node.links) {
      const { metric } = adjacency;
      const link = (): string => linkName(arcOf(node.id, id));
      if (node.entry.purged) return `${link()} is in an LSP that has run out`;
      if (node.lan && metric) return `${link()} leaves a LAN, and yet has a metric`;
      if (isRouting(node) && metric === undefined) return `the capture does not tell the metric of ${link()}`;
      if (metric !== undefined && metric >= UNUSABLE)
        return `${link()} has the highest metric, which only some routers use`;
    }
  }
  return undefined;
}

/** Each further topology has an overload bit of its own, and vendors differ in which bit they heed there. */
function doubtOfOverload(nodes: Identified[], views: View[]): string | undefined {
  const several = views.some(({ topology }) => !STANDARD.test(topology));
  const node = nodes.find(({ entry }) => entry.topologyOverloaded || (several && entry.overloaded));
  return node && `${quoted(node.id)} is overloaded, and may not be so in every topology`;
}

function disagreement(nodes: Identified[], views: View[]): string | undefined {
  const first = new Map<string, View>();
  for (const view of views) {
    for (const [arc, metrics] of view.arcs) {
      const other = first.get(arc) ?? view;
      first.set(arc, other);
      if (`${other.arcs.get(arc)}` !== `${metrics}`)
        return `${linkName(arc)} has other metrics in ${other.name} than in ${view.name}`;
      const back = view.arcs.get(arc.split(" ").reverse().join(" "));
      if (back && back.length !== metrics.length)
        return `${linkName(arc)} is listed more often by one end than by the other`;
    }
  }
  for (const view of views) {
    // Narrow and wide metrics are of one topology, and a router may send either or both.
    const same = STANDARD.test(view.topology)
      ? views.filter(({ listing, topology }) => listing === view.listing && STANDARD.test(topology))
      : [view];
    for (const [arc, other] of first)
      if (!same.some(({ arcs }) => arcs.has(arc)))
        return `${linkName(arc)} is in ${other.name}, and not in ${view.name}`;
  }
  for (const { id, lan, links } of nodes) {
    const extra = lan ? undefined : links.find((link) => !first.has(arcOf(id, link.id)));
    if (extra) return `${linkName(arcOf(id, extra.id))} is known only from traffic engineering`;
  }
  return undefined;
}
