import type { Link } from "../../domain/scenario.js";
import type { EveryField } from "../../domain/scenario-fields.js";
import { plural } from "../../domain/text/format.js";
import type { Findings } from "../findings.js";
import type { Topology, TopologyLink } from "../topologies/graph.js";
import { defined } from "../value.js";

/** Mbps, or a share of the link's bandwidth. */
export type Load = number | { share: number };

/** A link as the scenario or its file lists it. */
export interface ListedLink extends Omit<TopologyLink, "bandwidth">, Pick<Link, "bandwidth" | "assured" | "penalty"> {
  load?: Load;
}

/** The fields beside `directed` are for links that state none. */
export type LinkRules = Pick<ListedLink, "directed" | "bandwidth" | "metric" | "load" | "penalty">;

/** What is listed between two nodes, for each way. */
interface Pair {
  from: number;
  to: number;
  forward: ListedLink[];
  backward: ListedLink[];
}

const NONE: ListedLink[] = [];

/** Joins parallel links, and lets the scenario's own replace what the file says of the same pair. */
export function mergeLinks(
  ids: string[],
  graph: Topology | undefined,
  own: ListedLink[],
  rules: LinkRules,
  findings: Findings,
): Link[] {
  const pairs = pairsOf(graph?.links ?? [], ids.length);
  if (graph) warnOfDirections(graph, [...pairs.values()], rules.directed, findings);
  for (const [key, pair] of pairsOf(own, ids.length)) {
    const old = pairs.get(key);
    if (old) {
      const [there, back] = old.from === pair.from ? [old.forward, old.backward] : [old.backward, old.forward];
      // A link that is read as two-way has no metric back but that of its one listed way.
      pair.forward = restated(pair.forward, there.length > 0 || rules.directed ? there : back);
      pair.backward = restated(pair.backward, back.length > 0 || rules.directed ? back : there);
    }
    pairs.set(key, pair);
  }
  const links: Link[] = [];
  for (const { from, to, forward, backward } of pairs.values()) {
    const there = joined(forward, rules);
    const back = backward.length > 0 ? joined(backward, rules) : undefined;
    if (!rules.directed) links.push(linkOf(ids[from], ids[to], there, back));
    else links.push(linkOf(ids[from], ids[to], there), ...(back ? [linkOf(ids[to], ids[from], back)] : []));
  }
  return links;
}

/** Each entry of a way has that way's cost as its `metric`. */
function pairsOf(links: ListedLink[], nodeCount: number): Map<number, Pair> {
  const pairs = new Map<number, Pair>();
  for (const link of links) {
    const { from, to, reverseMetric } = link;
    if (from === to) continue;
    const key = Math.min(from, to) * nodeCount + Math.max(from, to);
    const pair = pairs.get(key) ?? { from, to, forward: NONE, backward: NONE };
    pairs.set(key, pair);
    const add = (forward: boolean, entry: ListedLink): void => {
      const way = forward ? "forward" : "backward";
      // Most ways have one link, and an array that is pushed to keeps room for many.
      if (pair[way] === NONE) pair[way] = [entry];
      else pair[way].push(entry);
    };
    add(pair.from === from, link);
    if (!link.directed)
      add(pair.from !== from, reverseMetric === undefined ? link : { ...link, metric: reverseMetric });
  }
  return pairs;
}

function warnOfDirections({ file, links }: Topology, pairs: Pair[], directed: boolean, findings: Findings): void {
  const oneWay = pairs.filter(({ backward }) => backward.length === 0).length;
  if (oneWay > 0 && !directed) {
    const remedy = "If traffic truly cannot flow back, set network.directed: true in the scenario.";
    findings.warn(file, `marks ${plural(oneWay, "link")} as one-way, read here as two-way. ${remedy}`);
  }
  if (directed && links.some((link) => !link.directed))
    findings.warn(
      file,
      "has links without a direction. They carry traffic both ways, though the scenario is directed.",
    );
}

/** One way of a file's pair, with the scenario's entries for it. They keep the file's metric unless they state one. */
function restated(own: ListedLink[], ofFile: ListedLink[]): ListedLink[] {
  if (own.length === 0) return ofFile;
  const old = joined(ofFile, {});
  return own.map((link) => {
    // An entry that only adds a metric, a load or a penalty is not meant to lift the bandwidth.
    const adds = (link.metric ?? link.reverseMetric ?? link.load ?? link.penalty) !== undefined;
    const kept = adds && link.bandwidth === undefined && ofFile.length > 0 && old.bandwidth < Infinity;
    return {
      ...link,
      metric: link.metric ?? old.metric,
      ...(kept && { bandwidth: old.bandwidth, assured: old.assured }),
    };
  });
}

interface Way extends Pick<Link, "metric" | "penalty"> {
  bandwidth: number;
  assured: number;
  load: number;
}

/**
 * Parallel links as one. Their least metric gives the same shortest paths as they do, also with one of them down.
 * Where metrics differ only some carry traffic, so no more than the slowest is assured.
 */
function joined(links: ListedLink[], defaults: Partial<LinkRules>): Way {
  const way: Way = { bandwidth: 0, assured: 0, load: 0, metric: undefined, penalty: undefined };
  let [slowest, isEven] = [Infinity, true];
  for (const [at, link] of links.entries()) {
    const { bandwidth = defaults.bandwidth ?? Infinity, assured = bandwidth, load = defaults.load ?? 0 } = link;
    const { metric = defaults.metric, penalty = defaults.penalty } = link;
    slowest = Math.min(slowest, assured);
    way.bandwidth += bandwidth;
    way.assured += assured;
    if (typeof load === "number") way.load += load;
    else if (bandwidth < Infinity) way.load += Math.round(load.share * bandwidth * 1e6) / 1e6;
    if (penalty !== undefined) way.penalty = Math.max(penalty, way.penalty ?? 0);
    if (at === 0) way.metric = metric;
    else if (metric !== way.metric) {
      isEven = false;
      way.metric = metric === undefined || way.metric === undefined ? undefined : Math.min(metric, way.metric);
    }
  }
  return isEven ? way : { ...way, assured: slowest };
}

/** A two-way link has the larger bandwidth and load of its ways, since that can only over-protect. */
function linkOf(from: string, to: string, there: Way, back = there): Link {
  const [bandwidth, assured] = [Math.max(there.bandwidth, back.bandwidth), Math.min(there.assured, back.assured)];
  const metric = back.metric === undefined ? undefined : there.metric;
  return defined({
    from,
    to,
    bandwidth: bandwidth < Infinity ? bandwidth : undefined,
    assured: assured < bandwidth ? assured : undefined,
    metric,
    reverseMetric: metric === undefined || metric === back.metric ? undefined : back.metric,
    load: Math.max(there.load, back.load) || undefined,
    penalty: there.penalty,
  } satisfies EveryField<Link>);
}
