import { listed, plural } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import { parseRate } from "../../domain/text/rates.js";
import { type Findings, refusal } from "../findings.js";
import { LIMITS, tooMany } from "../limits.js";
import { UNLIMITED, type Value } from "../value.js";

export interface TopologyNode {
  id: string;
  label?: string;
  lat?: number;
  lon?: number;
  /** A LAN or a provider's network, which hosts nothing. */
  transit?: true;
  /** The ids of the routers that were grouped into this site. */
  members?: string[];
}

/** A link as a file lists it, between nodes by index. */
export interface TopologyLink {
  from: number;
  to: number;
  /** Undefined where the file does not say. */
  bandwidth: number | undefined;
  directed: boolean;
  /** The IGP's cost from `from` to `to`. On a link without a direction it is the cost back too, unless that is given. */
  metric?: number;
  reverseMetric?: number;
}

export interface Topology {
  file: string;
  nodes: TopologyNode[];
  links: TopologyLink[];
  /** Set where the network should be in one piece, so that several pieces mean that links are missing. */
  connected?: true;
  /** Why shortest paths would not be the routers' choice, as a clause. The links then have no metrics. */
  routingDoubt?: string;
}

/** Parallel links, with each way's metrics from the least. They are joined later, so any may have any of the metrics. */
export function parallel(
  link: Pick<TopologyLink, "from" | "to" | "directed">,
  bandwidths: (number | undefined)[],
  metrics: number[] = [],
  reverseMetrics: number[] = [],
): TopologyLink[] {
  return bandwidths.map((bandwidth, index) => {
    const [metric, reverseMetric] = [metrics, reverseMetrics].map((list) => (index === 0 ? list[0] : list.at(-1)));
    return { ...link, bandwidth, metric, reverseMetric };
  });
}

/** Metrics that could mislead are dropped, so that nothing can go on to route by them. */
export function withRoutingDoubt(graph: Topology, routingDoubt: string): Topology {
  const links = graph.links.map(({ from, to, bandwidth, directed }) => ({ from, to, bandwidth, directed }));
  return { ...graph, links, routingDoubt: graph.routingDoubt ?? routingDoubt };
}

/** The attributes that we read, whatever a file calls them. */
export type Field = "label" | "name" | "lat" | "lon" | (typeof RATE_FIELDS)[number] | "metric" | "reverseMetric";
export type Fields = Partial<Record<Field, string>>;

const FIELDS = new Map<string, Field>([
  ...(["label", "name", "lat", "lon", "bandwidth", "capacity", "metric"] as const).map((name): [string, Field] => [
    name,
    name,
  ]),
  ["latitude", "lat"],
  ["longitude", "lon"],
  ["long", "lon"],
  ["lng", "lon"],
  ["linkspeedraw", "bitsPerSecond"],
  ["igpmetric", "metric"],
  ["igp_metric", "metric"],
  ["reversemetric", "reverseMetric"],
  ["reverse_metric", "reverseMetric"],
]);

export function fieldOf(attribute: string): Field | undefined {
  return FIELDS.get(attribute.trim().toLowerCase());
}

/** A line, or a value of a document. */
type Place = number | Value;

/** More than any link carries, so probably bit/s. */
const IMPLAUSIBLE_MBPS = 1e8;

/** What the topology formats share: attributes, limits, and links that may come before their nodes. */
export class GraphBuilder {
  readonly nodes: TopologyNode[] = [];
  private readonly indexes = new Map<string, number>();
  private readonly links: TopologyLink[] = [];
  private readonly early: { link: TopologyLink; source: string; target: string; place: Place }[] = [];
  private readonly groups = new Set<TopologyNode | undefined>();
  private readonly doubts = { zero: 0, huge: 0, offTheMap: 0, metrics: 0 };

  constructor(
    private readonly file: string,
    private readonly findings: Findings,
  ) {}

  fault(place: Place, message: string): undefined {
    if (typeof place !== "number") return place.fault(message);
    this.findings.add({ file: this.file, line: place, message });
    return undefined;
  }

  private listed = { nodes: 0, links: 0 };

  private count(kind: "nodes" | "links", place: Place): void {
    if (++this.listed[kind] > LIMITS[kind])
      throw refusal(this.file, typeof place === "number" ? place : undefined, tooMany(kind));
  }

  /** Adds a node in the file's order. Its attributes may follow, through `describe`. */
  addNode(id: string | undefined, place: Place): TopologyNode | undefined {
    this.count("nodes", place);
    if (!id) return this.fault(place, "a node has no id. Give it one.");
    if (this.indexes.has(id)) return this.fault(place, `two nodes have the id ${quoted(id)}. Give each its own.`);
    const node = { id };
    this.indexes.set(id, this.nodes.push(node) - 1);
    return node;
  }

  describe(node: TopologyNode | undefined, fields: Fields): void {
    if (!node) return;
    const label = fields.label?.trim() || fields.name?.trim();
    if (label) node.label = label.replace(/\s*\n\s*/g, " ");
    const [lat, lon] = [fields.lat, fields.lon].map((text) =>
      text?.trim() ? Number(text.replace(",", ".")) : Number.NaN,
    );
    // Tools write 0, 0 for a place that they do not know.
    if (Number.isNaN(lat + lon) || (lat === 0 && lon === 0)) return;
    if (Math.abs(lat) <= 90 && Math.abs(lon) <= 180) Object.assign(node, { lat, lon });
    else this.doubts.offTheMap++;
  }

  /** Notes that a node is a drawing's box around others. */
  markGroup(node: TopologyNode | undefined): void {
    this.groups.add(node);
  }

  private warnOfLinkedGroups(): void {
    const linked = new Set<string>();
    for (const { from, to } of this.links)
      for (const node of [this.nodes[from], this.nodes[to]])
        if (node && this.groups.has(node)) linked.add(quoted(node.label ?? node.id));
    if (linked.size === 0) return;
    this.findings.warn(
      this.file,
      `a link to a group reaches none of its members, so routes may be missing: ${listed([...linked])}. Draw each such link to a member.`,
    );
  }

  addLink(
    source: string | undefined,
    target: string | undefined,
    fields: Fields,
    directed: boolean,
    place: Place,
  ): void {
    this.count("links", place);
    if (source === undefined || target === undefined) {
      this.fault(place, `a link has no ${source === undefined ? "source" : "target"}. Give it the id of a node.`);
      return;
    }
    const from = this.indexes.get(source) ?? -1;
    const to = this.indexes.get(target) ?? -1;
    const link = { from, to, bandwidth: this.bandwidth(fields, place), directed, ...this.metrics(fields) };
    this.links.push(link);
    if (from < 0 || to < 0) this.early.push({ link, source, target, place });
  }

  private bandwidth(fields: Fields, place: Place): number | undefined {
    const field = RATE_FIELDS.find((name) => fields[name] !== undefined && !UNKNOWN.test(fields[name].trim()));
    if (!field) return undefined;
    const text = fields[field]?.trim() ?? "";
    if (UNLIMITED.test(text)) return Infinity;
    const rate = parseRate(field === "bitsPerSecond" && /\d$/.test(text) ? `${text} bps` : text);
    if ("fault" in rate) return this.fault(place, `a link's bandwidth: ${rate.fault}`);
    if (rate.value >= IMPLAUSIBLE_MBPS) this.doubts.huge++;
    if (rate.value > 0) return Math.min(rate.value, LIMITS.number);
    // Tools write 0 for a number that was never entered, and a closed link would hide a route.
    this.doubts.zero++;
    return undefined;
  }

  /** Only "routing: igp" needs metrics, and it refuses a link without one. So a faulty one does not cost the file. */
  private metrics(fields: Fields): Pick<TopologyLink, "metric" | "reverseMetric"> {
    const [metric, reverseMetric] = [fields.metric, fields.reverseMetric].map((text = "") =>
      UNKNOWN.test(text.trim()) ? undefined : Number(text),
    );
    if ([metric, reverseMetric].every((each = 0) => each >= 0 && each <= LIMITS.number))
      return { metric, reverseMetric };
    this.doubts.metrics++;
    return {};
  }

  finish(): Topology {
    const { file, findings, nodes, links, doubts } = this;
    for (const { link, source, target, place } of this.early) {
      [link.from, link.to] = [source, target].map((id) => {
        const index = this.indexes.get(id) ?? this.indexes.get(id.trim());
        if (index === undefined)
          this.fault(place, `a link ends at ${quoted(id)}, and no node has that id. Add the node, or remove the link.`);
        return index ?? -1;
      });
    }
    if (this.listed.nodes === 0)
      throw refusal(file, undefined, "holds no nodes. Check that it is the right file, or export it again.");
    if (this.groups.size > 0) this.warnOfLinkedGroups();
    if (doubts.zero) findings.warn(file, `a bandwidth of 0 was read as not known, on ${plural(doubts.zero, "link")}.`);
    if (doubts.huge) {
      findings.warn(
        file,
        `a bandwidth is 100 Tbps or more, on ${plural(doubts.huge, "link")}. A bare number is Mbps: if these are bit/s, write "bps" after them.`,
      );
    }
    if (doubts.metrics)
      findings.warn(
        file,
        `a metric that is not a number of 0 or more was left out, on ${plural(doubts.metrics, "link")}.`,
      );
    if (doubts.offTheMap)
      findings.warn(file, `coordinates that are not degrees were left out, on ${plural(doubts.offTheMap, "node")}.`);
    return { file, nodes, links: this.early.length ? links.filter(({ from, to }) => from >= 0 && to >= 0) : links };
  }
}

const RATE_FIELDS = ["bitsPerSecond", "bandwidth", "capacity"] as const;
const UNKNOWN = /^(|-|nan|n\/?a|none|null|unknown)$/i;
