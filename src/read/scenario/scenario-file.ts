// The type of a scenario as a file states it. It follows from the resolved types, so a new field needs no entry here.
import type { Attack, Exporter, Filter, Link, NetworkNode, OpenThreat, Scenario } from "../../domain/scenario.js";

/** A number may also be text with a unit, such as "10 Gbps", "2Gi" or "40%", and a list of names may be one name. */
type Stated<Field> = Field extends number
  ? number | string
  : Field extends string[]
    ? string | string[]
    : Field extends Record<string, number>
      ? Record<string, number | string>
      : Field;

type Entry<Resolved, Needed extends keyof Resolved> = { [Key in Needed]: Stated<Resolved[Key]> } & {
  [Key in keyof Resolved]?: Stated<Resolved[Key]>;
};

/** Wherever a node is named, its label will do for its id. */
export interface NodeEntry extends Entry<Omit<NetworkNode, "transit" | "servers" | "exporters">, "id"> {
  exporters?: string | (string | Exporter)[];
}
export type LinkEntry = Entry<Omit<Link, "assured">, "from" | "to">;
export type FilterEntry = Entry<Filter, "id" | "capacity" | "cost">;
export type AttackEntry = Entry<Attack, "target" | "rate">;
export type ThreatEntry<Path extends string = never> =
  Entry<OpenThreat, "id" | "sources" | "targets" | "rate"> | { id: string; attacks: AttackEntry[] | Path };

/** What `parseScenario` takes. In a `ScenarioFile<string>`, any list may instead be the path of a table. */
export interface ScenarioFile<Path extends string = never>
  extends Pick<Scenario, "survive" | "penalty" | "routing" | "failures" | "protect" | "linkPenalty"> {
  version?: 1;
  $schema?: string;
  network: {
    file?: string | string[];
    sites?: string | string[];
    directed?: boolean;
    classes?: Record<string, Omit<NodeEntry, "id" | "class"> & { match?: string | string[] }>;
    defaults?: Omit<NodeEntry, "id"> & Omit<LinkEntry, "from" | "to" | "reverseMetric">;
    nodes?: NodeEntry[] | Path;
    links?: LinkEntry[] | Path;
    kubernetes?: string;
  };
  filters: FilterEntry[] | Path;
  attacks?: AttackEntry[] | Path;
  threats?: ThreatEntry<Path>[] | Path;
}
