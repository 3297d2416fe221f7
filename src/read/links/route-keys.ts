// The keys that limit an attack's routes and protect the links, and what they need of the links.

import { type Link, PROTECTIONS, ROUTINGS, type Scenario } from "../../domain/scenario.js";
import type { EveryField } from "../../domain/scenario-fields.js";
import { formatRate, listed, plural } from "../../domain/text/format.js";
import { quoted } from "../../domain/text/numerals.js";
import type { Value } from "../value.js";

type RouteKeys = Pick<Scenario, "routing" | "failures" | "protect" | "linkPenalty">;

/** Reads them from a scenario, or from a result that carries them. */
export function readRouteKeys(holder: Value): EveryField<RouteKeys> {
  const failures = holder.at("failures").whole(1);
  return {
    routing: holder.at("routing").oneOf(ROUTINGS),
    failures: failures as RouteKeys["failures"],
    protect: holder.at("protect").oneOf(PROTECTIONS),
    linkPenalty: holder.at("linkPenalty").number(),
  };
}

export function widenedWarning(routingDoubt: string): string {
  return `routing: igp was widened to any, since ${routingDoubt}. The plan covers every route.`;
}

const linkName = ({ from, to }: Link): string => `${quoted(from)} to ${quoted(to)}`;

/**
 * Notes the faults of links that are well formed. `keys` holds `routing` and `protect`, and `placeOf` gives where a
 * link's field is to be corrected, if the link has a place of its own.
 */
export function checkLinks(
  { links, routing, protect }: Pick<Scenario, "links" | "routing" | "protect">,
  keys: Value,
  placeOf: (link: number, key: "metric" | "load") => Value | undefined = () => undefined,
): void {
  const unplaced: Link[] = [];
  for (const [index, link] of links.entries()) {
    const { bandwidth = Infinity, load = 0 } = link;
    if (load > bandwidth) {
      const sizes = `${formatRate(load)} is more than the ${formatRate(bandwidth)} of the link from ${linkName(link)}`;
      placeOf(index, "load")?.fault(`${sizes}. Give at most that, or a share such as 40%.`);
    }
    if (routing !== "igp" || link.metric !== undefined) continue;
    const place = placeOf(index, "metric");
    if (place) place.fault(`is missing, and routing: igp needs it. Give the link from ${linkName(link)} its metric.`);
    else unplaced.push(link);
  }
  if (unplaced.length > 0) {
    const which = `${plural(unplaced.length, "link")} (${listed(unplaced.map(linkName), 3)})`;
    const remedy = "Give them under network.links, set network.defaults.metric, or use any.";
    keys.at("routing").fault(`"igp" needs every link's metric, and there is none for ${which}. ${remedy}`);
  }
  if (protect === "links" && !links.some(isBounded)) {
    const remedy = "Give links a bandwidth, set network.defaults.bandwidth, or use targets.";
    keys.at("protect").fault(`"links" would protect nothing, since no link has a bandwidth. ${remedy}`);
  }
}

function isBounded({ bandwidth = Infinity, assured = bandwidth }: Link): boolean {
  return assured < Infinity;
}

/** What is doubtful in these keys. Options can change them, so the doubts are found for each plan and not on reading. */
export function routeDoubts({ links, routing, failures, protect, linkPenalty }: Scenario): string[] {
  const doubts: string[] = [];
  if (failures !== undefined && routing === undefined) doubts.push("failures has no effect without routing: igp.");
  if (protect !== "links") {
    const priced = linkPenalty !== undefined && protect === undefined;
    return priced ? [...doubts, "linkPenalty has no effect without protect: links. No link is protected."] : doubts;
  }
  const about = (some: Link[]): string => `${plural(some.length, "link")}: ${listed(some.map(linkName), 3)}`;
  const unbounded = links.filter((link) => !isBounded(link) && link.penalty !== 0);
  if (unbounded.length > 0) doubts.push(`Links with no bandwidth are not protected. That is ${about(unbounded)}.`);
  const uneven = links.filter(({ assured }) => assured !== undefined);
  if (uneven.length > 0) {
    doubts.push(
      `A link whose directions differ in bandwidth, or that joins parallel links of unequal metrics, is protected at the slowest of them. That is ${about(uneven)}.`,
    );
  }
  const loaded = links.filter(({ load }) => load);
  if (loaded.length > 0 && loaded.every(({ load = 0, bandwidth = Infinity }) => load <= Math.min(100, bandwidth / 100)))
    doubts.push("Every load is at most 1% of its link, since a bare number is Mbps. If they are shares, write 40%.");
  return doubts;
}
