import { LinearModel, type Term, type Variable } from "../../solver/linear-model.js";
import { CapacityRows, type Namer } from "./capacity-rows.js";
import { type Commodity, rateOf } from "./commodities.js";
import type { Network } from "./network.js";

export interface CommodityVariables {
  /** By arc. */
  flows: Map<number, Variable>;
  /** By ingress: what it sends beyond its own quota. */
  sent: Variable[];
  leak: Variable;
}

export interface FlowModel {
  model: LinearModel;
  commodities: CommodityVariables[];
}

/** The node-arc attacker, (5)–(7) in the paper, with rates in `unit`s. Its minimum is minus the leak. */
export function flowModel(
  network: Network,
  commodities: Commodity[],
  unit: number,
  namerFor?: (commodity?: Commodity) => Namer,
): FlowModel {
  const model = new LinearModel();
  const total = commodities.reduce((sum, commodity) => sum + rateOf(commodity), 0);
  const capacity = new CapacityRows(model, network, total, unit, namerFor?.());
  return {
    model,
    commodities: commodities.map((commodity) =>
      addCommodity(model, network, capacity, commodity, unit, namerFor?.(commodity)),
    ),
  };
}

function addCommodity(
  model: LinearModel,
  network: Network,
  capacity: CapacityRows,
  commodity: Commodity,
  unit: number,
  name?: Namer,
): CommodityVariables {
  const total = rateOf(commodity);
  const passing = (node: number): number =>
    Math.max(0, Math.min(total, network.forwarding[node]) - (commodity.quotas.get(node) ?? 0));
  const inflow = network.leaving.map((): Variable[] => []);
  const outflow = network.leaving.map((): Variable[] => []);

  const isInside = (node: number): boolean => commodity.region?.has(node) ?? true;
  const flows = new Map<number, Variable>();
  const onlySource = commodity.ingresses.length === 1 ? commodity.ingresses[0].node : -1;
  network.arcs.forEach(({ from, to, bandwidth }, arc) => {
    if (!isInside(to)) return;
    if (from === commodity.target || to === onlySource || passing(from) === 0 || passing(to) === 0) return;
    const flow = model.addVariable({
      upper: Math.min(bandwidth, passing(from)) / unit,
      name: name?.("flow", from, to),
    });
    flows.set(arc, flow);
    outflow[from].push(flow);
    inflow[to].push(flow);
    capacity.loadArc(arc, [flow, 1]);
  });

  // (6.3) An attack sends at most its rate, which counts as inflow at its source.
  const sent = commodity.ingresses.map(({ node, rate, ownQuota }) => {
    const upper = isInside(node) ? Math.max(0, rate - ownQuota) / unit : 0;
    const variable = model.addVariable({ upper, name: name?.("sent", node) });
    inflow[node].push(variable);
    capacity.loadNode(node, [variable, 1]);
    if (ownQuota > 0 && network.forwarding[node] < Infinity) {
      const sends = model.addVariable({ upper: 1, integer: true, name: name?.("sends", node) });
      model.atMost([...sumOf([variable]), [sends, -upper]], 0);
      capacity.loadNode(node, [sends, ownQuota / unit]);
    }
    return variable;
  });

  const upper = passing(commodity.target) / unit;
  const leak = model.addVariable({ cost: -1, upper, name: name?.("leak", commodity.target) });
  outflow[commodity.target].push(leak);

  // (6.4) out = in − q[v,k] where the commodity passes v, and both are 0 where it does not.
  inflow.forEach((entering, node) => {
    if (!isInside(node)) return;
    const balance = [...sumOf(outflow[node]), ...sumOf(entering, -1)];
    const quota = commodity.quotas.get(node) ?? 0;
    if (quota > 0 && passing(node) > 0 && balance.length > 0) {
      const passes = model.addVariable({ upper: 1, integer: true, name: name?.("passes", node) });
      balance.push([passes, quota / unit]);
      const most = passing(node) / unit;
      model.atMost([...sumOf(outflow[node]), [passes, -most]], 0, name?.("gate", node));
      for (const flow of [...outflow[node], ...entering]) {
        const { upper } = model.variables[flow];
        if (upper < most) model.atMost([...sumOf([flow]), [passes, -upper]], 0);
      }
    }
    if (balance.length > 0) model.exactly(balance, 0, name?.("balance", node));
  });
  return { flows, sent, leak };
}

function sumOf(variables: Variable[], sign = 1): Term[] {
  return variables.map((variable) => [variable, sign]);
}
