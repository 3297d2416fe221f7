import type { PathFlow } from "../../../domain/routing.js";
import { LinearModel, type Row, type Variable } from "../../../solver/linear-model.js";
import { ATTACKER_TOLERANCE } from "../../tolerances.js";
import { CapacityRows, type Namer } from "../capacity-rows.js";
import type { Network } from "../network.js";
import { quotaOf, type Route } from "./protected-routes.js";

/** The arc-path attacker, (2)–(4) in the paper, on the routes added so far. Its minimum is minus the leak. */
export class RouteModel {
  readonly model = new LinearModel();
  readonly capacity: CapacityRows;
  /** (3.3) By attack: its routes carry at most its rate. */
  readonly rateRows: Row[];
  /** For each protected route that could leak: whether the attacker uses it. */
  readonly choices: { uses: Variable; quota: number }[] = [];
  private readonly flows: { route: Route; flow: Variable }[] = [];
  private readonly known = new Set<string>();

  constructor(
    private readonly network: Network,
    private readonly unit: number,
    private readonly namerFor?: (attack?: number) => Namer,
  ) {
    const total = network.attacks.reduce((sum, { rate }) => sum + rate, 0);
    this.capacity = new CapacityRows(this.model, network, total, unit, namerFor?.());
    this.rateRows = network.attacks.map(({ rate }, attack) =>
      this.model.atMost([], rate / unit, namerFor?.(attack)("rate")),
    );
  }

  /** Returns whether the route is new. */
  addUnprotected(attack: number, arcs: number[]): boolean {
    const nodes = [this.network.attacks[attack].source, ...arcs.map((arc) => this.network.arcs[arc].to)];
    return this.add({ attack, nodes, arcs, quotas: nodes.map(() => 0) });
  }

  /** (3.4) A route that is used loses its quotas; the attacker uses it only if more than that gets through. */
  add(route: Route): boolean {
    const { model, network, unit } = this;
    const key = `${route.attack}:${route.arcs}`;
    if (this.known.has(key)) return false;
    this.known.add(key);
    let most = this.network.attacks[route.attack].rate;
    for (const arc of route.arcs) most = Math.min(most, network.arcs[arc].bandwidth);
    for (const node of route.nodes) most = Math.min(most, network.forwarding[node]);
    const quota = quotaOf(route);
    if (quota >= most) return true;
    const name = this.namerFor?.(route.attack);
    const flow = model.addVariable({ cost: -1, name: name?.("route", ...route.nodes) });
    this.load(route.attack, route.arcs, flow);
    this.flows.push({ route, flow });
    if (quota === 0) return true;
    const uses = model.addVariable({
      cost: quota / unit,
      upper: 1,
      integer: true,
      name: name?.("uses", ...route.nodes),
    });
    const gate = model.atMost([[flow, 1]], 0);
    model.addTerm(gate, [uses, -most / unit]);
    this.choices.push({ uses, quota });
    return true;
  }

  /** Charges `flow` to its attack's rate, to the source and to `arcs`. */
  load(attack: number, arcs: number[], flow: Variable): void {
    this.model.addTerm(this.rateRows[attack], [flow, 1]);
    this.capacity.loadNode(this.network.attacks[attack].source, [flow, 1]);
    for (const arc of arcs) this.capacity.loadArc(arc, [flow, 1]);
  }

  /** Any solution of the relaxation is a routing too. */
  pathFlows(values: Float64Array): PathFlow[] {
    return this.flows.flatMap(({ route, flow }) => {
      const sent = values[flow] * this.unit;
      if (!(sent > quotaOf(route) + ATTACKER_TOLERANCE * this.unit)) return [];
      let rate = sent;
      return [{ attack: route.attack, nodes: route.nodes, sent, left: route.quotas.map((quota) => (rate -= quota)) }];
    });
  }
}
