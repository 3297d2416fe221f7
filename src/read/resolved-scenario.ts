// Checks a scenario that no reader made, such as one that came over the network. Unlike a file it must be exact:
// rates are numbers in Mbps, and nodes are named by their ids.

import { quoted } from "../domain/numerals.js";
import type { Scenario } from "../domain/scenario.js";
import type { Field, FieldKind } from "../domain/scenario-fields.js";
import { LIST_FIELDS, LIST_KINDS, SCENARIO_FIELDS } from "../domain/scenario-fields.js";
import { LIMITS, tooMany } from "./limits.js";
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
    Array.isArray(data) && data.every(test);

const TEXT = { holds: isText, wanted: "text" };
const AMOUNT = { holds: isAmount, wanted: "a number that is 0 or more" };
const RATE = { holds: isAmount, wanted: "a number of Mbps that is 0 or more" };
const TEXTS = { holds: listOf(isText), wanted: "a list of texts" };
const AMOUNTS = { holds: areAmounts, wanted: "a map of numbers that are 0 or more" };

const KINDS: Record<FieldKind, { holds: Test; wanted: string }> = {
  name: TEXT,
  text: TEXT,
  node: TEXT,
  flag: { holds: (data) => typeof data === "boolean", wanted: "true or false" },
  number: AMOUNT,
  money: AMOUNT,
  latitude: { holds: within(-90, 90), wanted: "a number from -90 to 90" },
  longitude: { holds: within(-180, 180), wanted: "a number from -180 to 180" },
  rate: RATE,
  capacity: { holds: within(Number.MIN_VALUE, Number.MAX_VALUE), wanted: "a number of Mbps above 0" },
  limit: RATE,
  resources: AMOUNTS,
  prices: AMOUNTS,
  prefixes: TEXTS,
  texts: TEXTS,
  exporters: {
    holds: listOf((data) => isRecord(data) && isText(data.address)),
    wanted: "a list of { address, interfaces }",
  },
  servers: {
    holds: listOf((data) => isRecord(data) && isText(data.name) && areAmounts(data.resources)),
    wanted: "a list of { name, resources }",
  },
};

/** Notes each fault in the value's findings. An unknown key is one, as it may be a field of a later release. */
export function checkResolvedScenario(scenario: Value): void {
  if (!scenario.isMap([...LIST_KINDS, ...Object.keys(SCENARIO_FIELDS)])) return;
  checkFields(scenario, Object.entries(SCENARIO_FIELDS), new Set());
  const nodes = new Set<unknown>();
  for (const kind of LIST_KINDS) {
    const list = scenario.at(kind);
    if (!Array.isArray(list.data)) list.fault(`${list.shown} is not a list. Give one, even if it is empty.`);
    else if (list.data.length > LIMITS[kind]) list.fault(tooMany(kind));
    else checkList(list, LIST_FIELDS[kind], kind === "nodes" ? nodes : new Set(), nodes);
  }
}

function checkList(list: Value, described: Record<string, Field>, ids: Set<unknown>, nodes: Set<unknown>): void {
  const [keys, fields] = [Object.keys(described), Object.entries(described)];
  for (const item of list.items()) {
    if (!item.isMap(keys)) continue;
    checkFields(item, fields, nodes);
    const { id } = item.data as Scenario["nodes"][number];
    if (typeof id !== "string" || !described.id) continue;
    if (ids.has(id)) item.at("id").fault(`${quoted(id)} is listed twice. Give each its own id.`);
    ids.add(id);
  }
}

function checkFields(item: Value, fields: [string, Field][], nodes: Set<unknown>): void {
  for (const [key, { kind, presence }] of fields) {
    const data = (item.data as Record<string, unknown>)[key];
    if (data === undefined && !presence) continue;
    const { holds, wanted } = KINDS[kind];
    if (data === undefined) item.at(key).fault(`is missing. Give ${wanted}.`);
    else if (!holds(data)) item.at(key).fault(`${item.at(key).shown} is not ${wanted}. Give it as that.`);
    else if (kind === "node" && !nodes.has(data)) {
      item.at(key).fault(`no node has the id ${item.at(key).shown}. Add it to the nodes.`);
    }
  }
}
