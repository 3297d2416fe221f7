import { type DealtStream, type LeakCertificate, toBits } from "../../domain/routing.js";
import { LOAD_SLACK } from "../../domain/tolerances.js";
import { addTo } from "../graph/graph.js";
import { ShortestPaths } from "../graph/shortest-paths.js";
import { type Commodity, rateOf } from "./commodities.js";
import type { Network } from "./network.js";

/** What a link that is taken to be full can let through, over all the commodities that take it so. */
interface LinkLeak {
  capacity: number;
  sum: number;
  /** The largest share of a commodity's traffic on it that is not stopped. */
  share: number;
}

/**
 * A bound on the leak by shortest paths alone. Any routing, cut where it crosses a commodity's full links, is a routing
 * of its attacks and of one new attack behind each such link, on the network without them. Each of those loses at least
 * the quotas dealt to it on its least-filtered route, and dealing quotas out never lowers the leak.
 */
export function certifiedLeak(network: Network, commodities: Commodity[], certificate: LeakCertificate): number {
  const links = new Map<number, LinkLeak>();
  let leak = 0;
  commodities.forEach((commodity, index) => {
    const { fromAttacks, fromLinks } = shortfallsOf(network, commodity, certificate[index] ?? []);
    leak += fromAttacks;
    for (const { key, capacity, rate, short } of fromLinks) {
      const { sum = 0, share = 0 } = links.get(key) ?? {};
      links.set(key, { capacity, sum: sum + short, share: Math.max(share, short / rate) });
    }
  });
  // A stream's leak is convex in what is sent and 0 at 0, so at most that share of what it has of the link.
  for (const { capacity, sum, share } of links.values()) leak += Math.min(sum, capacity * share);
  return toBits(leak);
}

function shortfallsOf(
  network: Network,
  commodity: Commodity,
  streams: DealtStream[],
): { fromAttacks: number; fromLinks: { key: number; capacity: number; rate: number; short: number }[] } {
  const { arcs, entering, forwarding } = network;
  const keyOf = (from: number, to: number): number => from * entering.length + to;
  const full = new Map<number, DealtStream>();
  const atSources = new Map<number, DealtStream>();
  const dealt = new Map<number, number>();
  for (const stream of streams) {
    if (stream.from === undefined) atSources.set(stream.node, stream);
    else full.set(keyOf(stream.from, stream.node), stream);
    for (const [node, rate] of stream.quotas) addTo(dealt, node, Math.max(0, rate));
  }
  const isClosed = (node: number): boolean => full.has(keyOf(node, node));
  const tollsTo = (stream?: DealtStream): Float64Array => {
    // No more counts than the plan really has.
    const quota = (node: number): number => {
      const rate = stream?.quotas.get(node) ?? 0;
      return rate > 0 ? rate * Math.min(1, (commodity.quotas.get(node) ?? 0) / (dealt.get(node) ?? rate)) : 0;
    };
    return new ShortestPaths(network, "against").run([commodity.target], (node, arc) =>
      arc >= 0 && (full.has(keyOf(node, arcs[arc].to)) || isClosed(arcs[arc].to)) ? Infinity : quota(node),
    ).distance;
  };
  const undealt = tollsTo();
  const shortOf = (rate: number, node: number, stream?: DealtStream): number => {
    const short = rate - (stream?.quotas.size ? tollsTo(stream) : undealt)[node];
    return short > Math.min(LOAD_SLACK, rate / 2) ? short : 0;
  };

  const entered = new Map<number, number>();
  for (const { node, rate } of commodity.ingresses) addTo(entered, node, rate);
  let fromAttacks = 0;
  for (const [node, rate] of entered) if (!isClosed(node)) fromAttacks += shortOf(rate, node, atSources.get(node));
  const fromLinks = [...full].map(([key, stream]) => {
    const { from, node } = stream;
    const bandwidth = entering[node].reduce((sum, arc) => sum + (arcs[arc].from === from ? arcs[arc].bandwidth : 0), 0);
    const capacity = from === node ? forwarding[node] : bandwidth;
    const rate = Math.min(capacity, rateOf(commodity));
    return { key, capacity, rate, short: from !== node && isClosed(node) ? 0 : shortOf(rate, node, stream) };
  });
  return { fromAttacks, fromLinks: fromLinks.filter(({ short }) => short > 0) };
}
