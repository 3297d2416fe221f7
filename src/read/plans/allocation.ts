import { quoted } from "../../domain/numerals.js";
import type { Model, Placement, Quota } from "../../domain/plan.js";
import { modelOf } from "../../domain/plan.js";
import type { Scenario } from "../../domain/scenario.js";
import { nearest } from "../nearest.js";
import { NodeNames } from "../scenario/node-names.js";
import { defined, type Value } from "../value.js";

/** Each gives the scenario's id for a name in a plan, or notes a fault. */
export type PlanNames = Record<"node" | "filter" | "attack", (value: Value) => string>;

function strangerRemedy(guess: string | undefined): string {
  return `${guess ? `Did you mean ${quoted(guess)}? Otherwise the` : "The"} plan does not belong to this scenario: give the one it was made for.`;
}

export class PlanNodeNames extends NodeNames {
  protected override remedy(name: string): string {
    return strangerRemedy(this.nearest(name));
  }
}

export function planNames({ nodes, filters, attacks }: Scenario): PlanNames {
  const nodeNames = new PlanNodeNames(nodes);
  const among = (kind: string, things: { id: string }[]): ((value: Value) => string) => {
    const ids = new Set(things.map(({ id }) => id));
    return (value) => {
      const id = value.text();
      if (id === undefined || ids.has(id)) return id ?? "";
      const guess = value.findings.full ? undefined : nearest(id, ids);
      return value.fault(`the scenario has no ${kind} ${quoted(id)}. ${strangerRemedy(guess)}`) ?? "";
    };
  };
  return {
    node: (value) => nodeNames.resolveId(value) ?? "",
    filter: among("filter", filters),
    attack: among("attack", attacks),
  };
}

/** Entries for the same node and filter are added up. */
export function readPlacements(list: Value, names: PlanNames): Placement[] | undefined {
  if (list.absent) return undefined;
  const placements = new Map<string, Placement>();
  for (const item of list.items()) {
    if (!item.isMap()) continue;
    const node = names.node(item.need("node", "the node where the filters run"));
    const filter = names.filter(item.need("filter", "the id of a filter type"));
    const count = item.need("count", "how many run there").whole() ?? 0;
    const key = JSON.stringify([node, filter]);
    placements.set(key, { node, filter, count: count + (placements.get(key)?.count ?? 0) });
  }
  return [...placements.values()];
}

/** Without a stated model, quotas by target or by route tell it. Entries for the same share are added up. */
export function readQuotas(
  list: Value,
  stated: Model | undefined,
  names: PlanNames,
): { model?: Model; quotas?: Quota[] } {
  if (list.absent) return { model: stated };
  const items = [...list.items()];
  const shown = items.map((item) => {
    const mark = <Mark>(key: string, mark: Mark): Mark | undefined => (item.at(key).absent ? undefined : mark);
    return { attack: mark("attack", ""), target: mark("target", ""), route: mark<string[]>("route", []) };
  });
  const model = modelOf({ model: stated, quotas: shown });
  const quotas = new Map<string, Quota>();
  for (const item of items) {
    if (!item.isMap()) continue;
    const share: Omit<Quota, "rate"> = { node: names.node(item.need("node", "the node that gives the quota")) };
    if (model === "pooled") share.target = names.node(item.need("target", "the node that a pooled quota protects"));
    else share.attack = names.attack(item.need("attack", 'the id of an attack, or set the model to "pooled"'));
    if (model === "arc-path") share.route = readRoute(item.need("route", "the nodes from source to target"), names);
    else if (!item.at("route").absent)
      item.at("route").fault('only an arc-path quota has a route. Set the model to "arc-path", or remove it.');
    const rate = item.need("rate", "the quota in Mbps").rate(1e300) ?? 0;
    const key = JSON.stringify(share);
    quotas.set(key, { ...share, rate: rate + (quotas.get(key)?.rate ?? 0) });
  }
  return defined({ model: model === "full" ? stated : model, quotas: [...quotas.values()] });
}

export function readRoute(list: Value, names: PlanNames): string[] {
  return Array.from(list.items(), (step) =>
    step.absent ? (step.fault("is empty. Give the id of a node.") ?? "") : names.node(step),
  );
}
