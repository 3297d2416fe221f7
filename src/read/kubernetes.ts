import { OLDER_ZONE_LABEL, type Resources, type Server, ZONE_LABEL } from "../domain/scenario.js";
import { listed, plural } from "../domain/text/format.js";
import { quoted } from "../domain/text/numerals.js";
import { isSize } from "./amounts.js";
import { readDocument } from "./documents/document.js";
import { type Findings, refusal } from "./findings.js";
import { setOwn, type Value } from "./value.js";

export interface Cluster {
  file: string;
  /** The schedulable servers of each zone. A zone whose servers were all left out has none. */
  zones: Map<string, Server[]>;
  /** Why servers were left out. */
  reasons: string[];
}

interface ResourceNames {
  /** The scenario's name for each resource, by its lower case. */
  spellings: Map<string, string>;
  /** The cluster's name for each device that the scenario has in another case, which Kubernetes tells apart. */
  misspelled: Map<string, string>;
}

const QUANTITY = /^\+?(\d+(?:\.\d*)?|\.\d+)(?:([eE][+-]?\d+)|([KMGTPE])i|([numkMGTPE]))?$/;

/** Reads `kubectl get nodes -o json`, keeping the resources that are `wanted`, as they are spelled there. */
export async function readCluster(file: string, wanted: string[], findings: Findings): Promise<Cluster> {
  const document = await readDocument(file, findings);
  const list = Array.isArray(document.data) ? document : document.at("items");
  if (!Array.isArray(list.data) && document.at("kind").data !== "Node") {
    throw refusal(file, undefined, 'is not a list of Kubernetes nodes. Write one with "kubectl get nodes -o json".');
  }
  const spellings = new Map(wanted.map((name) => [name.toLowerCase(), name]));
  const misspelled = new Map<string, string>();
  const zones = new Map<string, Server[]>();
  const leftOut = new Map<string, string[]>();
  const names = new Set<string>();
  for (const item of list.absent ? [document] : list.items()) {
    if (!item.isMap()) continue;
    const kind = item.at("kind");
    if (!kind.absent && kind.data !== "Node") {
      kind.fault(`${kind.shown} is not a Node. Write the file with "kubectl get nodes -o json".`);
      continue;
    }
    const name = item.at("metadata").need("name", "the server's name").text() ?? "";
    if (name && names.has(name))
      item
        .at("metadata")
        .at("name")
        .fault(`the server ${quoted(name)} is listed twice. Keep one.`);
    names.add(name);
    const labels = item.at("metadata").at("labels");
    const zone = labels.at(ZONE_LABEL).text() ?? labels.at(OLDER_ZONE_LABEL).text();
    const reason = whyUnschedulable(item) ?? (zone === undefined ? `without the label ${ZONE_LABEL}` : undefined);
    if (zone !== undefined && !zones.has(zone)) zones.set(zone, []);
    if (reason === undefined) zones.get(zone as string)?.push(serverOf(item, name, { spellings, misspelled }));
    else if (leftOut.has(reason)) leftOut.get(reason)?.push(name);
    else leftOut.set(reason, [name]);
  }
  for (const [reason, servers] of leftOut) {
    findings.warn(file, `left out ${plural(servers.length, "server")} as ${reason}: ${listed(servers, 100)}.`);
  }
  for (const [ours, theirs] of misspelled) {
    const effect = `so pods that request ${quoted(ours)} stay Pending. Spell it that way in the scenario.`;
    findings.warn(file, `names a device ${quoted(theirs)}, ${effect}`);
  }
  return { file, zones, reasons: [...leftOut.keys()] };
}

function whyUnschedulable(server: Value): string | undefined {
  if (server.at("spec").at("unschedulable").flag()) return "cordoned";
  for (const taint of server.at("spec").at("taints").items()) {
    const effect = taint.at("effect").text();
    if (effect !== "PreferNoSchedule") return `tainted (${taint.at("key").text()}:${effect})`;
  }
  const ready = [...server.at("status").at("conditions").items()].find(
    (condition) => condition.at("type").data === "Ready",
  );
  return ready && !/^true$/i.test(ready.at("status").text() ?? "") ? "not ready" : undefined;
}

function serverOf(item: Value, name: string, resourceNames: ResourceNames): Server {
  const server: Server = { name, resources: allocatable(item, resourceNames) };
  const pods = item.at("status").at("allocatable").at("pods");
  const podsResource = resourceNames.spellings.get("pods");
  if (!pods.absent) server.pods = podsResource === undefined ? quantity(pods) : server.resources[podsResource];
  if (item.at("metadata").at("labels").at(ZONE_LABEL).text() === undefined) server.olderZoneLabel = true;
  return server;
}

function allocatable(server: Value, { spellings, misspelled }: ResourceNames): Resources {
  const resources: Resources = {};
  for (const [key, value] of server
    .at("status")
    .need("allocatable", 'the whole output of "kubectl get nodes -o json"')
    .entries()) {
    const name = spellings.get(key.toLowerCase());
    if (name === undefined) continue;
    setOwn(resources, name, (quantity(value) ?? 0) / (isSize(key) ? 2 ** 30 : 1));
    if (name !== key && key.includes("/")) misspelled.set(name, key);
  }
  return resources;
}

/** Unlike an amount in a scenario, a bare quantity of memory is bytes. */
function quantity(value: Value): number | undefined {
  const [, digits, exponent = "", binary, decimal] = QUANTITY.exec(value.text()?.trim().slice(0, 100) ?? "") ?? [];
  const power = decimal ? `e${3 * ("num kMGTPE".indexOf(decimal) - 3)}` : exponent;
  const amount = Number(digits + power) * (binary ? 1024 ** ("KMGTPE".indexOf(binary) + 1) : 1);
  return amount < 1e24
    ? amount
    : value.fault(`${value.shown} is not a Kubernetes quantity. Write one such as 3500m or 16Gi.`);
}
