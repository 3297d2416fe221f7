import type { Adjacency, Listing } from "./capture.js";

/** A link as one listing gives it. */
export interface Sighting {
  listing: Listing;
  adjacency: Adjacency;
}

/** The parallel links from one node to another. */
export interface Bundle {
  count: number;
  /** The sum of the bandwidths that are stated, in Mbps. */
  stated: number;
  /** Whether every link states one. */
  complete: boolean;
}

/** For an unnumbered interface, OSPF gives its index as an address that starts with 0. */
const familyOf = (address: string): string =>
  address.includes(":") ? "IPv6" : address.startsWith("0.") ? "index" : "IPv4";

function bundleOf(bandwidths: (number | undefined)[]): Bundle {
  const stated = bandwidths.reduce<number>((sum, each) => sum + (each ?? 0), 0);
  return { count: bandwidths.length, stated, complete: !bandwidths.includes(undefined) };
}

/**
 * The same link shows at several levels, in several topologies and in several captures. Two sightings are surely
 * different links only within one listing and topology, or where their addresses differ. So each of those groups is
 * summed by itself, and the fullest stands for all.
 */
export function parallelLinks(sightings: Sighting[]): Bundle {
  if (sightings.length === 1) return bundleOf([sightings[0].adjacency.bandwidth]);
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
  const bundles = [...groups.values()].flatMap((named) =>
    Array.from(named.values(), (group) => bundleOf([...group.values()])),
  );
  const count = bundles.reduce((most, bundle) => Math.max(most, bundle.count), 0);
  return {
    count,
    stated: bundles.reduce((most, bundle) => Math.max(most, bundle.stated), 0),
    complete: bundles.some((bundle) => bundle.count === count && bundle.complete),
  };
}
