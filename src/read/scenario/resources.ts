import type { Filter, NetworkNode, Resources } from "../../domain/scenario.js";
import { listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import { LIMITS } from "../limits.js";
import { nearest } from "../nearest.js";
import { setOwn, type Value } from "../value.js";

/** Reads amounts of resources. Names match ignoring case, as a table's headers do, and the first spelling is kept. */
export class ResourceReader {
  private readonly spellings = new Map<string, string>();
  private readonly units = new Map<string, string>();
  private readonly uses: { name: string; value: Value }[] = [];

  spelling(name: string): string {
    const known = this.spellings.get(name.toLowerCase());
    if (known === undefined) this.spellings.set(name.toLowerCase(), name);
    return known ?? name;
  }

  read(map: Value): Resources | undefined {
    if (map.absent) return undefined;
    const resources: Resources = {};
    for (const [key, value] of map.entries()) {
      const name = this.spelling(key);
      if (Object.hasOwn(resources, name))
        value.fault(`${quoted(key)} is given twice, in different letter case. Keep one.`);
      if (value.absent)
        value.fault(`has no amount. Write one after a colon and a space, as in { cpu: 4 }, with no comma in it.`);
      this.checkUnit(name, value.source.unitOf?.(key), value);
      setOwn(resources, name, value.amount(name) ?? 0);
    }
    return resources;
  }

  private checkUnit(name: string, unit: string | undefined, value: Value): void {
    if (unit === undefined) return;
    const other = this.units.get(name) ?? unit;
    if (other.toLowerCase() !== unit.toLowerCase())
      value.fault(`is in ${unit} here and in ${other} in another table. Use one unit for both.`);
    this.units.set(name, unit);
  }

  readUses(map: Value): Resources {
    const uses = this.read(map) ?? {};
    if (Object.keys(uses).length > 0) {
      for (const [key, value] of map.entries()) {
        const name = this.spelling(key);
        if (uses[name] > LIMITS.use)
          value.fault(`${value.shown} is too large. Give at most 1e+14: count this resource in a larger unit.`);
        if (uses[name] > 0) this.uses.push({ name, value });
      }
    }
    return uses;
  }

  /** A resource on one side only is usually a misspelling. */
  compare(nodes: NetworkNode[], filters: Filter[], document: Value): void {
    const held = new Set<string>();
    for (const { resources } of nodes) for (const name of Object.keys(resources)) held.add(name);
    for (const { name, value } of this.uses) {
      if (held.has(name)) continue;
      const guess = value.findings.full ? undefined : nearest(name, held);
      const remedy = guess
        ? `Did you mean ${quoted(guess)}?`
        : "Add it to the resources of the nodes that can host this filter.";
      value.fault(`no node has the resource ${quoted(name)}. ${remedy}`);
    }
    const used = new Set(filters.flatMap(({ uses }) => Object.keys(uses)));
    const unused = [...held].filter((name) => !used.has(name));
    if (unused.length > 0) {
      const which = `${unused.length > 1 ? "resources" : "resource"} ${listed(unused.map(quoted))}`;
      document.findings.warn(document.source.file, `no filter uses the ${which}, so no plan is limited by that.`);
    }
  }
}
