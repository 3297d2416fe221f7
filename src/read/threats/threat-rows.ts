import { listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import { looseSpelling, speltAlike } from "../nearest.js";
import type { Value } from "../value.js";

/** Where one threat is stated. */
export interface ThreatEntry {
  item: Value;
  id: Value;
  /** Its attacks, where a table has a row for each. */
  rows?: Value[];
}

/** A row with a source or a target is one attack of the incident that it names, and any other is a whole threat. */
export function entriesOfTable(table: Value): ThreatEntry[] {
  const entries: ThreatEntry[] = [];
  const incidents = new Map<string, Value[]>();
  const names: string[] = [];
  for (const item of table.items()) {
    const has = (key: string): boolean => !item.at(key).absent;
    if (!has("source") && !has("target")) {
      entries.push({ item, id: item.at(has("threat") ? "threat" : "id") });
      continue;
    }
    const other = ["targets", "attacks"].find(has);
    if (other) {
      const remedy = `Fill in either source and target, or ${other === "attacks" ? other : "sources and targets"}.`;
      item.at(other).fault(`${item.at(other).shown} is in the row of a single attack. ${remedy}`);
    }
    const id = item.need("threat", `each attack's incident in a column ${quoted("incident")}`);
    const name = id.text();
    if (name === undefined) continue;
    // To split an incident by a slip of spelling would under-protect.
    const key = looseSpelling(name);
    const rows = incidents.get(key) ?? [];
    if (rows.push(item) === 1) entries.push({ item, id, rows });
    incidents.set(key, rows);
    names.push(name);
  }
  const alike = speltAlike(names);
  if (alike.length > 0) {
    const message = `the incidents ${listed(alike)} are spelt nearly alike, and each set is taken as one. If they came apart, give them other names.`;
    table.findings.warn(table.source.file, message);
  }
  return entries;
}
