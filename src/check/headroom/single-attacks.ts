// Headroom against one attack at a time, which needs no quotas and so no solver.
import { threatsOf } from "../../domain/cases.js";
import { type Traffic, trafficOf } from "../../domain/packets.js";
import type { PlanInput } from "../../domain/plan.js";
import type { TargetHeadroom, ThreatHeadroom, WeakSpot } from "../../domain/results/headroom.js";
import type { OpenThreat, Scenario } from "../../domain/scenario.js";
import { roomOnLinks } from "../cases/link-loads.js";
import { type SearchWatcher, weakestRouteFinder } from "../cases/weakest-routes.js";
import { Routes } from "../routes.js";
import { enoughFor } from "../tolerances.js";
import { limitFinder } from "./limits.js";
import { sourcesAndKinds, trafficOfKind } from "./traffic-kinds.js";

type Placed = Pick<PlanInput, "placements" | "overloads">;
/** Without a `rate`, no source can reach the target. */
type Largest = WeakSpot & { target: string; rate?: number };

/** Gives the headroom against a threat with `sources`: the largest attack that is held for every target, over its rate. */
export function openHeadroomFinder(scenario: Scenario, plan: Placed): (threat: OpenThreat) => ThreatHeadroom {
  const largestHeld = largestAttackFinder(scenario, plan);
  return (threat) => {
    const { id, rate } = threat;
    const [{ target: _, rate: held, ...spot }] = largestHeld(threat, trafficOf(threat)).sort(leastFirst);
    if (held === undefined || rate === 0) return { id, status: "unlimited", rate, lost: [] };
    // What `verify` passes must not fall below 1 for the rounding in a sum.
    return { id, status: "optimal", rate, factor: Math.max(held / rate, held >= enoughFor(rate) ? 1 : 0), ...spot };
  };
}

/** For each target and each vector aimed at it, the largest single attack that is held. The least safe come first. */
export function targetHeadroom(scenario: Scenario, plan: Placed): TargetHeadroom[] {
  const { sources, kinds } = sourcesAndKinds(scenario.filters, threatsOf(scenario));
  const largestHeld = largestAttackFinder(scenario, plan);
  return kinds
    .flatMap(({ targets, ...holdsFor }) =>
      largestHeld({ sources, targets }, trafficOfKind(holdsFor)).map((each) => ({ ...each, ...holdsFor })),
    )
    .sort(leastFirst);
}

function leastFirst({ rate: a = Number.MAX_VALUE }: Largest, { rate: b = Number.MAX_VALUE }: Largest): number {
  return a - b;
}

/** An attack is held up to what its weakest route stops, and up to a link's room plus what is stopped before that link. */
function largestAttackFinder(
  scenario: Scenario,
  { placements, overloads }: Placed,
): (ends: Pick<OpenThreat, "sources" | "targets">, traffic: Traffic) => Largest[] {
  const routes = new Routes(scenario);
  const [weakestRoutes, limitAt] = [
    weakestRouteFinder(scenario, placements, routes),
    limitFinder(scenario, placements),
  ];
  const room = roomOnLinks(routes, overloads);
  return (ends, traffic) => {
    const atLinks = new Map<number, { rate: number; arc: number; lost: string[] }>();
    const onSearch: SearchWatcher = (search, lostBefore, target) =>
      routes.eachOffer(search, Infinity, (arc) => {
        const { from } = routes.graph.arcs[arc];
        const rate = room[arc] + search.distance[from];
        if (rate < (atLinks.get(target)?.rate ?? Infinity)) atLinks.set(target, { rate, arc, lost: lostBefore(from) });
      });
    return weakestRoutes(ends, traffic, routes.withLinks ? { onSearch } : {}).map(
      ({ target, filtered, route, lost }) => {
        const atLink = atLinks.get(routes.indexOf(target));
        if (route.length === 0) return { target, lost };
        if (!atLink || atLink.rate >= filtered)
          return { target, rate: filtered, lost, route, ...limitAt(route, lost, [traffic]) };
        const { from, to } = routes.graph.arcs[atLink.arc];
        return {
          target,
          rate: atLink.rate,
          lost: atLink.lost,
          links: [{ from: scenario.nodes[from].id, to: scenario.nodes[to].id }],
        };
      },
    );
  };
}
