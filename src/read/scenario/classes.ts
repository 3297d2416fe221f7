import { listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import { nearest } from "../nearest.js";
import type { Value } from "../value.js";
import { type NamePattern, readPatterns } from "./name-pattern.js";
import { folded } from "./node-names.js";

/** `network.classes`: sets of fields that a node takes by the class's name, or by a pattern on its own. */
export class Classes<Fields> {
  private readonly byName = new Map<string, Partial<Fields>>();
  private readonly patterns: { pattern: NamePattern; value: Value; name: string; used?: boolean }[] = [];

  constructor(map: Value, keys: string[], read: (value: Value) => Fields) {
    for (const [name, value] of map.entries()) {
      this.byName.set(name, !value.absent && value.isMap([...keys, "match"]) ? read(value) : {});
      for (const each of readPatterns(value.at("match"), false)) this.patterns.push({ ...each, name });
    }
  }

  named(value: Value): Partial<Fields> | undefined {
    const name = value.text();
    if (name === undefined || this.byName.has(name)) return this.byName.get(name as string);
    const names = [...this.byName.keys()];
    const alike = names.filter((other) => folded(other) === folded(name));
    if (alike.length === 1) return this.byName.get(alike[0]);
    if (value.findings.full) return value.fault("");
    const guess = nearest(name, names);
    const known =
      names.length > 0 ? `The classes are ${listed(names.map(quoted))}.` : "Define it under network.classes.";
    return value.fault(`no class is called ${quoted(name)}. ${guess ? `Did you mean ${quoted(guess)}?` : known}`);
  }

  /** The first class with a pattern that fits the node's id, its label, or one of its routers. */
  matching({ id, label = id }: { id: string; label?: string }, members: string[] = []): Partial<Fields> | undefined {
    if (this.patterns.length === 0) return undefined;
    const names = [id, label, ...members];
    const fitting = this.patterns.filter(({ pattern }) => names.some((name) => pattern.partOf(name) !== undefined));
    for (const each of fitting) each.used = true;
    return fitting[0] && this.byName.get(fitting[0].name);
  }

  /** The ids of each class's nodes, given the class that `named` or `matching` found for each node. */
  members(ids: string[], classOf: (Partial<Fields> | undefined)[]): Map<string, string[]> {
    const byFields = new Map([...this.byName.values()].map((fields): [unknown, string[]] => [fields, []]));
    for (const [at, fields] of classOf.entries()) byFields.get(fields)?.push(ids[at]);
    return new Map([...this.byName].map(([name, fields]) => [name, byFields.get(fields) ?? []]));
  }

  warnOfIdlePatterns(): void {
    for (const { value, name, used } of this.patterns) {
      const message = `the pattern ${value.shown} of the class ${quoted(name)} fits no node. It must fit a whole name.`;
      if (!used) value.findings.warn(value.source.file, message);
    }
  }
}
