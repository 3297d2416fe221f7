// What the page embeds. Nodes and attacks are named by their index, which keeps the file small.

export interface ReportData {
  network: NetworkData;
  /** Absent where the network is drawn as a graph. */
  basemap?: Basemap;
  attacks: AttackData[];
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
}

/** Each outline is x, y, x, y, …: steps from the point before, in multiples of `unit`. */
export interface Basemap {
  unit: number;
  land: number[][];
  borders: number[][];
}

export interface AttackData {
  id: string;
  source: number;
  target: number;
  rate: number;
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

export interface SiteData {
  node: number;
  /** Such as "4 × xdp". */
  filters: string;
  count: number;
  capacity: number;
  /** Of the filters to start. */
  cost: number;
  /** Absent where the plan has no quotas. */
  quotas?: [target: number, rate: number][];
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

/** A link that attack traffic may fill before it is filtered. */
export interface ExposedLinkData {
  from: number;
  to: number;
  bandwidth: number;
  offered: number;
}

/** What a site lacks, where there is no plan. */
export interface ExpansionData {
  node: number;
  capacity: number;
  filters: string;
  resources: string;
}

export interface View {
  /** What `pathFlows` are: each attack's least-filtered route, one routing of all attacks, or not known. */
  routing: "least-filtered" | "worst" | "worst-found" | "none";
  statement: Statement;
  /** Absent where there is no plan. `gap` is the wider of its gaps. */
  point?: { cost: number; leak: number; gap?: number };
  sites: SiteData[];
  pathFlows: DrawnPath[];
  bottlenecks: Bottleneck[];
  exposed: ExposedLinkData[];
  expansion?: ExpansionData[];
  /** Why there is no plan. `isRoute` says that `nodes` are a route, in order. */
  fault?: { attacks: number[]; nodes: { node: number; resources: string }[]; isRoute: boolean };
}
