import { Dotted } from "./address.js";
import type { Field, Layout, Row } from "./collectors.js";
import { countOf, textOf, trimmed } from "./values.js";

/** Thrown for a record that cannot be read. It is no Error, since a stack trace would only cost time. */
export class BadRecord {
  constructor(readonly message: string) {}
}

export function badValue({ name }: Field, value: unknown, expected: string): BadRecord {
  return new BadRecord(`${name}: "${textOf(value).slice(0, 60)}" is not ${expected}`);
}

export function isBlank(value: unknown): boolean {
  return typeof value === "string" ? value.length === 0 : value === undefined || value === null;
}

export function fieldIn(row: Row, fields: Field[]): Field {
  return fields.find(({ key }) => !isBlank(row[key])) ?? fields[0];
}

export function hasAny(row: Row, fields: Field[]): boolean {
  return valueIn(row, fields) !== undefined;
}

export function valueIn(row: Row, fields: Field[]): unknown {
  for (let index = 0; index < fields.length; index++) {
    const value = row[fields[index].key];
    if (!isBlank(value)) return value;
  }
  return undefined;
}

/** Whether the router saw the flow as it left. IPFIX says 1, nfdump also E, and pmacct e. */
export function isEgress(row: Row, layout: Layout): boolean {
  const value = valueIn(row, layout.direction);
  if (typeof value !== "string") return value === 1;
  return value.length === 1 ? value === "e" || value === "E" || value === "1" : /^egress$/i.test(value);
}

export function isZeros(address: string | Dotted): boolean {
  return typeof address === "string" ? address === "0.0.0.0" || address === "::" : address.value === 0;
}

/** A router's template may have fields for both IPv4 and IPv6, and the unused one is then zeros. */
export function addressIn(row: Row, fields: Field[]): string | Dotted {
  let address: string | Dotted = "";
  for (let index = 0; index < fields.length; index++) {
    const value = row[fields[index].key];
    if (isBlank(value)) continue;
    address = value instanceof Dotted ? value : typeof value === "string" ? trimmed(value) : textOf(value);
    if (!isZeros(address)) break;
  }
  return address;
}

export function countIn(row: Row, fields: Field[]): number | undefined {
  for (let index = 0; index < fields.length; index++) {
    const field = fields[index];
    const value = row[field.key];
    if (typeof value === "number" && value >= 0 && value === (value | 0)) return value;
    if (isBlank(value)) continue;
    const count = countOf(value);
    if (Number.isNaN(count))
      throw badValue(field, value, "a whole number. Export plain numbers (for nfdump, with -N).");
    return count;
  }
  return undefined;
}

/** What to multiply bytes by: 0 if the record states no rate, and undefined if nfdump does not say whether it had one. */
export function samplingIn(row: Row, layout: Layout): number | undefined {
  if (layout.collector.name !== "nfdump") return countIn(row, layout.sampling) ?? 0;
  const sampled = countIn(row, layout.sampled);
  return sampled === undefined ? undefined : Math.min(sampled, 1);
}

/** nfdump multiplies bytes by the rate that it knows, and does not say what that was. */
export function isScaled(sampling: number | undefined, { collector }: Layout): boolean {
  return sampling === 1 && collector.name === "nfdump";
}

/** What a record's counts are multiplied by. The scenario's rate for its exporter overrules the one that it states. */
export function samplingFactor(stated: number | undefined, layout: Layout, ofExporter?: number, fallback = 1): number {
  return isScaled(stated, layout) ? 1 : (ofExporter ?? (stated || fallback));
}
