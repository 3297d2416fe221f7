// Checks a scenario that no reader made, such as one that came over the network. Unlike a file it must be exact:
// rates are numbers in Mbps, and nodes are named by their ids.

import { type Attack, PROTECTIONS, ROUTINGS, type Scenario } from "../domain/scenario.js";
import type { Field, FieldKind, ListKind } from "../domain/scenario-fields.js";
import {
  INCIDENT_FIELDS,
  LIST_FIELDS,
  LIST_KINDS,
  OPEN_THREAT_FIELDS,
  SCENARIO_FIELDS,
  THREAT_FIELDS,
} from "../domain/scenario-fields.js";
import { quoted } from "../domain/text/numerals.js";
import { LIMITS, tooMany } from "./limits.js";
import { checkLinks } from "./links/route-keys.js";
import { checkPacketLimit, checkPacketMix } from "./threats/packet-mix.js";
import { bothKinds, excessOf, OPEN_KEYS } from "./threats/threats.js";
import { isRecord, type Value } from "./value.js";

type Test = (data: unknown) => boolean;

const isText: Test = (data) => typeof data === "string";
const within =
  (least: number, most: number): Test =>
  (data) =>
    typeof data === "number" && data >= least && data <= most;
const isAmount = within(0, Number.MAX_VALUE);
const areAmounts: Test = (data) => isRecord(data) && Object.values(data).every(isAmount);
const listOf =
  (test: Test): Test =>
  (data) =>
    Array.isArray(data) && Array.from(data).every(test);

const isExporter: Test = (data) =>
  isRecord(data) &&
  isText(data.address) &&
  (data.interfaces === undefined || listOf(Number.isInteger)(data.interfaces)) &&
  (data.sampling === undefined || within(1, LIMITS.number)(data.sampling));

const isServer: Test = (data) =>
  isRecord(data) &&
  isText(data.name) &&
  areAmounts(data.resources) &&
  (data.pods === undefined || within(0, Infinity)(data.pods)) &&
  (data.olderZoneLabel === undefined || typeof data.olderZoneLabel === "boolean");

const oneOf = (choices: readonly unknown[]): { holds: Test; wanted: string } => ({
  holds: (data) => choices.includes(data),
  wanted: choices.join(" or "),
});

const TEXT = { holds: isText, wanted: "text" };
const AMOUNT = { holds: isAmount, wanted: "a number that is 0 or more" };
const RATE = { holds: within(0, LIMITS.number), wanted: "a number of Mbps from 0 to 1e12" };
const TEXTS = { holds: listOf(isText), wanted: "a list of texts" };
const SOME_TEXTS = {
  holds: (data: unknown) => TEXTS.holds(data) && (data as string[]).length > 0,
  wanted: "a list of one or more texts",
};
const AMOUNTS = { holds: areAmounts, wanted: "a map of numbers that are 0 or more" };

const KINDS: Record<FieldKind, { holds: Test; wanted: string }> = {
  name: TEXT,
  text: TEXT,
  node: TEXT,
  nodes: SOME_TEXTS,
  names: SOME_TEXTS,
  packets: { holds: within(0, LIMITS.packets), wanted: "a number of packets a second from 0 to 1e16" },
  bytes: { holds: within(0, LIMITS.number), wanted: "a number of bytes" },
  losses: oneOf([0, 1]),
  routing: oneOf(ROUTINGS),
  protection: oneOf(PROTECTIONS),
  attacks: { holds: (data) => Array.isArray(data) && data.length > 0, wanted: "a list of one or more attacks" },
  threats: { holds: Array.isArray, wanted: "a list of threats" },
  flag: { holds: (data) => typeof data === "boolean", wanted: "true or false" },
  number: AMOUNT,
  money: AMOUNT,
  latitude: { holds: within(-90, 90), wanted: "a number from -90 to 90" },
  longitude: { holds: within(-180, 180), wanted: "a number from -180 to 180" },
  rate: RATE,
  load: RATE,
  capacity: { holds: within(Number.MIN_VALUE, LIMITS.number), wanted: "a number of Mbps above 0, up to 1e12" },
  limit: { holds: within(0, Infinity), wanted: "a number of Mbps that is 0 or more" },
  resources: AMOUNTS,
  prices: AMOUNTS,
  prefixes: TEXTS,
  texts: TEXTS,
  exporters: {
    holds: listOf(isExporter),
    wanted: "a list of { address, interfaces }",
  },
  servers: {
    holds: listOf(isServer),
    wanted: "a list of { name, resources, pods }",
  },
};

interface Leniency {
  /** Passes over unknown keys. Otherwise each is a fault, as it may be a field of a later release. */
  ownFields?: boolean;
}

/** Notes each fault in the value's findings. */
export function checkResolvedScenario(scenario: Value, { ownFields }: Leniency = {}): void {
  if (!scenario.isMap(ownFields ? undefined : [...LIST_KINDS, ...Object.keys(SCENARIO_FIELDS)])) return;
  const before = scenario.findings.faultCount;
  checkFields(scenario, Object.entries(SCENARIO_FIELDS), new Set());
  const nodes = new Set<unknown>();
  for (const kind of LIST_KINDS) checkList(scenario.at(kind), kind, nodes, { ownFields });
  if (Array.isArray(scenario.at("threats").data)) checkThreats(scenario.at("threats"), nodes, { ownFields });
  if (scenario.findings.faultCount > before) return;
  checkLinks(scenario.data as Scenario, scenario, (index, key) => scenario.at("links").at(index).at(key));
}

/** The same for attacks that stand in for the scenario's. */
export function checkResolvedAttacks(attacks: Value, { nodes }: Scenario): void {
  checkList(attacks, "attacks", new Set(nodes.map(({ id }) => id)), { ownFields: true });
}

/** The same for threats that stand in for the scenario's. */
export function checkResolvedThreats(threats: Value, { nodes }: Scenario): void {
  if (!Array.isArray(threats.data)) threats.fault(`${threats.shown} is neither false nor a list. Give one of them.`);
  else checkThreats(threats, new Set(nodes.map(({ id }) => id)), { ownFields: true });
}

function checkThreats(list: Value, nodes: Set<unknown>, leniency: Leniency): void {
  const ids = new Set();
  const counts = { attacks: 0, nodes: 0 };
  for (const item of list.items()) {
    if (!item.isMap(leniency.ownFields ? undefined : Object.keys(THREAT_FIELDS))) continue;
    const lengthOf = (key: string): number => (item.at(key).data as unknown[] | undefined)?.length ?? 0;
    counts.attacks += lengthOf("attacks");
    counts.nodes += lengthOf("sources") + lengthOf("targets");
    const excess = excessOf((list.data as unknown[]).length, counts);
    if (excess) return void list.fault(excess);
    checkId(item, ids);
    if (item.at("attacks").data === undefined) checkEntry(item, Object.entries(OPEN_THREAT_FIELDS), nodes, checkMix);
    else checkIncident(item, nodes, leniency);
  }
}

function checkIncident(item: Value, nodes: Set<unknown>, leniency: Leniency): void {
  const others = OPEN_KEYS.filter((key) => item.at(key).data !== undefined);
  if (others.length > 0) item.at(others[0]).fault(bothKinds(String(item.at("id").data), others));
  checkEntry(item, Object.entries(INCIDENT_FIELDS), nodes, () =>
    checkList(item.at("attacks"), "attacks", nodes, leniency),
  );
}

const checkMix = (item: Value): void => checkPacketMix(item, item.data as Attack);

function checkAttack(item: Value): void {
  const { source, sources } = item.data as Attack;
  if (sources && source !== sources[0])
    item.at("source").fault(`${quoted(source)} is not the first of the sources. Give ${quoted(sources[0])}.`);
  checkMix(item);
}

/** What the entries of a list must keep to, beyond the kinds of their fields. */
const RULES: Partial<Record<ListKind, (item: Value) => void>> = {
  attacks: checkAttack,
  filters: (item) => checkPacketLimit(item.at("packets"), item.at("packets").data),
};

/** A list of nodes fills `nodes`, and the other lists refer to it. */
function checkList(list: Value, kind: ListKind, nodes: Set<unknown>, { ownFields }: Leniency): void {
  if (!Array.isArray(list.data)) return void list.fault(`${list.shown} is not a list. Give one, even if it is empty.`);
  if (list.data.length > LIMITS[kind]) return void list.fault(tooMany(kind));
  const described: Record<string, Field> = LIST_FIELDS[kind];
  const [keys, fields] = [ownFields ? undefined : Object.keys(described), Object.entries(described)];
  const ids = kind === "nodes" ? nodes : new Set();
  for (const item of list.items()) {
    if (!item.isMap(keys)) continue;
    checkEntry(item, fields, nodes, RULES[kind]);
    if (described.id) checkId(item, ids);
  }
}

function checkId(item: Value, ids: Set<unknown>): void {
  const { id } = item.data as { id?: unknown };
  if (typeof id !== "string") return;
  if (ids.has(id)) item.at("id").fault(`${quoted(id)} is listed twice. Give each its own id.`);
  ids.add(id);
}

/** `rule` may rely on the kinds of the fields. */
function checkEntry(item: Value, fields: [string, Field][], nodes: Set<unknown>, rule?: (item: Value) => void): void {
  const before = item.findings.faultCount;
  checkFields(item, fields, nodes);
  if (item.findings.faultCount === before) rule?.(item);
}

function checkFields(item: Value, fields: [string, Field][], nodes: Set<unknown>): void {
  for (const [key, { kind, presence }] of fields) {
    const data = (item.data as Record<string, unknown>)[key];
    if (data === undefined && !presence) continue;
    const { holds, wanted } = KINDS[kind];
    if (data === undefined) item.at(key).fault(`is missing. Give ${wanted}.`, "missing-key");
    else if (!holds(data)) refuseField(item.at(key), kind);
    else if (kind === "node" && !nodes.has(data)) refuseNode(item.at(key));
    else if (kind === "nodes") for (const each of item.at(key).items()) if (!nodes.has(each.data)) refuseNode(each);
  }
}

function refuseNode(id: Value): void {
  id.fault(`no node has the id ${id.shown}. Add it to the nodes.`, "unknown-node");
}

/** In a map of amounts, the fault is the entry's. */
function refuseField(field: Value, kind: FieldKind): void {
  const entry =
    KINDS[kind] === AMOUNTS && isRecord(field.data)
      ? field.entries().find(([, { data }]) => !isAmount(data))?.[1]
      : undefined;
  const [value, wanted] = entry ? [entry, AMOUNT.wanted] : [field, KINDS[kind].wanted];
  const shown = Array.isArray(value.data) && value.data.length === 0 ? "an empty list" : value.shown;
  value.fault(`${shown} is not ${wanted}. Give it as that.`);
}
