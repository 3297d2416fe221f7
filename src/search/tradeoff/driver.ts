import type { Channel, CostBound } from "../../domain/search.js";
import { Scheduler } from "../common/scheduler.js";
import type { Proved } from "./archive.js";
import { routingAgainst } from "./attacker/quick-routing.js";
import type { TradeoffContext } from "./context.js";
import { LocalSearch } from "./heuristics/local-search.js";
import { startFor } from "./heuristics/starting-points.js";
import { JointSearch } from "./joint/joint-search.js";
import { BranchAndCut } from "./master/branch-and-cut.js";
import type { Objective } from "./objective.js";
import { SaturationSearch } from "./saturation/saturation-search.js";

/** The proportions in which a thread divides its work. */
export const SHARES = {
  alone: { tree: 0.7, saturation: 0.25, localSearch: 0.25, exactLeak: 0.05 },
  proving: { tree: 0.9, saturation: 0.03, localSearch: 0.07, exactLeak: 0.03 },
  helping: { tree: 0.15, saturation: 1.2, localSearch: 0.8, exactLeak: 0.1 },
};
type Shares = (typeof SHARES)["alone"];

export function roleOf({ thread, threads }: Pick<Channel<never>, "thread" | "threads">): keyof typeof SHARES {
  return threads === 1 ? "alone" : thread === 0 ? "proving" : "helping";
}

/** Sends each better bound on the cost of the plans that leak at most `leak`. */
export function costBoundReporter(leak: number, channel: Pick<Channel<CostBound>, "send">): (bound: number) => void {
  let best = 0;
  return (bound) => {
    if (bound <= best || bound === Infinity) return;
    best = bound;
    channel.send({ type: "cost-bound", leak, bound });
  };
}

export interface DriverOptions {
  gap: number;
  shares: Shares;
  /** Called between steps with the proved bound, in the objective's units. Return true to stop. */
  onStep(bound: number): boolean;
}

/** Rounds of the tree before the first local search, which needs a fair place to start from. */
const WARM_UP = 6;
/** In rough microseconds. Cutsets are searched first, since they give good plans soonest, but for no longer than this. */
const HEAD_START = 1e6;
/** The exact attacker may take this part of the time that is left, to lower a leak that a certificate proved. */
const EXACT_LEAK_TIME = 1 / 6;

/** Takes turns between the tree, which proves, and the searches for plans. Returns whether the tree was closed. */
export function optimise(context: TradeoffContext, objective: Objective, options: DriverOptions): boolean {
  const { archive, meter, network } = context;
  const { shares } = options;
  const tree = new BranchAndCut(context, objective, options.gap);
  let localSearch: LocalSearch | undefined;
  let saturation: SaturationSearch | JointSearch | undefined;
  let saturates = network.model !== "arc-path";
  const saturate = (): void => {
    saturation ??= context.cases.isSingle
      ? new SaturationSearch(context, objective)
      : new JointSearch(context, objective);
    saturates = saturation.step();
  };
  const scheduler = new Scheduler(meter, [
    {
      share: () => shares.exactLeak,
      isReady: () => archive.best(objective)?.isRough ?? false,
      step: () =>
        archive.proveExactly(archive.best(objective) as Proved, context.secondsInAll() * EXACT_LEAK_TIME, (trial) =>
          routingAgainst({ ...context, ...trial.of.threat }, trial.quotas, { runs: 1, tries: 2 }),
        ),
    },
    { share: () => shares.tree, isReady: () => tree.hasWork, step: () => tree.step() },
    { share: () => shares.saturation * (saturation?.promise ?? 1), isReady: () => saturates, step: saturate },
    {
      share: () => shares.localSearch,
      isReady: () => tree.rounds >= WARM_UP,
      step() {
        localSearch ??= new LocalSearch(context, objective, (own) => startFor(context, objective, tree.latest, own));
        localSearch.step();
      },
    },
  ]);
  const headStart = meter.work + HEAD_START;
  try {
    while (context.secondsLeft() > 0) {
      const isOpen = archive.valueOf(archive.best(objective), objective) > 0;
      if (saturates && isOpen && !saturation?.hasDescended && meter.work < headStart) saturate();
      else if (!scheduler.step()) break;
      if (options.onStep(tree.bound) || tree.isClosed) break;
    }
    return tree.isClosed;
  } finally {
    tree.dispose();
    localSearch?.dispose();
    saturation?.dispose();
  }
}
