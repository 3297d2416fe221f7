// The difference between the limits that the sites hold and those that are wanted, taken in safe steps.
// Old limits for some traffic stay until all the new ones for it are acknowledged. Every function here is pure.
import { isDeepStrictEqual } from "node:util";
import { destinationKey, sharesTime, stoppedBy } from "../../domain/packets.js";
import type { Placement } from "../../domain/plan.js";
import type { Filter, Scenario } from "../../domain/scenario.js";
import { KILOBIT } from "../../domain/tolerances.js";
import { coversAll } from "../address-ranges.js";
import type { Site } from "./agents.js";
import type { Match } from "./demand.js";

/** A site's quotas for one match, added up. Where filter types differ in more than capacity, each has its own. */
export interface Share {
  match: Match;
  filter?: string;
  rate: number;
}

/** What one site has been handed. */
export interface Handout {
  revision: number;
  placements: Placement[];
  /** `since` is the revision from which the site has been asked for at least this much. */
  shares: (Share & { since: number })[];
}

export interface Wanted {
  scenario: Scenario;
  /** By `destinationKey`. Limits for any other traffic go at once. */
  matches: Map<string, Match>;
  /** The sites that are counted on. */
  sites: Map<string, Goal>;
}

interface Goal {
  placements: Placement[];
  shares: Share[];
}

type Handouts = Map<string, Handout>;

/** Why a site does not hold a share that is wanted of it. */
export interface Holdup {
  node: string;
  cause: "no-agent" | "skipped" | "not-handed" | "not-acknowledged";
}

/**
 * Takes every step that needs no further acknowledgement. A handout that changes gets `revision`, and the others stay the
 * same objects. `broken` lists the traffic, by `destinationKey`, whose old limits had to go before its new ones were in force.
 */
export function handOver(
  current: Handouts,
  wanted: Wanted,
  sites: Map<string, Site>,
  revision: number,
): { handouts: Handouts; broken: Set<string> } {
  const handouts = new Map(current);
  const broken = new Set<string>();
  let changed = true;

  function hand(node: string, placements: Placement[], shares: Share[]): void {
    const next = handoutOf(handouts.get(node), placements, shares, revision);
    changed ||= next !== handouts.get(node);
    handouts.set(node, next);
  }

  function breakAndMake(node: string, kept: Share[], { placements, shares }: Goal): void {
    const rates = new Map(shares.map((share) => [shareKey(share), share.rate]));
    for (const old of kept) if ((rates.get(shareKey(old)) ?? 0) < old.rate) broken.add(destinationKey(old.match));
    hand(node, placements, shares);
  }

  function isAwaited(node: string): boolean {
    const site = sites.get(node);
    return site !== undefined && site.status !== "unconfirmed" && site.applied !== handouts.get(node)?.revision;
  }

  while (changed) {
    changed = false;
    const moving = movingIn(holdupsOf(handouts, wanted, sites));
    const full: Parameters<typeof breakAndMake>[] = [];
    for (const node of new Set([...sites.keys(), ...handouts.keys()])) {
      const [held, goal] = [handouts.get(node), wanted.sites.get(node)];
      // A lost site may only be cut off from the service, so it keeps its limits while their traffic lasts.
      const placements = goal?.placements ?? (sites.has(node) && held ? held.placements : []);
      const live = stillLive(held?.shares ?? [], placements, wanted);
      if (!goal) {
        hand(node, placements, live);
        continue;
      }
      const kept = live.filter(({ match }) => moving.has(destinationKey(match)));
      const step = grown(kept, goal.shares, moving, timeSheet(wanted.scenario, placements));
      if (step) hand(node, placements, step.shares);
      else breakAndMake(node, kept, goal);
      if (step?.full) full.push([node, kept, goal]);
    }
    // With no acknowledgement to come that could make room, waiting is of no use.
    if (!changed && ![...wanted.sites.keys()].some(isAwaited)) for (const site of full) breakAndMake(...site);
  }
  return { handouts, broken };
}

/** The traffic that must keep its old limits. Nothing is waited for from a site without an agent. */
export function movingIn(holdups: Map<string, Holdup[]>): Set<string> {
  return new Set([...holdups].flatMap(([key, all]) => (all.some(({ cause }) => cause !== "no-agent") ? [key] : [])));
}

/** By `destinationKey`: what keeps the wanted limits from being in force. Traffic whose limits all are is left out. */
export function holdupsOf(handouts: Handouts, wanted: Wanted, sites: Map<string, Site>): Map<string, Holdup[]> {
  const holdups = new Map<string, Holdup[]>();
  for (const [node, { shares }] of wanted.sites) {
    const held = new Map(handouts.get(node)?.shares.map((share) => [shareKey(share), share]));
    const site = sites.get(node);
    const causeFor = (share: Share): Holdup["cause"] | undefined => {
      const handed = held.get(shareKey(share));
      if (!handed || !covers(handed, share)) return "not-handed";
      if (site?.status === "unconfirmed") return "no-agent";
      const whole = isDeepStrictEqual(site?.working, handouts.get(node)?.placements);
      if (!site || !whole || site.applied < handed.since) return "not-acknowledged";
      return site.skipped.has(destinationKey(share.match)) ? "skipped" : undefined;
    };
    for (const share of shares) {
      const [key, cause] = [destinationKey(share.match), causeFor(share)];
      if (cause) holdups.set(key, [...(holdups.get(key) ?? []), { node, cause }]);
    }
  }
  return holdups;
}

export function shareKey({ match, filter }: Share): string {
  return JSON.stringify([match.target, match.vector, filter]);
}

/** Whether a site that enforces `held` thereby enforces `asked`. */
function covers(held: Share, asked: Share): boolean {
  const [has, needs] = [held.match, asked.match];
  return (
    held.rate >= asked.rate &&
    (has.packetSize ?? 0) <= (needs.packetSize ?? 0) &&
    String(has.exceptVectors) === String(needs.exceptVectors) &&
    coversAll(has.prefixes, needs.prefixes)
  );
}

/** The shares whose traffic is still attacked and whose filters still run, for the addresses that are attacked now. */
function stillLive(shares: Share[], placements: Placement[], { scenario, matches }: Wanted): Share[] {
  const types = placements.map(({ filter }) => (sharesTime(scenario) ? filter : undefined));
  return shares.flatMap(({ match: old, filter, rate }) => {
    const match = matches.get(destinationKey(old));
    return match && types.includes(filter) ? { match, filter, rate } : [];
  });
}

/** `kept`, with each wanted share that there is room for beside it. Undefined if there is none even for `kept`. */
function grown(
  kept: Share[],
  wanted: Share[],
  moving: Set<string>,
  book: ReturnType<typeof timeSheet>,
): { shares: Share[]; full: boolean } | undefined {
  const isMoving = ({ match }: Share): boolean => moving.has(destinationKey(match));
  const shares = new Map(
    [...kept, ...wanted.filter((share) => !isMoving(share))].map((each) => [shareKey(each), each]),
  );
  for (const share of shares.values()) if (!book(share, share.rate)) return undefined;
  let full = false;
  for (const share of wanted.filter(isMoving)) {
    const more = share.rate - (shares.get(shareKey(share))?.rate ?? 0);
    if (more <= 0) continue;
    if (book(share, more)) shares.set(shareKey(share), share);
    else {
      book(share, -more);
      full = true;
    }
  }
  return { shares: [...shares.values()], full };
}

/** Gives a function that books so many Mbps of a share on a site's filters, and says whether they still have room. */
function timeSheet({ filters }: Scenario, placements: Placement[]): (share: Share, rate: number) => boolean {
  const typeOf = (id: string): Filter => filters.find((filter) => filter.id === id) as Filter;
  const room = new Map<string | undefined, number>();
  for (const { filter, count } of placements) {
    for (const pool of [filter, undefined]) room.set(pool, (room.get(pool) ?? 0) + count * typeOf(filter).capacity);
  }
  return ({ match: { vector, packetSize = 0 }, filter }, rate) => {
    const type = filter === undefined ? undefined : typeOf(filter);
    const weight = type ? type.capacity / Math.max(KILOBIT, stoppedBy(type, { vector, packetSize })) : 1;
    const left = (room.get(filter) ?? 0) - rate * weight;
    room.set(filter, left);
    // Wider than the check on a plan, so that all of a plan that has passed it fits.
    return left >= -10 * KILOBIT;
  };
}

/** `old` itself, if it says the same. */
function handoutOf(old: Handout | undefined, placements: Placement[], shares: Share[], revision: number): Handout {
  // Each filter's part follows from how many there are.
  const alike = old !== undefined && isDeepStrictEqual(old.placements, placements);
  const before = new Map(alike ? old.shares.map((share) => [shareKey(share), share]) : []);
  let same = alike && old.shares.length === shares.length;
  const dated = shares.map((share) => {
    const was = before.get(shareKey(share));
    const covered = was && covers(was, share);
    same &&= covered === true && covers(share, was as Share);
    return { ...share, since: covered ? was.since : revision };
  });
  return same ? (old as Handout) : { revision, placements, shares: dated };
}
