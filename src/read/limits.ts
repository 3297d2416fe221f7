import type { TableKind } from "../domain/scenario-fields.js";
import { formatNumber } from "../domain/text/format.js";

export const LIMITS = {
  nodes: 100_000,
  links: 1_000_000,
  attacks: 10_000,
  filters: 100,
  threats: 1000,
  /** Of all incidents together. */
  incidentAttacks: 100_000,
  /** The sources and targets of all open threats together, with their classes spelt out. */
  threatNodes: 10_000_000,
  bytes: 256 * 2 ** 20,
  depth: 100,
  /** Lists, maps and single values in one document. It bounds the memory that a file within `bytes` can take. */
  values: 12_000_000,
  /** Beyond this the solver cannot tell a number from infinity, or keep a kilobit beside it. */
  number: 1e12,
  /** A second's: more than the largest rate holds of the smallest packets. */
  packets: 1e16,
  /** What one filter takes of a resource. The solver refuses a coefficient of ten times this. */
  use: 1e14,
} as const;

/** A text longer than this is first parsed without keeping its values, so that refusing it takes no more memory. */
export const LONG_TEXT = 64 * 2 ** 20;

const REMEDIES: Record<TableKind, string> = {
  nodes: "Merge nodes that host nothing, or plan each region by itself.",
  links: "Merge parallel links, or plan each region by itself.",
  attacks: "Merge attacks with the same source and target, or leave out the smallest.",
  filters: "Keep only the types that you would start.",
  threats: "Leave out those that a larger one covers, or cover many with one threat that has sources and targets.",
};

export const TOO_MANY_INCIDENT_ATTACKS = `the incidents have more than ${formatNumber(LIMITS.incidentAttacks)} attacks in all, which is the limit. ${REMEDIES.threats}`;
export const TOO_MANY_THREAT_NODES = `the threats have more than ${formatNumber(LIMITS.threatNodes)} sources and targets in all, which is the limit. Leave out those that a larger one covers.`;

/** A table of threats may have a row for each attack of each incident. */
export function mostRows(kind: TableKind): number {
  return kind === "threats" ? LIMITS.threats + LIMITS.incidentAttacks : LIMITS[kind];
}

export function tooManyRows(kind: TableKind): string {
  return kind === "threats" ? TOO_MANY_INCIDENT_ATTACKS : tooMany(kind);
}

export function tooMany(kind: TableKind): string {
  return `there are more than ${formatNumber(LIMITS[kind])} ${kind}, which is the limit. ${REMEDIES[kind]}`;
}

export const TOO_DEEP = `nesting is more than ${LIMITS.depth} deep, which is the limit. Flatten the file, or check that it is the right one.`;
export const TOO_LARGE = "is larger than 256 MiB, which is the limit. Leave out what the plan does not need.";
export const TOO_MANY_VALUES = `the file holds more than ${formatNumber(LIMITS.values)} values, which is the limit. Leave out what the plan does not need.`;
