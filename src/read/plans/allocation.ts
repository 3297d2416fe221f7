import { isOpen } from "../../domain/cases.js";
import type { Model, Placement, PlanCase, PlanInput, Quota } from "../../domain/plan.js";
import { MODELS, modelOf } from "../../domain/plan.js";
import type { Scenario } from "../../domain/scenario.js";
import type { EveryField } from "../../domain/scenario-fields.js";
import { quoted } from "../../domain/text/numerals.js";
import { nearest } from "../nearest.js";
import { NodeNames } from "../scenario/node-names.js";
import { defined, type Value } from "../value.js";

/** Each gives the scenario's id for a name in a plan, or notes a fault. */
export interface PlanNames extends Record<"node" | "filter" | "attack", (value: Value) => string> {
  /** The threat that `value` names, if any, and the names as they are in its cases. */
  within(value: Value): { threat?: string; names: PlanNames };
}

function strangerRemedy(guess: string | undefined): string {
  return `${guess ? `Did you mean ${quoted(guess)}? Otherwise the` : "The"} plan does not belong to this scenario: give the one it was made for.`;
}

export class PlanNodeNames extends NodeNames {
  protected override remedy(name: string): string {
    return strangerRemedy(this.nearest(name));
  }
}

export function planNames({ nodes, filters, attacks, threats = [] }: Scenario): PlanNames {
  const nodeNames = new PlanNodeNames(nodes);
  const among = (kind: string, things: { id: string }[], owner = "the scenario"): ((value: Value) => string) => {
    const ids = new Set(things.map(({ id }) => id));
    return (value) => {
      const id = value.text();
      if (id === undefined || ids.has(id)) return id ?? "";
      const guess = value.findings.full ? undefined : nearest(id, ids);
      return value.fault(`${owner} has no ${kind} ${quoted(id)}. ${strangerRemedy(guess)}`) ?? "";
    };
  };
  const threatId = among("threat", threats);
  const ofThreat = new Map<string, PlanNames>();
  const names: PlanNames = {
    within(value) {
      if (value.absent) return { names };
      const id = threatId(value);
      const threat = threats.find((each) => each.id === id);
      // The attacks of an unknown threat are no further faults.
      if (!threat) return { threat: id, names: { ...names, attack: (name) => name.text() ?? "" } };
      if (!ofThreat.has(id)) {
        const attack = among("attack", isOpen(threat) ? [threat] : threat.attacks, `the threat ${quoted(id)}`);
        ofThreat.set(id, { ...names, attack });
      }
      return { threat: id, names: ofThreat.get(id) as PlanNames };
    },
    node: (value) => nodeNames.resolveId(value) ?? "",
    filter: among("filter", filters),
    attack: among("attack", attacks),
  };
  return names;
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
function readQuotas(list: Value, stated: Model | undefined, names: PlanNames): { model?: Model; quotas?: Quota[] } {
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
    if (model === "pooled" && !item.at("vector").absent) share.vector = item.at("vector").text();
    if (model === "arc-path") share.route = readRoute(item.need("route", "the nodes from source to target"), names);
    else if (!item.at("route").absent)
      item.at("route").fault('only an arc-path quota has a route. Set the model to "arc-path", or remove it.');
    if (!item.at("filter").absent) share.filter = names.filter(item.at("filter"));
    const rate = item.need("rate", "the quota in Mbps").rate(1e300) ?? 0;
    const key = JSON.stringify(share);
    quotas.set(key, { ...share, rate: rate + (quotas.get(key)?.rate ?? 0) });
  }
  return defined({ model: model === "full" ? stated : model, quotas: [...quotas.values()] });
}

/** The quotas of a plan and of its cases. Without a stated model, the first that has any tells it. */
export function readAllocation(plan: Value, names: PlanNames): Pick<PlanInput, "model" | "quotas" | "cases"> {
  let { model, quotas } = readQuotas(plan.at("quotas"), plan.at("model").oneOf(MODELS), names);
  if (plan.at("cases").absent) return { model, quotas };
  let told = Boolean(quotas?.length);
  const cases: PlanCase[] = [];
  for (const item of plan.at("cases").items()) {
    if (!item.isMap()) continue;
    const { threat, names: own } = names.within(item.at("threat"));
    const lost = item.at("lost").absent ? undefined : readRoute(item.at("lost"), names);
    const read = readQuotas(item.need("quotas", "the quotas of this case"), model ?? (told ? "full" : undefined), own);
    if (!told) model = read.model;
    told ||= Boolean(read.quotas?.length);
    cases.push(defined({ threat, lost, quotas: read.quotas ?? [] } satisfies EveryField<PlanCase>));
  }
  return { model, quotas, cases };
}

export function readRoute(list: Value, names: PlanNames): string[] {
  return Array.from(list.items(), (step) =>
    step.absent ? (step.fault("is empty. Give the id of a node.") ?? "") : names.node(step),
  );
}
