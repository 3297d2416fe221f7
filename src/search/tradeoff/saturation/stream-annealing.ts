import { CurveSite } from "../../common/annealing/annealed-site.js";
import { Cooling, MOVES_PER_REHEAT } from "../../common/annealing/cooling.js";
import { LayerState } from "../../common/annealing/layer-state.js";
import type { CostCurve, CostCurves } from "../../common/sites/cost-curve.js";
import type { TradeoffContext } from "../context.js";
import { NOISE } from "../scaled-network.js";
import { type Barrier, remember, type Stream } from "./cutsets.js";
import type { PricedGoal } from "./stream-model.js";
import type { Neighbourhood } from "./whole-plan.js";

/** To the annealing, leaking is one more barrier, with a site of its own. */
const LEAK_SITE = -1;
const LEAKING = [LEAK_SITE];
/** That site's cost rises in this many steps. */
const LEAK_LEVELS = 2 ** 28;
const MOVES_PER_STREAM = 600;
const REHEATS_PER_STREAM = 0.3;
/** In rough microseconds. */
const WORK_PER_MOVE = 0.35;

/** Filters for a neighbourhood, and the barriers that use them, by the annealing of full protection. It ignores budgets. */
export function annealed(
  { network, random, meter }: TradeoffContext,
  curves: CostCurves,
  { leakPrice, freeLeak }: PricedGoal,
  { barriers, start, free, afresh }: Neighbourhood,
): Pick<Neighbourhood, "barriers" | "held"> & { value: number } {
  const streams = [...barriers.keys()];
  const users = new Map<number | undefined, number>();
  for (const { arc } of streams) users.set(arc, 1 + (users.get(arc) ?? 0));
  let leakHeld = 0;
  const pool = streams.map((stream) => [...new Set(barriers.get(stream))].map(({ sites }) => sites));
  const allocation = streams.map((stream, at) => {
    const layers = [...(start.get(stream) ?? [])].map(([{ sites }, rate]) => ({ barrier: sites, rate }));
    const short = layers.reduce((left, { rate }) => left - rate, stream.rate);
    const sharers = stream.arc === undefined ? 1 : (users.get(stream.arc) ?? 1);
    // A leak that streams share is no sum over them, so it stays as it is.
    if (sharers > 1 && short > NOISE) {
      leakHeld += ((short / stream.rate) * network.capacity[stream.arc as number]) / sharers;
      return layers;
    }
    pool[at].push(LEAKING);
    return short > NOISE ? [...layers, { barrier: LEAKING, rate: short }] : layers;
  });
  const leakCurve = leakCurveOf(leakPrice, Math.max(0, freeLeak - leakHeld), streams);
  const state = new LayerState(pool, (node) => new CurveSite(node === LEAK_SITE ? leakCurve : curves.at(node)));
  state.assign(allocation);
  const movable = [...streams.keys()].filter(
    (at) => free.has(streams[at]) && pool[at].length > 1 && allocation[at].length > 0,
  );
  const cooling = new Cooling(state, network.instance.sites, random);
  const reheats = Math.ceil(movable.length * REHEATS_PER_STREAM);
  if (afresh) cooling.run(Int32Array.from(movable), MOVES_PER_STREAM);
  cooling.reheat(Int32Array.from(movable), reheats);
  meter.add(WORK_PER_MOVE * ((afresh ? MOVES_PER_STREAM * movable.length : 0) + reheats * MOVES_PER_REHEAT));

  // The barriers in use are the ones to try first next time.
  for (const [at, layers] of state.allocation().entries()) {
    const used = new Set(layers.map(({ barrier }) => barrier));
    for (const barrier of barriers.get(streams[at]) ?? []) if (used.has(barrier.sites)) remember(streams[at], barrier);
  }
  const counts = new Map<number, number[]>();
  state.nodes.forEach((node, site) => {
    const { curve, load, level } = state.sites[site];
    if (node !== LEAK_SITE && load > NOISE) counts.set(node, curve.counts(Math.min(curve.top, level)));
  });
  const usable = (own: Barrier[]): Barrier[] => own.filter(({ sites }) => sites.every((node) => counts.has(node)));
  return {
    barriers: new Map([...barriers].map(([stream, own]) => [stream, usable(own)])),
    held: (node) => counts.get(node),
    value: state.cost() + leakPrice * Math.max(0, leakHeld - freeLeak),
  };
}

function leakCurveOf(price: number, free: number, streams: Stream[]): CostCurve {
  const step = streams.reduce((sum, { rate }) => sum + rate, 1) / LEAK_LEVELS;
  return {
    top: LEAK_LEVELS,
    levelFor: (load) => (load > free + NOISE ? Math.ceil((load - free) / step) : 0),
    capacity: (level) => free + level * step,
    cost: (level) => price * level * step,
    counts: () => [],
  };
}
