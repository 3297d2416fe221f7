import type { Instance } from "../../../domain/instance.js";
import type { LinearModel, Term } from "../../../solver/linear-model.js";
import { QuotaModel } from "./quota-model.js";

/** Full protection in polynomial size, with named variables. */
export function compactModel(instance: Instance): LinearModel {
  return compactQuotaModel(instance).model;
}

export function compactQuotaModel(instance: Instance): QuotaModel {
  const quotas = new QuotaModel(instance);
  for (let attack = 0; attack < instance.attacks.length; attack++) coverByPotentials(quotas, attack);
  return quotas;
}

/** d[v] is at most the filtering met on any route to v: d[s] ≤ q[s], d[v] ≤ d[u] + q[v] on each arc, d[t] ≥ ψ. */
function coverByPotentials(quotas: QuotaModel, attack: number): void {
  const { model, instance } = quotas;
  const { first, head } = instance.graph;
  const { source, target, rate } = instance.attacks[attack];
  const { id } = instance.scenario.attacks[attack];
  const { nodes } = instance.scenario;
  const met = nodes.map((node) => model.addVariable({ upper: rate, name: `d_${node.id}_${id}` }));
  const gainAt = (node: number): Term[] => [[met[node], 1], ...quotas.quotasOn(attack, [node], -1)];

  model.atMost(gainAt(source), 0, `enter_${id}`);
  for (let node = 0; node < nodes.length; node++) {
    for (let arc = first[node]; arc < first[node + 1]; arc++) {
      model.atMost([...gainAt(head[arc]), [met[node], -1]], 0, `hop_${nodes[node].id}_${nodes[head[arc]].id}_${id}`);
    }
  }
  model.atLeast([[met[target], 1]], rate, `stop_${id}`);
}
