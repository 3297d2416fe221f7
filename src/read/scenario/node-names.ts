import { listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import { nearest } from "../nearest.js";
import type { Value } from "../value.js";

interface Named {
  id: string;
  label?: string;
  /** The routers of a site, whose names stand for it. */
  members?: string[];
}

/** Suggestions search every name, so on a large network only the first faults get one. */
const MOST_COMPARISONS = 1_000_000;

export function folded(name: string): string {
  return name.trim().normalize().toLowerCase().replaceAll("\u00a0", " ");
}

/** Finds a node by its id, or else by a label, an id or a member that is unique ignoring case. */
export class NodeNames {
  private readonly indexes = new Map<string, number>();
  private labels?: Map<string, number[]>;
  private otherNames?: Map<string, number[]>;
  private comparisons = 0;

  /** Where some nodes could not be read, `complete` is false and an unknown name is no further fault. */
  constructor(
    readonly nodes: Named[],
    readonly complete = true,
  ) {
    for (let index = 0; index < nodes.length; index++) this.indexes.set(nodes[index].id, index);
  }

  /** Whether one or more nodes answer to this name. */
  has(name: string): boolean {
    return this.withId(name) !== undefined || this.withLabel(name).length > 0 || this.withOtherName(name).length > 0;
  }

  withId(id: string): number | undefined {
    // macOS and Windows may encode the same accent differently.
    return this.indexes.get(id) ?? this.indexes.get(id.normalize()) ?? this.indexes.get(id.normalize("NFD"));
  }

  withLabel(name: string): number[] {
    this.labels ??= this.indexedBy(({ label }) => (label === undefined ? [] : [label]));
    return this.labels.get(folded(name)) ?? [];
  }

  /** By an id in any case, or by the name of a site's router. */
  withOtherName(name: string): number[] {
    this.otherNames ??= this.indexedBy(({ id, members = [] }) => [id, ...members]);
    return this.otherNames.get(folded(name)) ?? [];
  }

  private indexedBy(namesOf: (node: Named) => string[]): Map<string, number[]> {
    const indexes = new Map<string, number[]>();
    for (const [index, node] of this.nodes.entries()) {
      for (const name of namesOf(node).map(folded)) {
        const same = indexes.get(name);
        if (!same) indexes.set(name, [index]);
        else if (same.at(-1) !== index) same.push(index);
      }
    }
    return indexes;
  }

  /** The index of the node that `value` names, or that `name` does at that place. */
  resolve(value: Value, name = value.text()): number | undefined {
    if (name === undefined) return undefined;
    const index = this.withId(name);
    if (index !== undefined) return index;
    const labelled = this.withLabel(name);
    const found = labelled.length > 0 ? labelled : this.withOtherName(name);
    if (found.length === 1) return found[0];
    if (found.length === 0 && !this.complete) return undefined;
    if (value.findings.full) return value.fault("");
    if (found.length === 0)
      return value.fault(`no node is called ${quoted(name)}. ${this.remedy(name)}`, "unknown-node");
    const ids = listed(found.map((other) => quoted(this.nodes[other].id)));
    const what = found === labelled ? "is the label of" : "is, but for its case, the name of";
    return value.fault(`${quoted(name)} ${what} ${found.length} nodes. Use the id of one of ${ids}.`);
  }

  resolveId(value: Value, name = value.text()): string | undefined {
    const index = this.resolve(value, name);
    return index === undefined ? undefined : this.nodes[index].id;
  }

  protected remedy(name: string): string {
    const guess = this.nearest(name);
    return guess ? `Did you mean ${quoted(guess)}?` : "Use the id or label of a node, or add it to network.nodes.";
  }

  nearest(name: string): string | undefined {
    this.comparisons += this.nodes.length;
    if (this.comparisons > MOST_COMPARISONS) return undefined;
    return nearest(
      name,
      this.nodes.flatMap(({ id, label }) => (label ? [label, id] : [id])),
    );
  }
}
