import type { LinkLoad } from "../../../check/cases/link-loads.js";
import { linkLoads } from "../../../check/cases/protection.js";
import { exposedLinks } from "../../../check/exposure/exposed-links.js";
import { isRouted } from "../../../domain/arc-sets/arcs.js";
import { hasCases, threatsOf } from "../../../domain/cases.js";
import type { PlanInput } from "../../../domain/plan.js";
import type { Scenario } from "../../../domain/scenario.js";
import type { LinkLoadData, View } from "../data.js";
import { fillOf } from "../link-fill.js";
import { indexAmong, lookupOf } from "./lookup.js";

/** The table lists every link that may overflow, and others up to this many rows. */
const MOST_ROWS = 50;

/** What a plan leaves on the links. `overflowing` is how many attack traffic may fill. */
export function linkData(
  scenario: Scenario,
  plan: PlanInput,
): Pick<View, "exposed" | "loads"> & { overflowing: number } {
  const [{ node }, threat] = [lookupOf(scenario), indexAmong(threatsOf(scenario), "threat")];
  const indexed = (link: LinkLoad): LinkLoadData => ({
    ...link,
    from: node(link.from),
    to: node(link.to),
    threat: hasCases(scenario) ? threat(link.threat) : undefined,
    lost: link.lost?.map(node),
  });
  const exposed = exposedLinks(scenario, plan).map(indexed);
  if (!isRouted(scenario) || plan.model !== "full") return { exposed, overflowing: exposed.length };

  const loaded = linkLoads(scenario, plan).filter(({ bandwidth }) => bandwidth < Infinity);
  const offers = new Map(loaded.map(({ from, to, offered }) => [JSON.stringify([from, to]), offered]));
  const offerOf = (...ends: string[]): number => offers.get(JSON.stringify(ends)) ?? 0;
  const fills = scenario.links.map(({ from, to, load = 0, ...link }) => {
    const bandwidth = link.assured ?? link.bandwidth ?? Infinity;
    const offered = Math.max(offerOf(from, to), scenario.directed ? 0 : offerOf(to, from));
    return bandwidth < Infinity ? fillOf({ bandwidth, load, offered }) : null;
  });
  const busiest = loaded
    .sort((a, b) => fillOf(b) - fillOf(a))
    .filter((link, rank) => rank < MOST_ROWS || fillOf(link) > 100)
    .map(indexed);
  return { exposed: [], loads: { fills, busiest }, overflowing: exposed.length };
}
