import { quoted } from "../../domain/text/numerals.js";
import { nearest } from "../nearest.js";
import { folded, type NodeNames } from "../scenario/node-names.js";
import type { Value } from "../value.js";
import { namesIn } from "./name-list.js";

/** Reads `sources` or `targets`: a class, a node, or a list of either. */
export class NodeSets {
  private readonly doubted = new Set<string>();

  /** `classes` has the ids of each class's nodes. */
  constructor(
    readonly names: NodeNames,
    private readonly classes = new Map<string, string[]>(),
  ) {}

  read(value: Value): string[] {
    const ids = Array.isArray(value.data) ? this.ofList(value) : this.ofText(value);
    return [...new Set(ids)];
  }

  private ofList(list: Value): string[] {
    const entries = [...list.items()];
    if (entries.length === 0) list.fault("the list is empty. List one or more nodes, or name a class of them.");
    return entries.flatMap((entry) => {
      const name = entry.absent ? entry.fault("is empty. Give a node.") : entry.text();
      return name === undefined ? [] : this.ofName(entry, name);
    });
  }

  private ofText(value: Value): string[] {
    const text = value.text();
    if (text === undefined) return [];
    const members = this.membersOf(text);
    if (members?.length && this.names.has(text)) {
      this.warnOfBoth(value, text, members);
      return members;
    }
    if (this.knows(text)) return this.ofName(value, text);
    const parts = namesIn(text);
    if (parts.length === 0) value.fault(`${value.shown} is empty. List one or more nodes, or name a class of them.`);
    return parts.flatMap((part) => {
      // A label may hold spaces, so they part only what is otherwise unknown.
      const words = part.split(/\s+/);
      const names = !this.knows(part) && words.every((word) => this.knows(word)) ? words : [part];
      return names.flatMap((name) => this.ofName(value, name));
    });
  }

  private ofName(value: Value, name: string): string[] {
    const members = this.names.has(name) ? undefined : this.membersOf(name);
    if (members?.length) return members;
    if (!members && (this.names.has(name) || this.classes.size === 0)) {
      const id = this.names.resolveId(value, name);
      return id === undefined ? [] : [id];
    }
    if (this.names.complete)
      value.fault(value.findings.full ? "" : this.faultOf(name, members !== undefined), "unknown-node");
    return [];
  }

  private faultOf(name: string, isClass: boolean): string {
    if (isClass) return `no node is of the class ${quoted(name)}. Give some nodes that class, or list the nodes here.`;
    const guess = nearest(name, this.classes.keys()) ?? this.names.nearest(name);
    const remedy = guess
      ? `Did you mean ${quoted(guess)}?`
      : `Use a class such as ${quoted([...this.classes.keys()][0])}, or the id or label of a node.`;
    return `no class or node is called ${quoted(name)}. ${remedy}`;
  }

  private knows(name: string): boolean {
    return this.names.has(name) || this.membersOf(name) !== undefined;
  }

  private membersOf(name: string): string[] | undefined {
    if (this.classes.has(name)) return this.classes.get(name);
    const alike = [...this.classes.keys()].filter((other) => folded(other) === folded(name));
    return alike.length === 1 ? this.classes.get(alike[0]) : undefined;
  }

  private warnOfBoth({ findings, source }: Value, name: string, members: string[]): void {
    if (this.doubted.has(name) || (members.length === 1 && members[0] === name)) return;
    this.doubted.add(name);
    findings.warn(
      source.file,
      `${quoted(name)} is both a class and a node, and was read as the class. For the node, write [${name}].`,
    );
  }
}
