import { CostCurves } from "../../common/sites/cost-curve.js";
import type { TradeoffContext } from "../context.js";
import { bundlesOf, CutsetMoves } from "./cutset-moves.js";
import { type Cutset, Cutsets } from "./cutsets.js";
import { StreamPricing } from "./stream-pricing.js";

/** What the searches over cutsets share, whatever their goals. */
export interface SaturationTools {
  pricing: StreamPricing;
  moves: CutsetMoves;
  curves: CostCurves;
  /** Those of the latest best plan, as a start for the next goal. */
  latest: Cutset[];
}

const shared = new WeakMap<TradeoffContext["network"], SaturationTools>();

/** They are made when first asked for, which takes a while on a large network. */
export function saturationToolsOf(context: TradeoffContext, network = context.network): SaturationTools {
  const { random, solver, meter } = context;
  let tools = shared.get(network);
  if (tools) return tools;
  const bundles = bundlesOf(network);
  const pricing = new StreamPricing(network, bundles);
  const moves = new CutsetMoves(network, bundles, new Cutsets(network), pricing, random);
  meter.include(pricing.finder);
  meter.include(moves);
  tools = { pricing, moves, curves: new CostCurves(network.instance, solver), latest: [] };
  shared.set(network, tools);
  return tools;
}
