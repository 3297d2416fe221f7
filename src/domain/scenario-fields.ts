// The one description of a scenario's fields. The reader's keys, table columns, the JSON Schema, the check of a
// resolved scenario and what a batch sends to be solved all follow from it. A field of the types in scenario.ts that is
// missing here does not compile.
import { isOpen } from "./cases.js";
import type {
  Attack,
  Filter,
  Incident,
  Link,
  NetworkNode,
  OpenThreat,
  PacketMix,
  Scenario,
  Threat,
} from "./scenario.js";

/** What a field holds. Whatever handles fields has a table with an entry for every kind. */
export type FieldKind =
  | "name"
  | "text"
  /** The id of a node. A file may give its label. */
  | "node"
  /** The ids of one or more nodes. A file may give labels, or a class. */
  | "nodes"
  /** One or more names. */
  | "names"
  | "flag"
  | "number"
  | "money"
  | "latitude"
  | "longitude"
  | "rate"
  /** A rate above 0. */
  | "capacity"
  /** A rate, or none for unlimited. */
  | "limit"
  /** A rate. A file may give a share of the link's bandwidth. */
  | "load"
  /** Packets a second. */
  | "packets"
  /** A packet's size. */
  | "bytes"
  /** How many sites may be lost, or links and routers be down. */
  | "losses"
  | "routing"
  | "protection"
  | "attacks"
  | "threats"
  | "resources"
  | "prices"
  | "prefixes"
  | "exporters"
  | "servers"
  | "texts";

export interface Field {
  kind: FieldKind;
  /** One sentence for the schema, which editors show. */
  about: string;
  /** `required` must be in the file. `filled` may be left out there, but a resolved scenario always has it. */
  presence?: "required" | "filled";
  /** Set where the reader works it out, and no file states it. */
  derived?: true;
  /** Set where no plan depends on it, so that a batch neither sends it nor solves again when it changes. */
  ignoredBySolve?: true;
  /** Other titles for its column in a table. */
  aliases?: string[];
  /** Added after tables were released, so a column of this name, or nearly, may mean something else. */
  late?: true;
}

type Described<Entry> = { [Key in keyof Entry]-?: Field };

/** Every key of `Entry`, even the optional ones. A reader builds one, so that it cannot forget a field. */
export type EveryField<Entry> = { [Key in keyof Required<Entry>]: Entry[Key] | undefined };

const NODE_FIELDS: Described<NetworkNode> = {
  id: {
    kind: "name",
    about: "The node's name.",
    presence: "required",
    aliases: ["node", "site", "nodeid", "siteid", "name"],
  },
  // Not ignored by a solve, since the reason that there is no plan names nodes by their labels.
  label: {
    kind: "name",
    about: "A name for people. It can stand for the id where it is unique, ignoring case.",
    aliases: ["name"],
  },
  class: { kind: "name", about: "The class of the node.", derived: true, ignoredBySolve: true },
  lat: { kind: "latitude", about: "Latitude in degrees.", ignoredBySolve: true, aliases: ["latitude"] },
  lon: {
    kind: "longitude",
    about: "Longitude in degrees.",
    ignoredBySolve: true,
    aliases: ["longitude", "long", "lng"],
  },
  resources: {
    kind: "resources",
    about: "What the site has free for filters. A resource that is absent is 0.",
    presence: "filled",
  },
  forwarding: { kind: "limit", about: "The most that may enter the node." },
  costFactor: { kind: "number", about: "Multiplies a filter's cost here." },
  riskGroup: { kind: "name", about: "Nodes with the same one lose their filters together.", late: true },
  transit: { kind: "flag", about: "Whether it is a LAN or a provider's network, which hosts nothing.", derived: true },
  zone: { kind: "name", about: "The Kubernetes zone. By default the id.", ignoredBySolve: true },
  servers: { kind: "servers", about: "The servers of the zone.", derived: true, ignoredBySolve: true },
  prefixes: {
    kind: "prefixes",
    about: "The address ranges for which this node is the target.",
    ignoredBySolve: true,
    aliases: ["prefix"],
  },
  exporters: {
    kind: "exporters",
    about: "The routers whose flow records entered the network here.",
    ignoredBySolve: true,
    aliases: ["exporter"],
  },
};

const LINK_FIELDS: Described<Link> = {
  from: { kind: "node", about: "One end. A node's id or label.", presence: "required", aliases: ["source", "src"] },
  to: {
    kind: "node",
    about: "The other end. A node's id or label.",
    presence: "required",
    aliases: ["target", "destination", "dst"],
  },
  bandwidth: { kind: "limit", about: "What the link carries each way.", aliases: ["capacity", "speed"] },
  assured: { kind: "rate", about: "What the link is sure to carry, where that is less.", derived: true },
  metric: {
    kind: "number",
    about: "The IGP's cost in the link's direction, and back unless there is a reverseMetric.",
    aliases: ["igpmetric", "igpcost", "isismetric", "ospfcost"],
    late: true,
  },
  reverseMetric: { kind: "number", about: "The IGP's cost back, where it differs.", late: true },
  load: {
    kind: "load",
    about: "Legitimate traffic each way: a rate, or a share of the bandwidth such as 40%.",
    aliases: ["utilisation", "utilization"],
    late: true,
  },
  penalty: { kind: "money", about: "Replaces linkPenalty here. With 0, the link is not protected.", late: true },
};

const PACKET_RATE_TITLES = ["pps", "packetrate", "packetss", "packetssec", "packetspersecond"];

const FILTER_FIELDS: Described<Filter> = {
  id: { kind: "name", about: "The filter type's name.", presence: "required", aliases: ["filter", "name"] },
  capacity: { kind: "capacity", about: "The rate that one filter stops.", presence: "required" },
  packets: {
    kind: "packets",
    about: "The packets a second that one filter stops. By default unlimited.",
    aliases: PACKET_RATE_TITLES,
    late: true,
  },
  stops: { kind: "names", about: "The only vectors that it stops. By default all traffic.", late: true },
  cost: { kind: "money", about: "The price of one filter.", presence: "required", aliases: ["price"] },
  uses: { kind: "resources", about: "What one filter takes of a site's resources.", presence: "filled" },
  costAt: { kind: "prices", about: "Prices by node." },
  image: { kind: "text", about: "The container image, for Kubernetes manifests.", ignoredBySolve: true },
};

const PACKET_FIELDS: Described<PacketMix> = {
  packets: {
    kind: "packets",
    about: "Its packets a second. Give this or packetSize.",
    aliases: PACKET_RATE_TITLES,
    late: true,
  },
  packetSize: {
    kind: "bytes",
    about: "The size of its packets, in bytes. By default 64.",
    aliases: ["packetsizebytes"],
    late: true,
  },
  vector: { kind: "name", about: "The kind of attack, such as syn or ntp.", late: true },
};

const ATTACK_FIELDS: Described<Attack> = {
  id: { kind: "name", about: "By default a1, a2 and so on.", presence: "filled", aliases: ["attack", "name"] },
  source: {
    kind: "node",
    about: "Where it enters. A node's id or label. Give this or sources.",
    presence: "filled",
    aliases: ["from", "src"],
  },
  sources: { kind: "nodes", about: "Where it may enter, in any split. A class of nodes, or a list.", late: true },
  target: {
    kind: "node",
    about: "Whom it is for. A node's id or label.",
    presence: "required",
    aliases: ["to", "destination", "dst"],
  },
  rate: { kind: "rate", about: "How large it is.", presence: "required" },
  ...PACKET_FIELDS,
};

export const OPEN_THREAT_FIELDS: Described<OpenThreat> = {
  id: { kind: "name", about: "The threat's name.", presence: "required" },
  sources: { kind: "nodes", about: "Where it may enter. A class of nodes, or a list.", presence: "required" },
  targets: { kind: "nodes", about: "Whom it may be for. A class of nodes, or a list.", presence: "required" },
  rate: { kind: "rate", about: "How large it is in all, in any split.", presence: "required" },
  ...PACKET_FIELDS,
};

export const INCIDENT_FIELDS: Described<Incident> = {
  id: OPEN_THREAT_FIELDS.id,
  attacks: { kind: "attacks", about: "Attacks that come together.", presence: "required" },
};

export const THREAT_FIELDS = { ...OPEN_THREAT_FIELDS, ...INCIDENT_FIELDS };

/** The fields of each of a scenario's lists. */
export const LIST_FIELDS = { nodes: NODE_FIELDS, links: LINK_FIELDS, filters: FILTER_FIELDS, attacks: ATTACK_FIELDS };
export type ListKind = keyof typeof LIST_FIELDS;
export const LIST_KINDS = Object.keys(LIST_FIELDS) as ListKind[];

/** A row of a table of threats is a threat, or else one attack of the incident that `threat` names. */
const THREAT_COLUMNS: Record<string, Field> = {
  threat: { kind: "name", about: "The threat that the row belongs to.", aliases: ["incident"] },
  ...THREAT_FIELDS,
  ...ATTACK_FIELDS,
  sources: OPEN_THREAT_FIELDS.sources,
  attacks: { ...INCIDENT_FIELDS.attacks, aliases: ["file"] },
};

/** The columns of each table that a scenario can name. */
export const TABLE_FIELDS = { ...LIST_FIELDS, threats: THREAT_COLUMNS };
export type TableKind = keyof typeof TABLE_FIELDS;

/** A scenario's fields beside its lists. A file has those marked `inNetwork` under `network`. */
export const SCENARIO_FIELDS: { [Key in Exclude<keyof Scenario, ListKind>]-?: Field & { inNetwork?: true } } = {
  directed: { kind: "flag", about: "Whether links carry traffic one way only.", presence: "filled", inNetwork: true },
  penalty: { kind: "money", about: "The cost of one leaked Mbps." },
  threats: { kind: "threats", about: "What the same filters must stop too, one at a time." },
  survive: { kind: "losses", about: "With 1, all is still stopped after the filters of any one site are lost." },
  routing: { kind: "routing", about: "The routes that an attack may take: any, or the IGP's shortest paths." },
  failures: { kind: "losses", about: "For igp. With 1, the default, any one link or router may be down." },
  protect: { kind: "protection", about: "With links, no link may overflow either. By default targets." },
  linkPenalty: { kind: "money", about: "The price of one Mbps too much on a link. Without it, no link may overflow." },
  routingDoubt: { kind: "text", about: "Why igp is widened to any.", derived: true, ignoredBySolve: true },
  warnings: { kind: "texts", about: "What was doubtful in the input.", derived: true, ignoredBySolve: true },
};

/** The fields of links that `network.defaults` may give. */
export const LINK_DEFAULTS = ["bandwidth", "metric", "load", "penalty"] as const;

/** The fields that a file may state. */
export function statedFields<Entry extends Field>(fields: Record<string, Entry>): [string, Entry][] {
  return Object.entries(fields).filter(([, { derived }]) => !derived);
}

export function statedKeys(list: ListKind): string[] {
  return statedFields(LIST_FIELDS[list]).map(([key]) => key);
}

/** A scenario with only the fields that a plan depends on. */
export function solvedPart(scenario: Scenario): Scenario {
  const picker = (fields: Record<string, Field>): ((entry: object) => object) => {
    const keys = Object.keys(fields).filter((key) => !fields[key].ignoredBySolve);
    return (entry) => {
      const picked: Record<string, unknown> = {};
      for (const key of keys) picked[key] = (entry as Record<string, unknown>)[key];
      return picked;
    };
  };
  const { directed, threats, survive, ...others } = picker(SCENARIO_FIELDS)(scenario) as Scenario;
  const lists = LIST_KINDS.map((list) => [list, scenario[list].map(picker(LIST_FIELDS[list]))]);
  const [open, attack] = [picker(OPEN_THREAT_FIELDS), picker(ATTACK_FIELDS)];
  const solved = (threat: Threat): object =>
    isOpen(threat) ? open(threat) : { id: threat.id, attacks: threat.attacks.map(attack) };
  const cases = { ...(threats?.length && { threats: threats.map(solved) }), ...(survive && { survive }) };
  // The order of the keys is part of the fingerprints that earlier batches left.
  return { directed, ...Object.fromEntries(lists), ...others, ...cases };
}
