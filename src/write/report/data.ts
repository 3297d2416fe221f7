// What the page embeds. Nodes and attacks are named by their index, which keeps the file small.
import type { Reason } from "../../domain/plan.js";

export interface ReportData {
  network: NetworkData;
  /** Absent where the network is drawn as a graph. */
  basemap?: Basemap;
  /** Empty where there are `threats`, until a case is chosen. */
  attacks: AttackData[];
  /** Where a plan has several cases: the scenario's own attacks, and its threats. */
  threats?: ThreatData[];
  /** The filter types' ids, with `threats`. */
  filters?: string[];
  /** One for each point of a frontier; otherwise just one. */
  views: View[];
  /** The view that the page opens with. */
  first: number;
}

export type Point = [x: number, y: number];

export interface NodeData {
  id: string;
  label?: string;
  /** How many other nodes have the same label, if any do. */
  namesakes?: number;
  /** On the map's plane. Absent where the page must choose a place. */
  at?: Point;
}

export interface NetworkData {
  directed: boolean;
  nodes: NodeData[];
  /** `bandwidth` is absent where it is unlimited. */
  links: [from: number, to: number, bandwidth?: number][];
  /** Whether the plan must keep them clear. */
  protected?: boolean;
  /** Set under `routing: igp`. Metrics are by link. */
  igp?: { failures: 0 | 1; metrics: [there: number, back?: number][] };
}

/** Each outline is x, y, x, y, …: steps from the point before, in multiples of `unit`. */
export interface Basemap {
  unit: number;
  land: number[][];
  borders: number[][];
}

export interface TrafficData {
  rate: number;
  /** A second's. */
  packets?: number;
  vector?: string;
}

export interface AttackData extends TrafficData {
  id: string;
  sources: number[];
  target: number;
}

export interface ThreatData extends TrafficData {
  /** Absent for the scenario's own attacks. */
  id?: string;
  /** Absent for an open threat. */
  attacks?: AttackData[];
  sources: number[];
  /** Its traffic, as far as filters tell it apart. `stops` is what one filter of each type stops of it. */
  kinds: { holdsFor?: string; stops: number[]; targets: number[] }[];
}

/** In `pooled`, `attack` is any one of those that share the quota. */
export type QuotaData = [rate: number, node: number, attack: number, filter?: number];

/** One threat against one plan. Losses are indexes into `losses`. */
export interface ThreatCases {
  worstLoss?: number;
  /** For an open threat: how many times its weakest route stops it, after the worst loss. */
  factor?: number;
  /** With nothing lost. */
  quotas?: QuotaData[];
  /** By loss: the quotas that differ then, or null where the page has no room for them. */
  changes?: Record<number, QuotaData[] | null>;
  /** For `pooled`: no case of it leaks more. */
  leak?: number;
  /** For `pooled`: the leak with nothing lost, and then after each loss. */
  leaks?: number[];
  /** For `pooled`: the worst routing of all, if it is this threat's. */
  worst?: RoutingData & { loss?: number };
}

/** What the page works out a standing plan's cases from. */
export interface StandingData {
  /** Whether the model is `full`. */
  full: boolean;
  placements: [node: number, filter: number, count: number][];
  losses: number[][];
  threats: ThreatCases[];
  /** From any threat's sources, after the worst loss. `rate` is absent where no route leads there. */
  targets: { node: number; rate?: number; holdsFor?: string; loss?: number; limit?: Reason["limit"] }[];
}

/** The case that is shown. It is never embedded. */
export interface CaseData {
  threat: ThreatData;
  lost: number[];
  /** The least safe first. `path` is an open threat's weakest route there. */
  targets: { node: number; rate: number; holdsFor?: string; path?: DrawnPath }[];
  weakest?: DrawnPath;
  /** For `pooled`: no routing leaks more. */
  leak?: number;
  hasQuotas?: boolean;
}

export interface Statement {
  tone: "good" | "caution" | "bad";
  /** Two or three words above the sentence. */
  status: string;
  sentence: string;
  /** What is proved, and by whom. */
  notes: string[];
  /** What is not promised. */
  caveats?: string[];
  figures: { name: string; value: string; detail?: string }[];
}

export interface SiteQuota {
  target: number;
  vector?: string;
  filter?: string;
  rate: number;
}

export interface SiteData {
  node: number;
  /** Such as "4 × xdp". */
  filters: string;
  count: number;
  capacity: number;
  /** Of the filters to start. */
  cost: number;
  /** Absent where the plan has no quotas. */
  quotas?: SiteQuota[];
  /** In the case shown: its quotas in all, or what its filters stop of an open threat. */
  stops?: number;
  /** Where filters have `packets`: what runs out. */
  limit?: string;
  added?: { filters: string; count: number };
  idle?: { filters: string; count: number };
}

/** A route of an attack, and what is left of `sent` after each of its nodes. */
export interface DrawnPath {
  attack: number;
  route: number[];
  sent: number;
  left: number[];
}

/** A link direction that the worst routing fills, or without `to`, a node that can forward no more. */
export interface Bottleneck {
  from: number;
  to?: number;
  limit: number;
}

/** The most attack traffic that one direction of a link may be offered. */
export interface LinkLoadData {
  from: number;
  to: number;
  bandwidth: number;
  /** Legitimate traffic. */
  load: number;
  offered: number;
  /** The index of the threat that offers it. */
  threat?: number;
  lost?: number[];
}

/** Where attacks have arcs of their own, every link's worst load is known. */
export interface LoadsData {
  /** By link: legitimate and attack traffic as a percentage of the bandwidth, rounded up. Null where it is unlimited. */
  fills: (number | null)[];
  /** The fullest first. */
  busiest: LinkLoadData[];
}

/** A link that no plan keeps clear, and what would. */
export interface BlamedLinkData {
  from: number;
  to: number;
  bandwidth?: number;
  before: number[];
}

/** What a site lacks, where there is no plan. */
export interface ExpansionData {
  node: number;
  capacity: number;
  filters: string;
  resources: string;
}

export interface RoutingData {
  /** What `pathFlows` are: each attack's least-filtered route, one routing of all attacks, or not known. */
  routing: "least-filtered" | "worst" | "worst-found" | "none";
  pathFlows: DrawnPath[];
  bottlenecks: Bottleneck[];
}

/** Why there is no plan. `isRoute` says that `nodes` are a route, in order. */
export interface FaultData {
  attacks: number[];
  nodes: { node: number; resources: string }[];
  isRoute: boolean;
  links: BlamedLinkData[];
  threat?: number;
  lost?: number[];
}

export interface View extends RoutingData {
  statement: Statement;
  /** Absent where there is no plan. `gap` is the wider of its gaps. */
  point?: { cost: number; leak: number; gap?: number };
  sites: SiteData[];
  /** Set where filters have `packets` or `stops`, so that they may stop less than their capacity. */
  sharesTime?: boolean;
  /** The links that attack traffic may fill before it is filtered. Empty where there are `loads`. */
  exposed: LinkLoadData[];
  loads?: LoadsData;
  expansion?: ExpansionData[];
  fault?: FaultData;
  standing?: StandingData;
  case?: CaseData;
}
