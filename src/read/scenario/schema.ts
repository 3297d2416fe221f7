// The JSON Schema of a scenario file, for editors. A test keeps schema/scenario.schema.json equal to it.

import { LEAST_PACKET_SIZE } from "../../domain/packets.js";
import { PROTECTIONS, ROUTINGS } from "../../domain/scenario.js";
import type { Field, FieldKind, TableKind } from "../../domain/scenario-fields.js";
import {
  INCIDENT_FIELDS,
  LINK_DEFAULTS,
  LIST_FIELDS,
  OPEN_THREAT_FIELDS,
  SCENARIO_FIELDS,
  statedFields,
} from "../../domain/scenario-fields.js";
import { LIMITS } from "../limits.js";

type Schema = Record<string, unknown>;

const ref = (name: string): Schema => ({ $ref: `#/definitions/${name}` });
const described = (description: string, schema: Schema): Schema =>
  schema.$ref ? { description, allOf: [schema] } : { description, ...schema };
const oneOrMore = (item: Schema): Schema => ({ anyOf: [item, { type: "array", items: item }] });
const numberOrText = (pattern: string, range: Schema = { minimum: 0 }): Schema => ({
  anyOf: [
    { type: "number", ...range },
    { type: "string", pattern },
  ],
});
const degrees = (most: number): Schema => numberOrText("^\\s*[+-]?[0-9.]", { minimum: -most, maximum: most });
const PATTERNS = oneOrMore({ type: "string", minLength: 1 });
const NAMES = { anyOf: [ref("name"), { type: "array", items: ref("name"), minItems: 1 }] };
const ONE_SIZE = { not: { required: ["packets", "packetSize"] } };
const SOME_SOURCE = { anyOf: [{ required: ["source"] }, { required: ["sources"] }] };
const WITH_UNIT = numberOrText("^\\s*\\+?[0-9.]");

const KINDS: Record<FieldKind, Schema | undefined> = {
  name: ref("name"),
  text: { type: "string" },
  node: ref("name"),
  nodes: NAMES,
  names: NAMES,
  packets: ref("packets"),
  bytes: numberOrText("^\\s*\\+?[0-9.]", { minimum: LEAST_PACKET_SIZE }),
  losses: { enum: [0, 1, "0", "1"] },
  routing: { enum: ROUTINGS },
  protection: { enum: PROTECTIONS },
  attacks: listOf("attacks", "Attacks that come together.", true),
  threats: listOf("threats", "What the same filters must stop too, one at a time."),
  flag: { type: "boolean" },
  number: ref("number"),
  money: ref("number"),
  latitude: degrees(90),
  longitude: degrees(180),
  rate: ref("rate"),
  capacity: { allOf: [ref("rate")], not: { const: 0 } },
  limit: ref("limit"),
  load: WITH_UNIT,
  resources: ref("resources"),
  prices: { type: "object", additionalProperties: ref("number") },
  prefixes: oneOrMore({ type: "string", pattern: "^[0-9A-Fa-f:.]+(/[0-9]{1,3})?$" }),
  exporters: oneOrMore(ref("exporter")),
  // No file states these.
  servers: undefined,
  texts: undefined,
};

function propertiesOf(fields: [string, Field][]): Record<string, Schema> {
  return Object.fromEntries(fields.map(([key, { kind, about }]) => [key, described(about, KINDS[kind] ?? {})]));
}

function mapOf(properties: Record<string, Schema>, required: string[] = []): Schema {
  return { type: "object", additionalProperties: false, properties, ...(required.length > 0 && { required }) };
}

function entryOf(described: Record<string, Field>, others: Record<string, Schema> = {}): Schema {
  const fields = statedFields(described);
  const required = fields.filter(([, { presence }]) => presence === "required").map(([key]) => key);
  return mapOf({ ...propertiesOf(fields), ...others }, required);
}

function listOf(list: TableKind, about: string, needed = false): Schema {
  const items = { type: "array", items: ref(list.slice(0, -1)), maxItems: LIMITS[list] };
  const path = { type: "string", minLength: 1 };
  return described(`${about} Or the path of a CSV, TSV, xlsx, JSON or YAML file that holds them.`, {
    anyOf: needed ? [{ ...items, minItems: 1 }, path] : [items, path, { type: "null" }],
  });
}

export function scenarioSchema(): Schema {
  const own = statedFields(SCENARIO_FIELDS);
  const { id: _, ...classFields } = propertiesOf(statedFields(LIST_FIELDS.nodes));
  const className = { class: described("One of network.classes.", ref("name")) };
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "scrubplan scenario",
    ...mapOf(
      {
        $schema: { type: "string" },
        version: { enum: [1, "1"] },
        network: ref("network"),
        filters: listOf("filters", "The filter types.", true),
        attacks: listOf("attacks", "The attacks."),
        ...propertiesOf(own.filter(([, { inNetwork }]) => !inNetwork)),
      },
      ["network", "filters"],
    ),
    definitions: {
      name: { anyOf: [{ type: "string", minLength: 1 }, { type: "number" }, { type: "boolean" }] },
      number: numberOrText("^\\s*\\+?[0-9.][0-9.,'_ eE+-]*$"),
      rate: described("A bare number is Mbps. Text may carry a unit: 300M, 10 Gbps, 125 MB/s.", WITH_UNIT),
      packets: described("A bare number is packets a second. Text may carry a unit: 15 Mpps, 800k.", WITH_UNIT),
      limit: { anyOf: [ref("rate"), { enum: ["unlimited", null] }] },
      resources: { type: "object", additionalProperties: described("An amount, such as 4, 500m or 2Gi.", WITH_UNIT) },
      address: { type: "string", pattern: "^[0-9A-Fa-f:.]+$" },
      exporter: {
        anyOf: [
          ref("address"),
          mapOf(
            {
              address: ref("address"),
              interfaces: described(
                "Input interface indexes. By default all.",
                oneOrMore({ type: "integer", minimum: 0 }),
              ),
              sampling: described("One packet in this many is sampled, whatever the records say.", ref("number")),
            },
            ["address"],
          ),
        ],
      },
      network: mapOf({
        file: described(
          "A graph file, a router's IS-IS or OSPF database or NetBox's circuits, relative to the scenario. Several are one network.",
          oneOrMore({ type: "string" }),
        ),
        sites: described('Groups the routers of the file into sites, by the part in brackets: "(*)-*".', PATTERNS),
        ...propertiesOf(own.filter(([, { inNetwork }]) => inNetwork)),
        classes: described("Named sets of node fields.", { type: "object", additionalProperties: ref("class") }),
        defaults: ref("defaults"),
        nodes: listOf("nodes", "Nodes to add, or fields to add to those of the file."),
        links: listOf("links", "Links to add, or to replace those of the file."),
        kubernetes: described("The path of the output of kubectl get nodes -o json.", { type: "string" }),
      }),
      class: mapOf({
        ...classFields,
        match: described('Gives this class to the nodes whose names fit a pattern, such as "*-core*".', PATTERNS),
      }),
      defaults: mapOf({
        ...className,
        ...classFields,
        ...propertiesOf(
          LINK_DEFAULTS.map((key) => [key, { ...LIST_FIELDS.links[key], about: "For links that state none." }]),
        ),
      }),
      node: entryOf(LIST_FIELDS.nodes, className),
      link: entryOf(LIST_FIELDS.links),
      filter: entryOf(LIST_FIELDS.filters),
      attack: { ...entryOf(LIST_FIELDS.attacks), ...ONE_SIZE, ...SOME_SOURCE },
      threat: { anyOf: [{ ...entryOf(OPEN_THREAT_FIELDS), ...ONE_SIZE }, entryOf(INCIDENT_FIELDS)] },
    },
  };
}
