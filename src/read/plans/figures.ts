import type { Bottleneck, Expansion, Goal, LinkUpgrade, Overload, Reason, Stats } from "../../domain/plan.js";
import type { FrontierBound } from "../../domain/results/assessment.js";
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

export function readBottlenecks(list: Value, names: PlanNames): Bottleneck[] | undefined {
  if (list.absent) return undefined;
  return Array.from(list.items(), (item) => ({
    node: names.node(item.need("node", "the node where the filters run")),
    filter: names.filter(item.need("filter", "the id of a filter type")),
    limit: item.need("limit", "what runs out").oneOf(["bits", "packets", "both"] as const) ?? "both",
    bits: figure(item.need("bits", "the share of the capacity that is used")) ?? 0,
    packets: figure(item.need("packets", "the share of the packet rate that is used")) ?? 0,
  }));
}

function readEnds(link: Value, names: PlanNames): { from: string; to: string } {
  return {
    from: names.node(link.need("from", "the node where the link starts")),
    to: names.node(link.need("to", "the node where the link ends")),
  };
}

export function readOverloads(list: Value, names: PlanNames): Overload[] | undefined {
  if (list.absent) return undefined;
  return Array.from(list.items(), (item) => ({
    ...readEnds(item, names),
    rate: item.need("rate", "the overload in Mbps").rate(1e300) ?? 0,
  }));
}

function readUpgrades(list: Value, names: PlanNames): LinkUpgrade[] | undefined {
  if (list.absent) return undefined;
  return Array.from(list.items(), (item) => ({
    ...readEnds(item, names),
    bandwidth: figure(item.need("bandwidth", "the Mbps to add")) ?? 0,
    before: readRoute(item.at("before"), names),
  }));
}

export function readReason(reason: Value, names: PlanNames): Reason {
  const { threat, names: own } = names.within(reason.at("threat"));
  const links = reason.at("links");
  return defined({
    attacks: Array.from(reason.at("attacks").items(), own.attack),
    nodes: readRoute(reason.at("nodes"), names),
    message: reason.at("message").text() ?? "",
    route: reason.at("route").absent ? undefined : readRoute(reason.at("route"), names),
    links: links.absent ? undefined : Array.from(links.items(), (link) => readEnds(link, names)),
    upgrades: readUpgrades(reason.at("upgrades"), names),
    shortfall: figure(reason.at("shortfall")),
    threat,
    lost: reason.at("lost").absent ? undefined : readRoute(reason.at("lost"), names),
    coverable: figure(reason.at("coverable")),
    limit: reason.at("limit").oneOf(["bits", "packets", "vector"] as const),
    expansion: readExpansion(reason.at("expansion"), names),
    leastLeak: figure(reason.at("leastLeak")),
    minimal: reason.at("minimal").flag(),
  } satisfies EveryField<Reason>);
}

function readExpansion(expansion: Value, names: PlanNames): Expansion | undefined {
  if (expansion.absent || !expansion.isMap()) return undefined;
  const sites = Array.from(expansion.at("sites").items(), (site) => {
    const amounts = site.at("resources").entries();
    return {
      node: names.node(site.need("node", "the node to expand")),
      capacity: figure(site.need("capacity", "the Mbps that are missing")) ?? 0,
      filter: names.filter(site.need("filter", "the id of a filter type")),
      count: figure(site.need("count", "how many more it needs")) ?? 0,
      resources: Object.fromEntries(amounts.map(([name, amount]) => [name, figure(amount) ?? 0])),
    };
  });
  return { least: expansion.at("least").flag() ?? false, sites };
}

export function readFrontierBounds(list: Value): FrontierBound[] | undefined {
  if (list.absent) return undefined;
  return Array.from(list.items(), (step) =>
    defined({ cost: figure(step.at("cost")), leak: figure(step.need("leak", "the least leak, in Mbps")) ?? 0 }),
  );
}
