import type { PlanInput } from "../../domain/plan.js";
import type { Scenario } from "../../domain/scenario.js";
import { plural } from "../../domain/text/format.js";

/**
 * What exported limits promise of routes and links. A limit merges the quotas of attacks that may take different arcs.
 * That is safe where routers forward by destination, since traffic that has met then shares all of its routes onward.
 */
export function routingCaveats({ routing, protect }: Scenario, { overloads = [] }: PlanInput): string[] {
  const but = overloads.length > 0 ? `, but for the plan's ${plural(overloads.length, "overload")}` : "";
  const forwarding = "routers forward by destination, with no loops";
  return [
    routing === "igp" && `The limits hold only on the IGP's routes, while ${forwarding}.`,
    protect === "links" && `The limits keep protected links clear${but}, while ${forwarding}.`,
  ].filter((line) => typeof line === "string");
}
