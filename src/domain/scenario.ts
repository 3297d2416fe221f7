/** A scenario as read: classes, defaults, files, labels and units are all resolved. Every rate is in Mbps. */
export interface Scenario {
  /** Whether a link carries traffic only from `from` to `to`. */
  directed: boolean;
  nodes: NetworkNode[];
  /** At most one for each pair of nodes (each ordered pair, if directed), and no self-loops. */
  links: Link[];
  filters: Filter[];
  attacks: Attack[];
  /** What the same filters must stop too, one at a time. */
  threats?: Threat[];
  /** With 1, everything must still be stopped after the filters of any one site, or risk group, are lost. */
  survive?: 0 | 1;
  /** The cost of one leaked Mbps. */
  penalty?: number;
  /** The routes that an attack may take: any, which is the default, or the IGP's shortest paths. */
  routing?: Routing;
  /** Under `igp`: with 1, which is the default, any one link or router may be down. */
  failures?: 0 | 1;
  /** With `links`, no link may overflow either. The default is `targets`. */
  protect?: Protection;
  /** The price of one Mbps too much on a link. Absent means that no link may overflow. */
  linkPenalty?: number;
  /** Why shortest paths would not be the routers' choice, as a clause. `igp` is then widened to `any`. */
  routingDoubt?: string;
  /** What was doubtful in the input, and how it was read. */
  warnings?: string[];
}

export const ROUTINGS = ["any", "igp"] as const;
export type Routing = (typeof ROUTINGS)[number];

export const PROTECTIONS = ["targets", "links"] as const;
export type Protection = (typeof PROTECTIONS)[number];

/** Amounts by resource name. A resource that is absent is 0. */
export type Resources = Record<string, number>;

export interface NetworkNode {
  id: string;
  label?: string;
  /** The class that it was given, or that its name fits. */
  class?: string;
  lat?: number;
  lon?: number;
  resources: Resources;
  /** The most that may enter the node. Absent means unlimited. */
  forwarding?: number;
  /** Multiplies a filter's cost here. Absent means 1. */
  costFactor?: number;
  /** Nodes with the same one lose their filters together. */
  riskGroup?: string;
  /** Set on a LAN or a provider's network, which hosts no filter, even one that uses no resources. */
  transit?: boolean;
  /** The Kubernetes zone. Absent means the id. */
  zone?: string;
  /** The schedulable servers of its zone, where a cluster inventory gave them. */
  servers?: Server[];
  /** The address ranges for which this node is the target. */
  prefixes?: string[];
  /** The routers whose flow records entered the network here. */
  exporters?: Exporter[];
}

export interface Server {
  name: string;
  resources: Resources;
  /** The most pods that it runs. Absent means unlimited. */
  pods?: number;
  /** Set where its zone is given only by the older label. */
  olderZoneLabel?: boolean;
}

export const ZONE_LABEL = "topology.kubernetes.io/zone";
export const OLDER_ZONE_LABEL = "failure-domain.beta.kubernetes.io/zone";

export interface Exporter {
  address: string;
  /** Input interface indexes. Absent means all of them. */
  interfaces?: number[];
  /** One packet in this many is sampled. It overrules the rate that the records state. */
  sampling?: number;
}

export interface Link {
  from: string;
  to: string;
  /** What the link carries each way. Absent means unlimited. */
  bandwidth?: number;
  /** What it is sure to carry, where that is less: its directions differ, or it joins links of unequal metrics. */
  assured?: number;
  /** The IGP's cost from `from` to `to`, and back unless there is a `reverseMetric`. */
  metric?: number;
  reverseMetric?: number;
  /** Legitimate traffic each way. Absent means 0. */
  load?: number;
  /** Replaces the scenario's `linkPenalty` here. With 0, the link is not protected. */
  penalty?: number;
}

export interface Filter {
  id: string;
  capacity: number;
  /** The packets a second that one filter stops. Absent means unlimited. */
  packets?: number;
  /** The only vectors that it stops. Absent means all traffic. */
  stops?: string[];
  cost: number;
  uses: Resources;
  /** Prices by node id, in place of `cost` × the node's `costFactor`. */
  costAt?: Record<string, number>;
  /** The container image, for Kubernetes manifests. */
  image?: string;
}

/** What traffic is made of. At most one of `packets` and `packetSize` is given; with neither, packets are 64 bytes. */
export interface PacketMix {
  /** A second's, at the whole rate. */
  packets?: number;
  /** In bytes. */
  packetSize?: number;
  /** The kind of attack, such as `syn` or `ntp`. */
  vector?: string;
}

export interface Attack extends PacketMix {
  id: string;
  /** With `sources`, the first of them. */
  source: string;
  /** Set where the ingress is unknown: the rate enters at any of these, in any split. */
  sources?: string[];
  target: string;
  rate: number;
}

/** That rate in all, entering at any of the sources for any of the targets, in any split. It has no quotas. */
export interface OpenThreat extends PacketMix {
  id: string;
  sources: string[];
  targets: string[];
  rate: number;
}

/** Attacks that come together, with quotas of their own. */
export interface Incident {
  id: string;
  attacks: Attack[];
}

export type Threat = OpenThreat | Incident;

/** The nodes where an attack may enter. */
export function sourcesOf({ source, sources }: Pick<Attack, "source" | "sources">): string[] {
  return sources ?? [source];
}

/** Names are users' text, so one such as "constructor" must not reach the prototype. */
export function ownValue(record: Record<string, number> | undefined, name: string): number | undefined {
  return record && Object.hasOwn(record, name) ? record[name] : undefined;
}

export function priceAt(filter: Filter, node: NetworkNode): number {
  return ownValue(filter.costAt, node.id) ?? filter.cost * (node.costFactor ?? 1);
}

/** How messages name a node: its id, with its label where that says more. */
export function nodeName(node: NetworkNode): string {
  return node.label && node.label.toLowerCase() !== node.id.toLowerCase() ? `${node.label} (${node.id})` : node.id;
}

/** Gives `nodeName` by id. */
export function nodeNamer({ nodes }: Scenario): (id: string) => string {
  const names = new Map(nodes.map((node) => [node.id, nodeName(node)]));
  return (id) => names.get(id) ?? id;
}
