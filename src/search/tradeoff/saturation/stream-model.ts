import { FINEST_TOLERANCE } from "../../../domain/tolerances.js";
import { addSite, type SiteVariables } from "../../../formulate/sites.js";
import { LinearModel, type Row, type Variable } from "../../../solver/linear-model.js";
import type { Objective } from "../objective.js";
import type { ScaledNetwork } from "../scaled-network.js";
import type { Barrier, Layers, Stream } from "./cutsets.js";

/** A goal in units of cost: minimise cost + leakPrice × (the leak beyond `freeLeak`), within the budget. */
export interface PricedGoal {
  leakPrice: number;
  freeLeak: number;
  budget: number;
}

/** Where leak comes before cost, it is priced at this many times the dearest filtering. */
const LEAK_FIRST = 1e4;

export function pricedGoalOf({ costWeight, leakWeight, budget, maxLeak }: Objective, dearest: number): PricedGoal {
  const weighed = costWeight > 0 && maxLeak === Infinity;
  const leakPrice = Math.min(weighed ? leakWeight / costWeight : Infinity, LEAK_FIRST * dearest);
  return { leakPrice, freeLeak: maxLeak < Infinity ? maxLeak : 0, budget };
}

export interface StreamVariables {
  row: Row;
  columns: Map<Barrier, Variable>;
}

/** Streams split among barriers, as in full protection, with a price on what falls short. Parts join as they are used. */
export class StreamModel {
  readonly model = new LinearModel();
  readonly sites = new Map<number, SiteVariables>();
  readonly streams = new Map<Stream, StreamVariables>();
  readonly budgetRow?: Row;
  readonly leakRow: Row;
  private readonly arcLeaks = new Map<number, Variable>();

  constructor(
    private readonly network: ScaledNetwork,
    { leakPrice, freeLeak, budget }: PricedGoal,
  ) {
    this.leakRow = this.model.atMost([[this.model.addVariable({ cost: leakPrice }), -1]], freeLeak);
    if (budget < Infinity) this.budgetRow = this.model.atMost([], budget);
  }

  /** What its barriers filter and what leaks add up to the stream. Streams on one arc share its leak, by their parts of it. */
  stream(stream: Stream): StreamVariables {
    const { model, arcLeaks } = this;
    const { arc, rate } = stream;
    let variables = this.streams.get(stream);
    if (variables) return variables;
    let leak = arc === undefined ? undefined : arcLeaks.get(arc);
    if (leak === undefined) {
      leak = model.addVariable();
      model.addTerm(this.leakRow, [leak, 1]);
      if (arc !== undefined) arcLeaks.set(arc, leak);
    }
    const part = arc === undefined ? 1 : rate / this.network.capacity[arc];
    variables = { row: model.atLeast([[leak, part]], rate), columns: new Map() };
    this.streams.set(stream, variables);
    return variables;
  }

  /** Returns whether the barrier is new to the model. */
  addBarrier(stream: Stream, barrier: Barrier): boolean {
    const { row, columns } = this.stream(stream);
    if (columns.has(barrier)) return false;
    const rows = [row, ...barrier.sites.map((node) => this.site(node).capacityRow)];
    const column = this.model.addVariable();
    columns.set(barrier, column);
    for (const each of rows) this.model.addTerm(each, [column, 1]);
    return true;
  }

  site(node: number): SiteVariables {
    const { model, network, budgetRow } = this;
    let site = this.sites.get(node);
    if (site) return site;
    site = addSite(model, network.instance, node, network.demand);
    this.sites.set(node, site);
    for (const count of site.counts) {
      const { cost } = model.variables[count];
      if (budgetRow !== undefined && cost > 0) model.addTerm(budgetRow, [count, cost]);
    }
    return site;
  }

  costOf(values: Float64Array): number {
    const counts = [...this.sites.values()].flatMap((site) => site.counts);
    return counts.reduce((sum, count) => sum + this.model.variables[count].cost * (values[count] ?? 0), 0);
  }

  layersOf(stream: Stream, values: Float64Array): Layers {
    const layers: Layers = new Map();
    for (const [barrier, column] of this.stream(stream).columns) {
      if (values[column] > FINEST_TOLERANCE) layers.set(barrier, values[column]);
    }
    return layers;
  }
}
