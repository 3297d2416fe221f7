import { formatRate, plural } from "../../domain/text/format.js";
import type { Adjacency, Capture, Listing } from "./capture.js";

/** A link as one listing gives it. */
export interface Sighting {
  listing: Listing;
  adjacency: Adjacency;
}

/** The Mbps of each of the parallel links from one node to another, where it is stated. */
type Bundle = (number | undefined)[];

/** For an unnumbered interface, OSPF gives its index as an address that starts with 0. */
const familyOf = (address: string): string =>
  address.includes(":") ? "IPv6" : address.startsWith("0.") ? "index" : "IPv4";

const sumOf = (bundle: Bundle): number => bundle.reduce<number>((sum, each) => sum + (each ?? 0), 0);
const mostBy = (size: (bundle: Bundle) => number, bundles: Bundle[]): Bundle =>
  bundles.reduce((most, bundle) => (size(bundle) > size(most) ? bundle : most));
const lengthOf = (bundle: Bundle): number => bundle.length;

/** The links between two nodes, from what is listed each way. Where none states a bandwidth, a default may apply. */
export function bandwidthsOf(ways: Sighting[][]): Bundle {
  const bundles = ways.filter((sightings) => sightings.length > 0).map(parallelLinks);
  if (bundles.length === 0) return [undefined];
  const fullest = mostBy(sumOf, bundles);
  if (sumOf(fullest) === 0) return mostBy(lengthOf, bundles);
  return bundles.some((bundle) => bundle.includes(undefined)) ? [Infinity] : fullest;
}

/**
 * The same link shows at several levels, in several topologies and in several captures. Two sightings are surely
 * different links only within one listing and topology, or where their addresses differ. So each of those groups is
 * summed by itself, and the fullest stands for all.
 */
function parallelLinks(sightings: Sighting[]): Bundle {
  if (sightings.length === 1) return [sightings[0].adjacency.bandwidth];
  const groups = new Map<Listing | undefined, Map<string, Map<unknown, number | undefined>>>();
  const note = (listing: Listing | undefined, name: string, link: unknown, bandwidth: number | undefined): void => {
    const named = groups.get(listing) ?? new Map<string, Map<unknown, number | undefined>>();
    const group = named.get(name) ?? new Map<unknown, number | undefined>();
    groups.set(listing, named.set(name, group.set(link, Math.max(group.get(link) ?? 0, bandwidth ?? 0) || undefined)));
  };
  for (const { listing, adjacency } of sightings) {
    const { topology, local, bandwidth } = adjacency;
    note(listing, topology, adjacency, bandwidth);
    if (local) note(undefined, familyOf(local), local, bandwidth);
  }
  const bundles = [...groups.values()].flatMap((named) => Array.from(named.values(), (group) => [...group.values()]));
  const [fullest, { length }] = [mostBy(sumOf, bundles), mostBy(lengthOf, bundles)];
  if (bundles.some((bundle) => bundle.length === length && !bundle.includes(undefined)))
    return fullest.filter((bandwidth) => bandwidth !== undefined);
  return Array.from({ length }, (_, index) => fullest[index]);
}

/** Routers announce this many Mbps or fewer for tunnels, and for ports whose speed they do not know. */
const SUSPECT_MBPS = 10;

export function warnOfPlaceholders({ file, findings, placeholderLines, entries }: Capture): void {
  const remedy = "Configure the true one on the router, or give it under network.links.";
  if (placeholderLines.length > 0) {
    findings.warn(
      `${file}:${placeholderLines[0]}`,
      `a bandwidth of 10 Mbps is FRR's default, and was read as not known, in ${plural(placeholderLines.length, "place")}. ${remedy}`,
    );
  }
  const slow = entries
    .flatMap(({ adjacencies }) => adjacencies)
    .find(({ bandwidth = Infinity }) => bandwidth <= SUSPECT_MBPS);
  if (slow?.bandwidth) {
    findings.warn(
      `${file}:${slow.line}`,
      `a bandwidth as low as this link's ${formatRate(slow.bandwidth)} may be a router's default. If so, plans count on links that fill too soon. ${remedy}`,
    );
  }
}
