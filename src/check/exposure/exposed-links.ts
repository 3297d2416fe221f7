import { isRouted } from "../../domain/arc-sets/arcs.js";
import {
  type AttackSet,
  isOpen,
  quotasOfCase,
  scenarioOfThreat,
  threatsOf,
  wholeRateOf,
  withEntryNodes,
} from "../../domain/cases.js";
import { trafficOf } from "../../domain/packets.js";
import { modelOf, type PlanInput } from "../../domain/plan.js";
import type { Link, OpenThreat, Scenario } from "../../domain/scenario.js";
import { KILOBIT } from "../../domain/tolerances.js";
import type { LinkLoad } from "../cases/link-loads.js";
import { checkCases } from "../cases/protection.js";
import { workingQuotas } from "../cases/working-filters.js";
import { type Defence, defenceOf } from "../leak/defence.js";
import { Routes } from "../routes.js";
import { filledLinks, type Layout, layoutOf, type Work } from "./filled-links.js";

/** About half a second and a tenth of one, as this may run after the time limit. */
const WORK: Work = { commodities: 5e6, flows: 3e6 };
/** Laying out a threat's arcs takes about as long as following this many commodities along them. */
const SET_UP_WORK = 10;

/**
 * The links that attack traffic may fill before it is filtered, each in the direction that can be offered more, the most
 * overloaded first. Each is judged alone, on the routing that is worst for it, and by an estimate from above: in doubt a
 * link is listed. The plan must fit the scenario.
 */
export function exposedLinks(scenario: Scenario, plan: PlanInput): LinkLoad[] {
  const worst = new Map<string, LinkLoad>();
  for (const link of isRouted(scenario) && modelOf(plan) === "full"
    ? onOwnArcs(scenario, plan)
    : onAnyRoute(scenario, plan)) {
    const ends = [link.from, link.to];
    const key = JSON.stringify(scenario.directed ? ends : ends.sort());
    if (link.offered > (worst.get(key)?.offered ?? 0)) worst.set(key, link);
  }
  const fill = ({ offered, load, bandwidth }: LinkLoad): number => (offered + load) / bandwidth;
  return [...worst.values()].sort((a, b) => fill(b) - fill(a));
}

/** Whether a loss could put links at risk that `exposedLinks` does not list. */
export function lossMayExpose(scenario: Scenario): boolean {
  return Boolean(scenario.survive) && !isRouted(scenario) && threatsThatFill(scenario).length > 0;
}

/** By the rule that keeps links clear, in every case. A link that is just full is as a plan may leave it. */
function onOwnArcs(scenario: Scenario, plan: PlanInput): LinkLoad[] {
  const routes = new Routes(scenario, true);
  const { arcs } = routes.graph;
  return checkCases(routes, plan, true).loads.above((arc) => arcs[arc].assured - arcs[arc].load);
}

/** With no filters lost, and with what narrow links on the way cannot carry taken off. */
function* onAnyRoute(scenario: Scenario, plan: PlanInput): Iterable<LinkLoad> {
  const work = { ...WORK };
  let shared: Layout;
  const filledBy = (threat: OpenThreat | AttackSet): LinkLoad[] => {
    const [alone, defence] = defendedAlone(scenario, plan, threat);
    if (alone.links !== scenario.links) return filledLinks(alone, layoutOf(alone), defence, work);
    shared ??= layoutOf(alone);
    return filledLinks(alone, shared, defence, work);
  };
  for (const threat of threatsThatFill(scenario)) {
    const spent = work.commodities <= 0;
    for (const link of spent ? unfiltered(scenario, threat) : filledBy(threat)) {
      yield threat.id === undefined ? link : { ...link, threat: threat.id };
    }
    // No later threat is larger.
    if (spent) return;
    work.commodities -= SET_UP_WORK * 2 * scenario.links.length;
  }
}

/** What legitimate traffic leaves of a link. One that carries nothing cannot be filled. */
function roomOn({ bandwidth, load = 0 }: Link): number {
  return (bandwidth || Infinity) - load;
}

/** The threats that are as large as some link, the largest first. */
function threatsThatFill(scenario: Scenario): (OpenThreat | AttackSet)[] {
  const narrowest = scenario.links.reduce((least, link) => Math.min(least, roomOn(link)), Infinity);
  return threatsOf(scenario)
    .filter((threat) => narrowest <= wholeRateOf(threat) + KILOBIT)
    .sort((a, b) => wholeRateOf(b) - wholeRateOf(a));
}

function defendedAlone(scenario: Scenario, plan: PlanInput, threat: OpenThreat | AttackSet): [Scenario, Defence] {
  const { placements } = plan;
  const alone = withEntryNodes(scenarioOfThreat(scenario, threat));
  if (!isOpen(threat)) {
    const [model, quotas] = [modelOf(plan), (plan.quotas ?? plan.cases) && quotasOfCase(plan, threat.id)];
    // An `arc-path` plan is taken as it would be deployed, with its quotas merged by target.
    return [alone, defenceOf(alone, { model, placements, quotas }, model === "arc-path" ? "pooled" : undefined)];
  }
  const quotas = workingQuotas(scenario, placements, trafficOf(threat)).map((each) => ({ ...each, attack: threat.id }));
  // Traffic for a single target goes no further, which the added node would hide.
  if (threat.targets.length === 1) alone.attacks = [{ ...alone.attacks[0], target: threat.targets[0] }];
  return [alone, { model: "node-arc", quotas }];
}

/** The coarsest estimate: all of the threat reaches every link. */
function unfiltered({ links }: Scenario, threat: OpenThreat | AttackSet): LinkLoad[] {
  const offered = wholeRateOf(threat);
  return links
    .filter((link) => roomOn(link) <= offered + KILOBIT)
    .map(({ from, to, bandwidth = Infinity, load = 0 }) => ({ from, to, bandwidth, load, offered }));
}
