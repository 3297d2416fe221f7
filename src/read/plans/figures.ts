import type { Goal, Reason, Stats } from "../../domain/plan.js";
import type { EveryField } from "../../domain/scenario-fields.js";
import { defined, isRecord, type Value } from "../value.js";
import { type PlanNames, readRoute } from "./allocation.js";

/** A number that a result states. Whether it is true is not the reader's to say. */
export function figure(value: Value): number | undefined {
  return value.number(-1e300, 1e300);
}

export function readGoal(goal: Value): Goal | undefined {
  if (goal.absent || !goal.isMap()) return undefined;
  const kind = goal
    .need("kind", "what the plan minimises")
    .oneOf(["penalty", "budget", "max-leak", "least-leak"] as const);
  if (kind === undefined || kind === "least-leak") return kind && { kind };
  return { kind, value: goal.need("value", `the ${kind}`).number(0, 1e300) ?? 0 };
}

/** Statistics decide nothing, so any that are not numbers are passed over. */
export function readStats({ data }: Value): Stats | undefined {
  if (!isRecord(data)) return undefined;
  const numbers = Object.entries(data).filter(
    ([, value]) => typeof value !== "object" && Number.isFinite(Number(value)),
  );
  return { seconds: 0, ...Object.fromEntries(numbers.map(([name, value]) => [name, Number(value)])) };
}

export function readReason(reason: Value, names: PlanNames): Reason {
  return defined({
    attacks: Array.from(reason.at("attacks").items(), names.attack),
    nodes: readRoute(reason.at("nodes"), names),
    message: reason.at("message").text() ?? "",
    route: reason.at("route").absent ? undefined : readRoute(reason.at("route"), names),
    shortfall: figure(reason.at("shortfall")),
    leastLeak: figure(reason.at("leastLeak")),
    minimal: reason.at("minimal").flag(),
  } satisfies EveryField<Reason>);
}
