import type { Channel, CostBound } from "../../domain/search.js";
import { Scheduler } from "../common/scheduler.js";
import type { Proved } from "./archive.js";
import { routingAgainst } from "./attacker/quick-routing.js";
import type { TradeoffContext } from "./context.js";
import { CutsetSearch } from "./cutsets/cutset-search.js";
import { LocalSearch } from "./heuristics/local-search.js";
import { BranchAndCut } from "./master/branch-and-cut.js";
import type { Objective } from "./objective.js";
import { PARAMETERS } from "./parameters.js";

/** What a thread does: all the work, or mostly the proof, or mostly the search for plans. */
export type Role = keyof typeof PARAMETERS.shares;

export function roleOf({ thread, threads }: Pick<Channel<never>, "thread" | "threads">): Role {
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

interface DriverOptions {
  gap: number;
  role: Role;
  /** Called between steps with the proved bound, in the objective's units. Return true to stop. */
  onStep(bound: number): boolean;
}

/** Takes turns between the tree, which proves, and the searches for plans. Returns whether the tree was closed. */
export function optimise(context: TradeoffContext, objective: Objective, options: DriverOptions): boolean {
  const { archive, meter, network } = context;
  const shares = PARAMETERS.shares[options.role];
  const tree = new BranchAndCut(context, objective, options.gap);
  let localSearch: LocalSearch | undefined;
  const cutsets = network.model === "arc-path" ? undefined : new CutsetSearch(context, objective);
  const scheduler = new Scheduler(meter, [
    {
      share: () => shares.exactLeak,
      isReady: () => archive.best(objective)?.isRough ?? false,
      step: () =>
        archive.proveExactly(
          archive.best(objective) as Proved,
          context.secondsInAll() * PARAMETERS.schedule.exactLeakTime,
          (trial) => routingAgainst({ ...context, ...trial.of.threat }, trial.quotas, { runs: 1, tries: 2 }),
        ),
    },
    { share: () => shares.tree, isReady: () => tree.hasWork, step: () => tree.step() },
    {
      share: () => shares.cutsets * (cutsets?.promise ?? 1),
      isReady: () => cutsets?.hasEnded === false,
      step: () => cutsets?.step(),
    },
    {
      share: () => shares.localSearch,
      isReady: () => tree.rounds >= PARAMETERS.schedule.warmUp,
      step() {
        localSearch ??= new LocalSearch(context, objective);
        localSearch.step(tree.latest);
      },
    },
  ]);
  const headStart = meter.work + PARAMETERS.schedule.headStart;
  try {
    while (context.secondsLeft() > 0) {
      const isOpen = archive.valueOf(archive.best(objective), objective) > 0;
      if (cutsets && isOpen && !cutsets.hasPlan && !cutsets.hasEnded && meter.work < headStart) cutsets.step();
      else if (!scheduler.step()) break;
      if (options.onStep(tree.bound) || tree.isClosed) break;
    }
    return tree.isClosed;
  } finally {
    tree.dispose();
    localSearch?.dispose();
    cutsets?.dispose();
  }
}
