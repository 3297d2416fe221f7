import { plural } from "../../domain/format.js";
import type { Link } from "../../domain/scenario.js";
import { statedKeys } from "../../domain/scenario-fields.js";
import type { Findings } from "../findings.js";
import type { Topology, TopologyLink } from "../topologies/graph.js";
import type { Value } from "../value.js";
import type { NodeNames } from "./node-names.js";

const LINK_KEYS = statedKeys("links");

export function readLinks(list: Value, names: NodeNames, directed: boolean): TopologyLink[] {
  const links: TopologyLink[] = [];
  for (const item of list.items()) {
    if (!item.isMap(LINK_KEYS)) continue;
    const from = names.resolve(item.need("from", "a node's id or label"));
    const to = names.resolve(item.need("to", "a node's id or label"));
    const bandwidth = item.at("bandwidth").limit();
    if (from !== undefined && to !== undefined) links.push({ from, to, bandwidth, directed });
  }
  return links;
}

/** What is listed between two nodes, summed each way. A way that nothing is listed for is NaN. */
interface Pair {
  from: number;
  to: number;
  forward: number;
  backward: number;
}

function pairsOf(links: TopologyLink[], nodeCount: number, unstated: number): Map<number, Pair> {
  const pairs = new Map<number, Pair>();
  for (const { from, to, bandwidth = unstated, directed } of links) {
    if (from === to) continue;
    const key = Math.min(from, to) * nodeCount + Math.max(from, to);
    let pair = pairs.get(key);
    if (!pair) {
      pair = { from, to, forward: Number.NaN, backward: Number.NaN };
      pairs.set(key, pair);
    }
    if (!directed || pair.from === from) pair.forward = (pair.forward || 0) + bandwidth;
    if (!directed || pair.from !== from) pair.backward = (pair.backward || 0) + bandwidth;
  }
  return pairs;
}

export interface LinkRules {
  directed: boolean;
  /** For links that state none. */
  bandwidth?: number;
}

/** Joins parallel links, and lets the scenario's own replace what the file says of the same pair. */
export function mergeLinks(
  ids: string[],
  graph: Topology | undefined,
  own: TopologyLink[],
  rules: LinkRules,
  findings: Findings,
): Link[] {
  const { directed, bandwidth: unstated = Infinity } = rules;
  const pairs = pairsOf(graph?.links ?? [], ids.length, unstated);
  let oneWay = 0;
  for (const { backward } of pairs.values()) if (Number.isNaN(backward)) oneWay++;
  if (oneWay > 0 && !directed) {
    const remedy = "If traffic truly cannot flow back, set network.directed: true in the scenario.";
    findings.warn(graph?.file, `marks ${plural(oneWay, "link")} as one-way, read here as two-way. ${remedy}`);
  }
  if (directed && graph?.links.some((link) => !link.directed)) {
    findings.warn(
      graph.file,
      "has links without a direction. They carry traffic both ways, though the scenario is directed.",
    );
  }

  for (const [key, pair] of pairsOf(own, ids.length, unstated)) {
    const old = pairs.get(key);
    if (old && Number.isNaN(pair.backward)) pair.backward = old.from === pair.from ? old.backward : old.forward;
    pairs.set(key, pair);
  }

  const links: Link[] = [];
  const add = (from: number, to: number, bandwidth: number): void => {
    if (bandwidth < Infinity) links.push({ from: ids[from], to: ids[to], bandwidth });
    else if (bandwidth === Infinity) links.push({ from: ids[from], to: ids[to] });
  };
  for (const { from, to, forward, backward } of pairs.values()) {
    add(from, to, directed ? forward : Math.max(forward, backward || 0));
    if (directed) add(to, from, backward);
  }
  return links;
}
