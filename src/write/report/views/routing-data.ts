import type { Assessment } from "../../../domain/results/assessment.js";
import { toBits } from "../../../domain/routing.js";
import type { RoutingData } from "../data.js";
import type { IndexOf } from "./lookup.js";

/** An assessment's routing, and what it fills. */
export function routingData(
  { status, routes, links, nodes }: Pick<Assessment, "status" | "routes" | "links" | "nodes">,
  node: IndexOf,
  attack: IndexOf,
): RoutingData {
  return {
    routing: status === "optimal" ? "worst" : "worst-found",
    pathFlows: routes.map(({ attack: id, route, sent, left }) => ({
      attack: attack(id),
      route: route.map(node),
      sent: toBits(sent),
      left: left.map(toBits),
    })),
    bottlenecks: [
      ...links
        .filter(({ full }) => full)
        .map(({ from, to, load, bandwidth = load }) => ({ from: node(from), to: node(to), limit: bandwidth })),
      ...nodes.filter(({ full }) => full).map(({ node: id, forwarding }) => ({ from: node(id), limit: forwarding })),
    ],
  };
}
