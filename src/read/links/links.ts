import { isRouted } from "../../domain/arc-sets/arcs.js";
import type { Link, Scenario } from "../../domain/scenario.js";
import { statedKeys } from "../../domain/scenario-fields.js";
import { listed } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import { parseWithUnit } from "../amounts.js";
import { LIMITS, tooMany } from "../limits.js";
import type { NodeNames } from "../scenario/node-names.js";
import type { Topology } from "../topologies/graph.js";
import type { Value } from "../value.js";
import { type LinkRules, type ListedLink, type Load, mergeLinks } from "./merge-links.js";
import { checkLinks } from "./route-keys.js";

const LINK_KEYS = statedKeys("links");

interface LinkInput {
  document: Value;
  /** `network.links`, or the table that it names. */
  list: Value | undefined;
  graph: Topology | undefined;
  names: NodeNames;
}

/** The links of the file and of the scenario, merged and held to what `routing` and `protect` need of them. */
export function readLinks(
  { document, list, graph, names }: LinkInput,
  scenario: Pick<Scenario, "nodes" | "directed" | "routing" | "protect">,
): Link[] {
  const { findings } = document;
  const { directed } = scenario;
  const [network, before] = [document.at("network"), findings.faultCount];
  const own: ListedLink[] = [];
  for (const item of list?.items() ?? []) {
    if (!item.isMap(LINK_KEYS)) continue;
    const from = names.resolve(item.need("from", "a node's id or label"));
    const to = names.resolve(item.need("to", "a node's id or label"));
    const { bandwidth, metric, load, penalty } = readLinkFields(item);
    const back = item.at("reverseMetric");
    if (directed && !back.absent)
      back.fault(`${back.shown} is for the way back, which a directed link lacks. List that link.`);
    const reverseMetric = back.number();
    if (from !== undefined && to !== undefined)
      own.push({ from, to, directed, bandwidth, metric, reverseMetric, load, penalty });
  }
  if (own.length + (graph?.links.length ?? 0) > LIMITS.links) network.at("links").fault(tooMany("links"));
  const defaults = readLinkFields(network.at("defaults"));
  if (findings.faultCount > before || !names.complete || !list) return [];

  const ids = scenario.nodes.map(({ id }) => id);
  if (!directed) warnOfReturns(own, ids, list, isRouted(scenario));
  const links = mergeLinks(ids, graph, own, { directed, ...defaults }, findings);
  let rows: Map<string, number> | undefined;
  checkLinks({ ...scenario, links }, document, (index, key) => {
    rows ??= new Map(own.map(({ from, to }, row) => [JSON.stringify([ids[from], ids[to]]), row]));
    const row = rows.get(JSON.stringify([links[index].from, links[index].to]));
    const stated = row === undefined ? undefined : list.at(row).at(key);
    return key === "metric" || stated?.absent === false ? stated : network.at("defaults").at(key);
  });
  return links;
}

/** A table may have a row for each direction. As parallel links they get twice the bandwidth, and one metric. */
function warnOfReturns(own: ListedLink[], ids: string[], { findings, source }: Value, routed: boolean): void {
  const counted = routed ? own : own.filter(({ metric, load }) => (metric ?? load) !== undefined);
  const ways = new Set(counted.map(({ from, to }) => from * ids.length + to));
  const twice = counted.filter(({ from, to }) => from < to && ways.has(to * ids.length + from));
  if (twice.length === 0) return;
  const pairs = listed(
    twice.map(({ from, to }) => `${quoted(ids[from])} to ${quoted(ids[to])}`),
    3,
  );
  findings.warn(
    source.file,
    `links are listed both ways (${pairs}), and were read as parallel links. If they are the two directions of one link, list it once with a reverseMetric, or set network.directed: true.`,
  );
}

function readLinkFields(item: Value): Omit<LinkRules, "directed"> {
  return {
    bandwidth: item.at("bandwidth").limit(),
    metric: item.at("metric").number(),
    load: readLoad(item.at("load")),
    penalty: item.at("penalty").number(),
  };
}

function readLoad(value: Value): Load | undefined {
  if (typeof value.data !== "string" || !/[%％]/.test(value.data)) return value.rate();
  const parsed = parseWithUnit(
    value.data,
    (unit) => (unit === "%" ? 0.01 : undefined),
    "a share. Write one such as 40%.",
  );
  if ("fault" in parsed) return value.fault(parsed.fault);
  if (parsed.value >= 0 && parsed.value <= 1) return { share: parsed.value };
  return value.fault(`${value.shown} is not a share of the bandwidth. Give 0% to 100%.`);
}
